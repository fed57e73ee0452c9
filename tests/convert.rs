//! Conversion keeps sentences, costs and meanings, and warns of what it cannot keep.

mod common;

use common::{
    Folder, abnf_source, assert_contains, assert_language, best, compile, recognise, seeded, value,
};
use gramfst::{Compiler, Form, Grammar, TagFormat};
use proptest::prelude::*;

const FORMS: [Form; 3] = [Form::Xml, Form::Abnf, Form::Jsgf];

/// The text, and its warnings.
#[track_caller]
fn convert_in(folder: &Folder, source: &str, to: Form) -> (String, String) {
    let converted = Compiler::new().convert(folder.write("g.src", source), to);
    let converted = converted.unwrap_or_else(|error| panic!("{error}"));
    let warnings = converted.warnings.iter().map(ToString::to_string);
    (converted.text, warnings.collect())
}

#[track_caller]
fn convert(source: &str, to: Form) -> (String, String) {
    convert_in(&Folder::new(), source, to)
}

#[track_caller]
fn read_back(text: &str, format: TagFormat) -> Grammar {
    compile(&Compiler::new().strict(true).tag_format(format), text)
}

const TEA: &str = r#"#ABNF 1.0;
// The tea trolley.
language en-GB; root $order; tag-format <semantics/1.0-literals>;
/** One order.
    @example two "Earl Grey" */
public $order = [please] $count<1-2 /0.9/> ("Earl Grey" {grey} | mint<1->);
$count = /3/ one | two; // Never more.
"#;

#[test]
fn each_form_is_laid_out_for_reading() {
    let xml = r##"<?xml version="1.0" encoding="UTF-8"?>
<!-- The tea trolley. -->
<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="en-GB" mode="voice"
  root="order" tag-format="semantics/1.0-literals">

  <!-- One order. -->
  <rule id="order" scope="public">
    <example>two Earl Grey</example>
    <item repeat="0-1">please</item>
    <item repeat="1-2" repeat-prob="0.9"><ruleref uri="#count"/></item>
    <one-of>
      <item><token>Earl Grey</token> <tag>grey</tag></item>
      <item repeat="1-">mint</item>
    </one-of>
  </rule>

  <!-- Never more. -->
  <rule id="count">
    <one-of>
      <item weight="3">one</item>
      <item>two</item>
    </one-of>
  </rule>
</grammar>
"##;
    let abnf = r#"#ABNF 1.0 UTF-8;

// The tea trolley.

language en-GB;
mode voice;
root $order;
tag-format <semantics/1.0-literals>;

// One order.
/**
 * @example two Earl Grey
 */
public $order = [please] $count<1-2 /0.9/> ("Earl Grey" {grey} | mint<1->);

// Never more.
$count = /3/ one | two;
"#;
    let jsgf = r#"#JSGF V1.0 UTF-8 en-GB;

// The tea trolley.

grammar g;

// One order.
/**
 * @example two Earl Grey
 */
public <order> =
  [please] <count> (/0.9/ <count> | /0.1/ <NULL>) ("Earl Grey" {grey} | mint+);

// Never more.
<count> = /3/ one | /1/ two;
"#;
    for (form, wanted) in FORMS.into_iter().zip([xml, abnf, jsgf]) {
        assert_eq!(convert(TEA, form), (wanted.to_owned(), String::new()));
    }
}

#[test]
fn a_long_choice_has_one_alternative_a_line() {
    let words: Vec<_> = (0..30).map(|number| format!("word{number}")).collect();
    let (text, _) = convert(
        &abnf_source(&format!("$r = {};", words.join("|"))),
        Form::Abnf,
    );
    assert_contains(&text, &["$r =\n  word0\n  | word1\n", "  | word29;\n"]);
}

