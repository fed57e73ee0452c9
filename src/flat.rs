//! The active grammars as one plain graph, with every call expanded and every dead end removed.

use std::collections::VecDeque;
use std::sync::Arc as Shared;

use hashbrown::HashMap;

use crate::decode::{Active, NONE};
use crate::error::Error;
use crate::machine::{Arc, Label, Machine, NO_OUTPUT, View};
use crate::network::{Move, Point, Stacks};

pub(crate) const START: u32 = 0;
pub(crate) const END: u32 = 1;

#[derive(Clone, Copy)]
pub(crate) struct FlatArc {
    /// An index into [`Flat::machines`].
    pub machine: u32,
    /// The arc of that machine that this is a copy of, or [`NONE`].
    pub origin: u32,
    /// Its `next` is a state of the flat graph.
    pub arc: Arc,
}

impl FlatArc {
    pub fn takes_word(&self) -> bool {
        self.arc.label >= Label::FIRST_WORD
    }

    pub fn takes_garbage(&self) -> bool {
        self.arc.label == Label::GARBAGE
    }
}

pub(crate) struct Flat {
    pub machines: Vec<Shared<Machine>>,
    first_arcs: Vec<u32>,
    pub arcs: Vec<FlatArc>,
    /// For each state, the fewest words to the end, or [`NONE`] if it is a dead end, which no arc enters.
    pub words_to_end: Vec<u32>,
    /// For each state, the first arc of such a way.
    pub toward_end: Vec<u32>,
}

pub(crate) fn too_many_arcs(limit: u64) -> Error {
    Error::limit(format!(
        "the flat machine would have more than {limit} arcs; --max-arcs raises the limit"
    ))
}

impl Flat {
    pub fn new(actives: &[Active], max_arcs: u64) -> Result<Self, Error> {
        let max_arcs = max_arcs.min(1 << 30);
        if actives.iter().map(least_arcs).fold(0, u64::saturating_add) > max_arcs {
            return Err(too_many_arcs(max_arcs));
        }
        let mut flat = Self {
            machines: Vec::new(),
            first_arcs: Vec::new(),
            arcs: Vec::new(),
            words_to_end: Vec::new(),
            toward_end: Vec::new(),
        };
        let mut lanes = Vec::new();
        let mut numbers: HashMap<(usize, Point), u32> = HashMap::new();
        let mut waiting = VecDeque::new();
        let mut number = |lane: usize, point: Point, waiting: &mut VecDeque<_>| {
            let next = numbers.len() as u32 + 2;
            if point == Point::END {
                END
            } else {
                *numbers.entry((lane, point)).or_insert_with(|| {
                    waiting.push_back((lane, point));
                    next
                })
            }
        };
        flat.first_arcs.push(0);
        for (lane, active) in actives.iter().enumerate() {
            lanes.push((
                active.network.tables(),
                Stacks::default(),
                flat.machines.len() as u32,
            ));
            flat.machines
                .extend(active.network.parts.iter().map(|part| part.machine.clone()));
            for &state in &active.starts {
                let next = number(lane, Point::start(state), &mut waiting);
                let arc = Arc {
                    label: Label::Epsilon.pack(),
                    output: NO_OUTPUT,
                    cost: 0.0,
                    next,
                };
                flat.arcs.push(FlatArc {
                    machine: 0,
                    origin: NONE,
                    arc,
                });
            }
        }
        flat.first_arcs.extend([flat.arcs.len() as u32; 2]);
        let mut moves = Vec::new();
        while let Some((lane, point)) = waiting.pop_front() {
            let (tables, stacks, first_machine) = &mut lanes[lane];
            tables.all_moves(stacks, point, &mut moves);
            if (flat.arcs.len() + moves.len()) as u64 > max_arcs {
                return Err(too_many_arcs(max_arcs));
            }
            for Move { index, arc, to } in moves.drain(..) {
                let arc = Arc {
                    next: number(lane, to, &mut waiting),
                    ..arc
                };
                flat.arcs.push(FlatArc {
                    machine: *first_machine + stacks.part(point),
                    origin: index,
                    arc,
                });
            }
            flat.first_arcs.push(flat.arcs.len() as u32);
        }
        flat.measure_ways_to_end();
        if flat.words_to_end.contains(&NONE) {
            flat.drop_dead_ends();
            flat.measure_ways_to_end();
        }
        Ok(flat)
    }

    pub fn states(&self) -> std::ops::Range<u32> {
        0..self.first_arcs.len() as u32 - 1
    }

    pub fn arc_range(&self, state: u32) -> std::ops::Range<u32> {
        self.first_arcs[state as usize]..self.first_arcs[state as usize + 1]
    }

