//! Looks for sentences that have two values.
//!
//! Whether two parses differ in value depends on scripts, so no analysis of the machine can tell.
//! Sentences are tried instead: the shortest, then some that use every alternative, then random ones.

use hashbrown::HashSet;

use crate::api::{Decoder, Grammar};
use crate::decode::{self, Active, Settings};
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::grammar::Linked;
use crate::result::Value;

/// A grammar that is larger than this when flat is only sampled.
const FLAT_ARCS: u64 = 3_000_000;
/// One cause shows in many sentences, so a few are enough.
const MOST_REPORTED: usize = 5;
/// Sentences are no longer tried once their mean length passes this many bytes for the whole budget.
const BYTES_PER_SENTENCE: usize = 200;

struct Hunt<'a> {
    decoder: Decoder,
    linked: Option<&'a Linked>,
    bytes_left: usize,
    ambiguous: HashSet<String>,
    out: &'a mut Vec<Diagnostic>,
}

/// Gives how far the search reached.
pub(super) fn search(
    grammar: &Grammar,
    linked: Option<&Linked>,
    sentences: usize,
    out: &mut Vec<Diagnostic>,
) -> String {
    let entries = &grammar.network.host().header.entries;
    let defaults = grammar.default_rules();
    let others = entries
        .iter()
        .filter(|entry| entry.public && !entry.default);
    // The default rules compete with each other. Any other rule is only active by itself.
    let actives = others.map(|entry| Active {
        starts: vec![entry.state],
        ..defaults.clone()
    });
    let decoder = Decoder {
        actives: [defaults.clone()].into_iter().chain(actives).collect(),
        settings: Settings::default(),
    };
    let mut hunt = Hunt {
        decoder: decoder.clone(),
        linked,
        bytes_left: 0,
        ambiguous: HashSet::new(),
        out,
    };
    let mut reach = Vec::new();
    if let Ok(mut all) = decoder.all_sentences(Some(FLAT_ARCS)) {
        let (tried, last) = hunt.try_each(&mut all, sentences);
        let next = all.next().and_then(Result::ok);
        if hunt.is_done() {
            return format!("stopped after {MOST_REPORTED} ambiguous sentences");
        }
        match next {
            None if all.is_finite() => return format!("tried all {tried} sentences"),
            None => return format!("tried all {tried} sentences within --max-depth"),
            Some(next) => {
                let words = |sentence: &str| sentence.split_whitespace().count();
                reach.push(format!(
                    "the {tried} shortest sentences (of up to {} words)",
                    words(&last).min(words(&next))
                ));
            }
        }
    }
    if let Ok(cover) = decoder.cover(Some(FLAT_ARCS)) {
        let cover: Vec<_> = cover.collect();
        let total = cover.len();
        let (tried, _) = hunt.try_each(cover.into_iter(), sentences.saturating_mul(10));
        reach.push(format!("{tried} of {total} that use every alternative"));
    }
    reach.push(format!(
        "{} random ones",
        hunt.try_each(decoder.sample(0), sentences / 4).0
    ));
    format!("tried {}", reach.join(", "))
}

impl Hunt<'_> {
    fn is_done(&self) -> bool {
        self.ambiguous.len() >= MOST_REPORTED
    }

    /// Gives how many sentences were tried, and the last.
    fn try_each(
        &mut self,
        sentences: impl Iterator<Item = Result<String, Error>>,
        most: usize,
    ) -> (usize, String) {
        self.bytes_left = most.saturating_mul(BYTES_PER_SENTENCE);
        let (mut tried, mut last) = (0, String::new());
        for sentence in sentences.take(most).map_while(Result::ok) {
            let Decoder { actives, settings } = &self.decoder;
            let found = actives.iter().find_map(|active| {
                Some((active, decode::two_values(active, settings, &sentence)?))
            });
            if let Some((active, values)) =
                found.filter(|_| self.ambiguous.insert(sentence.clone()))
            {
                self.out
                    .push(warning(active, self.linked, &sentence, &values));
            }
            self.bytes_left = self.bytes_left.saturating_sub(sentence.len());
            (tried, last) = (tried + 1, sentence);
            if self.is_done() || self.bytes_left == 0 {
                break;
            }
        }
        (tried, last)
    }
}

fn warning(
    active: &Active,
    linked: Option<&Linked>,
    sentence: &str,
    [first, second]: &[Value; 2],
) -> Diagnostic {
    let warning = Diagnostic::warning(format!(
        "\"{sentence}\" has two values: {first} and {second}"
    ))
    .with_help("the first is the one given; change the rules so that they do not overlap");
    let result = decode::recognise(
        std::slice::from_ref(active),
        &Settings::default(),
        decode::Utterance::Text(sentence),
    );
    let place = linked
        .zip(result.interpretations.first())
        .and_then(|(linked, best)| {
            let document = &linked.documents[0];
            Some(
                document.source.place(
                    document
                        .rules
                        .iter()
                        .find(|rule| rule.name == best.rule)?
                        .span,
                ),
            )
        });
    match place {
        Some(place) => warning.at(place),
        None => warning,
    }
}
