//! The types through which callers drive the stages.

mod compiler;
mod decoder;
mod grammar;
mod info;
mod matcher;
mod options;

pub(crate) use compiler::{Compilation, Located};
pub use compiler::{Compiler, Phrase};
pub use decoder::Decoder;
pub use grammar::Grammar;
pub use info::Info;
pub use matcher::{Matcher, NextWords};
pub use options::DecodeOptions;
