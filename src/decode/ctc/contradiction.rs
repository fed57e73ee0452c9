//! Finds a clearly heard word whose loss changes the meaning, however little it costs.

use std::ops::Range;

use super::free_path::{FreePath, HeardWord};
use super::history::{Record, Sentence, Word};
use super::model::{Context, text_of};
use crate::base::words::folded;
use crate::decode::matching::Ear;

/// A word is clear if its tokens are on average twenty times as likely as the blank.
const CLEAR_EVIDENCE_PER_LETTER: f64 = 3.0;
/// Where the tokens do not show a word's end, each counts as a word. So many in a row may be one.
const MAX_UNMARKED_RUN: usize = 12;

/// Whether the sentence drops a negation, turns a word into its opposite, or changes a number.
pub(super) fn contradicts(
    context: &Context<'_>,
    free_path: &FreePath,
    sentence: &Sentence,
) -> bool {
    if sentence.misfit == 0.0 {
        return false;
    }
    let heard = match context.settings.spot {
        true => free_path.words_in(sentence.frames()),
        false => 0..free_path.words.len(),
    };
    let longest = match context.alphabet.marks_words() {
        true => 1,
        false => MAX_UNMARKED_RUN,
    };
    heard.clone().any(|first| {
        (first + 1..=heard.end.min(first + longest)).any(|end| {
            replacement(free_path, sentence, first..end)
                .is_some_and(|meant| changes_meaning(context, free_path, first..end, meant))
        })
    })
}

/// The sentence's words in the place of some heard ones, if those are clear and may have been lost.
fn replacement<'s>(
    free_path: &FreePath,
    sentence: &'s Sentence,
    heard: Range<usize>,
) -> Option<&'s [Record]> {
    let run = &free_path.words[heard.clone()];
    let frames = run.first()?.frames.start..run.last()?.frames.end;
    let first = sentence.words.partition_point(|it| it.end <= frames.start);
    let count = sentence.words[first..].partition_point(|it| it.start < frames.end);
    let beside = &sentence.words[first..first + count];
    // A word of the grammar that was heard as several, such as "six teen", has lost none of them.
    let is_kept = beside.iter().any(|it| {
        let spanned = free_path.words_in(it.start..it.end);
        matches!(it.word, Word::Garbage(_))
            || spanned.start < heard.start
            || spanned.end > heard.end
    });
    let before = first
        .checked_sub(1)
        .map_or(0.0, |at| sentence.words[at].misfit);
    let after = (sentence.words.get(first + count)).map_or(sentence.misfit, |it| it.misfit);
    let surplus = |word: &HeardWord| word.evidence - CLEAR_EVIDENCE_PER_LETTER * word.length as f64;
    let is_clear = run.iter().map(surplus).sum::<f64>() >= 0.0;
    (is_clear && !is_kept && after > before).then_some(beside)
}

fn changes_meaning(
    context: &Context<'_>,
    free_path: &FreePath,
    heard: Range<usize>,
    meant: &[Record],
) -> bool {
    let ear = Ear::of(&context.actives[0].network, context.settings);
    let (alphabet, language) = (context.alphabet, ear.pronouncer());
    let tokens = free_path.tokens_in(heard);
    let meant: Vec<String> = (meant.iter().map(|it| text_of(context, free_path, it))).collect();
    let said = match alphabet.has_lexicon() {
        true => (context.telling_words(ear)).heard_as(alphabet, language, tokens, &meant),
        false => vec![folded(&alphabet.text(tokens.iter().copied()), false)],
    };
    let any = |holds: &dyn Fn(&str) -> bool| meant.iter().any(|it| holds(it));
    !said.contains(&meant.concat())
        && said.iter().any(|said| {
            (language.is_negation(said) && !any(&|it| language.is_negation(it)))
                || (any(&|it| ear.is_number(it)) && ear.is_number(said))
                || any(&|it| language.are_opposites(said, it))
        })
}
