//! One link's line, which is what nearly all of an SLF file is.
//!
//! There are three routines, from the fastest to the most general. `read_by_shape` takes a line that
//! differs from an earlier one only in its digits. `read_usual` takes a line that has `J`, `S` and
//! `E` first and then only usual fields. `read_any` takes all others, and is the only one that
//! reports errors.

use super::fields::Fields;
use super::header::Scoring;
use super::shapes::{self, Shape, Shapes};
use super::window::{WINDOW, Window, next_field, number, plain_word, value_end};
use crate::lattice::error::Fault;
use crate::lattice::graph::{Link, NO_WORD};
use crate::lattice::raw::RawLattice;
use crate::lattice::read::scan::{self, is_line_end};
use crate::lattice::vocabulary::Vocabulary;

/// The word of a link that has no `W=` and so takes a node's.
pub(super) const FROM_NODE: u32 = NO_WORD - 1;

/// Bits for the fields that a line has.
const START: u8 = 1;
const END: u8 = 2;
const WORD: u8 = 4;
const ACOUSTIC: u8 = 8;
const LANGUAGE: u8 = 16;

#[derive(Debug, PartialEq)]
struct Line {
    link: Link,
    fields: u8,
    end: usize,
}

/// The links of a section, with their nodes as the file numbers them.
pub(super) struct Links {
    pub raw: RawLattice,
    /// The index and cost of each link that has SRILM's `n=`.
    pub ngram_costs: Vec<(usize, f64)>,
    /// The fields that any link has.
    any: u8,
    /// The fields that every link before the last has.
    earlier: u8,
    last: u8,
}

impl Links {
    pub fn with_capacity(links: usize) -> Self {
        let mut raw = RawLattice::default();
        raw.links.reserve(links);
        raw.places.reserve(links);
        Self {
            raw,
            ngram_costs: Vec::new(),
            any: 0,
            earlier: u8::MAX,
            last: u8::MAX,
        }
    }

    pub fn have_acoustic_scores(&self) -> bool {
        self.any & ACOUSTIC != 0
    }

    pub fn have_language_scores(&self) -> bool {
        self.any & LANGUAGE != 0
    }

    /// Whether the last link lacks a field that all of several others have.
    pub fn last_falls_short(&self) -> bool {
        self.raw.links.len() > 2 && self.earlier & !self.last != 0
    }

    /// Reads one line or more that start with `J=`, and returns where the last ends.
    pub fn read(
        &mut self,
        text: Fields<'_>,
        scoring: &Scoring,
        words: &mut Vocabulary<'_>,
    ) -> Result<usize, Fault> {
        if let Some(log_base) = scoring.log_base
            && let Some(end) = Shapes::of_thread(|shapes| {
                self.read_usual_lines(text.text, text.at, log_base, words, shapes)
            })
            .flatten()
        {
            return Ok(end);
        }
        let (line, ngram_cost) = read_any(text, scoring, words)?;
        self.ngram_costs
            .extend(ngram_cost.map(|cost| (self.raw.links.len(), cost)));
        self.add(&line, text.at);
        Ok(line.end)
    }

    #[inline(never)]
    fn read_usual_lines(
        &mut self,
        text: &[u8],
        start: usize,
        log_base: f64,
        words: &mut Vocabulary<'_>,
        shapes: &mut Shapes,
    ) -> Option<usize> {
        let mut rest = &text[start..];
        loop {
            if self.any & WORD == 0 {
                let before = self.raw.links.len();
                rest = read_known_shapes(&mut self.raw, self.last, text, rest, log_base, shapes);
                self.earlier &= if self.raw.links.len() > before {
                    self.last
                } else {
                    u8::MAX
                };
            }
            let Some(window) = rest.first_chunk::<WINDOW>() else {
                break;
            };
            let (place, start) = (text.len() - rest.len(), window.first_chunk()?);
            let Some(line) = read_usual(window, log_base, words) else {
                break;
            };
            self.add(&line, place);
            let length = line.end + 1 + usize::from(window[line.end..].starts_with(b"\r\n"));
            if self.any & WORD == 0 {
                shapes.learn(start, length, line.fields);
            }
            rest = &rest[length..];
        }
        Some(text.len() - rest.len())
            .filter(|&at| at > start)
            .map(|at| at - 1)
    }

