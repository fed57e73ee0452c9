//! Generated data for the benchmarks. Each uses a part of it.
#![allow(dead_code)]

use std::collections::HashSet;
use std::fmt::Write;

use fastrand::Rng;
use gramfst::{Compiler, Grammar, Lattice};

fn made_up_word(random: &mut Rng) -> String {
    let mut letter = |letters: &[u8]| char::from(letters[random.usize(..letters.len())]);
    (0..3)
        .flat_map(|_| [letter(b"bcdfhjlmnprstw"), letter(b"aeiou")])
        .collect()
}

/// Different names of two or three words, from 5,000 given names and 50,000 family names.
pub fn names(count: usize) -> Vec<String> {
    let mut random = Rng::with_seed(1);
    let words: Vec<String> = (0..55_000).map(|_| made_up_word(&mut random)).collect();
    let (given, family) = words.split_at(5_000);
    let mut seen = HashSet::new();
    let name = || {
        let parts = &[given, given, family][usize::from(random.u8(..3) > 0)..];
        parts
            .iter()
            .map(|words| words[random.usize(..words.len())].as_str())
            .collect::<Vec<_>>()
            .join(" ")
    };
    std::iter::repeat_with(name)
        .filter(|name| seen.insert(name.clone()))
        .take(count)
        .collect()
}

/// JSGF for "call" and a name, which is tagged with its number.
pub fn directory(names: &[String]) -> String {
    let mut source =
        "#JSGF V1.0;\ngrammar directory;\npublic <dial> = call <name>;\n<name> =".to_owned();
    for (number, name) in names.iter().enumerate() {
        _ = writeln!(
            source,
            "{} {name} {{{number}}}",
            if number == 0 { "" } else { "|" }
        );
    }
    source + ";\n"
}

pub fn abnf(body: &str) -> String {
    format!("#ABNF 1.0;\nlanguage en; root $r; tag-format <semantics/1.0>;\n{body}\n")
}

pub fn compile(compiler: &Compiler, source: &str) -> Grammar {
    compiler
        .compile_str("bench.gram", source)
        .unwrap_or_else(|error| panic!("{error}"))
}

pub const CAFE: &str = include_str!("../../fixtures/cafe.grxml");

pub struct Link {
    pub from: u32,
    pub to: u32,
    pub word: String,
    pub cost: f64,
}

/// Links shaped like a recogniser's: each spoken word at many timings, among rivals of which one
/// in five is from `known` and the rest are outside the grammar.
pub fn links(sentence: &str, known: &[&str], count: usize, seed: u64) -> Vec<Link> {
    const TIMINGS: u32 = 12;
    let mut random = Rng::with_seed(seed);
    let strangers: Vec<String> = (0..100).map(|_| made_up_word(&mut random) + "x").collect();
    let spoken: Vec<&str> = sentence.split(' ').collect();
    let last = spoken.len() as u32;
    let node = |place: u32, timing: u32| {
        if place == 0 {
            0
        } else {
            (place - 1) * TIMINGS + 1 + if place == last { 0 } else { timing }
        }
    };
    let link = |number: usize| {
        let place = (number % spoken.len()) as u32;
        let is_spine = number < spoken.len();
        let (word, handicap) = match random.u8(..10) {
            roll if is_spine || roll == 0 => (spoken[place as usize], 0.0),
            1 | 2 => (known[random.usize(..known.len())], 8.0),
            _ => (strangers[random.usize(..strangers.len())].as_str(), 2.0),
        };
        let mut timing = || if is_spine { 0 } else { random.u32(..TIMINGS) };
        let (from, to) = (node(place, timing()), node(place + 1, timing()));
        Link {
            from,
            to,
            word: word.to_lowercase(),
            cost: handicap + 5.0 * random.f64(),
        }
    };
    (0..count).map(link).collect()
}

pub fn lattice(links: &[Link]) -> Lattice {
    let mut builder = Lattice::builder("bench");
    for link in links {
        builder.link(link.from, link.to, &link.word, link.cost, 0.0);
    }
    let last = links.iter().map(|link| link.to).max().unwrap_or(0);
    builder
        .start(0)
        .end(last, 0.0)
        .build()
        .expect("the links make a lattice")
}
