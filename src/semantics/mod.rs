//! From a logical parse to its meaning.
//!
//! There are three evaluators, which give the same values. A parse whose tags are all data needs no
//! engine (`data`). Ordinary scripts run precompiled in a frozen context that the thread keeps
//! (`reused`). Anything else, and anything that fails there, gets a context of its own (`fresh`).

mod clock;
mod data;
#[cfg(feature = "scripts")]
pub(crate) mod engine;
pub(crate) mod meaning;
mod score;
pub(crate) mod script;
#[cfg(test)]
mod tests;
mod xml_text;

pub(crate) use clock::TagClock;
pub(crate) use score::may_read_score;
pub(crate) use xml_text::escape_xml;

use crate::machine::parse_tree::Item;
use meaning::{EvaluateOptions, Heard, Meaning};

/// Runs the tags of a parse on this thread's engine. `score` is what `meta.x.score` reads.
/// There is no meaning if a tag refuses the parse. An error names the failing tag's file, line and rule.
pub(crate) fn evaluate(
    parse: &[Item<'_>],
    score: f64,
    heard: &dyn Fn() -> Heard,
    options: &EvaluateOptions,
) -> Result<Option<Meaning>, String> {
    match data::evaluate(parse, options) {
        Some(meaning) => Ok(Some(meaning)),
        None => run_scripts(parse, score, heard, options),
    }
}

#[cfg(not(feature = "scripts"))]
fn run_scripts(
    parse: &[Item<'_>],
    _: f64,
    _: &dyn Fn() -> Heard,
    _: &EvaluateOptions,
) -> Result<Option<Meaning>, String> {
    let file = match parse.first() {
        Some(Item::Enter(rule)) => &rule.scope.file,
        _ => "the grammar",
    };
    Err(format!(
        "{file} has tags that are scripts, and gramfst was built without its `scripts` feature"
    ))
}

#[cfg(feature = "scripts")]
fn run_scripts(
    parse: &[Item<'_>],
    score: f64,
    heard: &dyn Fn() -> Heard,
    options: &EvaluateOptions,
) -> Result<Option<Meaning>, String> {
    use engine::{fresh, outline::Outline, reused};

    TagClock::charge(|spent| {
        // Starting an engine only to stop it would cost milliseconds for each further parse.
        if spent > options.time_limit {
            return Err(engine::out_of_time(options));
        }
        let mut outline = Outline::of(parse);
        outline.hear(heard);
        reused::evaluate(&outline, score, options, spent)
            .unwrap_or_else(|tried| fresh::evaluate(&outline, score, options, spent + tried))
    })
}
