//! Each feature of SRGS 1.0, in both forms, under `--strict`.

mod common;

use common::{
    Folder, assert_close, assert_contains, assert_language, best, compile, logical_parse, refusal,
    value, warnings,
};
use gramfst::{Compiler, Grammar, TagFormat};

fn strict() -> Compiler {
    Compiler::new().strict(true).tag_format(TagFormat::None)
}

/// The body starts on line 3, and the root is `$r`.
fn abnf(body: &str) -> String {
    format!("#ABNF 1.0;\nlanguage en; root $r;\n{body}\n")
}

fn xml_with(attributes: &str, body: &str) -> String {
    format!(
        "<?xml version='1.0'?>\n<grammar xmlns='http://www.w3.org/2001/06/grammar' \
         version='1.0' root='r' {attributes}>\n{body}\n</grammar>\n"
    )
}

fn xml(body: &str) -> String {
    xml_with("xml:lang='en'", body)
}

fn xml_rule(content: &str) -> String {
    xml(&format!("<rule id='r'>{content}</rule>"))
}

/// One rule in each form.
#[track_caller]
fn both(in_abnf: &str, in_xml: &str) -> [Grammar; 2] {
    let sources = [abnf(&format!("$r = {in_abnf};")), xml_rule(in_xml)];
    sources.map(|source| compile(&strict(), &source))
}

#[track_caller]
fn refused(source: &str, needles: &[&str]) {
    assert_contains(&refusal(&strict(), source), needles);
}

