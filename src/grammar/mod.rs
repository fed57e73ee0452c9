//! The one representation of a grammar that every form is read into.

mod ir;

pub(crate) use ir::*;
pub use ir::{Form, Mode};
