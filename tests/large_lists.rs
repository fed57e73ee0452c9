//! What the compiler does for the sake of long lists changes nothing in them.

use std::collections::BTreeMap;
use std::process::Command;

use gramfst::Compiler;

/// Phrases of one to five words, many of which differ only after their eighth byte or third word.
fn phrases(count: usize) -> BTreeMap<String, usize> {
    let words = [
        "an",
        "ann",
        "Anna",
        "annabell",
        "annabella",
        "annabelle",
        "Annabellas",
        "annabellé",
        "\"de la\"",
        "x",
    ];
    let mut random = fastrand::Rng::with_seed(5);
    let mut phrases = BTreeMap::new();
    while phrases.len() < count {
        let phrase = (0..random.usize(1..=5)).map(|_| words[random.usize(..words.len())]);
        let number = phrases.len();
        phrases
            .entry(phrase.collect::<Vec<_>>().join(" "))
            .or_insert(number);
    }
    phrases
}

fn source(phrases: &BTreeMap<String, usize>) -> String {
    let alternatives = phrases
        .iter()
        .map(|(phrase, number)| format!("({phrase}) {{{number}}}"));
    let alternatives = alternatives.collect::<Vec<_>>().join("\n| ");
    format!("#JSGF V1.0;\ngrammar list;\npublic <list> = {alternatives};\n")
}

#[test]
fn phrases_that_begin_alike_keep_their_own_values() {
    let phrases = phrases(2_000);
    let grammar = Compiler::new()
        .compile_str("list.gram", &source(&phrases))
        .unwrap();
    for (phrase, number) in &phrases {
        let result = grammar.parse(&phrase.replace('"', ""));
        assert_eq!(
            result.value().unwrap().json(),
            format!("\"{number}\""),
            "{phrase}"
        );
    }
}

#[test]
fn the_program_compiles_a_large_source_to_the_library_s_bytes() {
    let source = source(&phrases(12_000));
    assert!(
        source.len() > 450_000,
        "the heap is prepared only for a large source"
    );
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("list.gram");
    std::fs::write(&path, &source).unwrap();
    let mut program = Command::new(env!("CARGO_BIN_EXE_gramfst"));
    assert!(
        program
            .arg("compile")
            .arg(&path)
            .status()
            .unwrap()
            .success()
    );
    let grammar = Compiler::new().compile_str("list.gram", &source).unwrap();
    assert!(std::fs::read(path.with_extension("gfst")).unwrap() == grammar.as_bytes());
}
