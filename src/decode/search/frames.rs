//! The calls in progress, as a graph-structured stack.
//!
//! A call gets one of two kinds of frame.
//!
//! - A *stacked* frame stands for one stack of callers, wherever in the input the call was made. Paths
//!   that entered a rule at different nodes then merge inside it, which keeps the search linear in
//!   the input. But a grammar can have exponentially many stacks.
//! - A *shared* frame stands for one unit entered at one node, whoever called it. It lists its
//!   callers, and each goes on when it returns. There are only polynomially many.
//!
//! Each unit gets a few stacked frames, which is all that most grammars need, and shared ones after that.
//! A unit that calls itself before it has taken a word is shared at once, since its stack has no end.

use hashbrown::HashMap;

use super::hypothesis::{ArcId, FrameId, HypothesisId, Point};
use crate::decode::id::id;
use crate::decode::input::NodeId;
use crate::machine::ANY_UNIT;

id!(CallId indexes SharedCall);
id!(CallerId indexes Waiting);

/// A unit of one part of the network. A slot's filler is called as [`ANY_UNIT`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Unit {
    pub part: u32,
    pub number: u32,
}

/// What happens when a frame's unit returns.
#[derive(Clone, Copy)]
pub(crate) enum Exit {
    Accept,
    Stacked { parent: FrameId, resume: u32 },
    Shared(CallId),
}

#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub unit: Unit,
    pub exit: Exit,
    /// The nearest shared call: this frame's own, or the one under its stack.
    pub within: Option<CallId>,
    /// The least that the stacked callers above `within` have still to pay. Zero without pruning.
    pub cost_to_go: f64,
    /// Where it was first needed.
    made_at: NodeId,
}

impl Frame {
    /// The unit, and the state at which a stacked caller goes on. Unlike a frame's number, these do not
    /// depend on the order in which calls were made.
    pub fn call_site(&self) -> (u32, u32, Option<u32>) {
        let resume = match self.exit {
            Exit::Stacked { resume, .. } => Some(resume),
            _ => None,
        };
        (self.unit.part, self.unit.number, resume)
    }
}

const ROOT: Frame = Frame {
    unit: Unit {
        part: 0,
        number: ANY_UNIT,
    },
    exit: Exit::Accept,
    within: None,
    cost_to_go: 0.0,
    made_at: NodeId::START,
};

/// What callers must agree on to share a call, besides the node.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct CallKey {
    pub unit: Unit,
    pub is_guarded: bool,
    /// The edits made before the call, which limit those inside it.
    pub edits: u32,
    /// How often each counted unit is on the stack, this call included.
    pub counts: Vec<u32>,
}

pub(crate) struct SharedCall {
    pub(super) key: CallKey,
    pub frame: FrameId,
    pub origin: NodeId,
    /// The least, over its callers, of the cost before the call and the cost to go after it. Only
    /// pruning needs it.
    pub outside: f64,
    last_caller: Option<CallerId>,
}

/// A hypothesis that waits for a shared call to return, and the arc by which it made the call.
#[derive(Clone, Copy)]
pub(crate) struct Caller {
    pub hypothesis: HypothesisId,
    pub arc: ArcId,
}

pub(crate) struct Waiting {
    caller: Caller,
    earlier: Option<CallerId>,
}

#[derive(Default)]
pub(crate) struct Frames {
    frames: Vec<Frame>,
    pub calls: Vec<SharedCall>,
    waiting: Vec<Waiting>,
    /// By parent, state to resume at, and unit.
    stacked: HashMap<(FrameId, u32, Unit), FrameId>,
    stacked_per_unit: HashMap<Unit, u32>,
    /// The shared calls that were made at the current node.
    shared_here: HashMap<CallKey, CallId>,
    /// The units whose depth shared calls keep count of. See [`depth`](super::depth).
    pub(super) counted: Vec<Unit>,
    pub(super) max_stacked: u32,
}

impl std::ops::Index<FrameId> for Frames {
    type Output = Frame;

    #[inline]
    fn index(&self, id: FrameId) -> &Frame {
        &self.frames[id.index()]
    }
}

