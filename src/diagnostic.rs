//! Errors and warnings about grammar sources, each with its place.

use std::fmt;

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The grammar compiles, but perhaps not to what its author meant.
    Warning,
    /// The grammar does not compile.
    Error,
}

/// A position in a source file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file's path or URI, as it was given.
    pub file: String,
    /// The line, from 1.
    pub line: u32,
    /// The column in characters, from 1.
    pub column: u32,
    /// The source line, cut to a window around the column when it is very long.
    pub(crate) excerpt: String,
    /// The bytes of `excerpt` to underline.
    pub(crate) highlight: std::ops::Range<usize>,
}

/// One error or warning. `Display` gives the message with its source line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether this stops the compilation.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// Where it is wrong. A file that cannot be read has no place.
    pub place: Option<Place>,
    /// The mend, where one is known.
    pub help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            place: None,
            help: None,
        }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(message)
        }
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.place = Some(place);
        self
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// The text of `Display`, with terminal colours if `colour` is set.
    pub fn render(&self, colour: bool) -> String {
        todo!("{colour}")
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}