#[test]
fn symbols_in_tokens_and_tags_stay_text() {
    let source = r##"#JSGF V1.0 UTF-8 en;
        grammar g; public <s> = "a|b" "<c>" "R&D" "#" "x//y" "\\" $5 {]]> & \\ \} <t>} {!{};"##;
    let text = r"a|b <c> R&D # x//y \ $5";
    for form in FORMS {
        let grammar = read_back(&convert(source, form).0, TagFormat::None);
        assert_eq!(best(&grammar, text).tags.unwrap(), [r"]]> & \ } <t>", "!{"]);
        assert_eq!(best(&grammar, text).text, text);
    }
}

#[test]
fn header_tags_keep_their_effect() {
    let source =
        abnf_source("{!{function twice(n) { return 2 * n } // x}!};\n$r = a {out = twice(4)} | b;");
    for form in FORMS {
        let (text, warnings) = convert(&source, form);
        let grammar = read_back(&text, TagFormat::Sisr);
        assert_eq!([value(&grammar, "a"), value(&grammar, "b")], ["8", "\"b\""]);
        assert_eq!(warnings.contains("header tags"), form == Form::Jsgf);
    }
}

#[test]
fn references_are_kept_or_their_rules_copied() {
    let folder = Folder::new();
    folder.write(
        "my/lib.gram",
        "#JSGF V1.0;\ngrammar my.lib; public <r> = <x>; <x> = there;",
    );
    let by_uri = abnf_source("$r = $x $<my/lib.gram#r>; $x = here;");
    let by_import = "#JSGF V1.0;\ngrammar g; import <my.lib.*>; public <s> = here <r>;";
    for (source, form) in [&by_uri, by_import]
        .into_iter()
        .flat_map(|it| FORMS.map(|to| (it, to)))
    {
        let path = folder.write("out", convert_in(&folder, source, form).0);
        let grammar = Compiler::new().strict(true).open(path).unwrap();
        assert_language(&grammar, &["here there"], &["there", "here here"]);
    }
}