impl Frames {
    /// Forgets every call, but not which units are counted.
    pub(super) fn clear(&mut self) {
        /// Clearing a table costs as much as it is large.
        const BUCKETS_KEPT: usize = 256;
        if self.frames.len() == 1 {
            return;
        }
        self.frames.clear();
        self.frames.push(ROOT);
        self.calls.clear();
        self.waiting.clear();
        self.stacked.clear();
        self.stacked.shrink_to(BUCKETS_KEPT);
        self.stacked_per_unit.clear();
        self.stacked_per_unit.shrink_to(BUCKETS_KEPT);
        self.shared_here.clear();
        self.shared_here.shrink_to(BUCKETS_KEPT);
    }

    #[inline]
    pub(super) fn open_node(&mut self) {
        if !self.calls.is_empty() {
            self.shared_here.clear();
        }
    }

    /// The part of the network in which a point lies.
    #[inline]
    pub fn part(&self, point: Point) -> u32 {
        self[point.frame()].unit.part
    }

    /// The shared call from whose start the scores at a point count.
    #[inline]
    pub fn call_around(&self, point: Point) -> Option<&SharedCall> {
        Some(&self.calls[self[point.frame()].within?])
    }

    /// The stacked frame of a call at `node`, unless the call should be shared.
    #[inline]
    pub(super) fn stack(
        &mut self,
        parent: FrameId,
        resume: u32,
        (unit, is_recursive): (Unit, bool),
        node: NodeId,
        cost_to_go: impl FnOnce() -> f64,
    ) -> Option<FrameId> {
        if let Some(&known) = self.stacked.get(&(parent, resume, unit)) {
            return Some(known);
        }
        if is_recursive
            && self.max_stacked != u32::MAX
            && (self.stack_of(parent).map(|frame| &self[frame]))
                .take_while(|frame| frame.made_at == node)
                .any(|frame| frame.unit == unit)
        {
            return None;
        }
        let made = self.stacked_per_unit.entry(unit).or_default();
        if *made >= self.max_stacked {
            return None;
        }
        *made += 1;
        let id = FrameId::new(self.frames.len());
        self.frames.push(Frame {
            unit,
            exit: Exit::Stacked { parent, resume },
            within: self[parent].within,
            cost_to_go: self[parent].cost_to_go + cost_to_go(),
            made_at: node,
        });
        self.stacked.insert((parent, resume, unit), id);
        Some(id)
    }

    /// Adds a caller to a shared call of the current node, and tells whether the call is new.
    pub(super) fn share(&mut self, key: CallKey, node: NodeId, caller: Caller) -> (CallId, bool) {
        let new = CallId::new(self.calls.len());
        let id = *self.shared_here.entry(key.clone()).or_insert(new);
        if id == new {
            let frame = FrameId::new(self.frames.len());
            self.frames.push(Frame {
                unit: key.unit,
                exit: Exit::Shared(id),
                within: Some(id),
                cost_to_go: 0.0,
                made_at: node,
            });
            self.calls.push(SharedCall {
                key,
                frame,
                origin: node,
                outside: f64::INFINITY,
                last_caller: None,
            });
        }
        let earlier = (self.calls[id].last_caller).replace(CallerId::new(self.waiting.len()));
        self.waiting.push(Waiting { caller, earlier });
        (id, id == new)
    }

    /// Latest first.
    pub fn callers(&self, call: CallId) -> impl Iterator<Item = Caller> {
        let waiting = |id: Option<CallerId>| Some(&self.waiting[id?]);
        std::iter::successors(waiting(self.calls[call].last_caller), move |last| {
            waiting(last.earlier)
        })
        .map(|waiting| waiting.caller)
    }

    /// A frame and its stacked parents, down to the root or to a shared frame.
    pub fn stack_of(&self, frame: FrameId) -> impl Iterator<Item = FrameId> {
        std::iter::successors(Some(frame), |&frame| match self[frame].exit {
            Exit::Stacked { parent, .. } => Some(parent),
            _ => None,
        })
    }

    /// How often a unit is on the stack. Under a shared frame only a counted unit is seen, so for
    /// another this may be too low.
    pub fn times_entered(&self, frame: FrameId, unit: Unit) -> u32 {
        let counted = self.counted.iter().position(|&other| other == unit);
        let times = |frame: FrameId| match (self[frame].exit, counted) {
            (Exit::Shared(call), Some(counted)) => self.calls[call].key.counts[counted],
            _ => u32::from(self[frame].unit == unit),
        };
        self.stack_of(frame).map(times).sum()
    }

    pub fn counted(&self) -> &[Unit] {
        &self.counted
    }
}
