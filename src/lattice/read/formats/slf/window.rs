//! The fields of a usual line, read from a window of fixed size that needs no bounds checks.
//!
//! A usual line's fields have names of one letter, short numbers, and no quotes or escapes. Nothing
//! here reports an error: it gives `None`, and the line is then read in the general way.

use std::ops::Range;

use crate::lattice::read::scan;

pub(super) const WINDOW: usize = 256;
/// A field that starts by here leaves room in the window for any short number.
const LAST_FIELD: usize = WINDOW - 40;

/// A line and what follows it.
pub(super) type Window = [u8; WINDOW];

/// Passes one blank or more, to where a field may start.
#[inline(always)]
pub(super) fn next_field(text: &Window, at: usize) -> Option<usize> {
    fn is_blank(byte: u8) -> bool {
        byte == b'\t' || byte == b' '
    }
    #[inline(never)]
    fn count_blanks(text: &[u8]) -> usize {
        text.iter().take_while(|&&byte| is_blank(byte)).count()
    }
    if at >= LAST_FIELD || !is_blank(text[at]) {
        None
    } else if text[at + 1] > b' ' {
        Some(at + 1)
    } else {
        Some(at + count_blanks(&text[at..])).filter(|&at| at < LAST_FIELD)
    }
}

/// The value and the end of a whole number with this name.
#[inline(always)]
pub(super) fn number(text: &Window, at: usize, name: u8) -> Option<(u32, usize)> {
    match text[at..at + 2] == [name, b'='] {
        true => scan::short_digits(text, at + 2),
        false => None,
    }
}

/// Where a value ends, unless a quote or an escape could carry it past a blank.
#[inline(always)]
pub(super) fn value_end(text: &Window, value: usize) -> Option<usize> {
    let end = scan::field_end(text, value);
    (!matches!(text[value], b'"' | b'\'') && *text.get(end - 1)? != b'\\').then_some(end)
}

/// A value that needs no unescaping.
#[inline(always)]
pub(super) fn plain_word(text: &Window, span: Range<usize>) -> Option<&[u8]> {
    (text.get(span.clone())).filter(|word| span.end < WINDOW && !word.contains(&b'\\'))
}
