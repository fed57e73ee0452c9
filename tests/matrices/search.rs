//! Spelling, costs, times and confidence, on matrices in memory.

use gramfst::{
    Compiler, DecodeOptions, Decoder, Distinct, FailureKind, Lexicon, Matrix, Status, Tokens,
};

use crate::common::{abnf, abnf_source, assert_close, assert_contains, compile, decoder};
use crate::model::{Model, spelled, texts};

const LAMP: &str = "$r = turn the lamp (on {out = true} | off {out = false});";

#[test]
fn separators_are_optional_and_a_doubled_letter_needs_a_blank() {
    let (model, grammar) = (Model::of_letters(), abnf("$r = lamp (of | off | pot);"));
    for (said, text) in [
        ("| l a m p | | o f f |", "lamp of"),
        ("l a m p o f _ f", "lamp off"),
        ("l l a m p _ p o t", "lamp pot"),
    ] {
        assert_eq!(model.text(&grammar, said).as_deref(), Some(text));
    }
    let strict = decoder(&abnf("$r = up pot;"), model.options().min_confidence(0.0));
    assert_eq!(model.hear(&strict, "u p p o t").status, Status::NoMatch);
}

#[test]
fn word_boundaries_choose_between_equal_letters() {
    let grammar = abnf("$r = ice cream {out = 2} | icecream {out = 1};");
    let (letters, pieces) = (Model::of_letters(), Model::new("<blk> ▁ICE ▁CREAM CREAM"));
    for (model, said, text) in [
        (&letters, spelled("ice cream"), "ice cream"),
        (&letters, spelled("icecream"), "icecream"),
        (&pieces, "▁ICE ▁CREAM".to_owned(), "ice cream"),
        (&pieces, "▁ICE CREAM".to_owned(), "icecream"),
    ] {
        assert_eq!(model.text(&grammar, &said).as_deref(), Some(text));
    }
}

#[test]
fn tokens_spell_words_in_the_conventions_of_their_makers() {
    for (tokens, rule, said) in [
        ("<blk> ▁ ▁L A M P AMP", "lamp", "▁ _ ▁L AMP"),
        ("<pad> play ##ing ##s", "playing", "play ##ing"),
        ("<blk> ▁caf <0xC3> <0xA9>", "Café", "▁caf <0xC3> <0xA9>"),
        ("<blk> c a f e \u{301}", "Café", "c a f e \u{301}"),
        ("<blk> C A F É", "café", "C A F É"),
        ("<blk> ▁ ▁mp3 播 放", "播放 mp3", "▁ 播 放 ▁mp3"),
        ("<blk> i t ' s", "it’s", "i t ' s"),
    ] {
        let grammar = abnf(&format!("$r = \"{rule}\";"));
        let decoder = decoder(&grammar, Model::new(tokens).options().min_confidence(0.2));
        assert_eq!(
            texts(&Model::new(tokens).hear(&decoder, said)),
            [rule],
            "{tokens}"
        );
    }
}

#[test]
fn a_lexicon_gives_each_word_its_tokens() {
    let model = Model::new("<blank> <wb> T UW AH M EY AA OW");
    let entries = [
        ("two", "T UW1"),
        ("tomato", "T AH0 M EY1 T OW2"),
        ("Tomato", "T AH0 M AA1 T OW2"),
        ("tea", "T IY1"),
    ];
    let options = model
        .options()
        .lexicon(Lexicon::from_entries(entries).unwrap());
    let decoder = decoder(&abnf("$r = two (tomato | tea | mat);"), options);
    for said in ["T UW <wb> T AH M EY T OW", "T UW T AH M AA T OW"] {
        assert_eq!(texts(&model.hear(&decoder, said)), ["two tomato"]);
    }
    let warnings: Vec<_> = decoder
        .warnings()
        .iter()
        .map(|it| it.message.as_str())
        .collect();
    assert!(matches!(warnings[..], [mat, tea] if mat.contains("`mat`") && tea.contains("`tea`")));
}

