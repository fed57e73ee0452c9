//! The vendors' dialects, and the choice of a format.

mod common;
mod tagged;

use common::*;
use gramfst::{Compiler, Grammar, TagFormat};
use tagged::*;

fn dollar(body: &str) -> Grammar {
    declared("semantics-ms/1.0", body)
}

fn swi(body: &str) -> Grammar {
    declared("swi-semantics/1.0", body)
}

/// Checks the grammar as written, and with a header that sends its scripts to a fresh context.
#[track_caller]
fn check(grammar_of: fn(&str) -> Grammar, body: &str, cases: &[(&str, &str)]) {
    gives(&grammar_of(body), cases);
    gives(&grammar_of(&format!("{{this}}; {body}")), cases);
}

#[test]
fn formats_have_names() {
    for name in ["sisr", "literals", "sisr-2001", "dollar", "swi", "none"] {
        assert_eq!(name.parse::<TagFormat>().map(TagFormat::name), Ok(name));
    }
    assert_contains(
        &"js".parse::<TagFormat>().unwrap_err(),
        &["`js`", "sisr-2001"],
    );
}

#[test]
fn each_declaration_selects_its_format_without_a_warning() {
    for (declaration, tag, json) in [
        ("semantics/1.0", "out = 1", "1"),
        ("semantics/1.0.2006", "out = 1", "1"),
        ("semantics/1.0-literals", "out = 1", r#""out = 1""#),
        ("semantics/1.0.2006-literals", "$ = 1", r#""$ = 1""#),
        ("semantics-ms/1.0", "$ = 1", "1"),
        ("lumenvox/1.0", "$.a = 1", r#"{"a":1}"#),
        ("swi-semantics/1.0", "A = 1", r#"{"A":1}"#),
    ] {
        let grammar = declared(declaration, &one_tag(tag));
        gives(&grammar, &[("x", json)]);
        assert_eq!(warnings(&grammar), "");
    }
}

#[test]
fn unknown_formats_list_tags_and_assign_by_default() {
    let grammar = declared("urn:ours", "$r = go $a {((}; $a = far {))};");
    assert_contains(&warnings(&grammar), &["urn:ours", "g.gram:2:"]);
    gives(&grammar, &[("go far", r#""far""#)]);
    assert_eq!(best(&grammar, "go far").tags.unwrap(), ["))", "(("]);
}

#[test]
fn the_option_overrides_all_but_builtins() {
    let grammar = compile(
        &Compiler::new().tag_format(TagFormat::Literals),
        &abnf_source("$r = x {out = 1} | $<builtin:grammar/boolean>;"),
    );
    gives(&grammar, &[("x", r#""out = 1""#), ("yes", "true")]);
    assert_eq!(warnings(&grammar), "");
}

#[test]
fn dollar_names() {
    let rules = "$a = Fair Isle {$.code = 'FI'}; $b = two {$ = 2};";
    let body = format!(
        "$r = $a $b {{$ = [$a.code, $$, $a$.text, $$$.text, $b$.score, typeof $none, '$a', rules.b]}}; {rules}"
    );
    check(
        dollar,
        &body,
        &[(
            "fair isle two",
            r#"["FI",2,"Fair Isle","two",1,"undefined","$a",2]"#,
        )],
    );
    check(
        dollar,
        "$r = {$ = ''; var $gap = '-'} ($d {$ += $$ + $gap})<1->; $d = one {'1'} | two {2};",
        &[("two one", r#""2-1-""#)],
    );
    check(
        dollar,
        "$r = {$a = 'none'} [$a] x {$.a = $a; out.b = 1}; $a = a;",
        &[("x", r#"{"a":"none","b":1}"#)],
    );
    fails(&dollar(&one_tag("stray = 1")), "x", &["not declared"]);
}

#[test]
fn an_object_with_only_value_stands_for_it() {
    let rules = "$a = one {$._value = 1} | word | pair {$._value = [1, 2]};";
    check(
        dollar,
        &format!("$r = $a {{$ = [$a, $a._value]}}; {rules}"),
        &[
            ("one", "[1,1]"),
            ("word", r#"["word","word"]"#),
            ("pair", "[[1,2],[1,2]]"),
        ],
    );
    check(
        dollar,
        &format!("$r = $a $a {{$._value = $a + 1}}; {rules}"),
        &[("word one", "2")],
    );
    check(
        dollar,
        &one_tag("$.a = {b: {_value: {_value: 1}}}; $.c = {_value: 2, d: 3}"),
        &[("x", r#"{"a":{"b":1},"c":{"_value":2,"d":3}}"#)],
    );
    let passed_on = source("lumenvox/1.0", "$r = $<lib.gram>;");
    gives(
        &with_library(
            &passed_on,
            &source("lumenvox/1.0", &one_tag("$._value = [1]")),
        ),
        &[("x", "[1]")],
    );
    let kept = abnf_source("$r = $<lib.gram> {!{out = [rules.r, {_value: 2}]}!};");
    gives(
        &with_library(
            &kept,
            &source("lumenvox/1.0", &one_tag("$.a = {_value: 1}")),
        ),
        &[("x", r#"[{"a":1},{"_value":2}]"#)],
    );
}

#[test]
fn attributes_are_created_on_first_use() {
    check(
        dollar,
        &one_tag("$.a = {}; $.a._attributes.k = 1"),
        &[("x", r#"{"a":{"_attributes":{"k":1}}}"#)],
    );
    let body = one_tag("out.a = {}; out.a._attributes.k = 1");
    gives(&abnf(&body), &[("x", r#"{"a":{"_attributes":{"k":1}}}"#)]);
    assert_contains(&warnings(&abnf(&body)), &["_attributes", "g.gram:3:29"]);
    fails(
        &compile(&Compiler::new().strict(true), &abnf_source(&body)),
        "x",
        &["TypeError"],
    );
    tags_give(
        abnf,
        &[(
            "out = [typeof out._attributes, typeof ''._value]",
            r#"["undefined","undefined"]"#,
        )],
    );
}

#[test]
fn swi_bare_names_are_keys() {
    check(
        swi,
        "$r = x {A = 1; var local = A + 1} {B = local; Date = parseInt('7'); C = typeof UNSET};",
        &[("x", r#"{"A":1,"B":2,"Date":7,"C":"undefined"}"#)],
    );
    check(
        swi,
        "$r = ($d {V = V ? V + d.V : d.V})<1->; $d = one {V = '1'} | two {V = '2'};",
        &[("two one two", r#"{"V":"212"}"#)],
    );
    check(
        swi,
        "$r = [$d] x {HAS = d ? 1 : 0}; $d = d {V = 1};",
        &[("x", r#"{"HAS":0}"#), ("d x", r#"{"HAS":1}"#)],
    );
    check(
        swi,
        "{var RATE = 2}; $r = x {N = RATE} | y {out = 5} | $a; $a = z {K = 1};",
        &[("x", r#"{"N":2}"#), ("y", "5"), ("z", r#"{"K":1}"#)],
    );
}

#[test]
fn swi_supplies_literals_and_meanings() {
    let body = "$r = {ALL = SWI_literal} $a {L = a.SWI_literal; M = a.SWI_meaning; A = a; F = SWI_vars.floor || 0};
                $a = top deck | hold {SWI_meaning = 'H'};";
    check(
        swi,
        body,
        &[
            (
                "top deck",
                r#"{"ALL":"top deck","L":"top deck","M":"top deck","A":"top deck","F":0}"#,
            ),
            (
                "hold",
                r#"{"ALL":"hold","L":"hold","M":"H","A":{"SWI_meaning":"H"},"F":0}"#,
            ),
        ],
    );
    check(
        swi,
        "$r = ($H {H = H.SWI_literal.replace(/ /g, '')})<1-> {H += '!'}; $H = a b | c d;",
        &[("a b c d", r#"{"H":"cd!"}"#)],
    );
    check(
        swi,
        "$r = $<builtin:grammar/digits> {PIN = digits.MEANING};",
        &[("four two", r#"{"PIN":"42"}"#)],
    );
}

#[test]
fn an_undeclared_format_is_inferred_with_a_warning() {
    for (body, format, json) in [
        ("$r = x {out = 1};", "`sisr`", "1"),
        (
            "$r = $a {out.k = rules.a}; $a = x;",
            "`sisr`",
            r#"{"k":"x"}"#,
        ),
        (
            "$r = $a {k.j = $a}; $a = x {7};",
            "`sisr-2001`",
            r#"{"k":{"j":7}}"#,
        ),
        ("$r = x {'quoted'};", "`sisr-2001`", r#""quoted""#),
        ("$r = x {k.j = 1};", "`sisr-2001`", r#"{"k":{"j":1}}"#),
        (
            "$r = $a {$ = $a.toUpperCase()}; $a = x;",
            "`dollar`",
            r#""X""#,
        ),
        ("$r = x {SWI_meaning = 1};", "`swi`", r#"{"SWI_meaning":1}"#),
        ("$r = $a {K = a.V}; $a = x {V = 1};", "`swi`", r#"{"K":1}"#),
        ("$r = x {K = 1; K += 1};", "`swi`", r#"{"K":2}"#),
        ("$r = x {k=v} | y {two words};", "`literals`", r#""k=v""#),
    ] {
        let grammar = declared("", body);
        assert_contains(&warnings(&grammar), &[format, "g.gram:3:"]);
        gives(&grammar, &[("x", json)]);
    }
}

#[test]
fn plain_words_are_literals_without_a_warning() {
    for tag in [
        "yes",
        "12",
        "log out",
        "out",
        "rules",
        "$5",
        "$",
        "US$",
        "it's (new)",
        "a.b",
        r"C:\users",
    ] {
        let grammar = declared("", &one_tag(tag));
        assert_eq!(warnings(&grammar), "", "{tag}");
        gives(&grammar, &[("x", &serde_json::to_string(tag).unwrap())]);
    }
}

#[test]
fn dollar_names_under_the_sisr_declaration_are_inferred() {
    assert_contains(
        &warnings(&abnf("$r = $a {k = $a}; $a = x;")),
        &["`sisr-2001`"],
    );
    assert_contains(
        &warnings(&abnf("$r = x {$.out = 'rules'; $.out += 1};")),
        &["`dollar`"],
    );
    let sisr = abnf("$r = x {var $n = 2; out = $n};");
    assert_eq!(warnings(&sisr), "");
    gives(&sisr, &[("x", "2")]);
}

#[test]
fn jsgf_tags_are_literals() {
    let jsgf = |tag| {
        compile(
            &Compiler::new(),
            &format!("#JSGF V1.0;\ngrammar g;\npublic <r> = x {{{tag}}};"),
        )
    };
    assert_eq!(warnings(&jsgf("size='big'")), "");
    gives(&jsgf("out = 1"), &[("x", r#""out = 1""#)]);
    assert_contains(&warnings(&jsgf("out = 1")), &["--tag-format sisr"]);
}

#[test]
fn a_bare_word_among_scripts_is_a_literal() {
    let grammar = abnf("{var known}; $r = a {first} | b { second } | c {out.k = 1} | d {known};");
    assert_contains(&warnings(&grammar), &["2 tags are bare words"]);
    gives(
        &grammar,
        &[
            ("a", r#""first""#),
            ("b", r#""second""#),
            ("c", r#"{"k":1}"#),
            ("d", "{}"),
        ],
    );
}
