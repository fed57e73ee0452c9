//! The decoded text of one grammar document, and the mapping from a byte span to a line and column.

use std::ops::Range;
use std::sync::OnceLock;

use crate::base::diagnostic::Place;

/// A line of up to this many bytes is shown whole.
const MAX_EXCERPT_LENGTH: usize = 120;
/// The bytes of a longer line that are shown before the place.
const LEAD: usize = 40;
const ELLIPSIS: &str = "...";
/// Characters are counted ahead in blocks of this many bytes, since one line can be a whole file.
const BLOCK: usize = 4096;

/// A range of bytes in a [`Source`]'s text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The offsets fit, because a longer source is refused before it is read.
    pub fn new(start: usize, end: usize) -> Self {
        Self {
            start: start as u32,
            end: end as u32,
        }
    }

    /// The span of `part`, which is a slice of `whole`.
    pub fn of(part: &str, whole: &str) -> Self {
        let start = part.as_ptr().addr() - whole.as_ptr().addr();
        Self::new(start, start + part.len())
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self {
            start: self.start,
            end: last.end,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Source {
    /// The path or URI that diagnostics show.
    pub name: String,
    pub text: String,
    line_starts: OnceLock<Vec<u32>>,
    characters_before_block: OnceLock<Vec<u32>>,
}

impl Source {
    pub fn new(name: String, text: String) -> Self {
        Self {
            name,
            text,
            ..Self::default()
        }
    }

    /// Any span will do: one that is out of range or splits a character is moved to fit.
    pub fn place(&self, span: Span) -> Place {
        let text = &self.text;
        let start = text.floor_char_boundary(span.start as usize);
        let line = self.line(start as u32);
        let line_start = self.line_starts()[line as usize - 1] as usize;
        let next_line = self.line_starts().get(line as usize);
        let whole = &text[line_start..next_line.map_or(text.len(), |&next| next as usize)];
        let line_end = line_start + whole.trim_end_matches(['\r', '\n']).len();
        let start = start.min(line_end);

        let mut shown = line_start..line_end;
        if shown.len() > MAX_EXCERPT_LENGTH {
            shown.start = text.floor_char_boundary(start.saturating_sub(LEAD).max(line_start));
            shown.end = text.floor_char_boundary((shown.start + MAX_EXCERPT_LENGTH).min(line_end));
        }
        let end = text.floor_char_boundary((span.end as usize).clamp(start, shown.end));
        let mark = |is_cut: bool| if is_cut { ELLIPSIS } else { "" };
        let (before, after) = (mark(shown.start > line_start), mark(shown.end < line_end));
        let in_excerpt = |offset: usize| offset - shown.start + before.len();
        Place {
            file: self.name.clone(),
            line,
            column: self.characters_before(start) - self.characters_before(line_start) + 1,
            highlight: in_excerpt(start)..in_excerpt(end),
            excerpt: format!("{before}{}{after}", &text[shown]),
        }
    }

    /// The line, from 1, that holds a byte.
    pub fn line(&self, offset: u32) -> u32 {
        self.line_starts().partition_point(|&start| start <= offset) as u32
    }

    /// The [`line`](Self::line) of each offset. It takes one pass if they ascend.
    pub fn lines(&self, offsets: impl Iterator<Item = u32>) -> impl Iterator<Item = u32> {
        let mut line = 1;
        offsets.map(move |offset| {
            let starts = self.line_starts();
            if offset < starts[line - 1] {
                line = self.line(offset) as usize;
            }
            line += starts[line..]
                .iter()
                .take_while(|&&at| at <= offset)
                .count();
            line as u32
        })
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| !bytes[at..].starts_with(b"\r\n"));
            std::iter::once(0)
                .chain(ends.map(|at| at as u32 + 1))
                .collect()
        })
    }

    fn characters_before(&self, offset: usize) -> u32 {
        let is_first_byte = |byte: &&u8| **byte & 0xc0 != 0x80;
        let count = |bytes: &[u8]| bytes.iter().filter(is_first_byte).count() as u32;
        let bytes = self.text.as_bytes();
        let blocks = self.characters_before_block.get_or_init(|| {
            let totals = bytes.chunks(BLOCK).scan(0, |total, block| {
                *total += count(block);
                Some(*total)
            });
            std::iter::once(0).chain(totals).collect()
        });
        blocks[offset / BLOCK] + count(&bytes[offset / BLOCK * BLOCK..offset])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place_of(needle: &str, text: &str) -> Place {
        let start = text.find(needle).unwrap();
        Source::new("g".into(), text.into()).place(Span::new(start, start + needle.len()))
    }

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let place = place_of("x", "a\r\nb\rc\né x\r\nd");
        assert_eq!((place.line, place.column), (4, 3));
        assert_eq!(place.excerpt, "é x");
    }

    #[test]
    fn lines_are_the_same_in_any_order() {
        let source = Source::new("g".into(), "a\r\nb\n\n\nc d\re".into());
        let offsets = || (0..13).chain([3, 3, 12, 0, 7, 6]);
        let one_by_one = offsets().map(|offset| source.line(offset));
        assert!(source.lines(offsets()).eq(one_by_one));
    }

    #[test]
    fn a_long_line_is_windowed_and_keeps_its_column() {
        let place = place_of("here", &format!("\n{0}here{0}", "é".repeat(9000)));
        assert_eq!((place.line, place.column), (2, 9001));
        assert!(place.excerpt.len() <= MAX_EXCERPT_LENGTH + 2 * ELLIPSIS.len());
        assert_eq!(&place.excerpt[place.highlight.clone()], "here");
        let diagnostic = crate::Diagnostic::error("bad").at(place);
        assert!(diagnostic.render(false).contains("g:2:9001\n"));
        assert!(diagnostic.render(true).contains("g:2:9001\n"));
    }

    #[test]
    fn any_span_has_a_place_that_renders() {
        let source = Source::new("g".into(), "é\r\n\n\t一\u{1b}".into());
        for (start, end) in (0..14).flat_map(|start| (0..14).map(move |end| (start, end))) {
            let place = source.place(Span { start, end });
            let origin = place.to_string();
            let shown = crate::Diagnostic::error("bad").at(place).to_string();
            assert!(shown.contains(&origin) && !shown.contains('\u{1b}'));
        }
    }
}
