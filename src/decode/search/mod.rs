//! The Viterbi search of a network along an input, with calls shared as in Earley's parser
//! (J. Earley, "An efficient context-free parsing algorithm", 1970).
//!
//! The search knows words and calls, but not how the input is compared with a word. That is the job
//! of a [`Matching`](super::matching::Matching), which drives it from node to node.

mod chart;
mod closure;
mod depth;
mod frames;
mod hypothesis;
mod index;
mod path;
mod pruning;
mod request;
mod ties;
mod viterbi;
mod walk;

pub(super) use chart::Chart;
pub(super) use depth::{Ending, first_too_deep};
pub(super) use frames::{Caller, Exit, Unit};
pub(super) use hypothesis::{Backpointer, FrameId, HypothesisId, Point, Rank, Score};
pub(super) use path::{Path, PathWord};
pub(super) use request::Request;
pub(super) use viterbi::{Search, word_bit};
pub(super) use walk::{Walk, walk};
