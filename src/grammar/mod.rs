//! The one representation of a grammar that every form is read into.

mod arena;
mod ir;

pub(crate) use arena::{Arena, Mark};
pub(crate) use ir::*;
pub use ir::{Form, Mode};
