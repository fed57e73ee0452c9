//! The decoded text of one grammar document, and the way from a byte span to a line and column.

use crate::diagnostic::Place;

/// A range of bytes in a [`Source`]'s text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Source {
    /// The path or URI that diagnostics show.
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn place(&self, span: Span) -> Place {
        todo!("{span:?}")
    }

    /// The line, from 1, that holds a byte. It is called once per tag, so it must be quick.
    pub fn line(&self, offset: u32) -> u32 {
        todo!("{offset}")
    }
}
