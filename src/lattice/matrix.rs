//! What a CTC model gives for an utterance: a score for each token at each frame.

use std::borrow::Cow;
use std::fmt;

use super::error::quoted;
use crate::base::error::Error;

/// The output of a CTC acoustic model, with a row for each frame and a column for each token.
///
/// The numbers may be log-probabilities, probabilities or raw logits. They are read where they lie,
/// one frame at a time.
///
/// ```
/// let scores = [0.9, 0.1, 0.2, 0.8, 0.7, 0.3];
/// let matrix = gramfst::Matrix::new(&scores, 2)?;
/// assert_eq!((matrix.frames(), matrix.columns()), (3, 2));
/// # Ok::<(), gramfst::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Matrix<'a> {
    bytes: Cow<'a, [u8]>,
    /// Where the numbers start in `bytes`, which may hold a file's header too.
    start: usize,
    layout: Layout,
}

#[derive(Clone, Copy, Debug, PartialEq, bincode::Encode, bincode::Decode)]
pub(super) struct Layout {
    /// The bytes of one number: 2, 4 or 8.
    width: usize,
    is_big_endian: bool,
    is_column_major: bool,
    frames: usize,
    columns: usize,
}

impl Layout {
    /// From the terms of NumPy's array interface.
    pub fn new(dtype: &str, shape: &[usize], is_column_major: bool) -> Result<Self, String> {
        let kind = dtype.trim_start_matches(['<', '>', '=', '|']);
        let width = match kind {
            "f2" => 2,
            "f4" => 4,
            "f8" => 8,
            _ if kind.starts_with('O') => {
                return Err(
                    "the array holds pickled Python objects, which are never loaded; \
                            save each utterance as its own array of floats"
                        .to_owned(),
                );
            }
            _ => {
                return Err(format!(
                    "the array's type is {}, but a matrix holds floats of 16, 32 or 64 bits",
                    quoted(dtype.as_bytes())
                ));
            }
        };
        let (&[frames, columns] | &[1, frames, columns]) = shape else {
            let advice = match shape {
                [_, 1, _] => "; swap its first two axes",
                [_, _, _] => "; give each utterance of a batch by itself",
                _ => "",
            };
            return Err(format!(
                "the array's shape is {shape:?}, but a matrix has two axes, frames by tokens{advice}"
            ));
        };
        if columns == 0 {
            return Err("the matrix has no columns".to_owned());
        }
        Ok(Self {
            width,
            is_big_endian: dtype.starts_with('>')
                || (cfg!(target_endian = "big") && !dtype.starts_with('<')),
            is_column_major,
            frames,
            columns,
        })
    }

    /// Whether `new` could have made it.
    pub fn is_sound(&self) -> bool {
        matches!(self.width, 2 | 4 | 8) && self.columns > 0
    }

    /// The bytes of all the numbers, or the largest size if they are more.
    pub fn size(&self) -> usize {
        (self.frames.saturating_mul(self.columns)).saturating_mul(self.width)
    }
}

impl<'a> Matrix<'a> {
    /// Borrows frames of `columns` numbers each, one after another.
    pub fn new(values: &'a [f32], columns: usize) -> Result<Self, Error> {
        if !values.len().is_multiple_of(columns) {
            return Err(Error::argument(format!(
                "{} numbers are no whole number of frames of {columns} columns",
                values.len()
            )));
        }
        let frames = values.len().checked_div(columns).unwrap_or(0);
        Self::from_array(
            bytemuck::cast_slice(values),
            "f4",
            &[frames, columns],
            false,
        )
    }

    /// Borrows the bytes of an array that is described as NumPy does it.
    ///
    /// `dtype` is `f2`, `f4` or `f8`, after `<` or `>` if the byte order is not this computer's.
    /// `shape` is frames by tokens, perhaps after an axis of 1. With `fortran_order`, the columns
    /// lie one after another instead of the frames.
    pub fn from_array(
        bytes: &'a [u8],
        dtype: &str,
        shape: &[usize],
        fortran_order: bool,
    ) -> Result<Self, Error> {
        let layout = Layout::new(dtype, shape, fortran_order).map_err(Error::argument)?;
        Self::within(bytes.into(), 0, layout).map_err(Error::argument)
    }

    /// The numbers are all of `bytes` from `start` on.
    pub(super) fn within(
        bytes: Cow<'a, [u8]>,
        start: usize,
        layout: Layout,
    ) -> Result<Self, String> {
        let (found, needed) = (bytes.len().saturating_sub(start), layout.size());
        if found == needed {
            return Ok(Self {
                bytes,
                start,
                layout,
            });
        }
        let fault = match found < needed {
            true => "the data is cut short",
            false => "more data follows the matrix",
        };
        Err(format!(
            "{fault}: {} frames of {} columns take {needed} bytes, and there are {found}",
            layout.frames, layout.columns
        ))
    }

