//! The cost of tags.

fn main() {}
