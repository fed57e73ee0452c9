//! SISR 1.0, section by section.

mod common;
mod tagged;

use common::*;
use gramfst::{Compiler, Grammar, TagFormat};
use tagged::*;

const SCRIPTS: &str = "semantics/1.0";
const LITERALS: &str = "semantics/1.0-literals";

/// The grammar as written, and with a header that sends its scripts to a fresh context.
fn both_ways(body: &str) -> [Grammar; 2] {
    [abnf(body), abnf(&format!("{{this}}; {body}"))]
}

#[track_caller]
fn check(body: &str, cases: &[(&str, &str)]) {
    for grammar in both_ways(body) {
        gives(&grammar, cases);
    }
}

#[track_caller]
fn check_tags(cases: &[(&str, &str)]) {
    for (tag, json) in cases {
        check(&one_tag(tag), &[("x", json)]);
    }
}

fn xml(tag: &str) -> Result<String, String> {
    let [first, second] = both_ways(&one_tag(tag)).map(|grammar| {
        let value = best(&grammar, "x").value?;
        value.xml().unwrap().map(String::from).map_err(String::from)
    });
    assert_eq!(first, second);
    first
}

#[track_caller]
fn check_xml(cases: &[(&str, &str)]) {
    for (tag, fragment) in cases {
        assert_eq!(xml(tag).as_deref(), Ok(*fragment), "{tag}");
    }
}

