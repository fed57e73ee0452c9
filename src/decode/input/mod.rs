//! An utterance in a grammar's terms.
//!
//! `split` makes the pieces of a word as it is written. For the readings, `heard` makes a graph of the
//! recogniser's words, `readings` lays the other readings beside them, and `links` looks all of them up.

mod graph;
mod heard;
mod lattice;
mod lexicon;
mod links;
mod plain;
mod readings;
mod sieve;
mod split;
mod utterance;
mod word_graph;

pub(super) use graph::{Arrivals, LinkId, NodeId, PieceId};
pub(crate) use graph::{Input, Origin};
pub(super) use heard::Context;
pub(super) use lattice::is_plain_word_graph;
pub(crate) use links::Unknown;
pub(super) use links::{Extent, Unfinished};
pub(crate) use utterance::Utterance;
