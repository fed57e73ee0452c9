//! Checks every index of a file once, so that no later use of one can be out of range.
//!
//! The passes over large tables use `&` in place of early exits, so that they are vectorised.

use multiversion::multiversion;

use super::arc::{ANY_UNIT, Arc, EVENT_NUMBERS, Event, LAST_EVENT, Label};
use super::header::Header;
use super::view::{EMPTY_BUCKET, Strings, View};

/// The arcs of this many states are checked together, so that they stay in the cache from one pass
/// to the next.
const STATES_PER_BLOCK: usize = 256;

pub(super) fn validate(header: &Header, view: &View<'_>) -> Result<(), &'static str> {
    let require = |sound: bool, fault| if sound { Ok(()) } else { Err(fault) };
    let strings = [
        view.words,
        view.rule_names,
        view.rule_labels,
        view.tags,
        view.code,
    ];
    require(
        strings.iter().all(strings_are_sound),
        "a table of strings is broken",
    )?;
    require(
        view.states.first() == Some(&0)
            && ends_at(view.states, view.arcs.len())
            && view.states.len() < u32::MAX as usize,
        "the table of states is broken",
    )?;
    for first in (0..view.state_count()).step_by(STATES_PER_BLOCK) {
        let states = &view.states[first..=view.state_count().min(first + STATES_PER_BLOCK)];
        let arcs = &view.arcs[states[0] as usize..states[states.len() - 1] as usize];
        require(arcs_are_sound(arcs, view), "an arc is broken")?;
        require(
            arcs_are_sorted(arcs, states),
            "a state's arcs are out of order",
        )?;
    }
    require(events_are_sound(view), "an event is broken")?;
    require(word_index_is_sound(view), "the word index is broken")?;
    require(
        all_below(view.units, view.state_count()),
        "a unit starts at no state",
    )?;
    require(
        [view.rule_labels.len(), view.rule_documents.len()] == [view.rule_names.len(); 2]
            && all_below(view.rule_documents, header.documents.len()),
        "the table of rules is broken",
    )?;
    require(
        [
            view.tag_lines.len(),
            view.tag_classes.len(),
            view.code.len(),
        ] == [view.tags.len(); 3],
        "the table of tags is broken",
    )?;
    require(header_is_sound(header, view), "its header is broken")
}

pub(super) fn all_below(numbers: &[u32], bound: usize) -> bool {
    numbers.iter().all(|&number| (number as usize) < bound)
}

/// Whether offsets never descend, and end at `end`.
#[multiversion(targets("x86_64+avx2"))]
fn ends_at(offsets: &[u32], end: usize) -> bool {
    let later = offsets.get(1..).unwrap_or_default();
    offsets
        .iter()
        .zip(later)
        .fold(true, |sound, (a, b)| sound & (a <= b))
        && offsets.last().map_or(0, |&last| last as usize) == end
}

fn strings_are_sound(strings: &Strings<'_>) -> bool {
    strings.len() < EVENT_NUMBERS as usize
        && ends_at(strings.ends, strings.text.len())
        && (strings.text.is_ascii()
            || std::str::from_utf8(strings.text).is_ok_and(|text| {
                strings
                    .ends
                    .iter()
                    .all(|&end| text.is_char_boundary(end as usize))
            }))
}

/// Whether a number is in any of the ranges, each of which is its first number and its length.
#[inline(always)]
fn is_among<const N: usize>(number: u32, ranges: &[(u32, u32); N]) -> bool {
    (ranges.iter()).fold(false, |found, &(first, length)| {
        found | (number.wrapping_sub(first) < length)
    })
}

#[multiversion(targets("x86_64+avx2"))]
fn arcs_are_sound(arcs: &[Arc], view: &View<'_>) -> bool {
    let at_most = |count: usize, most: u32| count.min(most as usize) as u32;
    let states = view.state_count() as u32;
    let events = at_most(view.events.len(), u32::MAX);
    let units = at_most(view.units.len(), ANY_UNIT + 1);
    let labels = [
        (Label::Epsilon.pack(), Label::EndAlternative.pack() + 1),
        (Label::Call(0).pack(), units),
        (Label::BoundedCall(0).pack(), units),
        (Label::Return(0).pack(), units),
        (Label::Return(ANY_UNIT).pack(), 1),
        (Label::GARBAGE, 1),
        (Label::FIRST_WORD, view.words.len() as u32),
    ];
    let mut sound = true;
    for arc in arcs {
        sound &= is_among(arc.label, &labels)
            & (arc.next < states)
            & (arc.output < events)
            & arc.cost.is_finite();
    }
    sound
}

/// Labels may descend only where one state's arcs end and the next one's begin. `states` has the
/// offsets of `arcs` in the whole table.
#[multiversion(targets("x86_64+avx2"))]
fn arcs_are_sorted(arcs: &[Arc], states: &[u32]) -> bool {
    let descends = |pair: &[Arc]| u32::from(pair[0].label > pair[1].label);
    let anywhere: u32 = arcs.windows(2).map(descends).sum();
    let between_states: u32 = (states.windows(2))
        .filter(|state| states[0] < state[0] && state[0] < state[1])
        .map(|state| descends(&arcs[(state[0] - states[0]) as usize - 1..]))
        .sum();
    anywhere == between_states
}

#[multiversion(targets("x86_64+avx2"))]
fn events_are_sound(view: &View<'_>) -> bool {
    let rules = view.rule_names.len() as u32;
    let events = [
        (Event::Mark(0).pack(), EVENT_NUMBERS),
        (Event::Token(0).pack(), view.words.len() as u32),
        (Event::Tag(0).pack(), view.tags.len() as u32),
        (Event::Enter(0).pack(), rules),
        (Event::Leave.pack(), 1),
        (Event::Reserve(0).pack(), rules),
        (Event::Descend.pack(), 1),
        (Event::Lift.pack(), 1),
        (Event::Nest(0).pack(), rules),
    ];
    let mut sound = (view.events.last()).is_some_and(|last| last & LAST_EVENT != 0);
    for &event in view.events {
        sound &= is_among(event & !LAST_EVENT, &events);
    }
    sound
}

/// An empty bucket is what ends the search for a word that is not there.
fn word_index_is_sound(view: &View<'_>) -> bool {
    let words = view.words.len() as u32;
    view.word_index.len().is_power_of_two()
        && view.word_index.contains(&EMPTY_BUCKET)
        && (view.word_index.iter()).fold(true, |sound, &number| {
            sound & ((number < words) | (number == EMPTY_BUCKET))
        })
}

fn header_is_sound(header: &Header, view: &View<'_>) -> bool {
    let mut unused_tag = 0;
    header.documents.iter().all(|document| {
        // Header tags are copied out on load, so documents must not claim the same ones.
        let follows = u64::from(document.first_tag) >= unused_tag;
        unused_tag = u64::from(document.first_tag) + u64::from(document.header_tags);
        follows && unused_tag <= view.tags.len() as u64
    }) && header
        .entries
        .iter()
        .all(|entry| (entry.state as usize) < view.state_count())
        && header
            .slots
            .iter()
            .all(|slot| (slot.unit as usize) < view.units.len())
        && header
            .examples
            .iter()
            .all(|example| (example.entry as usize) < header.entries.len())
}

#[cfg(test)]
#[cfg(feature = "compile")]
mod tests {
    use super::*;
    use crate::{Compiler, Grammar};

    /// It has calls, tags, and the states of several blocks.
    fn grammar() -> Grammar {
        let names = (0..3 * STATES_PER_BLOCK).map(|n| format!("a{n} b {{{n}}} | a{n} c"));
        let names = names.collect::<Vec<_>>().join("|");
        let source = format!("#JSGF V1.0; grammar g; public <s> = <n> <n>; <n> = {names};");
        Compiler::new().compile_str("g.gram", &source).unwrap()
    }

    /// Each kind with the numbers on both sides of each bound.
    fn near_bounds(shift: u32, view: &View<'_>) -> Vec<u32> {
        let tables = [view.words.len(), view.tags.len(), view.rule_names.len()];
        let bounds = [1, 4, view.units.len(), (1 << shift) - 1]
            .into_iter()
            .chain(tables);
        let numbers = bounds.flat_map(|bound| [bound as u32 - 1, bound as u32]);
        let of_every_kind = |number| (0..1 << (32 - shift)).map(move |kind| kind << shift | number);
        numbers.flat_map(of_every_kind).collect()
    }

    #[test]
    fn a_label_is_sound_if_it_unpacks_to_something_that_exists() {
        let grammar = grammar();
        let view = grammar.network.host().view();
        for label in near_bounds(ANY_UNIT.count_ones(), &view) {
            let exists = match Label::unpack(label) {
                None => false,
                Some(Label::Word(word)) => (word as usize) < view.words.len(),
                Some(Label::Return(ANY_UNIT)) => true,
                Some(Label::Call(unit) | Label::BoundedCall(unit) | Label::Return(unit)) => {
                    (unit as usize) < view.units.len()
                }
                Some(_) => true,
            };
            let arcs = [Arc {
                label,
                ..view.arcs[0]
            }];
            assert_eq!(arcs_are_sound(&arcs, &view), exists, "{label:x}");
        }
    }

    #[test]
    fn an_event_is_sound_if_it_unpacks_to_something_that_exists() {
        let grammar = grammar();
        let view = grammar.network.host().view();
        for packed in near_bounds(EVENT_NUMBERS.ilog2(), &view) {
            let event = Event::unpack(packed);
            let exists = event.pack() == packed & !LAST_EVENT
                && match event {
                    Event::Token(token) => (token as usize) < view.words.len(),
                    Event::Tag(tag) => (tag as usize) < view.tags.len(),
                    Event::Enter(rule) | Event::Reserve(rule) | Event::Nest(rule) => {
                        (rule as usize) < view.rule_names.len()
                    }
                    _ => true,
                };
            let events = &[packed, LAST_EVENT];
            assert_eq!(
                events_are_sound(&View { events, ..view }),
                exists,
                "{packed:x}"
            );
        }
    }

    #[test]
    fn no_arc_escapes_the_blocks() {
        let grammar = grammar();
        let machine = grammar.network.host();
        let view = machine.view();
        let check = |arcs: &[Arc]| validate(&machine.header, &View { arcs, ..view });
        let edges = (0..view.state_count()).filter(|state| (state + 1) % STATES_PER_BLOCK < 3);
        let mut swaps = 0;
        for state in edges.chain([view.state_count() - 1]) {
            let range = view.arc_range(state as u32);
            let (first, last) = (range.start as usize, range.end as usize - 1);
            for at in [first, last] {
                let mut arcs = view.arcs.to_vec();
                arcs[at].next = view.state_count() as u32;
                assert_eq!(check(&arcs), Err("an arc is broken"));
            }
            if view.arcs[first].label < view.arcs[last].label {
                let mut arcs = view.arcs.to_vec();
                arcs.swap(first, last);
                assert_eq!(check(&arcs), Err("a state's arcs are out of order"));
                swaps += 1;
            }
        }
        assert!(swaps >= 8, "{swaps}");
    }
}
