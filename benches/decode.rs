//! The decoder beside rustfst, error-tolerant search in a long list, and binding a slot.

mod common;

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use gramfst::{
    Compiler, DecodeOptions, Decoder, ExportFormat, ExportOptions, Grammar, LatticeReader,
    TagFormat,
};
use rustfst::algorithms::compose::compose;
use rustfst::prelude::*;

use common::{CAFE, Link, abnf, compile, directory, lattice, links, names};

type Tropical = VectorFst<TropicalWeight>;

const ORDER: &str = "can i have two large coffees with milk to go";

/// Links to words outside the grammar are left out, which is to rustfst's advantage.
fn as_fst(links: &[Link], machine: &Tropical) -> Tropical {
    let last = links.iter().map(|link| link.to).max().unwrap();
    let mut fst = Tropical::new();
    fst.add_states(last as usize + 1);
    fst.set_start(0).unwrap();
    fst.set_final(last, 0.0).unwrap();
    for link in links {
        if let Some(label) = machine.input_symbols().unwrap().get_label(&link.word) {
            fst.add_tr(link.from, Tr::new(label, label, link.cost as f32, link.to))
                .unwrap();
        }
    }
    tr_sort(&mut fst, OLabelCompare {});
    fst
}

/// Both sides find the best path of the same transducer, and neither runs a tag. The decoder also
/// looks up the words, and makes the text and the confidence.
fn beside_rustfst(criterion: &mut Criterion) {
    let decoder = Decoder::new(
        &compile(&Compiler::new().tag_format(TagFormat::None), CAFE),
        &DecodeOptions::new(),
    )
    .unwrap();
    let mut machine = Tropical::load(
        &decoder
            .export(&ExportOptions::new(ExportFormat::OpenFst))
            .unwrap()
            .bytes,
    )
    .unwrap();
    tr_sort(&mut machine, ILabelCompare {});
    let best_path = |input: &Tropical| {
        let composed: Tropical =
            compose::<_, Tropical, Tropical, _, _, _>(input, &machine).unwrap();
        shortest_path::<_, _, Tropical>(&composed).unwrap()
    };
    let known: Vec<&str> = machine.input_symbols().unwrap().symbols().skip(1).collect();
    let heard = links(ORDER, &known, 2000, 1);
    let typed: Vec<Link> = (0..)
        .zip(ORDER.split(' '))
        .map(|(from, word)| Link {
            from,
            to: from + 1,
            word: word.into(),
            cost: 0.0,
        })
        .collect();
    let (typed_fst, heard_fst, heard) = (
        as_fst(&typed, &machine),
        as_fst(&heard, &machine),
        lattice(&heard),
    );
    for (ours, theirs) in [
        (decoder.parse(ORDER), best_path(&typed_fst)),
        (decoder.decode(&heard), best_path(&heard_fst)),
    ] {
        let cost = f64::from(*theirs.paths_iter().next().unwrap().weight.value());
        assert!(
            (ours.interpretations[0].cost - cost).abs() < 0.01,
            "the two sides disagree"
        );
    }
    criterion.bench_function("10 words/gramfst", |bench| {
        bench.iter(|| decoder.parse(black_box(ORDER)))
    });
    criterion.bench_function("10 words/rustfst", |bench| {
        bench.iter(|| best_path(black_box(&typed_fst)))
    });
    criterion.bench_function("2000 links/gramfst", |bench| {
        bench.iter(|| decoder.decode(black_box(&heard)))
    });
    criterion.bench_function("2000 links/rustfst", |bench| {
        bench.iter(|| best_path(black_box(&heard_fst)))
    });
}

fn edits_in_a_long_list(criterion: &mut Criterion) {
    let names = names(100_000);
    let decoder = Decoder::new(
        &compile(&Compiler::new(), &directory(&names)),
        &DecodeOptions::new().max_edits(2),
    )
    .unwrap();
    let name = names
        .iter()
        .find(|name| name.split(' ').count() == 2)
        .unwrap();
    let one_wrong = format!("call {}", name.replace(' ', "q "));
    let both_wrong = format!("call {}q", name.replace(' ', "q "));
    for (edits, text) in [
        (0, format!("call {name}")),
        (1, one_wrong.clone()),
        (2, both_wrong.clone()),
    ] {
        let found = &decoder.parse(&text).interpretations[0];
        assert_eq!(
            (found.edits, &found.text),
            (Some(edits), &format!("call {name}"))
        );
        criterion.bench_function(&format!("100,000 names/text, {edits} edits"), |bench| {
            bench.iter(|| decoder.parse(&text))
        });
    }
    for (edits, text) in [(1, one_wrong), (2, both_wrong)] {
        let heard = lattice(&links(&text, &["call"], 2000, 1));
        assert_eq!(decoder.decode(&heard).interpretations[0].edits, Some(edits));
        criterion.bench_function(
            &format!("100,000 names/2000 links, {edits} edits"),
            |bench| bench.iter(|| decoder.decode(&heard)),
        );
    }
}

fn binding(criterion: &mut Criterion) {
    let filler = Compiler::new()
        .compile_phrases("contacts", names(100))
        .unwrap();
    for size in [10, 100_000] {
        let host = compile(
            &Compiler::new().slot("who"),
            &abnf(&format!(
                "$r = $who | {}; $who = home;",
                names(size).join(" | ")
            )),
        );
        criterion.bench_function(&format!("bind/host of {size} names"), |bench| {
            bench.iter(|| host.bind("who", &filler))
        });
    }
}

/// The calls that `python/benches/overhead.py` makes.
fn one_call(criterion: &mut Criterion) {
    let fixture = |name: &str| format!("{}/fixtures/{name}", env!("CARGO_MANIFEST_DIR"));
    let [lamp, cafe] =
        ["lamp.gram", "cafe.grxml"].map(|name| Grammar::open(fixture(name)).unwrap());
    let heard = LatticeReader::new()
        .open(fixture("cafe/lattices/order-01.slf.gz"))
        .next()
        .unwrap()
        .unwrap();
    criterion.bench_function("one call/parse", |bench| {
        bench.iter(|| lamp.parse(black_box("lamp on")))
    });
    criterion.bench_function("one call/decode", |bench| {
        bench.iter(|| cafe.decode(black_box(&heard)))
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(20).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
    targets = beside_rustfst, edits_in_a_long_list, binding, one_call
}
criterion_main!(benches);
