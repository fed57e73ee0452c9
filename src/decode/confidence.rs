//! How sure an interpretation is. docs/decoding.md gives the formula.

use super::cells::Score;
use super::input::{Input, NONE};
use super::path::Path;

/// What each edit multiplies the confidence by.
const EDIT_FACTOR: f64 = 0.5;
/// A term this far below the largest of a sum, in natural log, is lost in its rounding.
const NEGLIGIBLE: f64 = 20.0;
/// A bound on the places in the sentence that are followed at one node, which keeps the time linear.
const PLACES_KEPT: usize = 64;

/// The confidence of the best interpretation, from which those of the others follow.
pub(super) struct Confidence {
    best: Score,
    scale: f64,
    of_best: f64,
}

impl Confidence {
    /// `scale` turns costs into minus log probabilities. Text has none, being certain.
    pub fn new(input: &Input, best: &Path, scale: Option<f64>) -> Self {
        let posterior = scale.map_or(1.0, |scale| {
            let heard: Vec<u32> = best
                .links
                .iter()
                .map(|&link| input.links[link as usize].piece)
                .filter(|&piece| piece != NONE)
                .collect();
            let log_share = log_sum_of_sentence(input, &heard, scale)
                .max(-scale * best.input_cost(input))
                - log_sum_of_all(input, scale);
            (log_share / heard.len().max(1) as f64).exp()
        });
        let of_best = if best.score.edits == 0 {
            posterior
        } else {
            posterior * EDIT_FACTOR.powf(best.score.edits.into())
        };
        // Scores so large that they overflow leave nothing to be sure of.
        let of_best = if of_best.is_nan() {
            0.0
        } else {
            of_best.min(1.0)
        };
        Self {
            best: best.score,
            scale: scale.unwrap_or(1.0),
            of_best,
        }
    }

    pub fn of(&self, score: &Score) -> f64 {
        let extra_edits = score.edits.saturating_sub(self.best.edits);
        let extra_cost = (score.cost - self.best.cost).max(0.0);
        if extra_edits == 0 && extra_cost == 0.0 {
            return self.of_best;
        }
        self.of_best * (-self.scale * extra_cost).exp() * EDIT_FACTOR.powf(extra_edits.into())
    }
}

fn log_add(a: f64, b: f64) -> f64 {
    let (high, low) = if a > b { (a, b) } else { (b, a) };
    if high - low < NEGLIGIBLE {
        high + (low - high).exp().ln_1p()
    } else {
        high
    }
}

/// The log of the summed probabilities of all paths.
fn log_sum_of_all(input: &Input, scale: f64) -> f64 {
    let mut sums = Vec::with_capacity(input.nodes as usize);
    sums.push(0.0);
    for (_, links) in input.arrivals() {
        let terms = || {
            links
                .iter()
                .map(|link| sums[link.from as usize] - scale * link.cost)
        };
        let high = terms().fold(f64::NEG_INFINITY, f64::max);
        let shares: f64 = terms()
            .map(|term| term - high)
            .filter(|&gap| gap > -NEGLIGIBLE)
            .map(f64::exp)
            .sum();
        sums.push(high + shares.ln());
    }
    sums[sums.len() - 1]
}

/// The same, of the paths whose words are those of `heard`.
fn log_sum_of_sentence(input: &Input, heard: &[u32], scale: f64) -> f64 {
    // For each node in turn, each number of words that a path there can have matched, with its sum.
    let mut places: Vec<(usize, f64)> = vec![(0, 0.0)];
    let mut starts = vec![0, 1];
    let mut here: Vec<(usize, f64)> = Vec::new();
    for (_, links) in input.arrivals() {
        for link in links {
            for &(place, sum) in &places[starts[link.from as usize]..starts[link.from as usize + 1]]
            {
                let place = match heard.get(place) {
                    _ if link.piece == NONE => place,
                    Some(&piece) if input.is_same_word(piece, link.piece) => place + 1,
                    _ => continue,
                };
                let term = sum - scale * link.cost;
                match here.iter_mut().find(|(other, _)| *other == place) {
                    Some((_, sum)) => *sum = log_add(*sum, term),
                    None => here.push((place, term)),
                }
            }
        }
        if here.len() > PLACES_KEPT {
            here.sort_by(|a, b| b.1.total_cmp(&a.1));
            here.truncate(PLACES_KEPT);
        }
        places.append(&mut here);
        starts.push(places.len());
    }
    let at_end = &places[starts[starts.len() - 2]..];
    at_end
        .iter()
        .find(|(place, _)| *place == heard.len())
        .map_or(f64::NEG_INFINITY, |&(_, sum)| sum)
}
