//! The hypotheses of one frame, and their pruning.
//!
//! As in Kaldi's `FasterDecoder`, the cutoff tightens while a frame is filled, and the beam adapts to keep
//! the number of hypotheses between a floor and a cap.

use std::cell::Cell;

use super::graph::{Graph, Kind, Side, StateId};
use super::history::{History, Paths};
use super::limits::Limits;

/// The beam of the next frame is this much wider than the one that the floor or the cap imposed.
const BEAM_DELTA: f64 = 0.5;
/// A sentence that is not the best of its hypothesis is kept this far beyond the cutoff.
const RIVALS_MARGIN: f64 = 5.0;

#[derive(Clone, Copy)]
pub(super) struct Hypothesis {
    pub state: StateId,
    pub paths: Paths,
}

/// A state's slot in the graph is its hypothesis's index in one of the two lists. A slot from an earlier
/// frame is out of range, or has another state.
pub(super) struct ActiveSet {
    /// Those whose latest frame was a blank. Another blank leaves each in its state, so they stay in
    /// this list from frame to frame.
    pub resting: Vec<Hypothesis>,
    /// Those in a token, or in a word of GARBAGE.
    pub sounding: Vec<Hypothesis>,
    pub history: History,
    pub cutoff: f64,
    /// The least cost that has set the cutoff.
    best: f64,
    width: f64,
    is_spotting: bool,
    costs: Vec<f64>,
}

impl ActiveSet {
    pub fn new(graph: &mut Graph, limits: &Limits, is_spotting: bool) -> Self {
        let mut this = Self {
            resting: Vec::new(),
            sounding: Vec::new(),
            history: History::new(limits.max_sentences, limits.beam.min(limits.max_lead)),
            cutoff: f64::INFINITY,
            best: f64::INFINITY,
            width: limits.widest_beam,
            is_spotting,
            costs: Vec::new(),
        };
        let start = Paths::EMPTY.plus(graph.states[Graph::START].cost_to_go);
        this.rest(graph, Graph::START, start);
        this
    }

    pub fn len(&self) -> usize {
        self.resting.len() + self.sounding.len()
    }

    pub fn collect_history(&mut self) {
        let all = self.resting.iter_mut().chain(&mut self.sounding);
        self.history.collect(all.map(|it| &mut it.paths));
    }

    #[inline(always)]
    fn side_of(&self, graph: &Graph, state: StateId) -> Side {
        match self.is_spotting {
            true => graph.states[state].side,
            false => Side::Inside,
        }
    }

    /// Sets a frame's first cutoff, from what its blank costs. Gives the best resting hypothesis, whose
    /// tokens are the likeliest to tighten that.
    pub fn open_frame(&mut self, graph: &Graph, blank_cost: f64) -> Option<Hypothesis> {
        let (mut least, mut leader) = (f64::INFINITY, usize::MAX);
        for (index, it) in self.resting.iter().enumerate() {
            // What follows a spotted match prunes nothing, since a longer match may yet come.
            if it.paths.cost < least && self.side_of(graph, it.state) != Side::After {
                (least, leader) = (it.paths.cost, index);
            }
        }
        self.best = (least + blank_cost).min(f64::INFINITY);
        self.cutoff = self.best + self.width;
        self.resting.get(leader).copied()
    }

    /// Adds paths to the resting ones, before the frame's blank is paid for.
    #[inline(always)]
    pub fn rest(&mut self, graph: &mut Graph, state: StateId, paths: Paths) {
        let kept = (&mut self.resting, &mut self.history);
        recombine(kept, graph, Hypothesis { state, paths }, self.cutoff);
    }

    /// Adds paths to the sounding ones, if they are inside the beam.
    #[inline(always)]
    pub fn offer(&mut self, graph: &mut Graph, state: StateId, paths: Paths) {
        if paths.cost < self.cutoff || self.side_of(graph, state) != Side::Inside {
            self.note_cost(graph, state, paths.cost);
            let kept = (&mut self.sounding, &mut self.history);
            recombine(kept, graph, Hypothesis { state, paths }, self.cutoff);
        }
    }