#[test]
fn the_blank_is_named_or_usual_or_last() {
    let grammar = abnf("$r = aa;");
    let said = |[a, blank]: [usize; 2], columns| {
        let row = |hot| (0..columns).map(move |column| if column == hot { 9.0 } else { 0.0 });
        [a, blank, a]
            .into_iter()
            .flat_map(row)
            .collect::<Vec<f32>>()
    };
    for (tokens, blank, hot, columns) in [
        (&["<pad>", "a", "<blk>"][..], None, [1, 2], 3),
        (&["<pad>", "a", "<s>"], Some("<s>"), [1, 2], 3),
        (&["a", "b"], None, [0, 2], 3),
    ] {
        let options = blank
            .into_iter()
            .fold(DecodeOptions::new(), DecodeOptions::blank);
        let decoder = decoder(&grammar, options.tokens(Tokens::new(tokens.to_vec())));
        let result = decoder.decode_matrix(&Matrix::new(&said(hot, columns), columns).unwrap());
        assert_eq!(texts(&result), ["aa"], "{tokens:?}");
    }
    let error = Decoder::new(&grammar, &Model::of_letters().options().blank("<blnk>")).unwrap_err();
    assert_contains(&error.to_string(), &["`<blnk>`", "`<blank>`"]);
}

#[test]
fn a_grammar_with_no_sentence_left_is_an_error() {
    let (options, numeral) = (
        Model::of_letters().options(),
        abnf("$r = gate $n; $n = 7 | 8 | 9 $n 9;"),
    );
    let error = Decoder::new(&numeral, &options).unwrap_err();
    assert_contains(&error.to_string(), &["no sentence", "`7`, `8`, `9`"]);
    assert_eq!(
        decoder(&numeral, options.with(&abnf("$r = help | 7;")))
            .warnings()
            .len(),
        3
    );
}

#[test]
fn logits_probabilities_and_padding_change_nothing() {
    let model = Model::of_letters();
    let decoder = decoder(&abnf(LAMP), model.options());
    let logs = model.frames(&spelled("turn the lamp on"));
    let expected = &decoder.decode_matrix(&model.matrix(&logs)).interpretations[0];
    let columns = model.0.len();
    let logits = logs
        .iter()
        .enumerate()
        .map(|(at, value)| value + (at / columns % 7) as f32);
    for scores in [
        logits.collect(),
        logs.iter().map(|value| value.exp()).collect(),
        [logs.clone(), vec![0.0; 40 * columns]].concat(),
        [logs.clone(), vec![f32::NEG_INFINITY; columns]].concat(),
    ] {
        let found = &decoder
            .decode_matrix(&model.matrix(&scores))
            .interpretations[0];
        assert_eq!(found.text, expected.text);
        assert_close(found.cost, expected.cost);
        assert_close(found.confidence, expected.confidence);
    }
}

#[test]
fn a_word_lasts_from_its_first_token_to_its_last() {
    let model = Model::of_letters();
    let options = model
        .options()
        .show_words(true)
        .frame_seconds(0.1)
        .nbest(2)
        .min_confidence(0.0);
    let decoder = decoder(&abnf("$r = (go | no) on;"), options);
    let result = model.hear(&decoder, "_ _ g/n o o _ | _ o _ n n _");
    assert_eq!(texts(&result), ["go on", "no on"]);
    for found in &result.interpretations {
        let words = found.words.iter().flatten();
        let times: Vec<_> = words
            .flat_map(|word| [word.start.unwrap(), word.end.unwrap()])
            .collect();
        assert_eq!(times, [0.2, 0.5, 0.8, 1.2]);
    }
}

#[test]
fn other_speech_is_refused_but_a_slip_is_not() {
    let (model, grammar) = (Model::of_letters(), abnf(LAMP));
    for slip in ["turn the lam on", "tern the lamp on", "turn thee lamp on"] {
        assert_eq!(
            model.text(&grammar, &spelled(slip)).as_deref(),
            Some("turn the lamp on"),
            "{slip}"
        );
    }
    for other in [
        "what time is it",
        "turn the radio on",
        "turn the",
        "do not turn the lamp on",
        "",
    ] {
        assert_eq!(model.text(&grammar, &spelled(other)), None, "{other}");
    }
}

#[test]
fn only_a_rival_of_another_meaning_lowers_confidence() {
    let model = Model::of_letters();
    let confidence = |rule: &str| {
        let decoder = decoder(&abnf(rule), model.options().min_confidence(0.0));
        model.hear(&decoder, "g r e/a y").interpretations[0].confidence
    };
    assert!(confidence("$r = (grey | gray) {out = 1};") > 0.95);
    assert!((0.5..0.6).contains(&confidence("$r = grey {out = 1} | gray {out = 2};")));
}

#[test]
fn tags_read_the_final_confidence() {
    let model = Model::of_letters();
    let hear = |tag: &str| {
        let grammar = abnf(&format!("$r = $c {{{tag}}}; $c = grey | gray;"));
        model.hear(&decoder(&grammar, model.options()), "g r e/a y")
    };
    let unread = hear("out = meta.c.text").interpretations[0].confidence;
    for tag in [
        "out = [meta.c.text, meta.c.score]",
        "out = Object.values(meta.latest())",
    ] {
        let result = hear(tag);
        let (_, score): (String, f64) =
            serde_json::from_str(result.value().unwrap().json()).unwrap();
        assert_close(score, result.interpretations[0].confidence);
        assert_close(score, unread);
    }
}

