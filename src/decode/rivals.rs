//! Lists the ways through a finished search, best first, one for each different result.
//!
//! It is A* from the end backwards. Each cell already knows its best way from the start, so the
//! estimate is exact. Two ways that reach a cell with the same ending can only give the same
//! results, so the later one is dropped, and the many timings of one sentence cost little.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use hashbrown::HashSet;

use super::cells::{Rank, Score, Step};
use super::input::NONE;

use super::path::{Path, PathWord};
use super::search::{Request, Search, TooManyStates};
use crate::machine::{Event, Label, NO_OUTPUT};

/// A way from some cell to the end.
struct Ending {
    cell: u32,
    score: Score,
    /// A hash of all that makes it different.
    identity: u64,
    /// Its first step, and the ending after that.
    step: Step,
    rest: u32,
}

/// What makes two ways different.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Difference {
    Words,
    /// Their words or their choices, but not what garbage took, which has no part in a value.
    Parse,
    /// Their tags alone.
    Tags,
}

pub(super) struct Rivals {
    pub difference: Difference,
    endings: Vec<Ending>,
    /// Among equals the latest goes first, which finishes one way before it starts others.
    queue: BinaryHeap<(Reverse<Rank>, u32)>,
    seen: HashSet<(u32, u64)>,
}

impl Rivals {
    pub fn new(search: &Search, difference: Difference) -> Self {
        let mut rivals = Self {
            difference,
            endings: Vec::new(),
            queue: BinaryHeap::new(),
            seen: HashSet::new(),
        };
        if let Some(cell) = search.end() {
            rivals.push(
                search,
                Ending {
                    cell,
                    score: Score::default(),
                    identity: 0,
                    step: Step::START,
                    rest: NONE,
                },
            );
        }
        rivals
    }

    /// Each ending that is looked at takes one from `budget`.
    pub fn next(
        &mut self,
        search: &Search,
        request: &Request<'_>,
        budget: &mut u32,
    ) -> Result<Option<Path>, TooManyStates> {
        while let Some((_, number)) = self.queue.pop() {
            let Ending {
                cell,
                score,
                identity,
                ..
            } = self.endings[number as usize];
            if !self.seen.insert((cell, identity)) {
                continue;
            }
            let mut edge = search.cells[cell as usize].last_edge;
            // Edges are listed latest first, so the first written ends up on top of its equals.
            while let Some(found) = search.edges.get(edge as usize) {
                edge = found.earlier;
                let (step, score) = (found.step, score + found.added);
                if score.edits + search.cells[step.from as usize].score.edits <= request.max_edits {
                    *budget = budget.checked_sub(1).ok_or(TooManyStates)?;
                    let identity = self.extend_identity(search, request, identity, step);
                    self.push(
                        search,
                        Ending {
                            cell: step.from,
                            score,
                            identity,
                            step,
                            rest: number,
                        },
                    );
                }
            }
            if search.cells[cell as usize].step.from == NONE {
                let ending = |number: u32| {
                    self.endings
                        .get(number as usize)
                        .filter(|ending| ending.rest != NONE)
                };
                let steps = std::iter::successors(ending(number), |last| ending(last.rest))
                    .map(|ending| ending.step);
                let mut path = Path::default();
                path.follow(search, request.tables, score, steps);
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    fn push(&mut self, search: &Search, ending: Ending) {
        let whole = search.cells[ending.cell as usize].score + ending.score;
        self.queue
            .push((Reverse(whole.rank()), self.endings.len() as u32));
        self.endings.push(ending);
    }

    fn extend_identity(
        &self,
        search: &Search,
        request: &Request<'_>,
        identity: u64,
        step: Step,
    ) -> u64 {
        let Some((part, arc)) = search.arc_of(request.tables, step) else {
            return identity;
        };
        let hasher = FixedState::default();
        let word = PathWord {
            part,
            label: arc.label,
            link: step.link,
        };
        match self.difference {
            Difference::Words if arc.label >= Label::GARBAGE => {
                hasher.hash_one((identity, word.folded(request.tables, request.input)))
            }
            // A way's outputs hold its tokens too.
            Difference::Parse if arc.output != NO_OUTPUT && !word.is_garbage() => {
                hasher.hash_one((identity, part, arc.output))
            }
            Difference::Tags => {
                request
                    .tables
                    .view(part)
                    .events(arc.output)
                    .fold(identity, |identity, event| match event {
                        Event::Tag(tag) => hasher.hash_one((identity, part, tag)),
                        _ => identity,
                    })
            }
            _ => identity,
        }
    }
}
