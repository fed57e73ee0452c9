//! The runtime: composes an utterance with the active grammars, and interprets the best paths.
//!
//! `input` makes a graph of the utterance, a `matching` drives the `search` along it, `nbest` and
//! `prefix` read the finished search, and `interpret` turns a path into a result.

mod batch;
mod confidence;
pub(crate) mod ctc;
mod fuzzy;
mod halt;
mod id;
mod incremental;
mod input;
mod interpret;
mod lane;
mod matching;
mod nbest;
mod prefix;
mod queries;
mod recognise;
mod search;
mod settings;
mod spellings;
mod spot;
mod why;

pub(crate) use batch::recognise_texts;
pub(crate) use incremental::Incremental;
pub(crate) use input::{Input, Origin, Unknown, Utterance};
#[cfg(test)]
pub(crate) use matching::sound_costs;
#[cfg(test)]
pub(crate) use queries::best_outputs;
pub(crate) use queries::{Ambiguity, ambiguity, interpretation, spell, trace};
pub(crate) use recognise::{recognise, too_many_states};
pub use settings::Distinct;
pub(crate) use settings::{Settings, Weighing};
