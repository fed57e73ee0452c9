//! Decoding lattices: scales, confidence, scoring and export.

mod common;

use common::*;
use gramfst::{
    Accuracy, Compiler, DecodeOptions, ExportFormat, ExportOptions, Grammar, Lattice,
    LatticeReader, SymbolTable, Weights,
};

/// "door" and then one of the given words, each with its acoustic and language cost.
fn door(words: &[(&str, f64, f64)]) -> Lattice {
    let mut builder = Lattice::builder("u");
    builder
        .link(0, 1, "door", 0.0, 0.0)
        .time(0, 0.0)
        .time(1, 0.4)
        .time(2, 0.9);
    for &(word, acoustic, language) in words {
        builder.link(1, 2, word, acoustic, language);
    }
    builder.build().unwrap()
}

fn door_grammar() -> Grammar {
    abnf("$r = door (/3/ open {out = 1} | shut {out = 0});")
}

#[test]
fn scales_weigh_the_three_costs() {
    let lattice = door(&[("open", 4.0, 0.0), ("shut", 0.0, 2.0)]);
    let best = |options| {
        decoder(&door_grammar(), options)
            .decode(&lattice)
            .interpretations
            .remove(0)
    };
    assert_close(best(DecodeOptions::new()).cost, 2.0 + 4f64.ln());
    assert_close(
        best(DecodeOptions::new().word_penalty(0.5).grammar_scale(0.0)).cost,
        3.0,
    );
    for options in [
        DecodeOptions::new().acoustic_scale(0.1),
        DecodeOptions::new().lm_scale(3.0),
        DecodeOptions::new().grammar_scale(5.0),
    ] {
        assert_eq!(best(options).text, "door open");
    }
    assert!(
        gramfst::Decoder::new(&door_grammar(), &DecodeOptions::new().lm_scale(f64::NAN)).is_err()
    );
}

#[test]
fn a_beam_drops_what_is_far_behind() {
    let lattice = door(&[("open", 9.0, 0.0), ("shut", 0.0, 0.0)]);
    let found = |beam| {
        decoder(&door_grammar(), DecodeOptions::new().nbest(2).beam(beam))
            .decode(&lattice)
            .interpretations
            .len()
    };
    assert_eq!((found(5.0), found(10.0)), (1, 2));
}

#[test]
fn confidence_falls_with_close_rivals_and_with_edits() {
    let confidence = |words: &[(&str, f64, f64)], nbest| {
        decoder(
            &door_grammar(),
            DecodeOptions::new().max_edits(1).nbest(nbest),
        )
        .decode(&door(words))
        .interpretations[0]
            .confidence
    };
    assert_eq!(confidence(&[("open", 3.0, 0.0)], 1), 1.0);
    assert_eq!(confidence(&[("opal", 3.0, 0.0)], 1), 0.5);
    for rival in ["shut", "opal"] {
        let against = |cost, nbest| confidence(&[("open", 3.0, 0.0), (rival, cost, 0.0)], nbest);
        assert_close(against(3.0, 1), 0.5f64.sqrt());
        assert!(against(3.0, 1) < against(5.0, 1) && against(5.0, 1) < 1.0);
        assert_eq!(against(5.0, 1), against(5.0, 4));
    }
}

#[test]
fn confidence_holds_over_more_paths_than_a_float_can_count() {
    let mut builder = Lattice::builder("u");
    for node in 0..3000 {
        builder
            .link(node, node + 1, "x", 900.0, 0.0)
            .link(node, node + 1, "y", 900.0, 0.0);
    }
    let result = abnf("$r = x<1->;").decode(&builder.build().unwrap());
    assert_close(result.interpretations[0].confidence, 0.5);
}