    #[inline(always)]
    fn add(&mut self, line: &Line, place: usize) {
        self.raw.add_link(line.link, place);
        self.any |= line.fields;
        self.earlier &= std::mem::replace(&mut self.last, line.fields);
    }
}

/// Reads lines for as long as their shapes are known and have just these fields, and gives what is
/// left. `rest` is the end of `text`.
///
/// A batch of lines is found first and converted afterwards. The processor overlaps the rounds of
/// two short loops far better than those of one long one.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
fn read_known_shapes<'t>(
    raw: &mut RawLattice,
    fields: u8,
    text: &[u8],
    mut rest: &'t [u8],
    log_base: f64,
    shapes: &Shapes,
) -> &'t [u8] {
    const BATCH: usize = 64;
    let no_shape = Shape::default();
    let mut batch = [(&no_shape, &[0; _]); BATCH];
    loop {
        let mut count = 0;
        while count < BATCH
            && let Some(line) = rest.first_chunk()
            && let Some((shape, length)) = shapes.find(line)
            && shape.fields == fields
        {
            (batch[count], count) = ((shape, line), count + 1);
            rest = &rest[length..];
        }
        let lines = || batch[..count].iter();
        (raw.links).extend(lines().map(|(shape, line)| read_by_shape(line, shape, log_base)));
        (raw.places).extend(lines().map(|(_, line)| line.as_ptr().addr() - text.as_ptr().addr()));
        if count < BATCH {
            return rest;
        }
    }
}

#[inline(always)]
fn read_by_shape(text: &shapes::Text, shape: &Shape, log_base: f64) -> Link {
    let ([from, to], [acoustic, language]) = shape.read(text);
    let cost = |score: f64| 0.0 - score * log_base;
    Link {
        language: cost(language),
        ..Link::new(from, to, FROM_NODE, cost(acoustic))
    }
}

#[inline(always)]
fn read_usual(text: &Window, log_base: f64, words: &mut Vocabulary<'_>) -> Option<Line> {
    let cost = |at| scan::short_decimal(text, at).map(|(score, end)| (0.0 - score * log_base, end));
    let (_, at) = number(text, 0, b'J')?;
    let (from, at) = number(text, next_field(text, at)?, b'S')?;
    let (to, mut at) = number(text, next_field(text, at)?, b'E')?;
    let mut link = Link::new(from, to, FROM_NODE, 0.0);
    let mut fields = START | END;
    while !is_line_end(*text.get(at)?) {
        at = next_field(text, at)?;
        let value = at + 2;
        match [text[at], text[at + 1]] {
            [b'a', b'='] => ((link.acoustic, at), fields) = (cost(value)?, fields | ACOUSTIC),
            [b'l', b'='] => ((link.language, at), fields) = (cost(value)?, fields | LANGUAGE),
            [
                name @ (b'a'..=b'm' | b'o'..=b'q' | b's'..=b'z' | b'W'),
                b'=',
            ] => {
                at = value_end(text, value)?;
                if name == b'W' {
                    (link.word, fields) =
                        (words.index(plain_word(text, value..at)?), fields | WORD);
                }
            }
            [next, _] if is_line_end(next) => {}
            _ => return None,
        }
    }
    Some(Line {
        link,
        fields,
        end: at,
    })
}

/// Also gives the cost of the line's `n=`, if it has one.
#[inline(never)]
fn read_any(
    mut text: Fields<'_>,
    scoring: &Scoring,
    words: &mut Vocabulary<'_>,
) -> Result<(Line, Option<f64>), Fault> {
    let place = text.at;
    let cost = |text: &mut Fields<'_>| scoring.read_cost(text);
    let mut ngram_cost = None;
    let mut link = Link::new(0, 0, FROM_NODE, 0.0);
    let mut fields = 0;
    text.at += "J=".len();
    text.integer()?;
    while let Some(name) = text.name()? {
        match name {
            b"S" | b"START" => (link.from, fields) = (text.integer()?, fields | START),
            b"E" | b"END" => (link.to, fields) = (text.integer()?, fields | END),
            b"W" | b"WORD" => (link.word, fields) = (words.index(&text.string()), fields | WORD),
            b"a" | b"acoustic" => (link.acoustic, fields) = (cost(&mut text)?, fields | ACOUSTIC),
            b"l" | b"language" => (link.language, fields) = (cost(&mut text)?, fields | LANGUAGE),
            b"n" | b"ngram" if scoring.ngram_scale != 0.0 => ngram_cost = Some(cost(&mut text)?),
            _ if scoring.fixed_scale(name) != 0.0 => {
                link.fixed += (cost(&mut text)? * scoring.fixed_scale(name)) as f32;
            }
            b"I" | b"J" => return Err(run_together(place)),
            _ => text.skip(),
        }
    }
    if fields & (START | END) != START | END {
        return Err(Fault::new(place, "a link needs both `S=` and `E=`"));
    }
    let end = text.at;
    Ok((Line { link, fields, end }, ngram_cost))
}

