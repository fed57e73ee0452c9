//! From weights and repeat probabilities to costs.

use crate::base::weights::Weights;
use crate::grammar::{Document, Expansion, NodeId, Repeat};

/// Moves a repeat probability of 0 or 1 slightly into (0, 1). An infinite cost would remove
/// sentences from the language.
pub(crate) fn just_inside(probability: f64) -> f64 {
    const MARGIN: f64 = 1e-6;
    match probability {
        0.0 => MARGIN,
        1.0 => 1.0 - MARGIN,
        _ => probability,
    }
}

fn weight_of(document: &Document, alternative: NodeId) -> f64 {
    match document.node(alternative).expansion {
        Expansion::Weighted { weight, .. } => weight,
        _ => 1.0,
    }
}

/// The costs of one set of alternatives.
#[derive(Clone, Copy)]
pub(super) struct ChoiceCosts {
    log_total: f64,
}

impl ChoiceCosts {
    pub fn new(document: &Document, alternatives: &[NodeId], weights: Weights) -> Self {
        if weights == Weights::Raw {
            return Self { log_total: 0.0 };
        }
        if !document.has_weights {
            let log_total = (alternatives.len() as f64).ln();
            return Self { log_total };
        }
        let each = || {
            alternatives
                .iter()
                .map(|&alternative| weight_of(document, alternative))
        };
        // Weights are divided by the largest before they are summed, so that huge ones cannot
        // overflow.
        let largest = each().fold(0.0, f64::max);
        Self {
            log_total: largest.ln() + each().map(|weight| weight / largest).sum::<f64>().ln(),
        }
    }

    pub fn of(self, document: &Document, alternative: NodeId) -> f64 {
        match weight_of(document, alternative) {
            1.0 => self.log_total,
            weight => self.log_total - weight.ln(),
        }
    }
}

/// The costs of another round and of stopping, once a repeat has reached its minimum count.
#[derive(Clone, Copy)]
pub(super) struct RepeatCosts {
    pub go_on: f64,
    pub stop: f64,
}

impl RepeatCosts {
    pub fn new(repeat: &Repeat, weights: Weights) -> Self {
        if repeat.probability.is_none() && weights == Weights::Raw {
            return Self {
                go_on: 0.0,
                stop: 0.0,
            };
        }
        let p = just_inside(repeat.probability.unwrap_or(0.5));
        Self {
            go_on: -p.ln(),
            stop: -(1.0 - p).ln(),
        }
    }
}
