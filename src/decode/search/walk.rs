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
        match walk.step(request, walk.arcs(request), input, path) {
            Some(ControlFlow::Continue(())) => {}
            end => return end.is_some(),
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

    /// Takes one of its [`arcs`](Self::arcs). It breaks at the end of a match, and gives `None` if it fails.
    #[inline]
    pub fn step(
        &mut self,
        request: &Request<'_>,
        arcs: Range<u32>,
        input: &Input,
        path: &mut Path,
    ) -> Option<ControlFlow<()>> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        let (tables, part, next) = (request.tables, self.part, path.links.len());
        let view = tables.view(part);
        let (arc, link) = match &view.arcs[arcs.start as usize..arcs.end as usize] {
            [only] if only.label < Label::GARBAGE => (only, None),
            [first, ..] if first.label > Label::GARBAGE => {
                let label = input.label(input.links.get(next)?.piece?, part);
                let arcs = view.arcs_in(view.arcs_from_label(arcs, label));
                let mut arcs = arcs
                    .map(|(_, arc)| arc)
                    .take_while(|arc| arc.label == label);
                let only = arcs.next().filter(|_| arcs.next().is_none())?;
                (only, Some(LinkId::new(next)))
            }
            _ => return None,
        };
        path.score.cost += request.cost_of(arc);
        path.links.extend(link);
        path.push_arc(part, arc, link);
        (self.part, self.state) = match Label::unpack(arc.label)? {
            Label::Word(_) | Label::Epsilon => (part, arc.next),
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
                None => return (next == input.links.len()).then_some(ControlFlow::Break(())),
            },
            _ => return None,
        };
        Some(ControlFlow::Continue(()))
    }
}
