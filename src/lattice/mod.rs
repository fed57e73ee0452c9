//! Recogniser output: one lattice type, and a reader for each format.

mod graph;

pub use graph::Lattice;
pub(crate) use graph::{Link, NO_WORD, Scales};
