//! How likeness becomes cost. A *distance* is in the units of [`substitution`](crate::language::substitution),
//! where an unrelated sound is about 1. A *cost* is minus a natural log, as the grammar's are.

use crate::decode::settings::Settings;
use crate::language::{self, Phone};

pub(crate) const COST_PER_DISTANCE: f64 = 6.0;
/// The cost of taking a word by its sounds at all. It makes the word that was heard beat its homophones.
pub(crate) const OTHER_WORD: f64 = 1.0;
/// The cost of each step by which a reading is less plain than the word as it is written.
pub(super) const PER_RANK: f64 = 0.3;
/// Recognisers clip sounds more often than they invent them. Were the two priced alike, leaving out
/// a short heard word would cost less than completing it.
const DELETION_SCALE: f64 = 0.75;
const INSERTION_SCALE: f64 = 1.15;

/// Most tokens are nearer to the cutoff than this, and need try no deletion.
pub(super) const MIN_DELETION: f64 = COST_PER_DISTANCE * DELETION_SCALE * language::MIN_GAP as f64;

const BEAM: f64 = 13.0;
const MAX_ACTIVE: usize = 250;
/// Only the links whose best path is this near to the recogniser's best are compared by sound, and only
/// so many of them for each link of that path.
pub(super) const LINK_BEAM: f64 = 10.0;
pub(super) const MAX_LINKS: usize = 25;

#[inline]
pub(crate) fn substitution(heard: Phone, meant: Phone) -> f64 {
    COST_PER_DISTANCE * f64::from(language::substitution(heard, meant))
}

#[inline]
pub(crate) fn insertion(heard: Phone) -> f64 {
    COST_PER_DISTANCE * INSERTION_SCALE * f64::from(language::insertion(heard))
}

#[inline]
pub(crate) fn deletion(meant: Phone) -> f64 {
    COST_PER_DISTANCE * DELETION_SCALE * f64::from(language::deletion(meant))
}

/// GARBAGE pays by the sound. At its price for a word, it would be cheaper to take the word for noise.
pub(crate) fn garbage(settings: &Settings, phones: usize) -> f64 {
    const PHONES_PER_GARBAGE_COST: f64 = 16.0;
    settings.garbage_cost * phones.max(1) as f64 / PHONES_PER_GARBAGE_COST
}

pub(crate) fn beam(settings: &Settings) -> f64 {
    settings.given_beam.unwrap_or(BEAM)
}

pub(crate) fn max_active(settings: &Settings) -> usize {
    settings.max_active.map_or(MAX_ACTIVE, |cap| cap as usize)
}
