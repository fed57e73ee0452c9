//! Decoding the output of a CTC acoustic model (A. Graves and others, "Connectionist temporal
//! classification", 2006).
//!
//! `frame` turns each row of a matrix into costs. `beam` passes hypotheses along a `graph` of tokens,
//! which is made from the network only as far as it is visited. `active` prunes them, and `history`
//! keeps the few best sentences behind each. `results` gives the sentences that reach the end to the word
//! search, so parses, ties, precedence and tags are the same as for any other input.

mod active;
mod alphabet;
mod beam;
mod closure;
mod confidence;
mod contradiction;
mod frame;
mod free_path;
mod graph;
mod history;
mod limits;
mod model;
mod pool;
mod results;
mod stream;
mod telling_words;
mod vocabulary;

pub(crate) use model::{Context, Model};
pub(crate) use stream::{Failure, SpareGraphs, Stream, free_text, recognise_matrix};