#[test]
fn many_sentences_of_one_value_do_not_hide_the_next_value() {
    let model = Model::of_letters();
    let grammar = abnf("$r = (a | b)<5> (x {out = 1} | y {out = 2});");
    let options = model
        .options()
        .nbest(2)
        .distinct(Distinct::Value)
        .min_confidence(0.0);
    let result = model.hear(&decoder(&grammar, options), &("a/b _ ".repeat(5) + "x"));
    assert_eq!(texts(&result), ["a a a a a x", "a a a a a y"]);
}

#[test]
fn garbage_takes_whole_heard_words() {
    let (model, grammar) = (
        Model::of_letters(),
        abnf("$r = $GARBAGE (on | off) $GARBAGE;"),
    );
    for said in ["could you put it on for me", "off", "a off"] {
        assert_eq!(model.text(&grammar, &spelled(said)).as_deref(), Some(said));
    }
    assert_eq!(model.text(&grammar, &spelled("fly to london")), None);
    let pieces = Model::new("<blk> ▁on ▁off ▁well ▁n ow");
    assert_eq!(
        pieces.text(&grammar, "▁well ▁off ▁n ow").as_deref(),
        Some("well off now")
    );
}

#[test]
fn the_longest_match_is_spotted() {
    let model = Model::of_letters();
    let decoder = decoder(
        &abnf("$r = [kitchen] lamp (on | off);"),
        model.options().spot(true),
    );
    let result = model.hear(
        &decoder,
        &spelled("is the lamp on no i said kitchen lamp off thanks"),
    );
    assert_eq!(texts(&result), ["kitchen lamp off"]);
    assert_eq!(result.interpretations[0].span, Some(7..10));
    assert_eq!(
        model
            .hear(&decoder, &spelled("nothing of that kind here"))
            .status,
        Status::NoMatch
    );
}

#[test]
fn a_lost_negation_or_another_number_is_refused() {
    let model = Model::of_letters();
    let grammar = abnf("$r = please send me (sixty | seventeen) large coffees with sugar today;");
    let text = |said: &str| {
        model.text(
            &grammar,
            &spelled(&format!("please send me {said} sugar today")),
        )
    };
    for slip in [
        "sixty large coffees with a",
        "sixtie large coffees with",
        "seven teen large coffees with",
    ] {
        assert!(text(slip).is_some(), "{slip}");
    }
    for other in ["sixty large coffees with no", "six large coffees with"] {
        assert_eq!(text(other), None, "{other}");
    }
}

/// The lexicon lists only the grammar's words, so the contradicting ones are known by their sounds.
#[cfg(feature = "cmudict")]
#[test]
fn a_contradiction_is_heard_in_phones_too() {
    let entries = [
        ("please", "P L IY Z"),
        ("lock", "L AA K"),
        ("sixty", "S IH K S T IY"),
        ("seventy", "S EH V AH N T IY"),
        ("windows", "W IH N D OW Z"),
        ("downstairs", "D AW N S T EH R Z"),
        ("immediately", "IH M IY D IY AH T L IY"),
        ("you", "Y UW"),
        ("know", "N OW"),
    ];
    let grammar =
        abnf("$r = please lock (sixty | seventy) windows downstairs immediately [you know];");
    for separator in ["| ", ""] {
        let model = Model::new(&format!(
            "<blank> {separator}P L IY Z AA K S IH T EH V AH N W D OW AW R M Y UW"
        ));
        let lexicon = Lexicon::from_entries(entries).unwrap();
        let decoder = decoder(
            &grammar,
            model.options().lexicon(lexicon).min_confidence(0.0),
        );
        let confidence = |middle: &str, end: &str| {
            let said = format!(
                "P L IY Z | {middle} | W IH N D OW Z | D AW N S T EH R Z | IH M IY D IY AH T L IY {end}"
            );
            let said = said.replace("| ", separator).replace(' ', " _ ");
            model.hear(&decoder, &said).interpretations[0].confidence
        };
        for (slip, end) in [
            ("L AA K | AH M | S IH K S T IY", ""),
            ("L AA K | S IH K S D IY", ""),
            ("L AA T | S IH K S T IY", "| Y UW | N OW | AH"),
        ] {
            assert!(confidence(slip, end) > 0.3, "{separator}{slip}");
        }
        for other in [
            "L AA K | N OW | S IH K S T IY",
            "L AA K | S IH K S T IY N",
            "AH N L AA K | S IH K S T IY",
        ] {
            assert!(confidence(other, "") < 0.02, "{separator}{other}");
        }
    }
}