pub(super) fn run_together(at: usize) -> Fault {
    Fault::new(at, "two nodes or links share this line; give each its own")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_lines_are_read_as_the_general_routine_reads_them() {
        let pieces = [
            " a=-45.975301",
            "\tl=0",
            " l=-3.",
            " a=1e3",
            " a=123456789",
            "\tp=1.5e-05",
            " W=to(2)",
            " W='em",
            " W=\"a b\"",
            " W=a\\ b",
            " W=\\101",
            " v=1",
            " r=-0.5",
            " n=-2",
            " S=4",
            " J=1",
            "   ",
            " d=:a,0.1:",
            " acoustic=2",
            " # note",
            "x",
            "7",
            "=",
            "\r",
            "\0",
            " W=",
            " n=\\ a=1",
        ];
        let mut random = fastrand::Rng::with_seed(2);
        let (scoring, mut words) = (Scoring::default(), Vocabulary::new(&[]));
        let mut taken = 0;
        for _ in 0..20_000 {
            let mut number = || random.u32(..) >> random.u32(4..32);
            let mut text = format!("J={} S={}\tE={}", number(), number(), number());
            text += &" ".repeat(random.usize(..2) * random.usize(..WINDOW));
            text.extend((0..random.usize(..4)).map(|_| pieces[random.usize(..pieces.len())]));
            text += &"\n=".repeat(WINDOW);
            let text = text.as_bytes();
            if let Some(usual) = read_usual(text.first_chunk().unwrap(), 1.0, &mut words) {
                let fields = Fields {
                    text,
                    at: 0,
                    verbatim: random.bool(),
                };
                assert_eq!(
                    read_any(fields, &scoring, &mut words).ok(),
                    Some((usual, None))
                );
                taken += 1;
            }
        }
        assert!(taken > 5_000, "{taken}");
    }

    #[test]
    fn a_line_of_a_known_shape_is_read_as_any_other() {
        let mut random = fastrand::Rng::with_seed(3);
        let (mut words, mut taken) = (Vocabulary::new(&[]), 0);
        let patterns = [
            "J=9 S=99\tE=9",
            " a=-99.999999",
            " a=9",
            " l=99999999.9999999",
            " l=-9.9",
            "\tp=9e-99",
            " a=-9 ",
            " v=",
            "\r",
        ];
        for _ in 0..20_000 {
            let mut text = patterns[0].as_bytes().to_vec();
            text.extend(
                (0..random.usize(..4))
                    .flat_map(|_| patterns[random.usize(1..patterns.len())].bytes()),
            );
            text.iter_mut()
                .filter(|byte| **byte == b'9')
                .for_each(|digit| *digit = random.u8(b'0'..=b'9'));
            if random.u8(..4) == 0 {
                let at = random.usize(..text.len());
                text[at] = b"0.- /:=alS\n"[random.usize(..11)];
            }
            text.extend(b"\nJ=".repeat(WINDOW));
            let (start, usual) = (
                text.first_chunk().unwrap(),
                read_usual(text.first_chunk().unwrap(), 2.5, &mut words),
            );
            Shapes::of_thread(|shapes| match (shapes.find(start), usual) {
                (Some((shape, length)), usual) => {
                    assert_eq!(
                        Some((read_by_shape(start, shape, 2.5), shape.fields)),
                        usual.map(|line| (line.link, line.fields))
                    );
                    assert_eq!(
                        text.iter().position(|&byte| byte == b'\n'),
                        Some(length - 1)
                    );
                    taken += 1;
                }
                (None, Some(line)) => shapes.learn(
                    start,
                    line.end + 1 + usize::from(text[line.end..].starts_with(b"\r\n")),
                    line.fields,
                ),
                (None, None) => {}
            });
        }
        assert!(taken > 10_000, "{taken}");
    }
}
