//! Word lists, as people and spreadsheets save them.

mod common;

use common::{assert_close, assert_contains, assert_language, best, seeded, value, warnings};
use gramfst::{Compiler, Grammar, Phrase, TagFormat};
use proptest::prelude::*;

#[track_caller]
fn list(name: &str, content: impl AsRef<[u8]>) -> Grammar {
    let compiled = Compiler::new().compile_bytes(name, content.as_ref());
    compiled.unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn refusal(content: &str) -> String {
    let compiled = Compiler::new().compile_str("l.csv", content);
    compiled.expect_err("it compiled").to_string()
}

#[test]
fn a_text_list_has_a_phrase_a_line() {
    let grammar = list(
        "l.TXT",
        "<unk>\r\n\r\n  Front   Desk \r\nroot beer\r\n\"a\", b|c",
    );
    assert_eq!(value(&grammar, "front desk"), r#""Front Desk""#);
    assert_eq!(best(&grammar, "root beer").rule, "list");
    assert_language(&grammar, &["\"a\", b|c"], &["", "front", "c"]);
    assert_eq!(warnings(&grammar), "");
}

#[test]
fn content_outranks_the_name_of_a_list() {
    assert_language(&list("l.txt", "public <s> = a | b;"), &["b"], &[]);
    let unnamed = Compiler::new().compile_str("l.dat", "front desk\n");
    assert_contains(&unnamed.unwrap_err().to_string(), &["l.dat:1:1", "`.txt`"]);
}

#[test]
fn every_way_to_save_a_table_gives_the_same_list() {
    let plain = "café,007,1.5\n\"sales, north\",2,0.5\n";
    let utf_16 = format!("\u{feff}{plain}");
    let utf_16: Vec<u8> = utf_16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let saved: [(&str, &[u8]); 11] = [
        ("l.csv", plain.as_bytes()),
        ("l.csv", &utf_16),
        ("l.csv", b"caf\xe9,007,1.5\r\"sales, north\",2,0.5"),
        ("l.csv", "café;007;1,5\r\nsales, north;2;0,5\r\n".as_bytes()),
        (
            "l.csv",
            "sep=|\ncafé|007|1.5\nsales, north|2|0.5\n".as_bytes(),
        ),
        (
            "l.csv",
            "café\t007\t75%\nsales, north\t2\t25 %\n".as_bytes(),
        ),
        (
            "l.tsv",
            "café\t007\t1,5\t\nsales, north\t2\t0,5\t\n".as_bytes(),
        ),
        (
            "l.csv",
            "\u{feff}PHRASE, Value ,weight\n,,\n café , 007 ,3\n\n\"sales, north\",2,".as_bytes(),
        ),
        (
            "l.csv",
            "weight;phrase;value\n3;café;007\n1;sales, north;2\n".as_bytes(),
        ),
        (
            "l.csv",
            "phrase,value,weight\ncafé,007,3\nphrase,value,weight\n\"sales, north\",2,1".as_bytes(),
        ),
        (
            "l.csv",
            "Desks,,\n\nphrase,value,weight,note\ncafé,007,3,x\n\"sales, north\",2,1".as_bytes(),
        ),
    ];
    for (name, content) in saved {
        let grammar = list(name, content);
        assert_eq!(value(&grammar, "café"), r#""007""#);
        assert_eq!(value(&grammar, "sales, north"), r#""2""#);
        assert_close(best(&grammar, "café").cost, -0.75f64.ln());
        assert_language(&grammar, &[], &["phrase", "desks", ""]);
    }
}

#[test]
fn a_row_without_a_value_is_its_own_value() {
    let grammar = list("l.csv", "phrase\nKitchen\n");
    assert_eq!(value(&grammar, "kitchen"), r#""Kitchen""#);
    assert_eq!(
        value(&list("l.csv", "Hall,,2\nshed,1"), "hall"),
        r#""Hall""#
    );
}

#[test]
fn what_is_left_out_or_in_doubt_gets_a_warning() {
    for (name, content, needle) in [
        ("l.csv", "Desks\nphrase,value\na,1", "above the header"),
        ("l.csv", "phrase,owner\na,b", "`owner` is not read"),
        ("l.csv", "sales, north;1\nsales, south;2", "unclear"),
        ("l.csv", "a;1;1.500", "thousands"),
        ("l.csv", "Desks\na,x\nb,y", "looks like a title"),
        ("l.csv", "name,number\na,1\nb,2", "or a header"),
        ("l.csv", "Desks\nMay\na,x\nb,y\nc,z", "looks like a title"),
        ("l.tsv", "a;1\nb;2", "`.csv`"),
        ("l.txt", "a\t1", "`.tsv`"),
        ("l.txt", "\n", "no phrases"),
    ] {
        assert_contains(&warnings(&list(name, content)), &[needle]);
    }
}

#[test]
fn a_faulty_row_is_refused_with_its_line_and_cause() {
    for (row, cause) in [
        ("b,2,heavy", "not a weight"),
        ("b,2,-1", "not a weight"),
        ("b,2,NaN", "not a weight"),
        ("b,2,\"1,500\"", "thousands"),
        ("sales, north,2,1", "4 cells"),
        (",2", "no phrase"),
        ("\"b,2\nc,3", "never closed"),
        ("\"b,2\n\"c\",3\n\"d,4", "never closed"),
    ] {
        assert_contains(&refusal(&format!("a,1,1\n{row}\n")), &["l.csv:2:1", cause]);
    }
}

#[test]
fn a_value_is_never_run_whatever_the_tag_format() {
    let compiler = Compiler::new().tag_format(TagFormat::Sisr);
    let grammar = compiler.compile_str("l.csv", "a,out=1+1").unwrap();
    assert_eq!(value(&grammar, "a"), r#""out=1+1""#);
}

#[test]
fn phrases_in_memory_are_checked_too() {
    let compile = |phrases: Vec<Phrase>| Compiler::new().compile_phrases("contacts", phrases);
    assert_language(&compile(Vec::new()).unwrap(), &[], &["", "a"]);
    for faulty in [Phrase::new(" "), Phrase::new("b").weight(f64::NAN)] {
        let error = compile(vec!["a".into(), faulty]).unwrap_err();
        assert_contains(&error.to_string(), &["contacts:2:1"]);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_value_comes_back_unchanged(text in "[ \t\n\r\0\\\\\"'{}a-cun0\u{a0}\u{2028}\u{feff}😀]{0,6}") {
        let phrases = [Phrase::new("a").value(&text)];
        let grammar = Compiler::new().strict(true).compile_phrases("l", phrases).unwrap();
        prop_assert_eq!(serde_json::from_str::<String>(&value(&grammar, "a")).unwrap(), text);
    }
}

#[test]
fn rows_that_look_like_declarations_and_headers_with_other_names() {
    for (table, phrase) in [
        ("language arts;7\nmaths;8\n", "language arts"),
        ("Name,Phone,Weight\nAda,7,2\n", "ada"),
    ] {
        let grammar = gramfst::Compiler::new()
            .compile_bytes("list.csv", table)
            .unwrap();
        assert_eq!(common::value(&grammar, phrase), r#""7""#);
    }
}
