//! The cost of tags: one utterance with no tags, constants, ordinary scripts, and scripts that need a
//! fresh context; and the cost of compiling a long tagged list.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use gramfst::{Compiler, DecodeOptions, Decoder, TagFormat};

const UTTERANCE: &str =
    "book two cabins with dinner and parking and bikes from north quay to far isle";

/// Ten scripts run for [`UTTERANCE`]. `extra` is added to the first.
fn booking(extra: &str) -> String {
    format!(
        "#ABNF 1.0; language en; root $booking; tag-format <semantics/1.0>;
        $booking = book {{out.trip = new Object(); {extra}}} $count cabins {{out.cabins = rules.count; out.beds = 2 * rules.count;}}
            with $extras {{out.extras = rules.extras;}} from $port {{out.trip.from = rules.port;}}
            to $port {{out.trip.to = rules.latest();}} {{out.said = meta.port.text;}};
        $extras = {{out = new Array;}} $extra {{out.push(rules.extra);}} (and $extra {{out.push(rules.extra);}})<0->;
        $extra = dinner | parking | bikes {{out = 'bicycles';}};
        $count = one {{out = 1;}} | two {{out = 2;}};
        $port = north quay {{out = 'NQ';}} | far isle {{out = 'FI';}};"
    )
}

fn list(length: usize, tag: impl Fn(usize) -> String) -> String {
    let entries: Vec<_> = (0..length)
        .map(|n| format!("w{} w{} {{{}}}", n / 300, n % 300, tag(n)))
        .collect();
    format!(
        "#ABNF 1.0; language en; root $r; tag-format <semantics/1.0>; $r = {};",
        entries.join("|")
    )
}

fn evaluation(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("utterance");
    let unrun = Compiler::new().tag_format(TagFormat::None);
    for (name, compiler, source, text) in [
        ("tags not run", &unrun, booking(""), UTTERANCE),
        (
            "ten ordinary scripts",
            &Compiler::new(),
            booking(""),
            UTTERANCE,
        ),
        (
            "ten scripts in a fresh context",
            &Compiler::new(),
            booking("this;"),
            UTTERANCE,
        ),
        (
            "one constant",
            &Compiler::new(),
            list(1000, |n| format!("out = {n}")),
            "w2 w7",
        ),
    ] {
        let grammar = compiler
            .compile_str("bench.gram", &source)
            .expect("the grammar compiles");
        let decoder =
            Decoder::new(&grammar, &DecodeOptions::new()).expect("the grammar has a root");
        assert!(
            decoder.parse(text).value().is_some(),
            "{name} gives no value"
        );
        group.bench_function(name, |bencher| {
            bencher.iter(|| decoder.parse(black_box(text)))
        });
    }
    group.finish();
}

fn compilation(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("compile 20,000 entries");
    group.sample_size(10);
    let constants = list(20_000, |n| format!("out = 'id{n}';"));
    let scripts = list(20_000, |n| format!("out = [{n}];"));
    for (name, format, source) in [
        ("tags not run", TagFormat::None, &constants),
        ("constants", TagFormat::Sisr, &constants),
        ("distinct scripts", TagFormat::Sisr, &scripts),
    ] {
        let compiler = Compiler::new().tag_format(format);
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                compiler
                    .compile_str("bench.gram", source)
                    .expect("the grammar compiles")
            })
        });
    }
    group.finish();
}

criterion_group!(benches, evaluation, compilation);
criterion_main!(benches);