    pub fn arcs_of(&self, state: u32) -> &[FlatArc] {
        let range = self.arc_range(state);
        &self.arcs[range.start as usize..range.end as usize]
    }

    pub fn views(&self) -> Vec<View<'_>> {
        self.machines.iter().map(|machine| machine.view()).collect()
    }

    /// The arcs that enter each state, each with the state that it leaves.
    pub fn incoming(&self) -> Incoming {
        let mut arcs: Vec<(u32, u32)> = self
            .states()
            .flat_map(|state| self.arc_range(state).map(move |arc| (state, arc)))
            .collect();
        let target = |&(_, arc): &(u32, u32)| self.arcs[arc as usize].arc.next;
        arcs.sort_by_key(target);
        let firsts = (0..=self.states().end)
            .map(|state| arcs.partition_point(|arc| target(arc) < state) as u32)
            .collect();
        Incoming { firsts, arcs }
    }

    fn measure_ways_to_end(&mut self) {
        let incoming = self.incoming();
        self.words_to_end = vec![NONE; self.states().len()];
        self.toward_end = self.words_to_end.clone();
        self.words_to_end[END as usize] = 0;
        let mut queue = VecDeque::from([END]);
        while let Some(state) = queue.pop_front() {
            for &(from, arc) in incoming.of(state) {
                let takes_word = self.arcs[arc as usize].takes_word();
                let words = self.words_to_end[state as usize] + u32::from(takes_word);
                if words < self.words_to_end[from as usize] {
                    (
                        self.words_to_end[from as usize],
                        self.toward_end[from as usize],
                    ) = (words, arc);
                    if takes_word {
                        queue.push_back(from)
                    } else {
                        queue.push_front(from)
                    }
                }
            }
        }
    }

    fn drop_dead_ends(&mut self) {
        let (mut first_arcs, mut arcs) = (vec![0], Vec::new());
        for state in self.states() {
            arcs.extend(
                self.arcs_of(state)
                    .iter()
                    .filter(|flat| self.words_to_end[flat.arc.next as usize] != NONE),
            );
            first_arcs.push(arcs.len() as u32);
        }
        (self.first_arcs, self.arcs) = (first_arcs, arcs);
    }
}

pub(crate) struct Incoming {
    firsts: Vec<u32>,
    arcs: Vec<(u32, u32)>,
}

impl Incoming {
    pub fn of(&self, state: u32) -> &[(u32, u32)] {
        &self.arcs[self.firsts[state as usize] as usize..self.firsts[state as usize + 1] as usize]
    }
}

/// A lower bound on the flat size, found without expanding anything. Sixty rules that each use the
/// next one twice are a tiny machine, and a flat one that no memory holds.
fn least_arcs(active: &Active) -> u64 {
    /// Any growth from one depth to the next has passed every limit by then.
    const DEPTHS_COUNTED: u32 = 64;
    let machine = active.network.host();
    let view = machine.view();
    let mut seen = vec![false; view.state_count()];
    let mut survey = |start: u32| {
        let (mut own, mut calls, mut waiting) = (0u64, Vec::new(), vec![start]);
        while let Some(state) = waiting.pop() {
            if std::mem::replace(&mut seen[state as usize], true) {
                continue;
            }
            for (_, arc) in view.arcs_in(view.arc_range(state)) {
                match Label::unpack(arc.label) {
                    Some(Label::Return(_)) => continue,
                    Some(Label::Call(unit)) => calls.push((unit, false)),
                    Some(Label::BoundedCall(unit)) => calls.push((unit, true)),
                    _ => {}
                }
                own += 1;
                waiting.push(arc.next);
            }
        }
        calls.retain(|&(unit, _)| machine.header.slots.iter().all(|slot| slot.unit != unit));
        (own, calls)
    };
    let surveys: Vec<_> = view
        .units
        .iter()
        .chain(&active.starts)
        .map(|&start| survey(start))
        .collect();
    let mut sizes = vec![0u64; surveys.len()];
    let depths = if machine.header.has_bounded_calls {
        machine.header.max_depth.min(DEPTHS_COUNTED)
    } else {
        0
    };
    for _ in 0..=depths {
        let shallower = sizes.clone();
        // Callees are numbered before their callers.
        for (unit, (own, calls)) in surveys.iter().enumerate() {
            let size_of = |&(callee, bounded): &(u32, bool)| if bounded { &shallower } else { &sizes }[callee as usize];
            sizes[unit] = calls.iter().map(size_of).fold(*own, u64::saturating_add);
        }
    }
    sizes[view.units.len()..]
        .iter()
        .copied()
        .fold(0, u64::saturating_add)
}
