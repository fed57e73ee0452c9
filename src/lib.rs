//! Compiles speech grammars (SRGS XML and ABNF, JSGF) to weighted finite-state transducers, and
//! interprets text and recogniser lattices with them.
//!
//! ```
//! use gramfst::{Compiler, Grammar};
//!
//! let source = r#"#ABNF 1.0;
//!     language en-GB; root $lamp; tag-format <semantics/1.0>;
//!     $lamp = lamp (on {out.lit = true} | off {out.lit = false});"#;
//! let compiled = Compiler::new().compile_str("lamp.gram", source)?;
//!
//! // Ahead of time, `compiled.save(path)`; in production, `Grammar::load(path)`.
//! let grammar = Grammar::from_bytes(compiled.as_bytes())?;
//! let result = grammar.parse("Lamp on!");
//! assert_eq!(result.value().unwrap().json(), r#"{"lit":true}"#);
//! # Ok::<(), gramfst::Error>(())
//! ```
//!
//! - [`Compiler`] makes a [`Grammar`] from a source, and has the authors' tools.
//! - [`Decoder`] adds [`DecodeOptions`] to a grammar, and gives a [`Recognition`] for each utterance.
//! - [`LatticeReader`] reads recognisers' files, and [`LatticeBuilder`] makes a [`Lattice`] in memory.
//! - [`Matcher`] follows an utterance as it arrives.

#![warn(missing_docs)]

mod accuracy;
mod api;
mod authoring;
mod builtin;
mod compile;
mod convert;
mod decode;
mod diagnostic;
mod error;
mod export;
mod flat;
mod generate;
mod grammar;
mod lattice;
mod link;
mod machine;
mod network;
mod output;
mod references;
mod replace;
mod result;
mod semantics;
mod source;
mod suggest;
mod syntax;
mod tags;
mod tree;
mod words;

pub use accuracy::{Accuracy, Tally};
pub use api::{Compiler, DecodeOptions, Decoder, Grammar, Info, Matcher, NextWords, Phrase};
pub use authoring::{CheckOptions, CheckReport, Conversion, Coverage, Example};
pub use compile::Weights;
pub use decode::{Distinct, Prefix};
pub use diagnostic::{Diagnostic, Place, Severity};
pub use error::{Error, ErrorKind};
pub use export::{Export, ExportFormat, ExportOptions};
pub use generate::Sentences;
pub use grammar::{Form, Mode};
pub use lattice::*;
pub use link::{FileResolver, Resolver};
pub use output::ResultFormat;
pub use references::read_references;
pub use result::{Interpretation, Parse, ParseItem, Recognition, Status, Value, Word};
pub use tags::TagFormat;

/// The default limit on the arcs of a compiled or an exported machine.
const DEFAULT_MAX_ARCS: u64 = 50_000_000;
