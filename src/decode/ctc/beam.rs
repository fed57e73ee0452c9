//! The frame-synchronous Viterbi beam search, by token passing.

use std::hint::select_unpredictable;

use super::active::{ActiveSet, Hypothesis};
use super::frame::Frame;
use super::free_path::{Event, FreePath};
use super::graph::{Arc, Graph, Kind, Side, State, StateId};
use super::history::{Paths, Word};
use super::limits::Limits;
use super::model::Context;
use super::pool::Pool;
use crate::decode::halt::TooManyStates;

/// GARBAGE pays this share of `--garbage-cost`, times what it would cost to take the token as a blank.
/// By default that is half, so it is cheaper to hear a word as GARBAGE than to ignore it.
const GARBAGE_SHARE: f64 = 1.0 / 40.0;
/// A bound on that cost of a blank, so that GARBAGE still wins over a word that fits badly.
const MAX_GARBAGE_PER_LETTER: f32 = 5.0;

pub(super) struct Beam {
    pub graph: Graph,
    pub free_path: FreePath,
    /// After the latest frame.
    pub active: ActiveSet,
    /// The sounding hypotheses of the frame before.
    previous: Vec<Hypothesis>,
    /// Those that could take their latest token again if they were resting, each with that token.
    held: Vec<(Hypothesis, u32)>,
    /// The indices of the resting hypotheses that may take a token.
    leaving: Vec<u32>,
    pub limits: Limits,
    /// The frames that have been searched. Those in the pool follow.
    searched: u32,
    pool: Pool,
    /// Whether the latest frame was surely blank, so that another such frame changes nothing.
    is_silent: bool,
}

/// One frame, or one pool of them, as the search takes it.
struct Step<'a> {
    context: &'a Context<'a>,
    costs: &'a [f32],
    scale: f64,
    index: u32,
    blank: u32,
    /// All the separators if none costs less than the blank, which can then stand for them; else 0.
    needless_separators: u32,
    /// A pool has the cost of a token in one frame, and not in all.
    can_repeat: bool,
    /// Scaled. It is infinite in a frame that is surely blank.
    least_token_cost: f64,
    event: Event,
    starts_garbage: bool,
    garbage_cost: f64,
}

impl Step<'_> {
    #[inline]
    fn cost_of(&self, token: u32) -> f64 {
        self.scale * f64::from(self.costs[token as usize])
    }

    /// A lower bound on the cost of the token of any arc of a state.
    #[inline]
    fn least_cost_from(&self, state: &State) -> f64 {
        let only = self.cost_of(state.only_token.unwrap_or(0));
        select_unpredictable(state.only_token.is_some(), only, self.least_token_cost)
    }

    #[inline]
    fn taking(&self, mut paths: Paths, token: u32) -> Paths {
        let cost = f64::from(self.costs[token as usize]);
        paths.cost += self.scale * cost;
        paths.misfit += cost;
        paths
    }
}

impl Beam {
    pub fn new(context: &Context<'_>, mut graph: Graph, limits: Limits) -> Self {
        Self {
            active: ActiveSet::new(&mut graph, &limits, context.settings.spot),
            graph,
            free_path: FreePath::default(),
            previous: Vec::new(),
            held: Vec::new(),
            leaving: Vec::new(),
            limits,
            searched: 0,
            pool: Pool::default(),
            is_silent: true,
        }
    }

    pub fn advance(&mut self, context: &Context<'_>, frame: &Frame) -> Result<(), TooManyStates> {
        let event = self.free_path.push(context.alphabet, frame);
        if self.pool.suits(frame, self.active.len()) && self.limits.pools_frames {
            self.pool.add(frame);
            return if self.pool.is_full() {
                self.flush(context)
            } else {
                Ok(())
            };
        }
        self.flush(context)?;
        self.step(context, (&frame.costs, frame.least_token_cost), event, 1)
    }

    /// Searches the frames that wait in the pool.
    pub fn flush(&mut self, context: &Context<'_>) -> Result<(), TooManyStates> {
        let frames = std::mem::take(&mut self.pool.frames);
        if frames > 0 {
            let costs = std::mem::take(&mut self.pool.costs);
            self.step(
                context,
                (&costs, self.pool.least_token_cost),
                Event::default(),
                frames,
            )?;
            self.pool.costs = costs;
        }
        Ok(())
    }

