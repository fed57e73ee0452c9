//! `parse_each` takes texts through its stages in groups, and must answer as `parse` does.

mod common;

use common::{abnf, abnf_source, compile, decoder};
use fastrand::Rng;
use gramfst::{Compiler, DecodeOptions, Grammar, Status};

const WORDS: [&str; 9] = [
    "call", "Call", "ann", "Ann", "lee", "2", "two", "josé", "zed",
];
const PHRASES: &str =
    "Ann {out=1} | Ann Lee {out=2} | Lee 2 {out='x'} | José | zed zed {SWI.SWI_disallow=1}";

/// Most are in the grammars below, and the rest are near them.
fn texts() -> Vec<String> {
    let mut random = Rng::with_seed(1);
    let listed = [
        "Ann Lee", "ann lee", "lee 2", "lee two", "José", "zed zed", "Ann",
    ];
    let mut text = || match random.u8(..10) {
        0 => (0..random.u8(..4))
            .map(|_| WORDS[random.usize(..WORDS.len())].to_owned() + " ")
            .collect(),
        1 => format!("Call,\t{}.", listed[random.usize(..listed.len())]),
        2 => format!(" call{}Ann  Lee ", " ".repeat(random.usize(1..2000))),
        _ => format!("call {}", listed[random.usize(..listed.len())]),
    };
    (0..150).map(|_| text()).collect()
}

fn grammars() -> Vec<Grammar> {
    let list = format!("$r = {PHRASES};");
    let exact = |source: &str| compile(&Compiler::new().case_sensitive(true), &abnf_source(source));
    let host = compile(
        &Compiler::new().slot("name"),
        &abnf_source("$r = call $name; $name = nobody;"),
    );
    let whole = format!("$r = call ({PHRASES});");
    vec![
        abnf(&whole),
        exact(&whole),
        abnf(&format!("$r = [please] call [$GARBAGE] ({PHRASES});")),
        host.bind("name", &abnf(&list)).unwrap(),
        host.bind("name", &exact(&list)).unwrap(),
    ]
}

#[test]
fn a_batch_gets_the_results_of_single_calls() {
    let texts = texts();
    let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
    let new = DecodeOptions::new;
    for grammar in grammars() {
        for options in [
            new(),
            (new().show_parse(true).show_words(true))
                .show_heard(true)
                .show_why(true),
            new().max_edits(1).min_confidence(1.0),
            new().fuzzy(true).grammar_scale(0.5),
            new().nbest(2),
            new().prefix(true),
            new().spot(true),
            new().with(&abnf("$r = call zed zed;")),
            new().max_states(3),
        ] {
            let (decoder, mut results) = (decoder(&grammar, options), Vec::new());
            decoder.parse_each(&texts, |index, result| results.push((index, result)));
            assert_eq!(results.len(), texts.len());
            for ((index, text), found) in texts.iter().enumerate().zip(results) {
                assert_eq!(found, (index, decoder.parse(text)), "{text:?}");
            }
        }
        let is_match = |text: &&&str| grammar.parse(text).status == Status::Match;
        assert!(texts.iter().filter(is_match).count() > 30);
    }
}

/// A tab keeps a text from the reader of plain text, and changes nothing else.
#[test]
fn plain_text_is_read_as_any_other() {
    for grammar in grammars() {
        let decoder = decoder(
            &grammar,
            DecodeOptions::new().show_words(true).show_heard(true),
        );
        for text in texts() {
            assert_eq!(decoder.parse(&text), decoder.parse(&format!("{text}\t")));
        }
    }
}
