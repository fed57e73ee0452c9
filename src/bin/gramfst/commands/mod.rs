//! A file for each command.

pub mod check;
pub mod compile;
pub mod completions;
pub mod compose;
pub mod convert;
pub mod decode;
pub mod export;
pub mod generate;
pub mod info;
pub mod parse;
pub mod score;
pub mod test;
