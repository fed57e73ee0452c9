//! The tag language of the 2001 draft of SISR, section by section.

mod common;
mod tagged;

use common::*;
use gramfst::{Compiler, Grammar, TagFormat};
use tagged::*;

fn compiler() -> Compiler {
    Compiler::new().tag_format(TagFormat::Sisr2001)
}

fn draft(body: &str) -> Grammar {
    compile(&compiler(), &source("", body))
}

/// Each tag is refused, at this offset in its text.
#[track_caller]
fn refused(compiler: &Compiler, cases: &[(&str, u32)]) {
    for (tag, offset) in cases {
        assert_eq!(
            error_places(compiler, &source("", &one_tag(tag))),
            [(3, 11 + offset)],
            "{tag}"
        );
    }
}

#[test]
fn s3_3_a_tag_is_a_list_of_assignments_or_one_value() {
    tags_give(
        draft,
        &[
            ("", "null"),
            (";;", "null"),
            ("; a = 1;; b = a + 1;", r#"{"a":1,"b":2}"#),
            ("1 + 2", "3"),
            ("'v' /* c */;", r#""v""#),
        ],
    );
    gives(&draft("$r = {'a'} x {$ + 'b'};"), &[("x", r#""ab""#)]);
    refused(
        &compiler(),
        &[
            ("a = 1 b = 2", 6),
            ("a = 1; 2", 7),
            ("a = b = 1", 6),
            ("a += 1", 2),
            ("a = ", 3),
            ("a = 'open", 4),
        ],
    );
    refused(&compiler().strict(true), &[("'v';", 0)]);
}

#[test]
fn s3_3_there_are_no_statements_and_no_other_operators() {
    refused(
        &compiler(),
        &[
            ("var a", 0),
            ("if (a) b = 1", 0),
            ("a = new B", 4),
            ("a = b[0]", 5),
            ("a = 1 === 1", 6),
            ("a = 1 & 1", 6),
            ("a = (1, 2)", 6),
            ("a = /x/", 4),
            ("a = b.f()", 7),
        ],
    );
}

#[test]
fn s3_4_1_assignment_creates_structs_and_overwrites_other_values() {
    tags_give(
        draft,
        &[
            ("p.q.r = 1; $.p.s = 2", r#"{"p":{"q":{"r":1},"s":2}}"#),
            ("$ = 5; a = 1", r#"{"a":1}"#),
            ("a = [1]; a.b = 2", r#"{"a":{"b":2}}"#),
            ("$.$a = 1; out = $.$a; rules = draft", r#"{"$a":1,"out":1}"#),
            (
                "__proto__.a = 1; constructor.b = toString; Append = 2",
                r#"{"__proto__":{"a":1},"constructor":{},"Append":2}"#,
            ),
        ],
    );
}

#[test]
fn s3_4_1_references_and_reserved_words_cannot_be_assigned() {
    refused(
        &compiler(),
        &[
            ("$a = 1", 0),
            ("$$.b = 1", 0),
            ("$a$.text = 1", 0),
            ("while = 1", 0),
            ("$.class = 1", 2),
            ("a.long = 1", 2),
            ("Integer = 1", 0),
        ],
    );
}

#[test]
fn s3_4_2_references() {
    let rules = "$n = one {v = 1} | two {v = 2}; $w = Fair Isle;";
    let grammar = draft(&format!(
        "$r = $n $n $w {{a = $n; b = $n.v; c = $n.none; d = $n$.text; e = $$; f = $$$.text}}; {rules}"
    ));
    gives(
        &grammar,
        &[(
            "one two fair isle",
            r#"{"a":{"v":2},"b":2,"d":"two","e":"Fair Isle","f":"Fair Isle"}"#,
        )],
    );
    gives(
        &draft(&format!("$r = $w [$n] {{$$.v}}; {rules}")),
        &[("fair isle one", "1")],
    );
    gives(
        &draft("$r = $latest {[$$, $latest]}; $latest = x;"),
        &[("x", r#"["x","x"]"#)],
    );
    refused(&compiler(), &[("$a$.score", 0), ("$a$", 0)]);
}

#[test]
fn s3_4_2_a_property_of_what_is_no_struct_is_an_error() {
    for tag in [
        "a",
        "$ = 1; $ = a",
        "a = 'text'; b = a.length",
        "a = [1]; b = a.length",
        "a = b.c",
    ] {
        fails(
            &draft(&one_tag(tag)),
            "x",
            &["g.gram:3:", "$r", "ReferenceError", "not a struct"],
        );
    }
}

#[test]
fn s4_structs_and_lists_are_shared_not_copied() {
    tags_give(
        draft,
        &[
            ("a.n = 1; b = a; a.n = 2", r#"{"a":{"n":2},"b":{"n":2}}"#),
            ("a.n = 1; b = a; a = 0", r#"{"a":0,"b":{"n":1}}"#),
        ],
    );
    gives(
        &draft("$r = (x {!{a = {n: 0}; b = Append(b, a); a.n = a.n + 1}!})<2>;"),
        &[("x x", r#"{"a":{"n":1},"b":[{"n":1},{"n":1}]}"#)],
    );
    fails(
        &draft(&one_tag("a.n = 1; a.self = Append([], a)")),
        "x",
        &["circular"],
    );
}

#[test]
fn s4_9_and_5_2_conversions() {
    tags_give(
        draft,
        &[
            (
                "[String(undefined), String(null), String(true), String(1e21), String([1]), String({a: 1})]",
                r#"["undefined","null","true","1e+21","",""]"#,
            ),
            (
                "[Boolean(undefined), Boolean(0), Boolean(0 / 0), Boolean(''), Boolean('0'), Boolean([]), Boolean({a: 0})]",
                "[false,false,false,false,true,true,true]",
            ),
            (
                "[String(Number(undefined)), Number(null), Number(true), Number(' 0x10 '), Number([5]), Number({a: 1})]",
                r#"["NaN",0,1,16,0,0]"#,
            ),
            (
                "[Integer(3.9), Integer('-3.9'), Integer('x'), String(Integer(1 / 0)), Integer([5])]",
                r#"[3,-3,0,"Infinity",0]"#,
            ),
        ],
    );
    refused(
        &compiler(),
        &[
            ("String(1, 2)", 0),
            ("Substring('a', 1)", 0),
            ("a = parseInt('1')", 4),
        ],
    );
}

#[test]
fn s5_1_literals() {
    tags_give(
        draft,
        &[
            (
                r#"[null, true, undefined, 0x1F, .5, 2e3, 'a\n', "\u00e9"]"#,
                r#"[null,true,null,31,0.5,2000,"a\n","é"]"#,
            ),
            (
                "{a: [[], {b: 1}], c: 1, c: 2}",
                r#"{"a":[[],{"b":1}],"c":2}"#,
            ),
            ("(1 + 2) * 3", "9"),
        ],
    );
    refused(
        &compiler(),
        &[
            ("a = { }", 6),
            ("a = [1,]", 7),
            ("{'a': 1}", 1),
            ("a = 1n", 4),
            ("a = 017", 4),
            (r"a = '\x1'", 5),
        ],
    );
    refused(
        &compiler().strict(true),
        &[("a = [1, b]", 8), ("{k: -1}", 4)],
    );
}

#[test]
fn s5_2_6_append_and_concat_make_new_lists() {
    tags_give(
        draft,
        &[
            (
                "a = [1]; b = Append(a, [2]); c = Concat(a, [2, 3])",
                r#"{"a":[1],"b":[1,[2]],"c":[1,2,3]}"#,
            ),
            (
                "[Append(null, 1), Append(undefined, undefined), Append('s', 1), Append({k: 1}, 2)]",
                r#"[[1],[null],["s",1],[{"k":1},2]]"#,
            ),
            (
                "[Concat(null, undefined), Concat(true, 's'), Concat(null, [1]), Concat([1], {k: 1})]",
                r#"[[],[true,"s"],[1],[1,{"k":1}]]"#,
            ),
            (
                "s.n = 1; l = Concat(Append([], s), []); s.n = 2",
                r#"{"s":{"n":2},"l":[{"n":2}]}"#,
            ),
        ],
    );
}

#[test]
fn s5_2_7_substring() {
    let tag = "[Substring('ferry', 1, 3), Substring('ferry', 3, 1), Substring('ferry', -4, 99), Substring('ferry', 2, undefined), \
               Substring('ferry', 'x', 1.9), Substring(2024, 2, null), Substring([1], 0, 1)]";
    tags_give(draft, &[(tag, r#"["er","er","ferry","rry","f","20",""]"#)]);
}

#[test]
fn s5_3_to_5_9_operators() {
    tags_give(
        draft,
        &[
            (
                "[+'2', -'2', - -2, !0, !![], -[5], 1 - -1]",
                "[2,-2,2,true,true,0,2]",
            ),
            (
                "[2 + 3 * 4, 10 - 3 - 2, 7 % 4 / 2, '3' * '4', 1 + 2 + 'x' + 1 + 2, [1] + {a: 1} + '!']",
                r#"[14,5,1.5,12,"3x12","!"]"#,
            ),
            (
                "[1 < 2, '10' < '9', '10' < 9, 2 <= 2, 1 > 2, [9] >= 1, 3 > 2 > 1]",
                "[true,true,false,true,false,false,false]",
            ),
            (
                "[1 == '1', null == undefined, null != 0, [1] == '', [1] == 1, [1] == [1], 1 == 2 == false, 1 != 1 + 1]",
                "[true,true,true,true,false,false,true,true]",
            ),
            ("a.k = 1; b = a; $ = [a == b, a != b]", "[true,false]"),
            (
                "[0 || [1], 1 && 'b', 0 && $$, 1 || $$, 1 || 0 && 0, (0 || [1]) + 'x']",
                r#"[[1],"b",0,1,1,"x"]"#,
            ),
            (
                "[[] ? 1 : $$, 0 ? 1 : '' ? 2 : 3, 1 ? 0 ? 4 : 5 : 6]",
                "[1,3,5]",
            ),
            ("s = s + '1'", r#"{"s":"undefined1"}"#),
        ],
    );
}

#[test]
fn s6_a_rule_without_tags_has_its_text() {
    let grammar = draft("$r = take $a | $a alone {$a} | {1} tagged; $a = it {k = 1} | that {2};");
    gives(
        &grammar,
        &[
            ("take it", r#""take it""#),
            ("take that", r#""take that""#),
            ("it alone", r#"{"k":1}"#),
            ("tagged", "1"),
        ],
    );
}

#[test]
fn s7_3_a_rule_that_has_not_matched() {
    gives(
        &draft("$r = [$a] {[$a, $b]} $b; $a = a; $b = b;"),
        &[("b", "[null,null]"), ("a b", r#"["a",null]"#)],
    );
    for (tag, needle) in [
        ("$a.k", "not a struct"),
        ("$a$.text", "$a has not matched"),
        ("$$", "no rule before"),
        ("$$$.text", "no rule before"),
    ] {
        fails(
            &draft(&format!("$r = x {{{tag}}} [$a]; $a = a;")),
            "x",
            &[needle],
        );
    }
}

#[test]
fn s7_4_tags_run_in_order_and_share_the_attribute() {
    let grammar =
        draft("$r = {sum = 0} ($n {sum = sum * 10 + $n})<1-> {last = $$}; $n = one {1} | two {2};");
    gives(&grammar, &[("two one two", r#"{"sum":212,"last":2}"#)]);
}

#[test]
fn values_cross_to_and_from_other_formats() {
    let grammar = with_library(
        &source("", "$r = $<lib.gram> {Append($$.list, 2)};"),
        &abnf_source("$r = x {this; out.list = [1]};"),
    );
    gives(&grammar, &[("x", "[1,2]")]);
}

#[test]
fn header_tags_are_not_run() {
    let grammar = draft("{anything at all}; $r = x {1};");
    assert_contains(&warnings(&grammar), &["no header tags"]);
    gives(&grammar, &[("x", "1")]);
}

#[test]
fn length_is_free_and_nesting_is_bounded() {
    tags_give(
        draft,
        &[
            (&format!("0{}", " + 1".repeat(20_000)), "20000"),
            (&format!("{}1{}", "Number(".repeat(99), ")".repeat(99)), "1"),
        ],
    );
    let deep = 50_000;
    for tag in [
        format!("{}1{}", "(".repeat(deep), ")".repeat(deep)),
        "!".repeat(deep) + "1",
        "1 ? 1 : ".repeat(deep) + "1",
        "1 == ".repeat(deep) + "1",
    ] {
        assert_contains(
            &refusal(&compiler(), &source("", &one_tag(&tag))),
            &["nested more than 100"],
        );
    }
}
