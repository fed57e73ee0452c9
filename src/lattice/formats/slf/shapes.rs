//! Reads a link's line by its likeness to an earlier one.
//!
//! Where words are on the nodes, links differ only in their digits, and thousands of them have a
//! hundred or so shapes. A line that matches a known shape in all but its digits is as sound as
//! the line that the shape came from, and has its numbers in the same places.

use std::cell::RefCell;
use std::ops::Range;

use wide::u8x16;

use crate::lattice::scan;

/// A longer line has no shape.
const LONGEST: usize = 64;
const SLOT_BITS: u32 = 10;

/// A line and what follows it, with room to read eight bytes at any place in the line.
pub(super) type Text = [u8; LONGEST + 8];

/// Up to eight digits.
#[derive(Clone, Copy, Default)]
struct Digits {
    at: u8,
    /// The bits of the bytes that follow them, among eight.
    surplus: u8,
}

impl Digits {
    fn new(span: Range<usize>) -> Self {
        Self {
            at: span.start as u8,
            surplus: 64 - 8 * span.len() as u8,
        }
    }

    /// Adds neighbours in three rounds.
    #[inline(always)]
    fn value(self, text: &Text) -> u32 {
        let bytes = u64::from_le_bytes(std::array::from_fn(|index| {
            text[usize::from(self.at) % LONGEST + index]
        }));
        let ones = bytes.wrapping_shl(self.surplus.into()) & 0x0f0f_0f0f_0f0f_0f0f;
        let pairs = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
        (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32
    }
}

/// A number that [`scan::short_decimal`] reads, and in the same steps.
#[derive(Clone, Copy)]
struct Decimal {
    whole: Digits,
    fraction: Option<Digits>,
    /// Ten to the fraction's length, with the number's sign.
    divisor: f32,
}

impl Decimal {
    fn new(line: &[u8], span: Range<usize>) -> Self {
        let is_negative = line[span.start] == b'-';
        let start = span.start + usize::from(is_negative);
        let point = (start..span.end).find(|&at| line[at] == b'.');
        let scale = point.map_or(1, |point| 10u32.pow((span.end - point - 1) as u32)) as f32;
        Self {
            whole: Digits::new(start..point.unwrap_or(span.end)),
            fraction: point.map(|point| Digits::new(point + 1..span.end)),
            divisor: if is_negative { -scale } else { scale },
        }
    }

    #[inline(always)]
    fn value(self, text: &Text) -> f64 {
        let (whole, divisor) = (f64::from(self.whole.value(text)), f64::from(self.divisor));
        let fraction = self.fraction.map_or(0, |digits| digits.value(text));
        (whole * divisor.abs() + f64::from(fraction)) / divisor
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    line: [u8x16; 4],
    /// A bit for each digit, and one for the line feed. No line has none.
    key: u64,
    from: Digits,
    to: Digits,
    acoustic: Option<Decimal>,
    language: Option<Decimal>,
    /// The caller's note of which fields there are.
    pub fields: u8,
}

impl Shape {
    #[inline(always)]
    pub fn nodes(&self, text: &Text) -> (u32, u32) {
        (self.from.value(text), self.to.value(text))
    }

    /// The acoustic and the language score, where the line has them.
    #[inline(always)]
    pub fn scores(&self, text: &Text) -> [Option<f64>; 2] {
        [
            self.acoustic.map(|score| score.value(text)),
            self.language.map(|score| score.value(text)),
        ]
    }
}

pub(super) struct Shapes(Box<[Shape; 1 << SLOT_BITS]>);

#[inline(always)]
fn chunks(text: &Text) -> [u8x16; 4] {
    std::array::from_fn(|index| u8x16::from_array(text.as_chunks().0[index]))
}

#[inline(always)]
fn bits(found: impl Fn(usize) -> u8x16) -> u64 {
    (0..4).fold(0, |bits, index| {
        bits | u64::from(found(index).to_bitmask()) << (16 * index)
    })
}

/// A line's key, the bits of its other bytes, and its slot.
#[inline(always)]
fn outline(line: &[u8x16; 4]) -> Option<(u64, u64, usize)> {
    let feeds =
        Some(bits(|index| line[index].simd_eq(u8x16::splat(b'\n')))).filter(|&feeds| feeds != 0)?;
    let digits = bits(|index| {
        let values = line[index] - u8x16::splat(b'0');
        values.min(u8x16::splat(9)).simd_eq(values)
    });
    let whole_line = feeds ^ (feeds - 1);
    let key = (digits | feeds) & whole_line;
    Some((
        key,
        whole_line & !digits,
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOT_BITS)) as usize,
    ))
}

impl Shapes {
    /// Shapes say nothing of any one file, so a thread keeps them for the next.
    pub fn of_thread<T>(work: impl FnOnce(&mut Shapes) -> T) -> Option<T> {
        thread_local! {
            static SHAPES: RefCell<Shapes> = RefCell::new(Shapes(Box::new([Shape::default(); 1 << SLOT_BITS])));
        }
        SHAPES
            .try_with(|shapes| work(&mut shapes.borrow_mut()))
            .ok()
    }

    /// The shape of the line that `text` starts with, and its length with the line feed.
    #[inline(always)]
    pub fn find(&self, text: &Text) -> Option<(&Shape, usize)> {
        let line = chunks(text);
        let (key, others, slot) = outline(&line)?;
        let shape = &self.0[slot];
        let same = bits(|index| line[index].simd_eq(shape.line[index]));
        (shape.key == key && others & !same == 0)
            .then(|| (shape, LONGEST - key.leading_zeros() as usize))
    }

    /// `text` starts with a sound line of `length` bytes, line end included, whose numbers are all short.
    #[inline(never)]
    pub fn learn(&mut self, text: &Text, length: usize, fields: u8) {
        let line = chunks(text);
        let Some((key, _, slot)) =
            outline(&line).filter(|found| LONGEST - found.0.leading_zeros() as usize == length)
        else {
            return;
        };
        let mut shape = Shape {
            line,
            key,
            fields,
            ..Shape::default()
        };
        for field in scan::fields(&text[..length]) {
            let start = field.as_ptr().addr() - text.as_ptr().addr();
            let value = start + 2..start + field.len();
            match field[0] {
                b'S' => shape.from = Digits::new(value),
                b'E' => shape.to = Digits::new(value),
                b'a' => shape.acoustic = Some(Decimal::new(text, value)),
                b'l' => shape.language = Some(Decimal::new(text, value)),
                _ => {}
            }
        }
        self.0[slot] = shape;
    }
}