#[test]
fn words_have_times_unless_an_edit_made_them_up() {
    let grammar = abnf(r#"$r = "Door Half" way open;"#);
    let result = decoder(&grammar, DecodeOptions::new().max_edits(1).show_words(true))
        .decode(&door(&[("half-way", 0.0, 0.0)]));
    let words: Vec<_> = result.interpretations[0]
        .words
        .iter()
        .flatten()
        .map(|word| (word.word.as_str(), word.start, word.end))
        .collect();
    let (first, second) = ((Some(0.0), Some(0.4)), (Some(0.4), Some(0.9)));
    assert_eq!(
        words,
        [
            ("Door", first.0, first.1),
            ("Half", second.0, second.1),
            ("way", second.0, second.1),
            ("open", None, None)
        ]
    );
}

#[test]
fn a_hopeless_search_for_more_values_says_that_it_stopped() {
    let mut builder = Lattice::builder("u");
    for node in 0..30 {
        builder
            .link(node, node + 1, "x", 0.0, 0.0)
            .link(node, node + 1, "y", 1.0, 0.0);
    }
    builder
        .link(30, 31, "yes", 0.0, 0.0)
        .link(30, 31, "no", 99.0, 0.0);
    let options = DecodeOptions::new()
        .nbest(3)
        .distinct(gramfst::Distinct::Value);
    let result = decoder(
        &abnf("$r = (x | y)<1-> (yes {out = 1} | no {out = 0});"),
        options,
    )
    .decode(&builder.build().unwrap());
    let values: Vec<_> = result
        .interpretations
        .iter()
        .map(|one| one.value.as_ref().unwrap().json())
        .collect();
    assert_eq!((values, result.truncated), (vec!["1", "0"], true));
}

#[test]
fn scores_count_the_decoder_the_best_path_and_the_oracle() {
    let decoder = decoder(&door_grammar(), DecodeOptions::new());
    let mut total = Accuracy::default();
    total += decoder
        .score(
            Some(&door(&[("opal", 0.0, 0.0), ("open", 1.0, 0.0)])),
            "<s> Door [NOISE] open. </s>",
        )
        .0;
    total += decoder
        .score(
            Some(&door(&[("open", 0.0, 0.0), ("shut", 5.0, 0.0)])),
            "door shut",
        )
        .0;
    total += decoder
        .score(Some(&door(&[("bell", 0.0, 0.0)])), "the door bell")
        .0;
    total += decoder.score(None, "door open").0;
    assert_eq!(
        (
            total.utterances,
            total.matches,
            total.errors,
            total.references_without_value
        ),
        (4, 2, 1, 1)
    );
    assert_eq!(
        (
            total.meanings_right,
            total.best_path_meanings_right,
            total.reference_words
        ),
        (1, 0, 9)
    );
    let counts = [total.decoded, total.best_path, total.oracle]
        .map(|tally| (tally.sentences_right, tally.word_errors));
    assert_eq!(counts, [(1, 6), (0, 5), (2, 3)]);
    let inserted = decoder.score(Some(&door(&[("open", 0.0, 0.0)])), "oh").0;
    assert_eq!(
        (
            inserted.decoded.word_errors,
            inserted.word_error_rate(&inserted.decoded)
        ),
        (2, 1.0)
    );
}

#[test]
fn the_grammar_beats_the_best_path_on_a_real_recognisers_lattices() {
    let decoder = decoder(
        &Grammar::open(fixture("cafe.grxml")).unwrap(),
        DecodeOptions::new(),
    );
    let mut total = Accuracy::default();
    for (id, text) in std::fs::read_to_string(fixture("cafe/said.tsv"))
        .unwrap()
        .lines()
        .filter_map(|line| line.split_once('\t'))
    {
        let lattice = LatticeReader::new()
            .open(fixture(&format!("cafe/lattices/{id}.slf.gz")))
            .next()
            .unwrap()
            .unwrap();
        total += decoder.score(Some(&lattice), text).0;
    }
    assert_eq!((total.utterances, total.references_without_value), (20, 0));
    assert!(
        total.meanings_right > total.best_path_meanings_right
            && total.meanings_right >= total.oracle.sentences_right - 1
    );
}

fn export(grammar: &Grammar, options: ExportOptions) -> Result<String, String> {
    let export = decoder(grammar, DecodeOptions::new())
        .export(&options)
        .map_err(|error| error.to_string())?;
    Ok(String::from_utf8(export.bytes).unwrap())
}

fn table(text: &'static str) -> SymbolTable {
    SymbolTable::read("words.txt", text.as_bytes()).unwrap()
}

#[test]
fn an_acceptor_has_the_recognisers_ids_and_no_epsilon() {
    let grammar = compile(
        &Compiler::new().weights(Weights::Raw),
        &abnf_source("$r = [Door] {out = 1} $GARBAGE;"),
    );
    let text = |words| {
        ExportOptions::new(ExportFormat::OpenFstText)
            .acceptor(true)
            .words(table(words))
    };
    let exported = export(&grammar, text("<eps> 0\nDOOR 7\n[unk] 9\n").unk("[unk]")).unwrap();
    assert_eq!(
        exported,
        "0\t1\t7\t7\n0\t2\t9\t9\t20\n0\n1\t2\t9\t9\t20\n1\n2\t2\t9\t9\t20\n2\n"
    );
    assert_contains(
        &export(&grammar, text("<eps> 0\n")).unwrap_err(),
        &["door", "<unk>", "--unk"],
    );
}

#[test]
fn text_keeps_small_costs_and_tags_with_spaces() {
    let grammar = abnf("$r = /9999/ x {out =\n1} | y;");
    let text = export(&grammar, ExportOptions::new(ExportFormat::OpenFstText)).unwrap();
    assert_contains(
        &text,
        &["\tx\ttoken:x\t0.0001", "\ttag:out\\u0020=\\u000a1\n"],
    );
}

#[test]
fn an_fsg_has_probabilities_and_one_final_state() {
    let wanted = "FSG_BEGIN g_gram\nNUM_STATES 4\nSTART_STATE 0\nFINAL_STATE 3\nTRANSITION 0 1 1 door\n\
                  TRANSITION 1 2 0.75 open\nTRANSITION 1 2 0.25 shut\nTRANSITION 2 3 1\nFSG_END\n";
    assert_eq!(
        export(&door_grammar(), ExportOptions::new(ExportFormat::Fsg)).unwrap(),
        wanted
    );
    let raw = compile(
        &Compiler::new().weights(Weights::Raw),
        &abnf_source("$r = /2/ x | y;"),
    );
    assert_contains(
        &export(&raw, ExportOptions::new(ExportFormat::Fsg)).unwrap_err(),
        &["--weights"],
    );
}

#[test]
fn a_drawing_quotes_its_labels() {
    let dot = export(
        &abnf(r#"$r = x {out = "a\n&"};"#),
        ExportOptions::new(ExportFormat::Dot),
    )
    .unwrap();
    assert_contains(
        &dot,
        &[
            r#"[label="x\nenter:r\ntag:out = \"a\\n&amp;\"\nleave"]"#,
            "doublecircle",
        ],
    );
}

#[test]
fn a_machine_that_is_huge_only_when_flat_is_refused_at_once() {
    let doubling: String = (0..50)
        .map(|level| format!("$d{level} = $d{0} $d{0};", level + 1))
        .collect();
    for body in [
        format!("$r = $d0; {doubling} $d50 = x | y;"),
        format!("$r = {} x;", "a $r b {} | ".repeat(30)),
    ] {
        assert_contains(
            &export(
                &abnf(&body),
                ExportOptions::new(ExportFormat::OpenFst).max_arcs(2_000_000),
            )
            .unwrap_err(),
            &["2000000", "--max-arcs", "--max-depth"],
        );
    }
}

#[test]
fn garbage_composes_with_any_word() {
    let decoder = decoder(
        &abnf("$r = door $GARBAGE;"),
        DecodeOptions::new().garbage_cost(2.0),
    );
    let composed = decoder
        .compose(
            &door(&[("Bell", 1.0, 0.0)]),
            &ExportOptions::new(ExportFormat::OpenFstText),
        )
        .unwrap();
    assert_contains(
        &String::from_utf8(composed.bytes).unwrap(),
        &["\tbell\t<eps>\t3\n"],
    );
}
