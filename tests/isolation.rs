//! Utterances cannot see each other, and tags cannot outrun their limits or the stack.

mod common;
mod tagged;

use std::time::Duration;

use common::*;
use gramfst::{Compiler, DecodeOptions, Decoder, Grammar};
use tagged::*;

/// A time limit that a busy machine does not reach.
fn unhurried(grammar: &Grammar, options: DecodeOptions) -> Decoder {
    decoder(grammar, options.tag_time_limit(Duration::from_secs(600)))
}

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn every_utterance_starts_from_the_same_state() {
    let counters = [
        "table",
        "next",
        "Object.prototype",
        "Math",
        "parseInt",
        "globalThis",
        "out.constructor",
        "out['__pro' + 'to__']",
        "rules.latest",
        "Object.getPrototypeOf(meta)",
        "[].values().__proto__",
        "/x/.exec",
    ];
    let header = "{!{var table = {}; var next = (function () { var n = 0; return function () { return ++n; }; })();}!};";
    for holder in counters {
        let tag = format!("var o = {holder}; o.n = (o.n || 0) + next(); out = o.n");
        let grammar = abnf(&format!("{header} {}", one_tag(&tag)));
        let first = grammar.parse("x");
        assert!(
            holder == "globalThis" || first.value().is_some_and(|value| value.json() == "1"),
            "{holder}: {first:?}"
        );
        for _ in 0..3 {
            assert_eq!(grammar.parse("x"), first, "{holder}");
        }
    }
}

