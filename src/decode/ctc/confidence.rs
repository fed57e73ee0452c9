//! The chance that the meaning of a sentence found in a matrix is right. docs/matrices.md gives the formula.
//!
//! It is the sentence's *fit*, which compares its path with the free one, times its *share* against the
//! best rival of another meaning. Models differ greatly in how sure of themselves they are, so the
//! misfit is measured against the *evidence*: what it would cost to take the heard tokens as blanks.

use super::contradiction::contradicts;
use super::free_path::{FreePath, HeardWord};
use super::history::{Sentence, Word};
use super::model::Context;
use crate::decode::fuzzy::CONTRADICTION;
use crate::decode::settings::Settings;

/// The weights of a logistic regression, rounded toward refusal. They were fitted to a phone model on
/// noisy orders and on a list of names, with and without the right answers in the grammar.
const PERFECT_FIT: f64 = 5.25;
const PER_SHARE_OF_MISFIT: f64 = 10.0;
const PER_LETTER_OF_WORST_WORD: f64 = 1.3;
/// Where the other words fit badly too, the cause is more likely noise than a different word.
const EXCUSE_OF_NOISE: f64 = 8.0;
const DEFAULT_POSTERIOR_SCALE: f64 = 0.5;
/// At these odds against it, a rival would lower the confidence by a hundredth.
const NEGLIGIBLE_ODDS: f64 = 99.0;

/// A prefix is judged as if this many more letters were to fit, so that one stray token does not end it.
const LETTERS_TO_COME: f64 = 10.0;

pub(super) fn fit(context: &Context<'_>, free_path: &FreePath, sentence: &Sentence) -> f64 {
    let fit = fit_with(context, free_path, sentence, 0.0);
    match contradicts(context, free_path, sentence) {
        true => fit * CONTRADICTION,
        false => fit,
    }
}

pub(super) fn fit_of_prefix(
    context: &Context<'_>,
    free_path: &FreePath,
    sentence: &Sentence,
) -> f64 {
    fit_with(context, free_path, sentence, LETTERS_TO_COME)
}

fn fit_with(
    context: &Context<'_>,
    free_path: &FreePath,
    sentence: &Sentence,
    more_letters: f64,
) -> f64 {
    let evidence_of = |words: &[HeardWord]| words.iter().map(|word| word.evidence).sum::<f64>();
    let heard = &free_path.words;
    let letters: usize = heard.iter().map(|word| word.length).sum();
    let per_letter = (evidence_of(heard) / letters.max(1) as f64).max(f64::EPSILON);
    let mut evidence = match context.settings.spot {
        true => evidence_of(&heard[free_path.words_in(sentence.frames())]),
        false => evidence_of(heard),
    };
    // What lies between two words counts toward the second, and what follows the last counts alone.
    let (mut worst, mut before) = (0.0f64, 0.0);
    for record in &sentence.words {
        worst = worst.max(record.misfit - std::mem::replace(&mut before, record.misfit));
        if let Word::Garbage(index) = record.word {
            evidence -= heard[index as usize].evidence;
        }
    }
    let worst = worst.max(sentence.misfit - before);
    let evidence = (evidence + more_letters * per_letter).max(f64::EPSILON);
    let noise = (sentence.misfit - worst) / evidence;
    logistic(
        PERFECT_FIT
            - PER_SHARE_OF_MISFIT * sentence.misfit / evidence
            - PER_LETTER_OF_WORST_WORD * worst / per_letter / (1.0 + EXCUSE_OF_NOISE * noise),
    )
}

/// `lead` is how much more the rival costs, and is infinite if there is none.
pub(super) fn share(settings: &Settings, lead: f64) -> f64 {
    match lead {
        f64::INFINITY => 1.0,
        _ => logistic(posterior_scale(settings) * lead),
    }
}

/// A rival that is further behind is not worth the time of keeping it, and of its tags.
pub(super) fn negligible_lead(settings: &Settings) -> f64 {
    NEGLIGIBLE_ODDS.ln() / posterior_scale(settings)
}

fn posterior_scale(settings: &Settings) -> f64 {
    settings.posterior_scale.unwrap_or(DEFAULT_POSTERIOR_SCALE)
}

fn logistic(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}
