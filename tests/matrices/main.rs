//! Decoding the output of CTC models.

mod alignments;
#[path = "../common/mod.rs"]
mod common;
mod files;
mod model;
mod reuse;
mod search;
mod streams;
