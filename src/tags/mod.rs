//! Tags at compile time: which format they are in, whether they are sound, and how each will run.

use crate::diagnostic::Diagnostic;
use crate::grammar::Document;

/// The language in which a grammar's tags are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TagFormat {
    /// SISR 1.0 scripts.
    Sisr,
    /// SISR 1.0 string literals.
    Literals,
    /// The assignment language of the 2001 draft of SISR.
    Sisr2001,
    /// ECMAScript with `$` names, as Microsoft and LumenVox read it.
    Dollar,
    /// ECMAScript with bare keys, as Nuance reads it.
    Swi,
    /// Tags are listed but not run.
    None,
}

/// One document's tags, ready to be stored.
#[derive(Debug)]
pub(crate) struct Prepared {
    pub format: TagFormat,
    /// Stored with the document for the evaluator.
    pub flags: u32,
    /// For each of the document's tags, a byte that tells the evaluator how to run it.
    pub classes: Vec<u8>,
    /// The JavaScript of those tags that do not run as written, by ascending tag index.
    pub code: Vec<(u32, String)>,
}

/// `chosen` is the `--tag-format` option.
pub(crate) fn prepare(
    _document: &Document,
    _chosen: Option<TagFormat>,
    _strict: bool,
    _diagnostics: &mut Vec<Diagnostic>,
) -> Prepared {
    todo!()
}