    fn step(
        &mut self,
        context: &Context<'_>,
        (costs, least_token_cost): (&[f32], f32),
        event: Event,
        frames: u32,
    ) -> Result<(), TooManyStates> {
        let (index, scale, blank) = (
            self.searched,
            context.acoustic_scale(),
            context.alphabet.blank,
        );
        self.searched += frames;
        let least = scale * f64::from(least_token_cost);
        let is_blank = least > self.limits.beam || least_token_cost.is_infinite();
        if std::mem::replace(&mut self.is_silent, is_blank) && is_blank {
            return Ok(());
        }
        let blank_cost = costs[blank as usize];
        let ignoring = blank_cost.min(MAX_GARBAGE_PER_LETTER * event.length as f32);
        let separators = &context.alphabet.separators;
        let step = &Step {
            context,
            costs,
            scale,
            index,
            blank,
            needless_separators: match separators.iter().any(|&it| costs[it as usize] < blank_cost)
            {
                true => 0,
                false => separators.len() as u32,
            },
            can_repeat: frames == 1 && !is_blank,
            least_token_cost: if is_blank { f64::INFINITY } else { least },
            event,
            starts_garbage: event.starts_word && context.has_garbage(),
            garbage_cost: GARBAGE_SHARE
                * context.settings.garbage_cost
                * scale
                * f64::from(ignoring),
        };
        std::mem::swap(&mut self.previous, &mut self.active.sounding);
        self.active.sounding.clear();
        self.end_tokens(step)?;
        let blank_cost = f64::from(blank_cost);
        let leader = self.active.open_frame(&self.graph, scale * blank_cost);
        if let Some(leader) = leader.filter(|_| !is_blank) {
            self.take_tokens(step, leader, blank)?;
        }
        self.prolong_tokens(step);
        if !is_blank {
            self.wake(step)?;
        }
        while let Some((hypothesis, latest)) = self.held.pop() {
            let Hypothesis { state, paths } = hypothesis;
            self.take_tokens(step, hypothesis, latest)?;
            (self.active).note_cost(&self.graph, state, paths.cost + scale * blank_cost);
            self.active.rest(&mut self.graph, state, paths);
        }
        (self.active).close_frame(
            &mut self.graph,
            &self.limits,
            scale * blank_cost,
            blank_cost,
        );
        self.active.collect_history();
        match self.graph.size() + self.active.history.size() > context.settings.max_states as usize
        {
            true => Err(TooManyStates),
            false => Ok(()),
        }
    }

