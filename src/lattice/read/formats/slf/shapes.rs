//! Reads a link's line by its likeness to an earlier one.
//!
//! A line's shape is its text with every digit blanked out. Where words are on the nodes, thousands
//! of links have only a hundred or so shapes. Each shape is parsed once and kept in a hash table. A
//! later line of that shape is valid too and has its numbers at the same offsets, so it needs only
//! a SIMD comparison and the conversion of its digits.

use std::cell::RefCell;
use std::ops::Range;

use bytemuck::{cast, pod_read_unaligned};
use wide::{i8x16, i16x8, u8x16, u16x8};

use crate::lattice::read::scan;

/// A longer line has no shape.
const MAX_LENGTH: usize = 64;
const SLOT_BITS: u32 = 10;

/// A line and what follows it, with room to read eight bytes at any place in the line.
pub(super) type Text = [u8; MAX_LENGTH + 8];

/// Where four runs of up to eight digits lie in a line.
#[derive(Clone, Copy, Default)]
struct Runs {
    /// Each run is read as the eight bytes that end with it, which start here.
    starts: [u8; 4],
    /// Keeps the low half of each of a run's digits, and nothing of the bytes before them.
    masks: [[u64; 2]; 2],
}

impl Runs {
    /// `None` if a run ends too near the start of the line.
    fn new(spans: [Range<usize>; 4]) -> Option<Self> {
        let (mut starts, mut masks) = ([0; 4], [[0u8; 8]; 4]);
        for (index, span) in spans.iter().enumerate().filter(|run| !run.1.is_empty()) {
            starts[index] = span.end.checked_sub(8)? as u8;
            masks[index][8 - span.len()..].fill(0x0f);
        }
        let masks = cast(masks);
        Some(Self { starts, masks })
    }

    /// The values of all four at once, by adding neighbouring digits in three rounds.
    #[inline(always)]
    fn values(&self, text: &Text) -> [i32; 4] {
        let bytes = |run: usize| {
            let rest = &text[usize::from(self.starts[run]) % MAX_LENGTH..];
            pod_read_unaligned::<u64>(&rest[..8])
        };
        let fours = |pair: usize| {
            let both: u16x8 = cast([bytes(2 * pair), bytes(2 * pair + 1)]);
            let ones = both & cast::<_, u16x8>(self.masks[pair]);
            let twos: u16x8 = (ones * u16x8::splat(10 << 8 | 1)) >> 8;
            cast::<_, i16x8>(twos).dot(i16x8::from([100, 1, 100, 1, 100, 1, 100, 1]))
        };
        i16x8::from_i32x8_saturate(cast([fours(0), fours(1)]))
            .dot(i16x8::from([10_000, 1, 10_000, 1, 10_000, 1, 10_000, 1]))
            .to_array()
    }
}

/// Where a decimal's parts lie.
struct Decimal {
    whole: Range<usize>,
    fraction: Range<usize>,
    /// Ten to the fraction's length, with the number's sign.
    divisor: f64,
}

impl Decimal {
    /// An empty span has the value zero.
    fn new(line: &[u8], span: Range<usize>) -> Self {
        let is_negative = line[span.clone()].starts_with(b"-");
        let start = span.start + usize::from(is_negative);
        let point = (start..span.end).find(|&at| line[at] == b'.');
        let fraction = point.map_or(0..0, |point| point + 1..span.end);
        let scale = f64::from(10u32.pow(fraction.len() as u32));
        Self {
            whole: start..point.unwrap_or(span.end),
            fraction,
            divisor: if is_negative { -scale } else { scale },
        }
    }
}

/// Computed as in [`scan::short_decimal`], so that both round alike.
#[inline(always)]
fn decimal_value(whole: i32, fraction: i32, divisor: f64) -> f64 {
    (f64::from(whole) * divisor.abs() + f64::from(fraction)) / divisor
}

/// The default is the shape of no line. All but a language score lies in three cache lines.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Shape {
    /// The least that each byte may be, and how much more: nine for a digit, nothing for any other
    /// byte of the line, and anything after its end.
    least: [u8x16; 4],
    leeway: [u8x16; 4],
    /// The two nodes, and the parts of the acoustic score.
    runs: Runs,
    acoustic_divisor: f64,
    /// The caller's note of which fields there are.
    pub fields: u8,
    /// The parts of the language score, and its divisor.
    language: Option<(Runs, f64)>,
}

