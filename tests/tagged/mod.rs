//! What the tests of tags share. Each test file uses a part of it.
#![allow(dead_code)]

use gramfst::{Compiler, Grammar, Status};

use crate::common::{Folder, assert_contains, compile, value};

/// An ABNF source whose root is `$r`, with no declaration if `format` is empty. The body starts on line 3.
pub fn source(format: &str, body: &str) -> String {
    let declaration = if format.is_empty() {
        String::new()
    } else {
        format!("tag-format <{format}>;")
    };
    format!("#ABNF 1.0 UTF-8;\nlanguage en; root $r; {declaration}\n{body}\n")
}

#[track_caller]
pub fn declared(format: &str, body: &str) -> Grammar {
    compile(&Compiler::new(), &source(format, body))
}

/// A rule that matches `x` and runs one tag, whose text starts in column 11.
pub fn one_tag(tag: &str) -> String {
    format!("$r = x {{!{{{tag}}}!}};")
}

/// A grammar that can refer to `$<lib.gram>`.
#[track_caller]
pub fn with_library(main: &str, library: &str) -> Grammar {
    let folder = Folder::new();
    folder.write("lib.gram", library);
    Grammar::open(folder.write("g.gram", main)).unwrap()
}

/// Checks each text's value, as JSON, from the grammar and from its compiled form.
#[track_caller]
pub fn gives(grammar: &Grammar, cases: &[(&str, &str)]) {
    let reloaded = Grammar::from_bytes(grammar.as_bytes()).unwrap();
    for (text, json) in cases {
        assert_eq!(value(grammar, text), *json, "{text:?}");
        assert_eq!(value(&reloaded, text), *json, "{text:?}, reloaded");
    }
}

#[track_caller]
pub fn fails(grammar: &Grammar, text: &str, needles: &[&str]) {
    let result = grammar.parse(text);
    assert_eq!(result.status, Status::Error, "{result:?}");
    assert_contains(&result.error.unwrap(), needles);
}

/// Checks the value that each tag gives when it stands alone.
#[track_caller]
pub fn tags_give(grammar_of: impl Fn(&str) -> Grammar, cases: &[(&str, &str)]) {
    for (tag, json) in cases {
        assert_eq!(value(&grammar_of(&one_tag(tag)), "x"), *json, "{tag}");
    }
}

/// The line and column of each error.
#[track_caller]
pub fn error_places(compiler: &Compiler, source: &str) -> Vec<(u32, u32)> {
    let error = compiler.compile_str("g", source).expect_err(source);
    let errors = error
        .diagnostics()
        .iter()
        .filter(|found| found.severity == gramfst::Severity::Error);
    errors
        .filter_map(|found| found.place.as_ref())
        .map(|place| (place.line, place.column))
        .collect()
}