#[test]
fn keys_builtins_and_word_lists_are_converted_too() {
    let keys = "#ABNF 1.0;\nmode dtmf; root $r; $r = 12<2> star pound;";
    let builtin = abnf_source("$r = $<builtin:grammar/number>;");
    let folder = Folder::new();
    let list = folder.write("l.csv", "front desk,\"a \"\"}\"\" \\ b\"\n");
    for form in FORMS {
        let grammar = read_back(&convert(keys, form).0, TagFormat::None);
        assert_language(&grammar, &["1 2 1 2 * #"], &["1 2 2 * #"]);
        let grammar = compile(
            &Compiler::new().tag_format(TagFormat::Sisr),
            &convert(&builtin, form).0,
        );
        assert_eq!(value(&grammar, "a hundred and six"), r#""106""#);
        let text = Compiler::new().convert(&list, form).unwrap().text;
        assert_eq!(
            value(&read_back(&text, TagFormat::Literals), "front desk"),
            r#""a \"}\" \\ b""#
        );
    }
}

#[test]
fn what_a_form_cannot_say_gets_a_warning() {
    let jsgf = |body: &str| format!("#JSGF V1.0;\ngrammar g;\n{body}");
    for (source, to, needle) in [
        (abnf_source("$r = a $GARBAGE;"), Form::Jsgf, "GARBAGE"),
        (abnf_source("$r = a!fr;"), Form::Jsgf, "language"),
        (abnf_source("$r = a<1- /.9/>;"), Form::Jsgf, "no maximum"),
        (
            abnf_source("$r = a {out=1};"),
            Form::Jsgf,
            "--tag-format sisr",
        ),
        (
            abnf_source("$r = a; public $s = b;"),
            Form::Jsgf,
            "made private",
        ),
        (abnf_source("lexicon <a>; $r = a;"), Form::Jsgf, "comment"),
        (jsgf("public <s> = a;"), Form::Xml, "`en-US`"),
        (
            jsgf("public <1+1> = <GARBAGE>; <GARBAGE> = a;"),
            Form::Xml,
            "`GARBAGE_2`",
        ),
        (
            jsgf("public <s> = a {\u{1}};"),
            Form::Xml,
            "control character",
        ),
        (jsgf(r#"public <s> = "5\"";"#), Form::Abnf, "token"),
        (jsgf(r"public <s> = a {\}!\}};"), Form::Abnf, "`}!}`"),
        (
            jsgf("/** @example <t> */ public <s> = <t>; <t> = a;"),
            Form::Abnf,
            "example",
        ),
    ] {
        let (text, warnings) = convert(&source, to);
        assert_contains(&warnings, &["g.src:", needle]);
        read_back(&text, TagFormat::None);
    }
}

#[test]
fn repeats_too_large_to_spell_out_are_refused() {
    let folder = Folder::new();
    let path = folder.write("g.gram", abnf_source("$r = ((a<9000>)<9000>)<9000>;"));
    let error = Compiler::new().convert(path, Form::Jsgf).unwrap_err();
    assert_contains(&error.to_string(), &["g.gram:3:1", "256 MiB"]);
}

/// An ABNF expansion that JSGF can say too.
fn expansion(leaves: &'static [&'static str]) -> impl Strategy<Value = String> {
    const REPEATS: [&str; 10] = [
        "0", "1", "2", "0-1", "0-", "2-", "1-3", "0-2 /.9/", "1-2 /0/", "0-1 /1/",
    ];
    let leaf = prop::sample::select(leaves).prop_map(str::to_owned);
    leaf.prop_recursive(3, 12, 3, |inner| {
        let weight = prop::sample::select(&["", "", "/0/", "/.25/", "/3/"][..]);
        let alternative = (weight, inner.clone()).prop_map(|(weight, it)| format!("{weight} {it}"));
        prop_oneof![
            prop::collection::vec(inner.clone(), 2..4).prop_map(|items| items.join(" ")),
            prop::collection::vec(alternative, 1..4).prop_map(|it| format!("({})", it.join("|"))),
            (inner, prop::sample::select(&REPEATS[..])).prop_map(|(it, n)| format!("({it})<{n}>")),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn conversion_keeps_verdicts_costs_and_tags(
        root in expansion(&["a", "b", "\"a b\"", "$s", "$s", "{1}", "{2}", "$NULL", "$VOID"]),
        other in expansion(&["a", "b", "{3}", "()"]),
        route in prop::sample::select(&FORMS[..]),
    ) {
        let source = abnf_source(&format!("$r = {root};\n$s = {other};"));
        let original = read_back(&source, TagFormat::None);
        let first = convert(&source, route).0;
        for text in FORMS.map(|form| convert(&first, form).0) {
            let converted = read_back(&text, TagFormat::None);
            // The bits below the leading one spell every sentence of up to four words.
            for bits in 1..32u32 {
                let words = (0..bits.ilog2()).map(|at| ["a ", "b "][(bits >> at & 1) as usize]);
                let sentence: String = words.collect();
                let [wanted, got] = [&original, &converted].map(|it| recognise(it, &sentence));
                prop_assert_eq!(wanted.status, got.status, "{:?} in\n{}", sentence, text);
                for (wanted, got) in wanted.interpretations.iter().zip(&got.interpretations) {
                    prop_assert!((wanted.cost - got.cost).abs() < 1e-3, "{sentence:?} in\n{text}");
                    // Spelling a repeat out may change which of two equal parses wins.
                    if route != Form::Jsgf && !text.starts_with("#JSGF") {
                        prop_assert_eq!(&wanted.tags, &got.tags, "{:?} in\n{}", sentence, text);
                    }
                }
            }
        }
    }
}

#[test]
fn builtins_share_their_rules_when_copied_into_jsgf() {
    let folder = Folder::new();
    let body = "$r = $<builtin:grammar/date> pin $<builtin:grammar/digits?length=2> {out = rules.date + rules.digits};";
    let source = folder.write("g.gram", common::abnf_source(body));
    let jsgf = Compiler::new().convert(source, Form::Jsgf).unwrap().text;
    let copy = common::compile(&Compiler::new().tag_format(TagFormat::Sisr), &jsgf);
    assert_eq!(
        common::value(&copy, "march third pin one two"),
        r#""????030312""#
    );
}