#[test]
fn slots_and_other_grammars_are_searched() {
    let model = Model::of_letters();
    let host = compile(
        &Compiler::new().slot("who"),
        &abnf_source("$r = call $who {out = rules.who}; $who = nobody;"),
    );
    let bound = host
        .bind("who", &abnf("$r = ada {out = 1} | bo {out = 2};"))
        .unwrap();
    let other = abnf("$r = (help | call ada) {out = 'other'};");
    let decoder = decoder(&bound, model.options().with(&other));
    for (said, value) in [("call bo", "2"), ("call ada", "1"), ("help", "\"other\"")] {
        assert_eq!(
            model.hear(&decoder, &spelled(said)).value().unwrap().json(),
            value
        );
    }
}

#[test]
fn a_letter_that_costs_more_than_the_beam_is_still_found() {
    let model = Model::of_letters();
    let grammar = abnf("$r = one large cappuccino with sugar please;");
    let frames = model.frames(&spelled("one large cappuccinu with sugar please"));
    let sharp: Vec<f32> = frames.iter().map(|value| 4.0 * value).collect();
    let result = decoder(&grammar, model.options()).decode_matrix(&model.matrix(&sharp));
    assert_eq!(result.status, Status::Match);
}

#[test]
fn a_search_that_ends_no_sentence_is_tried_again_with_wider_beams() {
    let model = Model::of_letters();
    // These fill the beam, and are too long for the five frames.
    let decoys: String = ('a'..='z').map(|it| format!("{it}bcdefghij | ")).collect();
    // A wrong letter costs 6.9, so the first needs a beam above 20, and the second above 34.
    for word in ["abxyz", "vwxyz"] {
        let grammar = abnf(&format!("$r = {decoys}{word};"));
        let hear = |options: DecodeOptions| {
            model.hear(&decoder(&grammar, options.min_confidence(0.0)), "a b c d e")
        };
        assert_eq!(texts(&hear(model.options())), [word]);
        assert!(hear(model.options().beam(16.0)).interpretations.is_empty());
    }
}

#[test]
fn bad_matrices_name_their_fault() {
    let model = Model::new("<blank> a b");
    let (grammar, nan, inf) = (abnf("$r = a;"), f32::NAN, f32::INFINITY);
    let ready = decoder(&grammar, model.options());
    for (decoder, scores, columns, fault) in [
        (
            &decoder(&grammar, DecodeOptions::new()),
            &[0.0; 3][..],
            3,
            "--tokens",
        ),
        (&ready, &[0.0; 4], 4, "4 columns, but there are 3 tokens"),
        (&ready, &[0.0; 6], 2, "transpose"),
        (
            &ready,
            &[1.0, 0.0, 0.0, 0.0, nan, 0.0],
            3,
            "frame 1, column 1 is NaN",
        ),
        (&ready, &[0.0, 0.0, -nan], 3, "frame 0, column 2 is NaN"),
        (&ready, &[inf, 0.0, 0.0], 3, "column 0 is infinite"),
    ] {
        let result = decoder.decode_matrix(&Matrix::new(scores, columns).unwrap());
        assert_eq!(result.error_kind, Some(FailureKind::Input));
        assert_contains(&result.error.unwrap(), &[fault]);
    }
    assert!(Matrix::new(&[0.0; 5], 3).is_err() && Matrix::new(&[], 0).is_err());
    let limited = decoder(&abnf(LAMP), Model::of_letters().options().max_states(10));
    let result = Model::of_letters().hear(&limited, &spelled("turn the lamp on"));
    assert_eq!(result.error_kind, Some(FailureKind::Limit));
}

#[test]
fn a_refused_sentence_gives_way_to_the_next() {
    let model = Model::of_letters();
    let grammar = abnf("$r = lamp (on {SWI.SWI_disallow = 1} | one);");
    let forced = decoder(&grammar, model.options().min_confidence(0.0));
    assert_eq!(
        texts(&model.hear(&forced, &spelled("lamp on"))),
        ["lamp one"]
    );
}

#[test]
fn a_version_1_file_decodes_a_matrix() {
    let model = Model::of_letters();
    let old = gramfst::Grammar::load(crate::common::fixture("format/cafe-v1.gfst")).unwrap();
    let said = "one tea please";
    assert_eq!(model.text(&old, &spelled(said)).as_deref(), Some(said));
}
