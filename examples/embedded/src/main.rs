//! A program that carries its compiled grammar, and so reads no file. `build.rs` compiles it.
//!
//! Run it with `cargo run -p embedded`.

use gramfst::{Error, Grammar};

static CAFE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/cafe.gfst"));

fn main() -> Result<(), Error> {
    let grammar = Grammar::from_static(CAFE)?;
    let said = std::env::args()
        .nth(1)
        .unwrap_or_else(|| "two large teas to go".to_owned());
    match grammar.parse(&said).value() {
        Some(order) => println!("{order}"),
        None => println!("that is not an order"),
    }
    Ok(())
}