#[test]
fn tokens_are_split_at_white_space_unless_quoted() {
    let in_xml = "to\t\" Port\n  Vila \"<token> La  Paz</token>l'Aquila";
    for grammar in both("to\t\" Port\n  Vila \"\" La  Paz\"l'Aquila", in_xml) {
        let parse = logical_parse(&grammar, "to port vila la paz l'aquila");
        assert_eq!(parse, r#"$r["to","Port Vila","La Paz","l'Aquila"]"#);
    }
    refused(&xml_rule("a <token> </token>"), &["g.gram:3:", "empty"]);
}

#[test]
fn abnf_keywords_are_not_reserved() {
    let source = abnf("$r = public root $mode; $mode = language is meta | private;");
    let accepted = ["public root language is meta", "public root private"];
    assert_language(&compile(&strict(), &source), &accepted, &["public root"]);
}

#[test]
fn special_rules() {
    let in_xml = "<one-of><item>a <ruleref special='NULL'/></item>\
                  <item>b <ruleref special='VOID'/></item>\
                  <item><ruleref special='GARBAGE'/> c</item></one-of>";
    for grammar in both("a $NULL | b $VOID | $GARBAGE c", in_xml) {
        assert_language(&grammar, &["a", "c", "x y c"], &["b", ""]);
    }
    for name in ["NULL", "VOID", "GARBAGE"] {
        refused(&abnf(&format!("$r = a; ${name} = b;")), &["special"]);
    }
    refused(&xml_rule("<ruleref special='NUL'/>"), &["mean `NULL`"]);
    refused(&xml_rule("<ruleref/>"), &["no target"]);
    refused(&xml_rule("<ruleref uri='#r' special='VOID'/>"), &["both"]);
}

#[test]
fn an_empty_group_is_legal_but_an_empty_rule_or_choice_is_not() {
    let in_xml = "a <item/> <one-of><item>b</item><item> </item></one-of>";
    for grammar in both("a () (b | ())", in_xml) {
        assert_language(&grammar, &["a", "a b"], &["b"]);
    }
    refused(&abnf("$r = ;"), &["g.gram:3:1", "empty"]);
    refused(&abnf("$r = a | | b;"), &["g.gram:3:", "empty"]);
    refused(&xml_rule("<example>a</example>"), &["empty"]);
    refused(&xml_rule("a <one-of/>"), &["no items"]);
}

#[test]
fn weights_share_out_probability() {
    let in_xml = "<one-of><item weight='2.'>a</item><item weight='.5'>b</item>\
                  <item weight='0'>c</item><item>d</item></one-of>";
    for grammar in both("/2./ a | / .5 / b | /0/ c | d", in_xml) {
        assert_close(best(&grammar, "a").cost, 1.75f64.ln());
        assert_close(best(&grammar, "b").cost, 7f64.ln());
        assert_close(best(&grammar, "d").cost, 3.5f64.ln());
        assert_language(&grammar, &[], &["c"]);
    }
    for weight in ["-1", "heavy", "1e3", "inf", "1.2.3"] {
        refused(&abnf(&format!("$r = /{weight}/ a | b;")), &["g.gram:3:6"]);
    }
    refused(&abnf("$r = a /2/ b;"), &["inside a sequence"]);
    let outside = compile(&strict(), &xml_rule("<item weight='9'>a</item>"));
    assert_close(best(&outside, "a").cost, 0.0);
    assert_contains(&warnings(&outside), &["no effect"]);
}

#[test]
fn repeats_have_counts_and_probabilities() {
    let in_xml = "<item repeat='2'>a</item><item repeat='0'>x</item>\
                  <item repeat='1-2' repeat-prob='.9'>b</item><item repeat='0-'>c</item>";
    for grammar in both("a<2> x<0> b <1 - 2 /.9/> c<0->", in_xml) {
        let rejected = ["a b", "a a", "a a x b", "a a b b b"];
        assert_language(&grammar, &["a a b", "a a b b c c c"], &rejected);
        assert_close(best(&grammar, "a a b b").cost, -(0.9f64 * 0.5).ln());
    }
    for repeat in ["3-2", "", "x", "1-2-3", "-2", "1-2 /1.5/"] {
        refused(&abnf(&format!("$r = a<{repeat}>;")), &["g.gram:3:7"]);
    }
    let up_to = compile(&strict(), &xml_rule("<item repeat='-2'>a</item>"));
    assert_language(&up_to, &["", "a a"], &["a a a"]);
}

#[test]
fn abnf_has_no_repeat_symbols() {
    let message = refusal(&Compiler::new(), &abnf("$r = a* | b+ | c?;"));
    let places = ["g.gram:3:7", "g.gram:3:12", "g.gram:3:17"];
    assert_contains(&message, &places);
    assert_contains(&message, &["`<0->`", "`<1->`", "`[...]`"]);
}

#[test]
fn repeats_bind_tighter_than_sequences_and_those_than_choices() {
    let grammar = compile(&strict(), &abnf("$r = a b<2> | c [d | e] | (f g)<2>;"));
    let accepted = ["a b b", "c", "c e", "f g f g"];
    assert_language(&grammar, &accepted, &["a b a b", "a b c", "f g g"]);
}

#[test]
fn tags_keep_their_text_exactly() {
    let in_xml = r"<tag> x{\</tag> a <tag>{<![CDATA[<]]>}&amp;</tag><tag/>";
    for grammar in both(r"{ x{\} a {!{{<}&}!} {}", in_xml) {
        assert_eq!(best(&grammar, "a").tags.unwrap(), [r" x{\", "{<}&", ""]);
    }
    refused(&abnf(r"$r = a {x \} y};"), &["{!{"]);
    refused(&abnf("$r = a {!{x};"), &["g.gram:3:8", "never closed"]);
}

#[test]
fn header_tags_are_seen_by_every_rule() {
    let compiler = Compiler::new().strict(true).tag_format(TagFormat::Sisr);
    for source in [
        abnf("{var x = 2}; {!{var y = {n: 3}}!};\n$r = a {out = x * y.n};"),
        xml("<tag>var x = 6</tag><rule id='r'>a<tag>out = x</tag></rule>"),
    ] {
        assert_eq!(value(&compile(&compiler, &source), "a"), "6");
    }
}

#[test]
fn languages_do_not_change_what_matches() {
    let in_xml = "<token xml:lang='fr'>oui</token><item xml:lang='de-CH' repeat='2'>ja</item>";
    for grammar in both("oui!fr (ja) !de-CH <2>", in_xml) {
        assert_language(&grammar, &["oui ja ja"], &["oui ja"]);
    }
    refused(&abnf("$r = a!123456789;"), &["not a language tag"]);
}

#[test]
fn rule_names_are_unique_and_keep_their_case() {
    let source = abnf("$r = $größe $Größe; $größe = a; $Größe = b;");
    assert_language(&compile(&strict(), &source), &["a b"], &["a a"]);
    let twice = ["g.gram:4:1", "first defined here", "g.gram:3:1"];
    refused(&abnf("$r = a;\n$r = b;"), &twice);
    refused(
        &xml("<rule id='r'>a</rule><rule id='r'>b</rule>"),
        &["twice"],
    );
    refused(&abnf("$r = a; $x-y = b;"), &["not allowed"]);
    refused(&xml("<rule>a</rule>"), &["no name"]);
    refused(&abnf("$rr = a;"), &["root rule `$r`", "`$rr`"]);
}

#[test]
fn examples_are_tested_against_their_rules() {
    let folder = Folder::new();
    let comment = "/** Cities.\n * @example \"La Paz\"\n *   now\n * @see x\n * @example Lima */";
    folder.write("a.gram", abnf(&format!("{comment} $r = La Paz now;")));
    let examples = "<example>\"La Paz\" now</example><example>Lima</example>";
    folder.write("a.grxml", xml_rule(&format!("{examples} La Paz now")));
    for name in ["a.gram", "a.grxml"] {
        let run = folder.run(&["test", name]).exits(1);
        let output = run.stdout + &run.stderr;
        assert!(
            output.contains("Lima") && !output.contains("Paz"),
            "{output}"
        );
    }
}

#[test]
fn the_header_is_exact_and_declarations_come_once() {
    for header in [
        "#ABNF;\n",
        "#ABNF 2.0;\n",
        "#ABNF 1.0\n",
        "#ABNF 1.0; ",
        " #ABNF 1.0;\n",
    ] {
        let source = format!("{header}language en; root $r; $r = a;");
        refused(&source, &["g.gram:1:"]);
    }
    for again in ["root $r;", "language fr;", "mode voice; mode voice;"] {
        refused(&abnf(&format!("{again} $r = a;")), &["declared twice"]);
    }
    refused(&abnf("$r = a; base <x/>;"), &["follows a rule"]);
    refused(&abnf("mode morse; $r = a;"), &["`voice`, `dtmf`"]);
    refused(&abnf("lexicn <a>; $r = a;"), &["mean `lexicon`"]);
}

#[test]
fn lexicons_metas_and_comments_are_passed_over() {
    let in_abnf = "lexicon <a.pls>~<application/pls+xml>; lexicon <b>; // a\n\
                   meta 'by' is \"it's; me\"; http-equiv \"Expires\" is '0';\n$r /* = */ = a;";
    let in_xml = "<lexicon uri='a.pls'/><meta name='by' content='me'/><?note x?>\
                  <metadata><x:any xmlns:x='urn:x'><rule/>text</x:any></metadata>\
                  <rule id='r'><!-- b -->a</rule>";
    for source in [abnf(in_abnf), xml(in_xml)] {
        let grammar = compile(&strict(), &source);
        assert_language(&grammar, &["a"], &["a b", "text a"]);
        assert_eq!(warnings(&grammar), "");
    }
}

#[test]
fn dtmf_tokens_are_keys_and_need_no_language() {
    let in_abnf = |body: &str| format!("#ABNF 1.0;\nmode dtmf; root $r; $r = {body};");
    let in_xml = xml_with("mode='dtmf'", "<rule id='r'>12 D * pound # star</rule>");
    for source in [in_abnf("\"1 2\" D \"*\" pound \"#\" star"), in_xml] {
        assert_language(&compile(&strict(), &source), &["12D*##*"], &["12D"]);
    }
    refused(&in_abnf("one"), &["not a DTMF key"]);
    refused(&in_abnf("*"), &["reserved"]);
}

#[test]
fn references_reach_a_root_or_a_public_rule_in_either_form() {
    let folder = Folder::new();
    folder.write("lib/a.gram", abnf("$r = one; public $two = two; $own = x;"));
    folder.write("lib/b.grxml", xml_rule("<ruleref uri='a.gram#two'/>"));
    folder.write("lib/keys.gram", "#ABNF 1.0;\nmode dtmf; root $r; $r = 1;");
    folder.write("lib/bare.gram", "#ABNF 1.0;\nlanguage en; public $p = a;");
    let open = |body: &str| strict().open(folder.write("g.gram", abnf(body)));
    let grammar = open("$r = $<lib/a.gram> $<lib/b.grxml>~<application/srgs+xml>;").unwrap();
    assert_eq!(
        logical_parse(&grammar, "one two"),
        r#"$r[$<lib/a.gram>["one"],$<lib/b.grxml>[$<a.gram#two>["two"]]]"#
    );
    for (reference, fault) in [
        ("$<lib/a.gram#own>", "private"),
        ("$<lib/a.gram#r>", "private"),
        ("$<lib/a.gram#tow>", "mean `two`"),
        ("$<lib/bare.gram>", "no root"),
        ("$<lib/keys.gram>", "mode is DTMF"),
        ("$<lib/a.gram>~<application/srgs+xml>", "media type"),
        ("$<lib/none.gram>", "no such file"),
        ("$<builtin:grammar/colour>", "no builtin"),
    ] {
        let message = open(&format!("$r = {reference};")).unwrap_err().to_string();
        assert_contains(&message, &["g.gram:3:6", fault]);
    }
}

#[test]
fn a_declared_base_outranks_a_meta_base() {
    let folder = Folder::new();
    folder.write("near/x.gram", abnf("$r = near;"));
    folder.write("far/x.gram", abnf("$r = far;"));
    let rule = "<meta name='base' content='far/'/><rule id='r'><ruleref uri='x.gram'/></rule>";
    for (source, word) in [
        (
            abnf("meta 'base' is 'far/'; base <near/>; $r = $<x.gram>;"),
            "near",
        ),
        (
            xml_with("xml:lang='en' xml:base='near/index'", rule),
            "near",
        ),
        (xml(rule), "far"),
    ] {
        let grammar = strict().open(folder.write("g", source)).unwrap();
        let parse = format!("$r[$<{word}/x.gram>[\"{word}\"]]");
        assert_eq!(logical_parse(&grammar, word), parse);
    }
}

#[test]
fn xml_namespaces_are_followed() {
    let source = "<s:grammar xmlns:s='http://www.w3.org/2001/06/grammar' version='1.0' \
                  xml:lang='en' root='r'><s:rule id='r' xmlns:v='urn:v' v:hint='1'>\
                  <item xmlns='http://www.w3.org/2001/06/grammar'>a</item></s:rule></s:grammar>";
    assert_language(&compile(&strict(), source), &["a"], &[""]);
    refused(
        &xml_rule("a <item xmlns='urn:v'>b</item>"),
        &["not part of SRGS"],
    );
}

#[test]
fn internal_entities_may_hold_text_markup_and_other_entities() {
    let doctype = "<!DOCTYPE grammar SYSTEM 'none.dtd' [<!-- <!ENTITY n '9'> -->\
                   <!ENTITY n '2'><!ENTITY n '5'><!ENTITY co 'R&amp;D'>\
                   <!ENTITY twice \"<item repeat='&n;'>&co;</item>\">]>\n<grammar";
    let source = xml_rule("caf&#233;<!-- -->s &twice;").replace("<grammar", doctype);
    let parse = logical_parse(&compile(&strict(), &source), "cafés r&d r&d");
    assert_eq!(parse, r#"$r["cafés","R&D","R&D"]"#);
}

#[test]
fn xml_must_be_well_formed() {
    let whole = xml_rule("a");
    for (source, fault) in [
        (
            whole.replace("</grammar>", ""),
            "`<grammar>` is never closed",
        ),
        (format!("{whole}<grammar/>"), "follows the end"),
        (format!("{whole}junk"), "outside"),
        (xml_rule("<item>a"), "`<item>` is never closed"),
        (xml_rule("a</item>"), "closes nothing"),
        (xml_rule("R&D"), "&amp;"),
        (xml_rule("a&nbsp;b"), "declared entity"),
        (xml_rule("a<tag>x < 3</tag>"), "CDATA"),
        (xml_rule("<item repeat=2>a</item>"), "quotes"),
        (xml_rule("<item repeat='1' repeat='2'>a</item>"), "twice"),
        (xml_rule("<oneof><item>a</item></oneof>"), "mean `<one-of>`"),
        (xml_rule("<tag><item>a</item></tag>"), "only text"),
    ] {
        assert_contains(&refusal(&Compiler::new(), &source), &["g.gram:", fault]);
    }
}
