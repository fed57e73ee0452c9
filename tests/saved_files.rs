//! Files as people save them, files that are replaced, and what reaches a terminal.

mod common;

use common::*;
use gramfst::{Compiler, Encoding, Grammar, LatticeReader, TextLines};

/// 電気 in Shift-JIS.
const LAMP: &[u8] = b"\x93\x64\x8b\x43";

fn shift_jis() -> Encoding {
    "Shift_JIS".parse().unwrap()
}

fn list(name: &str, content: impl AsRef<[u8]>) -> Grammar {
    Compiler::new()
        .compile_bytes(name, content.as_ref())
        .unwrap()
}

#[test]
fn a_header_of_other_names_gets_a_warning() {
    for (name, content, line) in [
        ("l.csv", "Name,Email\nAnna,a@example.org\n", 1),
        (
            "l.csv",
            "Who,Where\nAnna,a@example.org\nBob,b@example.org\n",
            1,
        ),
        ("l.csv", "Airport,Short\nOslo,OSL\nParis,CDG\n", 1),
        ("l.csv", "Nom;Ville\nAnna;Oslo\nBob;Lyon\n", 1),
        ("l.txt", "Last name\nSmith\nJones\n", 1),
        ("l.csv", "```csv\nAnna,1\nBob,2\n```\n", 1),
    ] {
        let place = format!("{name}:{line}:1");
        assert_contains(&warnings(&list(name, content)), &[&place, "or a header"]);
    }
    for content in [
        "name,a\naddress,b\nemail,c\n",
        "Anna,sales\nBob,stores\nCy,sales\n",
    ] {
        assert_eq!(warnings(&list("l.csv", content)), "");
    }
}

#[test]
fn rows_above_a_header_are_never_phrases_in_silence() {
    let short = list(
        "l.csv",
        "Desks,May,\nphrase,value,weight\nfront desk,100,3\n",
    );
    assert_language(&short, &["front desk"], &["desks", "phrase"]);
    assert_contains(&warnings(&short), &["l.csv:1:1", "above the header"]);
    let as_wide = list("l.csv", "hall,1\nphrase,value\nfront desk,100\n");
    assert_language(&as_wide, &["hall", "front desk"], &["phrase"]);
    assert_contains(&warnings(&as_wide), &["l.csv:2:1", "below other rows"]);
}

#[test]
fn a_total_below_a_table_gets_a_warning() {
    let summed = list("l.csv", "hall,1,2\nshed,2,3\nTotal,,5\n,,\n");
    assert_contains(&warnings(&summed), &["l.csv:3:1", "a total"]);
    assert_eq!(warnings(&list("l.csv", "total,1\nshed,2\n")), "");
}

#[test]
fn stray_bytes_leave_the_rest_of_a_list_alone() {
    for strays in [&b"Zo\xeb\n"[..], b"Zo\xeb\nRen\xe9\nNo\xebl\n"] {
        let grammar = list("l.txt", ["José Müller\n".as_bytes(), strays].concat());
        assert_language(&grammar, &["josé müller", "zoë"], &[]);
        assert_contains(&warnings(&grammar), &["UTF-8"]);
    }
}

#[test]
fn a_stated_encoding_yields_to_unicode_and_to_a_declaration() {
    let compiler = Compiler::new().encoding(shift_jis());
    for source in [LAMP, "電気".as_bytes()] {
        let grammar = compiler.compile_bytes("l.txt", source).unwrap();
        assert_eq!(
            (value(&grammar, "電気").as_str(), grammar.warnings()),
            ("\"電気\"", &[][..])
        );
        let mut lines = TextLines::new(source).encoding(shift_jis());
        assert_eq!(lines.next().unwrap().unwrap(), "電気");
    }
    let declared = b"#ABNF 1.0 ISO-8859-1;\nlanguage fr; root $r; $r = caf\xe9;";
    assert_language(
        &compiler.compile_bytes("g.gram", declared).unwrap(),
        &["café"],
        &[],
    );
    assert!("klingon".parse::<Encoding>().is_err());
}

#[test]
fn a_lattice_is_read_in_the_stated_encoding() {
    let slf = std::io::Cursor::new([b"N=2 L=1\nI=0\nI=1\nJ=0 S=0 E=1 W=", LAMP, b"\n"].concat());
    let mut lattices = LatticeReader::new().encoding(shift_jis()).read("1", slf);
    let result = abnf("$r = 電気;").decode(&lattices.next().unwrap().unwrap());
    assert_eq!(result.interpretations[0].text, "電気");
}

