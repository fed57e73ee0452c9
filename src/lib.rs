//! Speech grammars as weighted transducers.

mod builtin;
mod convert;
mod diagnostic;
mod grammar;
mod lattice;
mod link;
mod semantics;
mod source;
mod syntax;
mod tags;
mod tree;

pub use diagnostic::{Diagnostic, Place, Severity};
pub use grammar::{Form, Mode};
pub use lattice::*;
pub use link::{FileResolver, Resolver};
pub use tags::TagFormat;
