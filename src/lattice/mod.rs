//! Recogniser output: one lattice type, and a reader for each format.
//!
//! Bytes flow from `input` through `sniff` to `stream`, which cuts them into records with the help
//! of `archive`. A parser in `formats` turns a record into a `draft`, which is checked and sorted
//! into a [`Lattice`].

mod archive;
mod builder;
mod draft;
mod error;
mod format;
mod formats;
mod graph;
mod input;
mod numbering;
mod reader;
mod scan;
mod sniff;
mod stream;
mod symbols;
mod text;
mod vocabulary;

pub use builder::LatticeBuilder;
pub use error::LatticeError;
pub use format::LatticeFormat;
pub use graph::Lattice;
pub(crate) use graph::{Link, NO_WORD};
pub use reader::{LatticeReader, Lattices, UnparsedLattice};
pub use symbols::SymbolTable;
pub use text::TextLines;
pub(crate) use vocabulary::is_mark;