#[test]
fn the_command_line_warns_of_a_guess_and_takes_an_encoding() {
    let folder = Folder::new();
    folder.write("g.gram", abnf_source("$r = 電気;"));
    let guessed = folder.run_with_input(&["parse", "g.gram"], LAMP).exits(1);
    assert_contains(&guessed.stderr, &["standard input", "--encoding"]);
    let stated = folder.run_with_input(&["parse", "g.gram", "--encoding", "cp932"], LAMP);
    assert_eq!(stated.exits(0).stderr, "");
}

#[test]
fn a_lattice_comes_back_whole_from_its_bytes() {
    for name in [
        "cafe/lattices/order-01.slf.gz",
        "lattices/htk.slf",
        "lattices/vosk.json",
    ] {
        for lattice in LatticeReader::new().open(fixture(name)).map(Result::unwrap) {
            let mut bytes = lattice.to_bytes();
            let restored = gramfst::Lattice::from_bytes(&bytes).unwrap();
            // Unknown times are NaN, so the lattices themselves need not be equal.
            assert_eq!(format!("{restored:?}"), format!("{lattice:?}"));
            *bytes.last_mut().unwrap() ^= 1;
            assert_contains(
                &gramfst::Lattice::from_bytes(&bytes)
                    .unwrap_err()
                    .to_string(),
                &["damaged"],
            );
        }
    }
}

#[test]
fn cases_may_be_decomposed_but_not_absent() {
    let folder = Folder::new();
    folder.write(
        "g.gram",
        abnf_source("$r = café {!{out = {'thé': 'café'}}!};"),
    );
    let case = "{\"text\":\"cafe\u{301}\",\"value\":{\"the\u{301}\":\"cafe\\u0301\"}}";
    folder
        .run_with_input(&["test", "g.gram", "-"], case)
        .exits(0);
    let empty = folder.run_with_input(&["test", "g.gram", "-"], "\n");
    assert_contains(&empty.exits(2).stderr, &["no cases"]);
}

#[test]
fn a_diagnostic_has_no_control_codes() {
    let shown = refusal(
        &Compiler::new(),
        &abnf_source("$r = a\u{9b}31m \u{1b}b \u{7f} $x;"),
    );
    assert!(
        !shown.contains(|c: char| c.is_control() && c != '\n'),
        "{shown:?}"
    );
}

#[cfg(unix)]
mod replacing {
    use std::fs;
    use std::os::unix::fs::{MetadataExt, chown, symlink};

    use super::*;

    #[test]
    fn standard_output_is_written_to_and_not_replaced() {
        let folder = Folder::new();
        folder.write("g.gram", abnf_source("$r = a;"));
        for name in ["/dev/stdout", "/dev/fd/1"] {
            let log = fs::File::options()
                .append(true)
                .open(folder.write("log", "before\n"));
            let mut convert = folder.command(&["convert", "g.gram", "--to", "abnf", "-o", name]);
            assert!(convert.stdout(log.unwrap()).status().unwrap().success());
            assert!(folder.read("log").starts_with("before\n#ABNF"));
        }
    }

    #[test]
    fn a_dangling_link_gets_its_target_and_a_loop_is_an_error() {
        let (folder, grammar) = (Folder::new(), abnf("$r = a;"));
        symlink("target.gfst", folder.path("link.gfst")).unwrap();
        grammar.save(folder.path("link.gfst")).unwrap();
        assert!(folder.path("link.gfst").is_symlink() && folder.path("target.gfst").is_file());
        symlink("loop.gfst", folder.path("loop.gfst")).unwrap();
        for (name, cause) in [("loop.gfst", "loop"), ("absent/g.gfst", "No such file")] {
            assert_contains(
                &grammar.save(folder.path(name)).unwrap_err().to_string(),
                &[cause],
            );
        }
    }

    #[test]
    fn the_owner_is_kept() {
        let folder = Folder::new();
        let path = folder.write("g.gfst", "");
        // Only root can give the file away. For anyone else it keeps the owner that it has.
        _ = chown(&path, Some(4321), Some(4321));
        let owner = || {
            fs::metadata(&path)
                .map(|file| (file.uid(), file.gid()))
                .unwrap()
        };
        let before = owner();
        abnf("$r = a;").save(&path).unwrap();
        assert_eq!(owner(), before);
    }
}
