//! A small set of sentences that takes every arc with a choice or a tag on it.
//!
//! Each sentence is grown outwards from an arc that none has taken, over other such arcs where it
//! can, and over shortest ways where it cannot.

use hashbrown::HashSet;

use crate::decode::NONE;
use crate::flat::{END, Flat, START};
use crate::machine::NO_OUTPUT;

pub(super) fn cover(flat: &Flat) -> Vec<String> {
    let (views, incoming) = (flat.views(), flat.incoming());
    let from_start = ways_from_start(flat);
    // Copies of one arc in several expansions of a rule count as one.
    let mut taken: HashSet<(u32, u32)> = HashSet::new();
    let mut take = |arc: u32| {
        let found = &flat.arcs[arc as usize];
        found.arc.output != NO_OUTPUT
            && !found.takes_garbage()
            && taken.insert((found.machine, found.origin))
    };
    // How many of each state's arcs have been offered, inwards and outwards.
    let mut offered = vec![(0, 0); flat.states().len()];
    let (mut sentences, mut seen) = (Vec::new(), HashSet::new());
    for (source, arc) in flat
        .states()
        .flat_map(|state| flat.arc_range(state).map(move |arc| (state, arc)))
    {
        if !take(arc) {
            continue;
        }
        let (mut path, mut state) = (vec![arc], source);
        while state != START {
            let count = &mut offered[state as usize].0;
            let new = incoming.of(state)[*count..]
                .iter()
                .copied()
                .find(|&(_, arc)| {
                    *count += 1;
                    take(arc)
                });
            let (before, arc) = new.unwrap_or(from_start[state as usize]);
            path.push(arc);
            state = before;
        }
        path.reverse();
        state = flat.arcs[arc as usize].arc.next;
        while state != END {
            let count = &mut offered[state as usize].1;
            let new = flat.arc_range(state).skip(*count).find(|&arc| {
                *count += 1;
                take(arc)
            });
            let arc = new.unwrap_or(flat.toward_end[state as usize]);
            path.push(arc);
            state = flat.arcs[arc as usize].arc.next;
        }
        let mut sentence = String::new();
        for arc in path {
            take(arc);
            let found = &flat.arcs[arc as usize];
            super::push_tokens(
                &views[found.machine as usize],
                found.arc.output,
                &mut sentence,
            );
        }
        if seen.insert(sentence.clone()) {
            sentences.push(sentence);
        }
    }
    sentences
}

/// For each state, the last step of a shortest way to it. States are numbered breadth first, so
/// that is the first arc that leads there.
fn ways_from_start(flat: &Flat) -> Vec<(u32, u32)> {
    let mut steps = vec![(NONE, NONE); flat.states().len()];
    for state in flat.states() {
        for arc in flat.arc_range(state) {
            let step = &mut steps[flat.arcs[arc as usize].arc.next as usize];
            if step.0 == NONE {
                *step = (state, arc);
            }
        }
    }
    steps
}