    pub(super) fn to_static(&self) -> Matrix<'static> {
        Matrix {
            bytes: self.bytes[self.start..].to_vec().into(),
            start: 0,
            layout: self.layout,
        }
    }

    /// What [`within`](Self::within) makes this matrix of again.
    pub(super) fn parts(&self) -> (&[u8], Layout) {
        (&self.bytes[self.start..], self.layout)
    }

    /// The number of rows.
    pub fn frames(&self) -> usize {
        self.layout.frames
    }

    /// The number of tokens, with the blank.
    pub fn columns(&self) -> usize {
        self.layout.columns
    }

    /// Fills `row`, which has a place for each column.
    #[inline(always)]
    pub(crate) fn read_frame(&self, frame: usize, row: &mut [f32]) {
        match self.layout.width {
            2 => self.convert(frame, row, |bytes| from_half(u16::from_le_bytes(bytes))),
            4 => self.convert(frame, row, f32::from_le_bytes),
            _ => self.convert(frame, row, |bytes| f64::from_le_bytes(bytes) as f32),
        }
    }

    #[inline(always)]
    fn convert<const WIDTH: usize>(
        &self,
        frame: usize,
        row: &mut [f32],
        from_little_endian: impl Fn([u8; WIDTH]) -> f32,
    ) {
        const BLOCK: usize = 16;
        let Layout {
            is_big_endian,
            is_column_major,
            frames,
            columns,
            ..
        } = self.layout;
        let (numbers, _) = self.bytes[self.start..].as_chunks::<WIDTH>();
        let (first, step) = match is_column_major {
            true => (frame, frames),
            false => (frame * columns, 1),
        };
        if step == 1 && !is_big_endian {
            let numbers = &numbers[first..first + row.len()];
            let convert = |values: &mut [f32; BLOCK], numbers: &[[u8; WIDTH]; BLOCK]| {
                for (value, &bytes) in values.iter_mut().zip(numbers) {
                    *value = from_little_endian(bytes);
                }
            };
            // The last block overlaps the one before, so that no number is left for a scalar loop.
            if let Some((values, last)) = row.last_chunk_mut().zip(numbers.last_chunk()) {
                convert(values, last);
                let blocks = row.as_chunks_mut().0.iter_mut().zip(numbers.as_chunks().0);
                return blocks.for_each(|(values, numbers)| convert(values, numbers));
            }
        }
        for (value, &(mut bytes)) in row.iter_mut().zip(numbers[first..].iter().step_by(step)) {
            if is_big_endian {
                bytes.reverse();
            }
            *value = from_little_endian(bytes);
        }
    }
}

/// Widens an IEEE 754 number of 16 bits. It has no branch and no subnormal operand, so a loop of it
/// is vectorised and takes the same time for any value.
#[inline(always)]
fn from_half(half: u16) -> f32 {
    const SIGN: u32 = 1 << 31;
    const REBIAS: u32 = (127 - 15) << 23;
    const SMALLEST_NORMAL: f32 = 1.0 / 16_384.0;
    const BEYOND_FINITE: f32 = 65_536.0;
    let shifted = (i32::from(half.cast_signed()) << 13).cast_unsigned();
    let normal = f32::from_bits((shifted & 0x7fff << 13) + REBIAS);
    // This is the lesser just if the exponent is zero, and the leading 1 must go.
    let subnormal = normal + normal - SMALLEST_NORMAL;
    let size = if subnormal < normal {
        subnormal
    } else {
        normal
    };
    let special = if normal >= BEYOND_FINITE {
        f32::INFINITY
    } else {
        0.0
    };
    f32::from_bits(size.to_bits() | special.to_bits() | shifted & SIGN)
}

impl fmt::Debug for Matrix<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matrix")
            .field("frames", &self.frames())
            .field("columns", &self.columns())
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_half_has_the_value_that_its_fields_define() {
        for half in 0..=u16::MAX {
            let (exponent, fraction) = (i32::from(half >> 10 & 0x1f), f32::from(half & 0x3ff));
            let size = match exponent {
                0 => fraction * 2f32.powi(-24),
                31 if fraction == 0.0 => f32::INFINITY,
                31 => f32::NAN,
                _ => (1024.0 + fraction) * 2f32.powi(exponent - 25),
            };
            let (found, expected) = (from_half(half), if half < 0x8000 { size } else { -size });
            assert!(
                found == expected || (found.is_nan() && size.is_nan()),
                "{half:#x}"
            );
        }
    }
}
