//! The `.gfst` file: old versions, reproducibility, damage and replacement.

mod common;

use common::*;
use gramfst::{Compiler, DecodeOptions, ErrorKind, ExportFormat, ExportOptions, Grammar};

const VERSION_1: &[u8] = include_bytes!("../fixtures/format/v1.gfst");

/// Sentences that together use all of the fixture, with their values.
const ANSWERS: [(&str, &str); 11] = [
    ("ring home", r#"{"ring":"home"}"#),
    ("add one one one", r#""3cm""#),
    ("list item item end", r#"["x","x"]"#),
    ("nest open open core close close", r#"[["core"]]"#),
    ("hum la di di", r#""hum""#),
    ("some crème brûlée", r#""Crème Brûlée""#),
    ("plain", r#""as is""#),
    ("escaped", r#""a\tb""#),
    ("draft two", r#"{"found":{"all":[2]}}"#),
    ("dollar two", r#"{"n":2}"#),
    ("swi two", r#"{"N":2}"#),
];

fn with_right_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    let checksum = crc32fast::hash(&bytes[12..]);
    bytes[8..12].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

#[test]
fn format_version_1_opens_whole() {
    let grammar = Grammar::load(fixture("format/v1.gfst")).unwrap();
    for (text, wanted) in ANSWERS {
        assert_eq!(value(&grammar, text), wanted);
    }
    let info = grammar.info();
    assert_eq!(
        (
            info.format_version,
            info.max_depth,
            info.language.as_deref()
        ),
        (1, 3, Some("en-GB"))
    );
    assert_eq!(
        (info.rules, info.slots),
        (
            vec!["main".to_owned(), "sum".to_owned()],
            vec!["who".to_owned()]
        )
    );
    assert_close(best(&grammar, "add one").cost, (11.0f64 / 2.0 * 2.0).ln());
    assert_language(
        &grammar,
        &[],
        &["nest open open open open core close close close close"],
    );
    assert_language(
        &grammar.bind("who", &abnf("$r = work;")).unwrap(),
        &["ring work"],
        &["ring home"],
    );
    let examples: Vec<_> = decoder(&grammar, DecodeOptions::new())
        .examples()
        .map(|(example, _)| example.text)
        .collect();
    assert_eq!(examples, ["ring home"]);
}

#[test]
fn a_source_gives_the_same_bytes_wherever_it_lies() {
    let folder = Folder::new();
    let source = std::fs::read(fixture("cafe.grxml")).unwrap();
    let copy = Grammar::open(folder.write("some where/cafe.grxml", source)).unwrap();
    assert_eq!(
        copy.as_bytes(),
        Grammar::open(fixture("cafe.grxml")).unwrap().as_bytes()
    );
}

#[test]
fn static_bytes_load_at_any_alignment() {
    for offset in 0..4 {
        let shifted: &'static [u8] = [&[0; 4][..offset], VERSION_1].concat().leak();
        let grammar = Grammar::from_static(&shifted[offset..]).unwrap();
        assert_eq!(
            (value(&grammar, ANSWERS[1].0).as_str(), grammar.as_bytes()),
            (ANSWERS[1].1, VERSION_1)
        );
    }
}

#[test]
fn every_flipped_byte_and_every_cut_is_refused() {
    for at in 0..VERSION_1.len() {
        let mut flipped = VERSION_1.to_vec();
        flipped[at] ^= 0x10;
        for damaged in [flipped, VERSION_1[..at].to_vec()] {
            assert_eq!(
                Grammar::from_bytes(damaged).unwrap_err().kind(),
                ErrorKind::Format,
                "at {at}"
            );
        }
    }
    assert!(Grammar::from_bytes([VERSION_1, &[0]].concat()).is_err());
}

#[test]
fn options_that_come_too_late_get_a_warning() {
    let open = |compiler: Compiler| warnings(&compiler.open(fixture("format/v1.gfst")).unwrap());
    assert_eq!(open(Compiler::new().slot("who").max_depth(3)), "");
    assert_contains(
        &open(Compiler::new().slot("sum").case_sensitive(true)),
        &["--case-sensitive and --slot"],
    );
    let folder = Folder::new();
    folder.write("v1.gfst", VERSION_1);
    let error = Grammar::open(folder.write("g.gram", abnf_source("$r = $<v1.gfst>;"))).unwrap_err();
    assert_contains(&error.to_string(), &["compiled grammar", "--bind"]);
}

#[test]
fn a_newer_file_says_so() {
    let mut newer = VERSION_1.to_vec();
    newer[12] = 2;
    assert_contains(
        &Grammar::from_bytes(with_right_checksum(newer))
            .unwrap_err()
            .to_string(),
        &["version 2", "newer", "upgrade"],
    );
}

#[test]
fn a_forged_file_is_refused_or_harmless() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut loaded = 0;
    for _ in 0..1500 {
        let mut forged = VERSION_1.to_vec();
        let at = random.usize(16..forged.len());
        forged[at] = if random.bool() {
            random.u8(..)
        } else {
            forged[at].wrapping_add(1)
        };
        let Ok(grammar) = Grammar::from_bytes(with_right_checksum(forged)) else {
            continue;
        };
        loaded += 1;
        let options = DecodeOptions::new()
            .max_states(2000)
            .nbest(2)
            .prefix(true)
            .show_words(true)
            .show_parse(true);
        let decoder = decoder(&grammar, options);
        decoder.parse(ANSWERS[random.usize(..ANSWERS.len())].0);
        _ = decoder.export(&ExportOptions::new(ExportFormat::Dot).max_arcs(2000));
    }
    assert!((100..1400).contains(&loaded), "{loaded} forgeries loaded");
}

#[test]
fn a_file_can_be_replaced_under_a_grammar_that_is_using_it() {
    let folder = Folder::new();
    let path = folder.path("live.gfst");
    abnf("$r = old;").save(&path).unwrap();
    let old = Grammar::load(&path).unwrap();
    abnf("$r = new;").save(&path).unwrap();
    assert_language(&old, &["old"], &["new"]);
    assert_language(&Grammar::open(&path).unwrap(), &["new"], &["old"]);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn saving_never_replaces_a_source() {
    let folder = Folder::new();
    let library = folder.write("lib.gram", abnf_source("$r = x;"));
    let grammar = Compiler::new()
        .open(folder.write("main.gram", abnf_source("$r = $<lib.gram>;")))
        .unwrap();
    assert_contains(
        &grammar
            .save(folder.path("./lib.gram"))
            .unwrap_err()
            .to_string(),
        &["sources"],
    );
    assert_eq!(
        Grammar::load(library).unwrap_err().kind(),
        ErrorKind::Format
    );
}

#[cfg(unix)]
#[test]
fn saving_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    let real = folder.write("real.gfst", "");
    std::fs::set_permissions(&real, PermissionsExt::from_mode(0o640)).unwrap();
    symlink(&real, folder.path("link.gfst")).unwrap();
    abnf("$r = x;").save(folder.path("link.gfst")).unwrap();
    assert!(folder.path("link.gfst").is_symlink());
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_language(&Grammar::load(real).unwrap(), &["x"], &[]);
}