impl Shape {
    fn new(line: &[u8], fields: u8) -> Option<Self> {
        let (mut least, mut leeway) = ([0; MAX_LENGTH], [u8::MAX; MAX_LENGTH]);
        for (at, &byte) in line.iter().enumerate() {
            (least[at], leeway[at]) = match byte {
                b'0'..=b'9' => (b'0', 9),
                _ => (byte, 0),
            };
        }
        let (mut from, mut to, mut acoustic, mut language) = (0..0, 0..0, 0..0, None);
        for field in scan::fields(line) {
            let start = field.as_ptr().addr() - line.as_ptr().addr();
            let value = start + 2..start + field.len();
            match field[0] {
                b'S' => from = value,
                b'E' => to = value,
                b'a' => acoustic = value,
                b'l' => language = Some(value),
                _ => {}
            }
        }
        let acoustic = Decimal::new(line, acoustic);
        let language = match language.map(|span| Decimal::new(line, span)) {
            Some(it) => Some((Runs::new([it.whole, it.fraction, 0..0, 0..0])?, it.divisor)),
            None => None,
        };
        Some(Self {
            least: cast(least),
            leeway: cast(leeway),
            runs: Runs::new([from, to, acoustic.whole, acoustic.fraction])?,
            acoustic_divisor: acoustic.divisor,
            language,
            fields,
        })
    }

    /// The line's nodes, and its acoustic and language scores. A score that it lacks is zero.
    #[inline(always)]
    pub fn read(&self, text: &Text) -> ([u32; 2], [f64; 2]) {
        let [from, to, whole, fraction] = self.runs.values(text);
        let acoustic = decimal_value(whole, fraction, self.acoustic_divisor);
        let language = self.language.as_ref().map_or(0.0, |(runs, divisor)| {
            let [whole, fraction, ..] = runs.values(text);
            decimal_value(whole, fraction, *divisor)
        });
        ([from as u32, to as u32], [acoustic, language])
    }
}

pub(super) struct Shapes(Vec<Shape>);

#[inline(always)]
fn chunks(text: &Text) -> [u8x16; 4] {
    pod_read_unaligned(&text[..MAX_LENGTH])
}

#[inline(always)]
fn bits(found: impl Fn(usize) -> u8x16) -> u64 {
    (0..4).fold(0, |bits, index| {
        bits | u64::from(found(index).to_bitmask()) << (16 * index)
    })
}

/// A line's slot, and its length with the line feed. The slot is a hash of where its blanks, signs
/// and points are.
#[inline(always)]
fn outline(line: &[u8x16; 4]) -> Option<(usize, usize)> {
    let feeds = bits(|index| line[index].simd_eq(u8x16::splat(b'\n')));
    let marks = bits(|index| cast(cast::<_, i8x16>(line[index]).simd_lt(i8x16::splat(b'0' as i8))));
    let key = marks & (feeds ^ feeds.wrapping_sub(1));
    let slot = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOT_BITS)) as usize;
    (feeds != 0).then(|| (slot, feeds.trailing_zeros() as usize + 1))
}

impl Shapes {
    /// A shape holds for any file, so each thread keeps its table from one file to the next.
    pub fn of_thread<T>(work: impl FnOnce(&mut Shapes) -> T) -> Option<T> {
        thread_local! {
            static SHAPES: RefCell<Shapes> = RefCell::new(Shapes(vec![Shape::default(); 1 << SLOT_BITS]));
        }
        SHAPES
            .try_with(|shapes| work(&mut shapes.borrow_mut()))
            .ok()
    }

    /// The shape of the line that `text` starts with, and its length with the line feed.
    #[inline(always)]
    pub fn find(&self, text: &Text) -> Option<(&Shape, usize)> {
        let line = chunks(text);
        let (slot, length) = outline(&line)?;
        let shape = &self.0[slot];
        let excess = (0..4).fold(u8x16::splat(0), |found, index| {
            found | (line[index] - shape.least[index]).saturating_sub(shape.leeway[index])
        });
        (excess.simd_eq(u8x16::splat(0)).to_bitmask() == 0xffff).then_some((shape, length))
    }

    /// `text` starts with a sound line of `length` bytes, line end included, whose numbers are all short.
    #[inline(never)]
    pub fn learn(&mut self, text: &Text, length: usize, fields: u8) {
        if let Some((slot, _)) = outline(&chunks(text)).filter(|found| found.1 == length)
            && let Some(shape) = Shape::new(&text[..length], fields)
        {
            self.0[slot] = shape;
        }
    }
}