#[test]
fn s3_1_a_rule_variable_holds_any_value() {
    check_tags(&[
        ("out = 'a'", r#""a""#),
        ("out = -2.50", "-2.5"),
        ("out = 1e21", "1e+21"),
        ("out = false", "false"),
        ("out = null", "null"),
        ("out = undefined", "null"),
        ("out = 0 / 0", "null"),
        (
            "out = [1, {a: undefined, b: [isNaN]}]",
            r#"[1,{"b":[null]}]"#,
        ),
        ("out = new Date(0)", r#""1970-01-01T00:00:00.000Z""#),
    ]);
}

#[test]
fn s3_1_text_and_score_are_not_part_of_the_value() {
    check(
        "$r = $a {out = [rules.a, meta.a.text, meta.a.score]}; $a = slow boat {out.n = 1};",
        &[("slow boat", r#"[{"n":1},"slow boat",1]"#)],
    );
}

#[test]
fn s3_2_each_document_has_its_own_format() {
    let uses = "$r = to $<lib.gram>";
    let scripts_over_literals = with_library(
        &source(
            SCRIPTS,
            &format!("{uses} {{out = [rules.r, meta.latest().text]}};"),
        ),
        &source(LITERALS, "$r = the pier {out=1};"),
    );
    gives(
        &scripts_over_literals,
        &[("to the pier", r#"["out=1","the pier"]"#)],
    );
    let literals_over_scripts = with_library(
        &source(LITERALS, &format!("{uses};")),
        &source(SCRIPTS, "$r = pier {out.n = 1};"),
    );
    gives(&literals_over_scripts, &[("to pier", r#"{"n":1}"#)]);
}

fn xml_source(rule: &str) -> String {
    format!(
        "<grammar xmlns='http://www.w3.org/2001/06/grammar' version='1.0' xml:lang='en' root='r' tag-format='{SCRIPTS}'>\n\
         <tag>var base = 1;</tag>\n<rule id='r'>{rule}</rule></grammar>"
    )
}

#[test]
fn s3_2_2_markup_is_resolved_before_a_script_is_read() {
    let source = xml_source("x <tag>out = base &lt; 2 <![CDATA[&& 'a<b']]></tag>");
    gives(&compile(&Compiler::new(), &source), &[("x", r#""a<b""#)]);
}

#[test]
fn s3_2_2_an_undeclared_assignment_is_an_error() {
    for tag in [
        "stray = 1",
        "for (stray in {a: 1});",
        "(function () { stray = 1; })()",
        "stray = 1; out = this",
    ] {
        fails(&abnf(&one_tag(tag)), "x", &["stray", "not declared"]);
    }
    fails(
        &abnf("{stray = 1}; $r = x {out = [1]};"),
        "x",
        &["g.gram:3", "header", "stray"],
    );
    check_tags(&[
        ("n = 2; var n; out = n", "2"),
        ("out = typeof stray", r#""undefined""#),
    ]);
}

#[test]
fn s3_2_3_a_literal_is_a_string_with_escapes() {
    tags_give(
        |body| declared(LITERALS, body),
        &[
            ("", r#""""#),
            ("  two  words ", r#""two  words""#),
            ("42", r#""42""#),
            ("it's", r#""it's""#),
            (r#""q""#, r#""\"q\"""#),
            (r"a\tb\\\x41\u00e9\ud83d\ude00\q\ ", r#""a\tb\\Aé😀q ""#),
            (r"\ud83d", "\"\u{fffd}\""),
        ],
    );
    gives(
        &declared(LITERALS, "$r = x {first} [y {second}];"),
        &[("x", r#""first""#), ("x y", r#""second""#)],
    );
}

#[test]
fn s3_2_3_a_malformed_literal_is_refused() {
    assert_eq!(
        error_places(&Compiler::new(), &source(LITERALS, r"$r = x { ab\u12};")),
        [(3, 12)]
    );
    for body in ["$r = x {it's \"so\"};", "$r = x {a\nb};"] {
        assert_language(&declared(LITERALS, body), &["x"], &[]);
        assert_contains(
            &refusal(&Compiler::new().strict(true), &source(LITERALS, body)),
            &["literal tag cannot hold"],
        );
    }
}

#[test]
fn s3_2_4_a_literal_among_scripts_fails_when_the_format_is_insisted_on() {
    for compiler in [
        Compiler::new().strict(true),
        Compiler::new().tag_format(TagFormat::Sisr),
    ] {
        fails(
            &compile(&compiler, &abnf_source("$r = aye {agreed};")),
            "aye",
            &["agreed is not defined"],
        );
    }
}

#[test]
fn s3_3_1_out_starts_as_an_object_and_can_be_replaced() {
    check_tags(&[
        ("", "{}"),
        ("out.a = 1; out.b = out.a + 1", r#"{"a":1,"b":2}"#),
        ("out.a = 1; out = 'gone'", r#""gone""#),
        ("out = 7; out.a = 1", "7"),
        ("var out = 3", "3"),
        ("out.valueOf = 1; out.for = 2", r#"{"valueOf":1,"for":2}"#),
        ("'use strict'; out = 7; out.a = 1", "7"),
    ]);
    check(
        "$r = {out.a = 1} x {out = 5} {out += 1} [y {out = 'end'}];",
        &[("x", "6"), ("x y", r#""end""#)],
    );
}

#[test]
fn s3_3_2_rules_can_be_read_and_assigned() {
    check(
        "$r = {rules.deck = 'lower'} [$deck] cabin {out = rules.deck}; $deck = upper;",
        &[("cabin", r#""lower""#), ("upper cabin", r#""upper""#)],
    );
    check(
        "$r = $a {rules.a.n++; rules.b = 5; out = [rules.a.n, rules.latest().n, rules.b]}; $a = x {out.n = 1};",
        &[("x", "[2,2,5]")],
    );
    check(
        "$r = $a {rules.a = 2; out = rules.latest()}; $a = x {out = 1};",
        &[("x", "1")],
    );
    check(
        "$r = $__proto__ $toString {out = rules}; $__proto__ = x; $toString = y;",
        &[("x y", r#"{"__proto__":"x","toString":"y"}"#)],
    );
}

#[test]
fn s3_3_2_special_rules_have_no_variable() {
    check(
        "$r = $a $NULL $GARBAGE end {out = [rules.latest(), Object.keys(rules), meta.current().text]}; $a = x;",
        &[("x um end", r#"["x",["a"],"x end"]"#)],
    );
}

#[test]
fn s3_3_2_an_external_rule_goes_by_its_own_name() {
    let library = "#ABNF 1.0;\nlanguage en; root $quay; $quay = north; public $berth = nine;";
    let grammar = with_library(
        &abnf_source("$r = $<lib.gram> $<lib.gram#berth> {out = rules};"),
        library,
    );
    gives(
        &grammar,
        &[("north nine", r#"{"quay":"north","berth":"nine"}"#)],
    );
}

#[test]
fn s3_3_3_meta_gives_text_and_score() {
    check(
        "$r = {out.all = meta.current()} é😀 $a $b {out.a = meta.a.text; out.b = meta.latest()} now; $a = Fair Isle {out = 1}; $b = [never];",
        &[(
            "é😀 fair isle now",
            r#"{"all":{"text":"é😀 Fair Isle now","score":1},"a":"Fair Isle","b":{"text":"","score":1}}"#,
        )],
    );
}

#[test]
fn s3_3_3_only_the_current_text_and_score_are_read_only() {
    check_tags(&[(
        "var m = meta.current(); m.text = 'y'; m.score = 0; out = meta.current()",
        r#"{"text":"x","score":1}"#,
    )]);
    check(
        "$r = $a {meta.a.text = 'y'; meta.latest().score = 0; out = meta.a}; $a = x;",
        &[("x", r#"{"text":"y","score":0}"#)],
    );
}

#[test]
fn s4_2_header_tags_run_once_in_order_before_the_rules() {
    check(
        "{var log = ['a']}; meta 'k' is 'v'; {log.push('b')}; $r = $s $s {out = log}; $s = x {log.push('s')};",
        &[("x x", r#"["a","b","s","s"]"#)],
    );
    check(
        "{var n = 1}; {var n; n++}; {const m = n * 10}; $r = x {out = [n, m]};",
        &[("x", "[2,20]")],
    );
}

#[test]
fn s4_2_header_tags_are_ignored_among_literals() {
    gives(
        &declared(LITERALS, r"{any \u thing}; $r = x;"),
        &[("x", r#""x""#)],
    );
}

#[test]
fn s5_default_assignment() {
    check(
        "$r = plain Words | $a then $b please | $a {} | $c; $a = one {out = [1]}; $b = two {out = [2]} | deux; $c = [maybe];",
        &[
            ("plain words", r#""plain Words""#),
            ("one then two please", "[2]"),
            ("one then deux please", r#""deux""#),
            ("one", "{}"),
            ("", r#""""#),
        ],
    );
    check(
        "$r = $a [last {out = 'tag'}]; $a = $b more; $b = x {out = 1};",
        &[("x more", "1"), ("x more last", r#""tag""#)],
    );
}

#[test]
fn s6_3_1_a_global_scope_belongs_to_one_document() {
    for extra in ["", "this;"] {
        let main = abnf_source(&format!(
            "{{{extra} var who = 'main', mine = 1}}; $r = $<lib.gram> {{out = [who, typeof theirs, rules.r, rules.r instanceof Array]}};"
        ));
        let library =
            abnf_source("{var who = 'lib', theirs = 1}; $r = x {out = [who, typeof mine]};");
        gives(
            &with_library(&main, &library),
            &[("x", r#"["main","undefined",["lib","undefined"],true]"#)],
        );
    }
}

#[test]
fn s6_3_2_each_application_has_its_own_scope() {
    check_tags(&[(
        "out = [out, rules, meta, typeof rules.latest(), typeof meta.latest()]",
        r#"[{},{},{},"undefined","undefined"]"#,
    )]);
    check(
        "$r = {var n = 1} $s {out = [n, rules.s]}; $s = x {out = typeof n; var n = 2};",
        &[("x", r#"[1,"undefined"]"#)],
    );
    check(
        "$r = (x {var n = (n || 0) + 1})<1-> {out = n};",
        &[("x x x", "3")],
    );
    check(
        "$r = {var n = meta.current().text} x [$r] {out = [n].concat(rules.r || [])};",
        &[("x x", r#"["x x","x"]"#)],
    );
    check(
        "$r = {!{var n = 1; function next() { return ++n; }}!} x {next(); out = [next(), n]};",
        &[("x", "[3,3]")],
    );
    check(
        "$r = {let n = 1} x {out = typeof n};",
        &[("x", r#""undefined""#)],
    );
}

#[test]
fn s6_3_3_only_earlier_direct_references_are_visible() {
    check(
        "$r = $a [$b] {out = Object.keys(rules)} $c; $a = $d; $b = b; $c = c; $d = d;",
        &[("d c", r#"["a"]"#), ("d b c", r#"["a","b"]"#)],
    );
    check(
        "$r = $n<1-> {out = [rules.n, meta.n.text, rules.latest()]}; $n = one {out = 1} | two {out = 2};",
        &[("one two", r#"[2,"two",2]"#)],
    );
    fails(
        &abnf("$r = {out = rules.a.n} $a; $a = x {out.n = 1};"),
        "x",
        &["TypeError"],
    );
}

#[test]
fn s6_3_4_globals_are_read_only_in_rules() {
    let header = "{!{var fare = 3, unset; function raise() { fare++; }}!};";
    for tag in [
        "fare = 4",
        "fare++",
        "unset = 1",
        "raise = 1",
        "raise()",
        "parseInt = 1",
    ] {
        fails(
            &abnf(&format!("{header} {}", one_tag(tag))),
            "x",
            &["read-only"],
        );
    }
    check(
        "{var fare = 3}; $r = {var fare = 4} $s {out = [fare, rules.s]}; $s = x {out = fare};",
        &[("x", "[4,3]")],
    );
}

#[test]
fn s6_4_tags_run_once_each_from_left_to_right() {
    check(
        "{var log = []}; $r = {log.push(1)} (x {log.push(2)} $s)<1-> {log.push(4); out = log.join('')}; $s = y {log.push(3)};",
        &[("x y x y", r#""123234""#)],
    );
}

#[test]
fn s7_1_scalars_objects_and_arrays() {
    check_xml(&[
        ("out = 1.50", "1.5"),
        ("out = undefined", "undefined"),
        ("out = 1 / 0", "Infinity"),
        ("out = 'R&D <a>\\n]]>'", "R&amp;D &lt;a&gt;&#10;]]&gt;"),
        (
            "out = {a: null, é: {c: true}, u: undefined, f: isNaN, s: new String('ab')}",
            "<a>null</a><é><c>true</c></é><u>undefined</u><s>ab</s>",
        ),
        (
            "out = ['p', ['q']]",
            r#"<item index="0">p</item><item index="1" length="1"><item index="0">q</item></item>"#,
        ),
        (
            "out.a = [undefined]; out.a[3] = 1; out.a.note = 2",
            r#"<a length="4"><item index="3">1</item><note>2</note></a>"#,
        ),
        ("Object.defineProperty(out, 'hidden', {value: 1})", ""),
        (
            "out.a = {c: 1}; out.b = out.a",
            "<a><c>1</c></a><b><c>1</c></b>",
        ),
    ]);
}

#[test]
fn s7_2_attributes_and_value() {
    check_xml(&[
        (
            "out.f = {_attributes: {code: '\"<\\t', n: {_value: 2}}, _value: 'fare', tax: 1}",
            r#"<f code="&quot;&lt;&#9;" n="2">fare<tax>1</tax></f>"#,
        ),
        ("out.f = {_value: [1, 2]}", "<f>1,2</f>"),
        ("out = {_value: 'top', _attributes: {a: 1}}", "top"),
    ]);
}

#[test]
fn s7_3_namespaces() {
    let declared = "_nsdecl: {_prefix: 'p', _name: 'urn:p'}";
    check_xml(&[
        (
            &format!(
                "out.a = {{{declared}, _nsprefix: 'p', b: {{_attributes: {{c: {{_nsprefix: 'p', _value: 1}}}}}}}}"
            ),
            r#"<p:a xmlns:p="urn:p"><b p:c="1"></b></p:a>"#,
        ),
        (
            "out.a = {_nsdecl: {_prefix: '', _name: 'urn:d'}, b: {_nsdecl: {_prefix: '', _name: ''}}}",
            r#"<a xmlns="urn:d"><b xmlns=""></b></a>"#,
        ),
        (
            &format!("out.a = Object.assign([7], {{{declared}, _nsprefix: 'p'}})"),
            r#"<p:a xmlns:p="urn:p" p:length="1"><p:item p:index="0">7</p:item></p:a>"#,
        ),
        (
            &format!("out = {{{declared}, 'p:a': 1}}"),
            r#"<p:a xmlns:p="urn:p">1</p:a>"#,
        ),
        (
            "out.a = {_attributes: {hook: {_nsprefix: 'emma', _value: 'ink'}, 'xml:lang': 'en'}}",
            r#"<a xmlns:emma="http://www.w3.org/2003/04/emma" emma:hook="ink" xml:lang="en"></a>"#,
        ),
    ]);
}

#[test]
fn s7_what_xml_cannot_hold_is_an_error() {
    for (tag, needle) in [
        ("out['a b'] = 1", "`a b`"),
        ("out[0] = 1", "`0`"),
        ("out[''] = 1", "no valid XML name"),
        ("out.a = {_attributes: {$b: 1}}", "`$b`"),
        ("out = '\\x01'", "U+0001"),
        ("out.a = {_attributes: {b: '\\uffff'}}", "U+FFFF"),
        ("out.a = '\\ud800'", "surrogate"),
        ("out.a = {_nsprefix: 'p'}", "`p` has no _nsdecl"),
        (
            "out.a = {_nsdecl: {_prefix: 'p', _name: 'u'}}; out.b = {_nsprefix: 'p'}",
            "`p` has no _nsdecl",
        ),
        (
            "out.a = {_nsdecl: {_prefix: 'p', _name: ''}}",
            "cannot declare",
        ),
        (
            "out.a = {_nsdecl: {_prefix: 'xml', _name: 'u'}}",
            "cannot declare",
        ),
        ("out.a = []; out.a._attributes = {length: 1}", "twice"),
        ("out.a = {_attributes: 1}", "must be an object"),
        ("out.a = [out]", "circular"),
        ("out.a = out; out.toJSON = function () {}", "circular"),
    ] {
        assert_contains(&xml(tag).unwrap_err(), &[needle]);
    }
}

#[test]
fn a3_syntax_errors_are_reported_together_at_their_places() {
    let body = "$r = x {out = ;}\n {out = 'é';\n  out + * 2}\n {out = ;};";
    assert_eq!(
        error_places(&Compiler::new(), &abnf_source(body)),
        [(3, 15), (5, 9), (6, 9)]
    );
    assert_eq!(
        error_places(&Compiler::new(), &abnf_source("$r = x {out = 'éé' 1};")),
        [(3, 20)]
    );
    assert_eq!(
        error_places(
            &Compiler::new(),
            &xml_source("<tag>1 &lt; 2 <![CDATA[&& ]]>;</tag>")
        ),
        [(3, 43)]
    );
}

#[test]
fn a3_a_tag_must_be_a_whole_program() {
    for tag in [
        "}) ; (function(){",
        "} {",
        "return 1",
        "break",
        "/* open",
        "'open",
        "if (x)",
        "new.target",
        "yield 1",
    ] {
        assert_contains(
            &refusal(&Compiler::new(), &abnf_source(&one_tag(tag))),
            &["g.gram:3:", "syntax error"],
        );
    }
    check_tags(&[("out = 2 // a comment", "2")]);
}

#[test]
fn a3_a_failure_names_its_file_line_and_rule() {
    let grammar = with_library(
        &abnf_source("$r = $<lib.gram#inner>;"),
        &abnf_source("$r = y;\npublic $inner = x\n{throw 'no ' + 1};"),
    );
    fails(&grammar, "x", &["lib.gram:5:", "$inner", "no 1"]);
    fails(
        &abnf("{var a};\n{a.b.c};\n$r = x {out = a};"),
        "x",
        &["g.gram:4:", "header", "TypeError"],
    );
}