    /// Supposes that the token of each sounding hypothesis is over. It can then do just what the resting
    /// one of its place can, so the two become one before either takes the frame. The exception is a place
    /// that has an arc for that same token, which needs a blank first.
    fn end_tokens(&mut self, step: &Step<'_>) -> Result<(), TooManyStates> {
        let penalty = step.context.settings.word_penalty.unwrap_or(0.0);
        let cutoff = self.active.cutoff + penalty.max(0.0);
        for index in 0..self.previous.len() {
            let hypothesis = self.previous[index];
            let state = &self.graph.states[hypothesis.state];
            let (kind, token, exits) = (state.kind, state.token, state.exits.clone());
            if let Some(resting) = state.after_blank {
                self.rest(
                    step,
                    (resting, state.has_word_arc(token)),
                    token,
                    hypothesis.paths,
                );
            }
            if exits.is_empty() || (kind == Kind::Garbage && !step.event.ends_word) {
                continue;
            }
            let heard = self.free_path.words.len() - usize::from(step.event.starts_word);
            // A word ends once its last token is over, which makes its time known.
            for exit in exits {
                let least = hypothesis.paths.cost + self.graph.exits[exit as usize].least_cost;
                if least <= cutoff || kind == Kind::Garbage {
                    let Hypothesis { state, paths } =
                        self.end_word(step.context, &hypothesis, exit, step.index, heard)?;
                    let has_arc = self.graph.states[state].has_word_arc(token);
                    if paths.cost < f64::INFINITY {
                        self.rest(step, (state, has_arc), token, paths);
                    }
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn rest(
        &mut self,
        step: &Step<'_>,
        (state, has_arc): (StateId, bool),
        latest: u32,
        paths: Paths,
    ) {
        match has_arc && step.least_token_cost < f64::INFINITY {
            true => self.held.push((Hypothesis { state, paths }, latest)),
            false => self.active.rest(&mut self.graph, state, paths),
        }
    }

    /// Lets each sounding hypothesis take its token, or its word of GARBAGE, for one frame more.
    fn prolong_tokens(&mut self, step: &Step<'_>) {
        for &Hypothesis { state: id, paths } in &self.previous {
            let state = &self.graph.states[id];
            let paths = match state.kind {
                Kind::Garbage if step.event.ends_word => continue,
                Kind::Garbage => paths.plus(step.garbage_cost),
                _ if step.can_repeat => step.taking(paths, state.token),
                _ => continue,
            };
            self.active.offer(&mut self.graph, id, paths);
        }
    }

    /// Lets resting hypotheses take tokens. Few can afford one, and which ones cannot be predicted, so
    /// they are first picked out by a loop without branches.
    fn wake(&mut self, step: &Step<'_>) -> Result<(), TooManyStates> {
        let (resting, cutoff) = (&self.active.resting, self.active.cutoff);
        (self.leaving).resize(self.leaving.len().max(resting.len()), 0);
        let (leaving, mut count) = (&mut self.leaving[..], 0);
        for (index, hypothesis) in (0..).zip(resting) {
            let least = step.least_cost_from(&self.graph.states[hypothesis.state]);
            leaving[count] = index;
            count += usize::from((hypothesis.paths.cost + least < cutoff) | step.starts_garbage);
        }
        for at in 0..count {
            let hypothesis = self.active.resting[self.leaving[at] as usize];
            self.take_tokens(step, hypothesis, step.blank)?;
        }
        Ok(())
    }

    /// Takes an exit after so many frames, and for GARBAGE, so many words of the free path.
    fn end_word(
        &mut self,
        context: &Context<'_>,
        hypothesis: &Hypothesis,
        index: u32,
        frames: u32,
        heard: usize,
    ) -> Result<Hypothesis, TooManyStates> {
        let exit = &self.graph.exits[index as usize];
        let mut paths = hypothesis.paths.plus(exit.cost);
        if let Some(word) = exit.word {
            self.active
                .history
                .add_word(&mut paths, word, exit.hash, frames);
        } else if self.graph.states[hypothesis.state].side == Side::Inside {
            let end = self.free_path.words[heard - 1].frames.end;
            (self.active.history).add_word(
                &mut paths,
                Word::Garbage(heard as u32 - 1),
                heard as u64,
                end,
            );
        }
        let state = self.graph.after_exit(context, index)?;
        let paths = paths.plus(self.graph.states[state].cost_to_go);
        Ok(Hypothesis { state, paths })
    }

    /// Goes on from a resting state with any token but the latest, or into GARBAGE.
    #[inline(always)]
    fn take_tokens(
        &mut self,
        step: &Step<'_>,
        Hypothesis {
            state: id,
            mut paths,
        }: Hypothesis,
        latest: u32,
    ) -> Result<(), TooManyStates> {
        let state = &self.graph.states[id];
        let (mut arcs, is_boundary) = (state.arcs.clone(), state.kind == Kind::Boundary);
        paths.start = select_unpredictable(is_boundary, step.index, paths.start);
        arcs.end -= select_unpredictable(is_boundary, step.needless_separators, 0);
        while !arcs.is_empty() {
            let room = self.active.cutoff - paths.cost;
            let rest = &self.graph.arcs[arcs.start as usize..arcs.end as usize];
            let fits = |arc: &Arc| arc.cost + step.cost_of(arc.token) < room;
            let Some(skipped) = rest.iter().position(fits) else {
                break;
            };
            let (arc, index) = (&rest[skipped], arcs.start + skipped as u32);
            arcs.start = index + 1;
            if arc.token != latest {
                let paths = step.taking(paths, arc.token).plus(arc.cost);
                let to = self.graph.after_arc(step.context, index)?;
                self.active.offer(&mut self.graph, to, paths);
            }
        }
        match step.starts_garbage {
            true => self.start_garbage(step, id, paths),
            false => Ok(()),
        }
    }

    #[inline(never)]
    fn start_garbage(
        &mut self,
        step: &Step<'_>,
        from: StateId,
        paths: Paths,
    ) -> Result<(), TooManyStates> {
        for index in self.graph.states[from].garbage.clone() {
            let to = self.graph.after_arc(step.context, index)?;
            let cost = self.graph.arcs[index as usize].cost + self.graph.states[to].cost_to_go;
            if cost.is_finite() {
                (self.active).offer(&mut self.graph, to, paths.plus(cost + step.garbage_cost));
            }
        }
        Ok(())
    }

    /// The hypotheses after the frames that have been searched, and those that they give if their words end there.
    pub fn settled(&mut self, context: &Context<'_>) -> Result<Vec<Hypothesis>, TooManyStates> {
        self.active.collect_history();
        let mut all = [&self.active.resting[..], &self.active.sounding[..]].concat();
        let heard = self.free_path.words.len();
        for index in self.active.resting.len()..all.len() {
            let hypothesis = all[index];
            for exit in self.graph.states[hypothesis.state].exits.clone() {
                all.push(self.end_word(context, &hypothesis, exit, self.searched, heard)?);
            }
        }
        Ok(all)
    }

    /// The whole sentences among `settled` hypotheses.
    pub fn complete(&mut self, settled: &[Hypothesis]) -> Option<Paths> {
        let mut complete = settled.iter().filter_map(|hypothesis| {
            let state = &self.graph.states[hypothesis.state];
            let paths = (hypothesis.paths).plus(state.final_cost - state.cost_to_go);
            paths.cost.is_finite().then_some(paths)
        });
        let mut best = complete.next()?;
        for paths in complete {
            if let Some(loser) = best.keep_better(paths) {
                (self.active.history).merge(&mut best, loser, f64::INFINITY, false);
            }
        }
        Some(best)
    }
}
