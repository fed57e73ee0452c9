//! One link's line, which is what nearly all of an SLF file is.
//!
//! Every writer puts `J`, `S` and `E` first, and then fields with names of one letter. Such a line
//! is read from a window of fixed size, which needs no bounds checks. Whatever is unusual or wrong
//! about a line sends it to the general routine instead.

use super::fields::Fields;
use super::header::Scoring;
use crate::lattice::draft::Draft;
use crate::lattice::error::Fault;
use crate::lattice::graph::{Link, NO_WORD};
use crate::lattice::scan::{self, Block};
use crate::lattice::vocabulary::Vocabulary;

/// The word of a link that has no `W=` and so takes a node's.
pub(super) const FROM_NODE: u32 = NO_WORD - 1;

/// Bits for the fields that a line has.
const START: u8 = 1;
const END: u8 = 2;
const WORD: u8 = 4;
const ACOUSTIC: u8 = 8;
const LANGUAGE: u8 = 16;

const WINDOW: usize = 256;
/// A block that starts by here leaves room in the window to read past any of its fields.
const LAST_BLOCK: usize = WINDOW - 96;

#[derive(Debug, PartialEq)]
struct Line {
    link: Link,
    fields: u8,
    end: usize,
}

/// The links of a section, with their nodes as the file numbers them.
pub(super) struct Links {
    pub draft: Draft,
    /// The fields that any link has.
    any: u8,
    /// The fields that every link before the last has.
    earlier: u8,
    last: u8,
}

impl Links {
    pub fn with_capacity(links: usize) -> Self {
        let mut draft = Draft::default();
        draft.links.reserve(links);
        draft.places.reserve(links);
        Self {
            draft,
            any: 0,
            earlier: u8::MAX,
            last: u8::MAX,
        }
    }

    pub fn have_only_acoustic_scores(&self) -> bool {
        self.any & (ACOUSTIC | LANGUAGE) == ACOUSTIC
    }

    /// Whether the last link lacks a field that all of several others have.
    pub fn last_falls_short(&self) -> bool {
        self.draft.links.len() > 2 && self.earlier & !self.last != 0
    }

    /// Reads one line or more that start with `J=`, and returns where the last ends.
    pub fn read(
        &mut self,
        text: Fields<'_>,
        scoring: &Scoring,
        words: &mut Vocabulary<'_>,
    ) -> Result<usize, Fault> {
        if let Some(log_base) = scoring.log_base
            && let Some(end) = self.read_usual_lines(text.text, text.at, log_base, words)
        {
            return Ok(end);
        }
        let line = read_any(text, scoring, words)?;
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
    ) -> Option<usize> {
        let mut rest = &text[start..];
        while let Some(window) = rest.first_chunk()
            && let Some(line) = read_usual(window, log_base, words)
        {
            self.add(&line, text.len() - rest.len());
            let crlf = window[line.end..].starts_with(b"\r\n");
            rest = &rest[line.end + 1 + usize::from(crlf)..];
        }
        Some(text.len() - rest.len())
            .filter(|&at| at > start)
            .map(|at| at - 1)
    }

    #[inline(always)]
    fn add(&mut self, line: &Line, place: usize) {
        self.draft.add_link(line.link, place);
        self.any |= line.fields;
        self.earlier &= std::mem::replace(&mut self.last, line.fields);
    }
}

#[inline(always)]
fn read_usual(text: &[u8; WINDOW], log_base: f64, words: &mut Vocabulary<'_>) -> Option<Line> {
    let mut block = Block::new(text.first_chunk()?);
    let mut number = |name| {
        let field = block
            .next_field()
            .filter(|field| text[field.start..][..2] == [name, b'='])?;
        scan::digits_in(text, field.start + 2..field.end)
    };
    let (_, from, to) = (number(b'J')?, number(b'S')?, number(b'E')?);
    let mut link = Link::new(from, to, FROM_NODE, 0.0);
    let (mut fields, mut offset) = (START | END, 0);
    let cost = |value| scan::decimal_in(text, value).map(|score| 0.0 - score * log_base);
    loop {
        while let Some(field) = block.next_field() {
            let value = offset + field.start + 2..offset + field.end;
            match [text[value.start - 2], text[value.start - 1]] {
                [b'a', b'='] => (link.acoustic, fields) = (cost(value)?, fields | ACOUSTIC),
                [b'l', b'='] => (link.language, fields) = (cost(value)?, fields | LANGUAGE),
                _ if matches!(text[value.start], b'"' | b'\'') || text[value.end - 1] == b'\\' => {
                    return None;
                }
                [b'W', b'='] => {
                    (link.word, fields) = (plain_word(&text[value], words)?, fields | WORD)
                }
                [b'a'..=b'q' | b's'..=b'z', b'='] => {}
                _ => return None,
            }
        }
        if let Some(end) = block.line_end() {
            return Some(Line {
                link,
                fields,
                end: offset + end,
            });
        }
        offset += block.whole_fields_end()?;
        if offset > LAST_BLOCK {
            return None;
        }
        block = Block::new(text[offset..].first_chunk()?);
    }
}

#[inline(never)]
fn plain_word(word: &[u8], words: &mut Vocabulary<'_>) -> Option<u32> {
    (!word.contains(&b'\\')).then(|| words.index(word))
}

#[inline(never)]
fn read_any(
    mut text: Fields<'_>,
    scoring: &Scoring,
    words: &mut Vocabulary<'_>,
) -> Result<Line, Fault> {
    let place = text.at;
    let cost = |text: &mut Fields<'_>| {
        let message = "under `base=0` a score is a probability, and cannot be negative";
        scoring
            .cost(text.number()?)
            .ok_or_else(|| Fault::new(place, message))
    };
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
            b"r" if scoring.pronunciation_scale != 0.0 => {
                link.fixed = (cost(&mut text)? * scoring.pronunciation_scale) as f32;
            }
            b"I" | b"J" => return Err(run_together(place)),
            _ => text.skip(),
        }
    }
    if fields & (START | END) != START | END {
        return Err(Fault::new(place, "a link needs both `S=` and `E=`"));
    }
    Ok(Line {
        link,
        fields,
        end: text.at,
    })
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
                assert_eq!(read_any(fields, &scoring, &mut words).ok(), Some(usual));
                taken += 1;
            }
        }
        assert!(taken > 5_000, "{taken}");
    }
}
