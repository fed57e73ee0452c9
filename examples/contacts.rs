//! One grammar shared by several threads, each with its own caller's contacts.
//!
//! Run it with `cargo run --example contacts`.

use gramfst::{Compiler, Error, Grammar, Phrase};

const DIALLER: &str = "#ABNF 1.0;
language en; root $dial; tag-format <semantics/1.0>;
$dial = (call | ring) $contact {out.number = rules.contact};
$contact = $VOID;";

/// Only the short list is compiled for each call. The dialler is shared, not copied.
fn serve(dialler: &Grammar, contacts: &[(&str, &str)], said: &str) -> Result<String, Error> {
    let phrases = contacts
        .iter()
        .map(|&(name, number)| Phrase::new(name).value(number));
    let contacts = Compiler::new().compile_phrases("contacts", phrases)?;
    let result = dialler.bind("contact", &contacts)?.parse(said);
    Ok(result
        .value()
        .map_or("no match".to_owned(), ToString::to_string))
}

fn main() -> Result<(), Error> {
    let dialler = Compiler::new()
        .slot("contact")
        .compile_str("dialler.gram", DIALLER)?;
    let callers: [&[(&str, &str)]; 3] = [
        &[("the office", "555-0101"), ("the dentist", "555-0102")],
        &[("the office", "555-0177")],
        &[("home", "555-0150")],
    ];
    let answers = std::thread::scope(|threads| {
        let calls =
            callers.map(|contacts| threads.spawn(|| serve(&dialler, contacts, "call the office")));
        calls.map(|call| call.join().expect("a call's thread panicked"))
    });
    for (answer, caller) in answers.into_iter().zip(1..) {
        println!("caller {caller} says \"call the office\": {}", answer?);
    }
    Ok(())
}
