//! Compiles the grammar ahead of time, so that a mistake in it fails the build.

use std::path::PathBuf;

fn main() {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    let grammar = gramfst::Grammar::open("../../fixtures/cafe.grxml")
        .unwrap_or_else(|error| panic!("\n{error}"));
    for source in grammar.sources() {
        println!("cargo::rerun-if-changed={}", source.display());
    }
    grammar
        .save(out.join("cafe.gfst"))
        .unwrap_or_else(|error| panic!("{error}"));
}
