//! Which of two equally good ways the grammar prefers.
//!
//! After two ways part, the first outputs that they give settle the same choice, and the lower
//! one was written first. Finding where they part takes logarithmic time through skew-binary jump
//! pointers, which are only made once a tie asks for them.

use super::cells::{Cell, Step};
use super::input::NONE;

/// Ways that differ only in the lattice can give equal outputs for long. They count as equal.
const OUTPUTS_COMPARED: usize = 64;

#[derive(Clone, Copy)]
struct Lineage {
    depth: u32,
    jump: u32,
}

const UNKNOWN: Lineage = Lineage {
    depth: NONE,
    jump: NONE,
};

#[derive(Default)]
pub(super) struct Ties {
    lineages: Vec<Lineage>,
    waiting: Vec<u32>,
}

impl Ties {
    pub fn clear(&mut self) {
        self.lineages.clear();
    }

    /// Whether `new` is preferred to `old`. `output` gives a step's output, if it has one.
    pub fn prefers(
        &mut self,
        cells: &[Cell],
        new: Step,
        old: Step,
        output: impl Fn(Step) -> Option<u32>,
    ) -> bool {
        if old.from == NONE || new.from == NONE {
            return false;
        }
        self.trace(cells, new.from);
        self.trace(cells, old.from);
        let parting = self.shared_depth(cells, new.from, old.from);
        let this = &*self;
        let output = &output;
        let outputs = |last: Step| {
            (parting..=this.depth(last.from))
                .map(move |depth| cells[this.ancestor(cells, last.from, depth) as usize].step)
                .chain([last])
                .filter_map(output)
        };
        let mut pairs = outputs(new).zip(outputs(old)).take(OUTPUTS_COMPARED);
        pairs
            .find(|(new, old)| new != old)
            .is_some_and(|(new, old)| new < old)
    }

    /// The last cell that two ways have in common.
    pub fn parting(&mut self, cells: &[Cell], a: u32, b: u32) -> Option<u32> {
        self.trace(cells, a);
        self.trace(cells, b);
        Some(self.ancestor(cells, a, self.shared_depth(cells, a, b).checked_sub(1)?))
    }

    fn depth(&self, cell: u32) -> u32 {
        self.lineages[cell as usize].depth
    }

    fn jump(&self, cell: u32) -> u32 {
        self.lineages[cell as usize].jump
    }

    fn trace(&mut self, cells: &[Cell], mut cell: u32) {
        self.lineages.resize(cells.len(), UNKNOWN);
        while cell != NONE && self.depth(cell) == NONE {
            self.waiting.push(cell);
            cell = cells[cell as usize].step.from;
        }
        while let Some(cell) = self.waiting.pop() {
            self.lineages[cell as usize] = match cells[cell as usize].step.from {
                NONE => Lineage {
                    depth: 0,
                    jump: cell,
                },
                parent => {
                    let (once, twice) = (self.jump(parent), self.jump(self.jump(parent)));
                    let even = self.depth(parent) - self.depth(once)
                        == self.depth(once) - self.depth(twice);
                    Lineage {
                        depth: self.depth(parent) + 1,
                        jump: if even { twice } else { parent },
                    }
                }
            };
        }
    }

    fn ancestor(&self, cells: &[Cell], mut cell: u32, depth: u32) -> u32 {
        while self.depth(cell) > depth {
            let jump = self.jump(cell);
            cell = if self.depth(jump) >= depth {
                jump
            } else {
                cells[cell as usize].step.from
            };
        }
        cell
    }

    /// How many cells two ways have in common.
    fn shared_depth(&self, cells: &[Cell], a: u32, b: u32) -> u32 {
        let depth = self.depth(a).min(self.depth(b));
        let (mut a, mut b) = (
            self.ancestor(cells, a, depth),
            self.ancestor(cells, b, depth),
        );
        while a != b {
            if self.depth(a) == 0 {
                return 0;
            }
            (a, b) = if self.jump(a) != self.jump(b) {
                (self.jump(a), self.jump(b))
            } else {
                (cells[a as usize].step.from, cells[b as usize].step.from)
            };
        }
        self.depth(a) + 1
    }
}
