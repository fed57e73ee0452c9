//! How much of the search is kept.

use std::ops::Range;

use super::confidence::negligible_lead;
use super::model::Context;
use crate::machine::TIE;

const DEFAULT_BEAM: f64 = 16.0;
const DEFAULT_MAX_ACTIVE: usize = 5000;
/// A confident model can charge more than the whole beam for one letter that it did not hear. So the
/// default beam widens, by up to this factor, while there are fewer hypotheses than `MIN_ACTIVE`.
const MAX_WIDENING: f64 = 3.0;
const MIN_ACTIVE: usize = 20;
/// It narrows, by up to this factor, while there are more than `CROWD`.
const MAX_NARROWING: f64 = 13.0 / 16.0;
const CROWD: usize = 80;
/// A whole search at the widest beam can take thirty times as long as the usual one. So if that finds no
/// sentence, a beam that is wider by this factor is tried first.
const FIRST_RETRY: f64 = 1.5;
/// The sentences that are kept besides the n best, among which confidence looks for another meaning.
const RIVALS: usize = 7;

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub beam: f64,
    pub widest_beam: f64,
    pub narrowest_beam: f64,
    pub max_active: usize,
    pub max_sentences: usize,
    /// How far behind the best sentence another is of any use.
    pub max_lead: f64,
    pub pools_frames: bool,
}

impl Limits {
    pub fn new(context: &Context<'_>) -> Self {
        let settings = context.settings;
        // Other sentences are then only rivals for the confidence.
        let needs_only_best =
            settings.nbest == 1 && matches!(context.actives, [only] if !only.network.may_refuse());
        let default = DEFAULT_BEAM * settings.acoustic_scale.unwrap_or(1.0).max(1.0);
        let is_exact = settings.given_beam == Some(f64::INFINITY);
        let default_cap = if is_exact {
            usize::MAX
        } else {
            DEFAULT_MAX_ACTIVE
        };
        Self {
            beam: settings.given_beam.unwrap_or(default) + TIE,
            widest_beam: settings.given_beam.unwrap_or(default * MAX_WIDENING) + TIE,
            narrowest_beam: settings.given_beam.unwrap_or(default * MAX_NARROWING) + TIE,
            max_active: settings.max_active.map_or(default_cap, |cap| cap as usize),
            max_sentences: settings.nbest.saturating_add(RIVALS),
            max_lead: match needs_only_best {
                true => negligible_lead(settings) + TIE,
                false => f64::INFINITY,
            },
            pools_frames: !is_exact,
        }
    }

    /// The cutoff for hypotheses with these costs, unless the beam is right as it is. With it comes
    /// the number of those at the cutoff itself for which the cap has room.
    pub fn adapt(&self, costs: &mut Vec<f64>, best: f64) -> Option<(f64, usize)> {
        let below = |costs: &[f64], bound: f64| costs.iter().filter(|&&it| it < bound).count();
        let (narrowest, usual) = (best + self.narrowest_beam, best + self.beam);
        let inside = below(costs, usual);
        let is_crowded = inside > CROWD && self.narrowest_beam < self.beam;
        if !best.is_finite() || ((MIN_ACTIVE..=self.max_active).contains(&inside) && !is_crowded) {
            return None;
        }
        let (count, band) = match inside < MIN_ACTIVE {
            true => (MIN_ACTIVE, usual..best + self.widest_beam),
            false => (CROWD, narrowest..usual),
        };
        let is_capped = costs.len() > self.max_active;
        let mut cutoff = match count.checked_sub(below(costs, band.start) + 1) {
            None => band.start,
            Some(rank) if is_capped => nth_within(&mut costs.clone(), rank, band),
            Some(rank) => nth_within(costs, rank, band),
        };
        if !is_capped {
            return Some((cutoff, usize::MAX));
        }
        let (_, &mut last, _) = costs.select_nth_unstable_by(self.max_active - 1, f64::total_cmp);
        cutoff = cutoff.min(last).max(best);
        Some((cutoff, self.max_active.saturating_sub(below(costs, cutoff))))
    }

    /// The limits for another try, unless these have no pools and the widest beam already.
    pub fn widened(self) -> Option<Self> {
        let beam = match self.pools_frames {
            true => self.widest_beam.min(self.beam * FIRST_RETRY),
            false => self.widest_beam,
        };
        (self.pools_frames || self.beam < beam).then_some(Self {
            beam,
            narrowest_beam: beam,
            pools_frames: false,
            ..self
        })
    }
}

/// The cost of this rank among those in a band, which alone are kept, or else the band's end.
fn nth_within(costs: &mut Vec<f64>, rank: usize, band: Range<f64>) -> f64 {
    let mut kept = 0;
    for index in 0..costs.len() {
        let cost = costs[index];
        costs[kept] = cost;
        kept += usize::from((cost >= band.start) & (cost < band.end));
    }
    costs.truncate(kept);
    match rank < kept {
        true => *costs.select_nth_unstable_by(rank, f64::total_cmp).1,
        false => band.end,
    }
}
