//! From a logical parse to its meaning.
//!
//! There are three ways, each giving what the last would. A parse whose tags are all data needs no
//! engine (`data`). Ordinary scripts run precompiled in a frozen context that the thread keeps
//! (`reused`). Anything else, and anything that fails there, gets a context of its own (`fresh`).

mod data;
mod declarations;
mod failure;
mod fresh;
mod json;
mod proof;
mod reused;
mod support;
#[cfg(test)]
mod tests;
mod walk;
mod xml;
mod xml_text;

use std::time::Duration;

pub(crate) use xml_text::escape_xml;

use crate::tree::Item;

#[derive(Clone, Copy, Debug)]
pub(crate) struct EvaluateOptions {
    /// `--tag-time-limit`, in seconds on the command line.
    pub time_limit: Duration,
    /// `--tag-memory-limit`, in bytes.
    pub memory_limit: usize,
    /// Whether to write the XML of SISR section 7 too.
    pub xml: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Meaning {
    /// As `JSON.stringify` gives it, and `null` for undefined.
    pub json: String,
    /// The fragment on one line, or why the value cannot be XML. Present when asked for.
    pub xml: Option<Result<String, String>>,
}

/// Runs the tags of a parse on this thread's engine. `score` is what `meta.x.score` reads.
/// An error names the failing tag's file, line and rule.
pub(crate) fn evaluate(
    parse: &[Item<'_>],
    score: f64,
    options: &EvaluateOptions,
) -> Result<Meaning, String> {
    if let Some(meaning) = data::evaluate(parse, options) {
        return Ok(meaning);
    }
    let outline = walk::Outline::of(parse);
    reused::evaluate(&outline, score, options)
        .unwrap_or_else(|spent| fresh::evaluate(&outline, score, options, spent))
}