#[test]
fn one_grammar_cannot_change_another() {
    let reader = abnf(&one_tag(
        "out = [typeof stray, typeof out.extra, [1, 2].join(), Math.max(1, 2), typeof rules.latest]",
    ));
    for tag in [
        "stray = 1",
        "Object.prototype.extra = 1",
        "Array.prototype.join = isNaN",
        "Math = null",
        "delete Math.max",
        "delete rules.__proto__.latest",
    ] {
        abnf(&one_tag(tag)).parse("x");
        gives(
            &reader,
            &[("x", r#"["undefined","undefined","1,2",2,"function"]"#)],
        );
    }
}

#[test]
fn grammars_that_come_and_go_keep_their_own_headers() {
    for n in 0..50 {
        gives(
            &abnf(&format!("{{var n = {n}}}; $r = x {{out = n}};")),
            &[("x", &n.to_string())],
        );
    }
}

#[test]
fn a_header_can_hold_a_large_table() {
    let entries: String = (0..70_000).map(|n| format!("k{n}: {n},")).collect();
    for prefix in ["", "this;"] {
        let grammar = abnf(&format!(
            "{{!{{{prefix} var table = {{{entries}}};}}!}}; $r = x {{out = table.k69999}};"
        ));
        let result = unhurried(&grammar, DecodeOptions::new()).parse("x");
        assert_eq!(
            result.value().map(|value| value.json()),
            Some("69999"),
            "{:?}",
            result.error
        );
    }
}

#[test]
fn a_tag_can_reach_nothing_outside_the_engine() {
    tags_give(
        abnf,
        &[(
            "out = ['require', 'std', 'os', 'print', 'console', 'fetch', 'process', 'setTimeout'].filter(name => name in globalThis)",
            "[]",
        )],
    );
}

/// Each script fails with the message, in both contexts, and the next utterance is unharmed.
#[track_caller]
fn stops(options: DecodeOptions, scripts: &[&str], needles: &[&str]) {
    for script in scripts {
        for prefix in ["", "this;"] {
            let grammar = abnf(&format!(
                "{} $good = y {{out = [1 + 1]}};",
                one_tag(&format!("{prefix}{script}")).replace("= x", "= $good | x")
            ));
            let error = decoder(&grammar, options.clone())
                .parse("x")
                .error
                .unwrap_or_default();
            assert_contains(&error, &["g.gram:3", "$r"]);
            assert_contains(&error, needles);
            gives(&grammar, &[("y", "[2]")]);
        }
    }
}

#[test]
fn the_time_limit_stops_a_script() {
    let scripts = [
        "for (;;);",
        "for (;;) try { for (;;); } finally { continue; }",
        "/(a+)+$/.test('a'.repeat(60) + '!')",
        "out = {get a() { for (;;); }}",
        "throw {toString() { for (;;); }}",
    ];
    stops(
        DecodeOptions::new().tag_time_limit(Duration::from_millis(100)),
        &scripts,
        &["0.1 s", "--tag-time-limit"],
    );
}

#[test]
fn the_time_limit_covers_the_header() {
    let grammar = abnf("{for (;;);}; $r = x {out = [1]};");
    let result = decoder(
        &grammar,
        DecodeOptions::new().tag_time_limit(Duration::from_millis(100)),
    )
    .parse("x");
    assert_contains(&result.error.unwrap(), &["g.gram:3", "--tag-time-limit"]);
}

#[test]
fn the_memory_limit_stops_a_script() {
    let scripts = [
        "for (var a = []; ; ) a.push([]);",
        "for (var a; ; ) a = {a: a};",
        "for (var s = 'x'; ; ) s += s;",
        "try { 'x'.repeat(1e8); } catch (e) {} out = 1",
        "new ArrayBuffer(1e9)",
        "out = [1]; for (var i = 0; i < 60; i++) out = [out, out];",
    ];
    let options = DecodeOptions::new()
        .tag_memory_limit(2 << 20)
        .tag_time_limit(Duration::MAX);
    stops(options, &scripts, &["2 MiB", "--tag-memory-limit"]);
}

#[test]
fn the_memory_limit_can_be_raised_and_covers_xml() {
    let grammar = abnf(&one_tag("var s = '&'.repeat(1e6); out = [s]"));
    let error = |options: DecodeOptions| unhurried(&grammar, options).parse("x").error;
    assert_eq!(error(DecodeOptions::new().tag_memory_limit(5 << 20)), None);
    assert_contains(
        &error(DecodeOptions::new().tag_memory_limit(5 << 20).xml(true)).unwrap(),
        &["--tag-memory-limit"],
    );
    assert_eq!(
        error(DecodeOptions::new().tag_memory_limit(usize::MAX).xml(true)),
        None
    );
}

#[test]
fn any_small_memory_limit_gives_a_value_or_its_error() {
    for prefix in ["", "this;"] {
        let grammar = abnf(&one_tag(&format!(
            "{prefix} var a = []; for (var i = 0; i < 3000; i++) a.push({{i: 'n' + i}}); out = a.length"
        )));
        for limit in (0..21).map(|power| (1 << power) - 1) {
            let result =
                unhurried(&grammar, DecodeOptions::new().tag_memory_limit(limit)).parse("x");
            match result.value() {
                Some(value) => assert_eq!(value.json(), "3000"),
                None => assert_contains(&result.error.unwrap(), &["--tag-memory-limit"]),
            }
        }
    }
}

#[test]
fn stack_overflow_is_an_error() {
    on_a_small_stack(|| {
        let scripts = [
            "(function f() { return f() + 1; })()",
            "JSON.parse('['.repeat(1e5))",
            "out.toJSON = function () { return JSON.stringify(out); }",
        ];
        stops(
            DecodeOptions::new().tag_time_limit(Duration::MAX),
            &scripts,
            &["stack"],
        );
        for (open, close) in [
            ("(", ")"),
            ("[", "]"),
            ("{", "} "),
            ("!", ""),
            ("x=>", ""),
            ("if(1)", ""),
        ] {
            let tag = format!("{}1{}", open.repeat(100_000), close.repeat(100_000));
            assert_contains(
                &refusal(&Compiler::new(), &abnf_source(&one_tag(&tag))),
                &["g.gram:3:", "error"],
            );
        }
    });
}

#[test]
fn a_parse_can_be_very_deep() {
    on_a_small_stack(|| {
        let words = "a ".repeat(20_000);
        for body in [
            "$r = a {out = 1} | a $r {out = rules.r + 1};",
            "$r = a {out = 1} | $r a {out = (meta.r.text.length + 3) / 2};",
            "$r = {var n = 1} a [$r] {out = n + (rules.r || 0)};",
            "{this}; $r = {var n = 1} a [$r] {out = n + (rules.r || 0)};",
        ] {
            let result = unhurried(&abnf(body), DecodeOptions::new()).parse(&words);
            assert_eq!(
                result.value().map(|value| value.json()),
                Some("20000"),
                "{body}: {:?}",
                result.error
            );
        }
    });
}

#[test]
fn a_value_can_be_very_deep() {
    on_a_small_stack(|| {
        let depth = 10_000;
        let grammar = abnf(
            "$r = a {!{out = [undefined, new Date(0), {}]}!} | a $r {out.skip = isNaN; out.n = rules.r};",
        );
        let result =
            unhurried(&grammar, DecodeOptions::new().xml(true)).parse(&"a ".repeat(depth + 1));
        let value = result.value().unwrap();
        let innermost = r#"[null,"1970-01-01T00:00:00.000Z",{}]"#;
        assert!(
            value.json()
                == format!(
                    "{}{innermost}{}",
                    r#"{"n":"#.repeat(depth),
                    "}".repeat(depth)
                )
        );
        assert_eq!(value.xml().unwrap().unwrap().matches("</n>").count(), depth);
        let ring = abnf(&one_tag(
            "var last = out; for (var i = 0; i < 1e4; i++) out = [out]; last.first = out",
        ));
        assert_contains(
            &unhurried(&ring, DecodeOptions::new())
                .parse("x")
                .error
                .unwrap(),
            &["circular"],
        );
    });
}
