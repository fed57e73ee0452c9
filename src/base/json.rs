//! Writes JSON straight into a string, as `JSON.stringify` spells it.
//!
//! Results do not go through serde_json, because a tag's value is JSON text already and may be of
//! any depth. The `key` of a field is written as it is given, with its punctuation: `,"cost":`.

use std::fmt::Write;

fn needs_escape(byte: u8) -> bool {
    (byte < b' ') | (byte == b'"') | (byte == b'\\')
}

/// Escapes are rare and most texts are short, so eight bytes are tested at a time, without a branch.
#[inline]
fn has_escapes(text: &[u8]) -> bool {
    const ONES: u64 = u64::MAX / 255;
    // Subtraction borrows from the high bit of a byte only if some byte is below the bound.
    let below = |bytes: u64, bound: u8| bytes.wrapping_sub(ONES * u64::from(bound)) & !bytes;
    let equal = |bytes: u64, byte: u8| below(bytes ^ (ONES * u64::from(byte)), 1);
    let marks = |&bytes: &[u8; 8]| {
        let bytes = u64::from_le_bytes(bytes);
        below(bytes, b' ') | equal(bytes, b'"') | equal(bytes, b'\\')
    };
    let Some(last) = text.last_chunk() else {
        return text.iter().copied().any(needs_escape);
    };
    let chunks = text.as_chunks().0.iter();
    chunks.fold(marks(last), |all, chunk| all | marks(chunk)) & (ONES << 7) != 0
}

#[inline(always)]
pub(crate) fn string_field(key: &str, text: &str, out: &mut String) {
    out.push_str(key);
    out.push('"');
    if has_escapes(text.as_bytes()) {
        push_escaped(text, out);
    } else {
        out.push_str(text);
    }
    out.push('"');
}

/// Writes one string: the words, joined by spaces.
pub(crate) fn write_words<'w>(words: impl Iterator<Item = &'w str> + Clone, out: &mut String) {
    out.reserve(words.clone().map(|word| word.len() + 1).sum::<usize>() + 2);
    out.push('"');
    for (index, word) in words.enumerate() {
        if index > 0 {
            out.push(' ');
        }
        push_escaped(word, out);
    }
    out.push('"');
}

fn push_escaped(mut rest: &str, out: &mut String) {
    while let Some(at) = rest.bytes().position(needs_escape) {
        out.push_str(&rest[..at]);
        match rest.as_bytes()[at] {
            b'"' => out.push_str("\\\""),
            b'\\' => out.push_str("\\\\"),
            8 => out.push_str("\\b"),
            9 => out.push_str("\\t"),
            10 => out.push_str("\\n"),
            12 => out.push_str("\\f"),
            13 => out.push_str("\\r"),
            control => _ = write!(out, "\\u{control:04x}"),
        }
        rest = &rest[at + 1..];
    }
    out.push_str(rest);
}

#[inline]
pub(crate) fn list_field<T>(
    key: &str,
    items: &[T],
    write_item: impl Fn(&T, &mut String),
    out: &mut String,
) {
    out.push_str(key);
    out.push('[');
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            out.push(',');
        }
        write_item(item, out);
    }
    out.push(']');
}

/// Rounded to six places, past which 32-bit arc costs are noise.
#[inline]
pub(crate) fn number_field(key: &str, number: f64, out: &mut String) {
    out.push_str(key);
    let millionths = (number * 1e6).round();
    if millionths.abs() < 1e15 {
        // Whole numbers are written several times as fast as floats.
        let (mut digits, size) = (itoa::Buffer::new(), millionths.abs() as u64);
        if millionths < 0.0 {
            out.push('-');
        }
        out.push_str(digits.format(size / 1_000_000));
        out.push('.');
        let fraction = &digits.format(size % 1_000_000 + 1_000_000)[1..];
        out.push_str(&fraction[..=fraction.bytes().rposition(|it| it != b'0').unwrap_or(0)]);
    } else if number.is_finite() {
        push_float(ryu_js::Buffer::new().format_finite(number), out);
    } else {
        out.push_str("null");
    }
}

/// Keeps a point in a whole number, so that typed readers see the same type every time.
pub(crate) fn push_float(digits: &str, out: &mut String) {
    out.push_str(digits);
    if !digits.contains(['.', 'e']) {
        out.push_str(".0");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_escape_is_found_at_any_place() {
        for (length, byte) in (1..20).flat_map(|length| (0..=255).map(move |byte| (length, byte))) {
            for (at, filler) in (0..length).flat_map(|at| [(at, b' '), (at, b'#'), (at, 0xff)]) {
                let mut text = vec![filler; length];
                text[at] = byte;
                assert_eq!(has_escapes(&text), needs_escape(byte), "{text:?}");
            }
        }
    }
}
