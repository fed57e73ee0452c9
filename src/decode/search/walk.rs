//! Follows a text through a grammar that leaves it no choice.
//!
//! In a list of phrases each word has just one arc, so the path needs no hypotheses and can have no rival.

use std::ops::{ControlFlow, Range};

use tinyvec::TinyVec;

use super::hypothesis::Score;
use super::path::Path;
use super::request::Request;
use crate::decode::input::{Input, LinkId};
use crate::machine::{ANY_UNIT, Label};

/// Makes `path` the only path for `input`, which is a chain of words. It fails at the first state
/// with more than one way on, or with none, and the search must then decide.
#[inline]
pub(crate) fn walk(request: &Request<'_>, input: &Input, path: &mut Path) -> bool {
    let Some(mut walk) = Walk::start(request, path) else {
        return false;
    };
    loop {
        let arcs = walk.arcs(request);
        if let ControlFlow::Break(is_match) = walk.step(request, arcs, input, path) {
            return is_match;
        }
    }
}

/// A [`walk`] that is taken an arc at a time.
pub(crate) struct Walk {
    pub part: u32,
    state: u32,
    /// The part and state at which each goes on.
    callers: TinyVec<[(u32, u32); 4]>,
    /// A forged file can have a cycle of epsilon arcs.
    steps_left: u32,
}

impl Walk {
    #[inline]
    pub fn start(request: &Request<'_>, path: &mut Path) -> Option<Self> {
        let &[state] = request.starts else {
            return None;
        };
        path.clear(Score::default());
        Some(Self {
            part: 0,
            state,
            callers: TinyVec::new(),
            steps_left: request.settings.max_states,
        })
    }

    /// Those of the state that it has reached.
    #[inline]
    pub fn arcs(&self, request: &Request<'_>) -> Range<u32> {
        request.tables.view(self.part).arc_range(self.state)
    }

    /// Takes one of its [`arcs`](Self::arcs). Once it is over, it tells whether the path is a match.
    #[inline]
    pub fn step(
        &mut self,
        request: &Request<'_>,
        arcs: Range<u32>,
        input: &Input,
        path: &mut Path,
    ) -> ControlFlow<bool> {
        match self.has_ended_after(request, arcs, input, path) {
            Some(false) => ControlFlow::Continue(()),
            Some(true) => ControlFlow::Break(path.links.len() == input.links.len()),
            None => ControlFlow::Break(false),
        }
    }

    #[inline(always)]
    fn has_ended_after(
        &mut self,
        request: &Request<'_>,
        arcs: Range<u32>,
        input: &Input,
        path: &mut Path,
    ) -> Option<bool> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        let (tables, part, next) = (request.tables, self.part, path.links.len());
        let arcs = &tables.view(part).arcs[arcs.start as usize..arcs.end as usize];
        let (arc, link) = match arcs {
            [only] if only.label < Label::GARBAGE => (only, None),
            [first, ..] if first.label > Label::GARBAGE => {
                let label = input.label(input.links.get(next)?.piece?, part);
                let (arc, later) =
                    arcs[arcs.partition_point(|arc| arc.label < label)..].split_first()?;
                if arc.label != label || later.first().is_some_and(|it| it.label == label) {
                    return None;
                }
                path.links.push(LinkId::new(next));
                (arc, Some(LinkId::new(next)))
            }
            _ => return None,
        };
        path.score.cost += request.cost_of(arc);
        path.push_arc(part, arc, link);
        if link.is_some() {
            self.state = arc.next;
            return Some(false);
        }
        (self.part, self.state) = match Label::unpack(arc.label)? {
            Label::Epsilon => (part, arc.next),
            Label::Call(unit) => {
                self.callers.push((part, arc.next));
                let (part, unit) = tables.callee(part, unit);
                let &[start] = tables.starts(part, unit) else {
                    return None;
                };
                (part, start)
            }
            Label::Return(ANY_UNIT) => match self.callers.pop() {
                Some(caller) => caller,
                None => return Some(true),
            },
            _ => return None,
        };
        Some(false)
    }
}