    #[inline(always)]
    pub fn note_cost(&mut self, graph: &Graph, state: StateId, cost: f64) {
        if cost < self.best && self.side_of(graph, state) != Side::After {
            (self.best, self.cutoff) = (cost, cost + self.width);
        }
    }

    /// Makes the resting hypotheses pay for the frame's blank, applies the final cutoff, and chooses the
    /// next frame's beam.
    pub fn close_frame(&mut self, graph: &mut Graph, limits: &Limits, cost: f64, misfit: f64) {
        if !misfit.is_finite() {
            self.resting.clear();
        }
        self.costs.clear();
        self.costs.extend(self.resting.iter_mut().map(|it| {
            it.paths.cost += cost;
            it.paths.misfit += misfit;
            it.paths.cost
        }));
        (self.costs).extend(self.sounding.iter().map(|it| it.paths.cost));
        let (mut cutoff, mut ties) = (self.best + limits.beam, usize::MAX);
        self.width = limits.beam;
        if let Some((adapted, room)) = limits.adapt(&mut self.costs, self.best) {
            (cutoff, ties) = (adapted, room);
            self.width = (cutoff - self.best + BEAM_DELTA).min(limits.widest_beam);
        }
        self.cutoff = self.best + self.width;
        let Graph { states, slots, .. } = graph;
        // The speech around a spotted match is never pruned.
        let is_spared = |state: StateId| self.is_spotting && states[state].side != Side::Inside;
        if ties < self.resting.len() + self.sounding.len() {
            // Equal costs may be more than the cap has room for.
            let all = self.sounding.iter_mut().chain(&mut self.resting);
            let tied = all.filter(|it| it.paths.cost == cutoff && !is_spared(it.state));
            tied.skip(ties).for_each(|it| it.paths.cost = f64::INFINITY);
        }
        let cutoff = cutoff.min(f64::MAX);
        let cutoff_at = |state| if is_spared(state) { f64::MAX } else { cutoff };
        sift(&mut self.sounding, cutoff_at, |_, _| {});
        let slots = &mut slots[..];
        sift(&mut self.resting, cutoff_at, |state, slot| {
            slots[state.index()] = slot;
        });
    }
}

#[inline(always)]
fn recombine(
    (list, history): (&mut Vec<Hypothesis>, &mut History),
    graph: &mut Graph,
    new: Hypothesis,
    cutoff: f64,
) {
    let slot = &mut graph.slots[new.state.index()];
    match list.get_mut(*slot as usize) {
        Some(old) if old.state == new.state => {
            if let Some(loser) = old.paths.keep_better(new.paths) {
                let slack = (cutoff - old.paths.cost).max(0.0) + RIVALS_MARGIN;
                let is_in_word = graph.states[new.state].kind != Kind::Boundary;
                history.merge(&mut old.paths, loser, slack, is_in_word);
            }
        }
        _ => {
            *slot = list.len() as u32;
            list.push(new);
        }
    }
}

/// Keeps the hypotheses that are within their cutoffs, without a branch that depends on them.
/// `moved` is told of each one's new index, and of those that are dropped too.
#[inline(always)]
fn sift(
    list: &mut Vec<Hypothesis>,
    cutoff_at: impl Fn(StateId) -> f64,
    mut moved: impl FnMut(StateId, u32),
) {
    let (all, mut kept) = (Cell::from_mut(&mut list[..]).as_slice_of_cells(), 0);
    for hypothesis in all.iter().map(Cell::get) {
        all[kept].set(hypothesis);
        moved(hypothesis.state, kept as u32);
        kept += usize::from(hypothesis.paths.cost <= cutoff_at(hypothesis.state));
    }
    list.truncate(kept);
}
