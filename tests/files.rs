//! Encodings, paths, resolvers, and the limits on a source.

mod common;

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use common::{
    Folder, abnf_source, assert_contains, assert_language, compile, refusal, value, warnings,
};
use gramfst::{Compiler, FileResolver, Form, Grammar, Resolver};

fn jsgf(label: &str, word: &[u8]) -> Vec<u8> {
    let start = format!("#JSGF V1.0 {label};\r\ngrammar g;\rpublic <s> = ");
    [start.as_bytes(), word, b";\r\n"].concat()
}

fn xml(prolog: &str, content: &str) -> String {
    format!(
        "{prolog}<grammar xmlns='http://www.w3.org/2001/06/grammar' version='1.0' \
         xml:lang='en' root='r'><rule id='r'>{content}</rule></grammar>"
    )
}

#[track_caller]
fn from_bytes(bytes: Vec<u8>) -> Grammar {
    let compiled = Compiler::new().strict(true).compile_bytes("g", bytes);
    compiled.unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn a_byte_order_mark_or_zero_bytes_outrank_the_declaration() {
    let plain = xml("<?xml version='1.0' encoding='KOI8-R'?>", "thé 茶 𝄞");
    let marked = format!("\u{feff}{plain}");
    let utf_32 = marked.chars().map(u32::from);
    for bytes in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        plain.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        plain.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        utf_32.flat_map(u32::to_le_bytes).collect(),
    ] {
        assert_language(&from_bytes(bytes), &["thé 茶 𝄞"], &[]);
    }
}

#[test]
fn a_declaration_holds_in_the_spelling_of_the_web_or_of_java() {
    for (label, bytes, word) in [
        ("ISO8859_5", &b"\xd4\xd0"[..], "да"),
        ("Cp1251", b"\xe4\xe0", "да"),
        ("latin2", b"\xb3za", "łza"),
        ("SJIS ja", b"\x95\x5c", "表"),
        ("JIS ja", b"\x1b$B$O$$\x1b(B", "はい"),
        ("GB2312", b"\xb2\xe8", "茶"),
    ] {
        let grammar = from_bytes(jsgf(label, bytes));
        assert_language(&grammar, &[word], &[]);
        assert_eq!(warnings(&grammar), "");
    }
}

#[test]
fn bytes_that_disagree_with_the_declaration_get_a_warning() {
    for (label, bytes, needle) in [
        ("ISO8859-5", "thé été".as_bytes(), "read as UTF-8"),
        ("", b"th\xe9 \xe9t\xe9", "Windows-1252"),
        ("UTF-16", b"th\xe9 \xe9t\xe9", "Windows-1252"),
        ("UTF-8", b"th\xe9 \xc3\xa9t\xc3\xa9", "g:3:16"),
    ] {
        let grammar = from_bytes(jsgf(label, bytes));
        assert_language(&grammar, &["thé été"], &[]);
        assert_contains(&warnings(&grammar), &[needle]);
    }
}

#[test]
fn line_ends_and_decomposed_accents_change_nothing() {
    let source = abnf_source("$r = $cafe\u{301} {out = `a\nb`}; // x\n$café = the\u{301};");
    for end in ["\n", "\r\n", "\r"] {
        let grammar = from_bytes(source.replace('\n', end).into_bytes());
        assert_eq!(value(&grammar, "thé"), r#""a\nb""#);
    }
}

#[test]
fn what_is_no_grammar_is_refused_with_a_place() {
    for (content, fault) in [
        ("", "empty"),
        ("PK\u{3}\u{4}\0\0\0\u{8}a", "CSV"),
        ("<html></html>", "root element"),
        ("#ABNF 1.0;\nlanguage en;", "no rules"),
    ] {
        assert_contains(&refusal(&Compiler::new(), content), &["g.gram:1:", fault]);
    }
}

#[test]
fn a_path_may_be_spelled_in_many_ways() {
    let folder = Folder::new();
    let target = folder.write("my lib/é 100%.gram", abnf_source("$r = found;"));
    for uri in [
        "../my lib/é 100%.gram".to_owned(),
        "../my%20lib/%C3%A9%20100%25.gram".to_owned(),
        r"..\my lib\.\é 100%.gram".to_owned(),
        "../none/../my lib/e\u{301} 100%.gram?v=2".to_owned(),
        format!("file://{}", target.display()),
    ] {
        let main = folder.write("app/g.gram", abnf_source(&format!("$r = $<{uri}>;")));
        assert_language(&Compiler::new().open(main).unwrap(), &["found"], &[]);
    }
}

#[test]
fn a_url_is_read_only_through_a_map() {
    let folder = Folder::new();
    folder.write(
        "site/a/x.gram",
        abnf_source("$r = $<../b/y.gram> $</z.gram>;"),
    );
    folder.write("site/z.gram", abnf_source("$r = z;"));
    folder.write("other/y.gram", abnf_source("$r = y;"));
    let naming = |path: &str| {
        let source = abnf_source(&format!("$r = $<http://example.com/{path}>;"));
        folder.write("g.gram", source)
    };
    let mapped = Compiler::new()
        .map("http://example.com/", folder.path("site"))
        .map("http://example.com/b/", folder.path("other"));
    assert_language(&mapped.open(naming("a/x.gram")).unwrap(), &["y z"], &[]);
    let unmapped = Compiler::new().open(naming("a/x.gram")).unwrap_err();
    assert_contains(
        &unmapped.to_string(),
        &["--map http://example.com/a/=FOLDER"],
    );
    for path in ["../other/y.gram", "%2e%2e/other/y.gram"] {
        assert!(mapped.open(naming(path)).is_err(), "{path}");
    }
}

/// Two grammars that refer to each other, with a record of each read.
#[derive(Clone, Default)]
struct InMemory(Arc<Mutex<Vec<PathBuf>>>);

impl Resolver for InMemory {
    fn read(&self, path: &Path, _: u64) -> io::Result<Vec<u8>> {
        self.0.lock().unwrap().push(path.to_owned());
        let body = match path.file_name().and_then(|name| name.to_str()) {
            Some("tick") => "$r = tick [$<tock> | $<./tock>];",
            Some("tock") => "$r = tock [$<../in/tick>];",
            _ => return Err(ErrorKind::NotFound.into()),
        };
        Ok(abnf_source(body).into_bytes())
    }
}

#[test]
fn a_resolver_is_asked_for_each_document_once() {
    let resolver = InMemory::default();
    let compiler = Compiler::new().resolver(resolver.clone());
    let grammar = compile(&compiler, &abnf_source("$r = $<in/tick>;"));
    assert_language(&grammar, &["tick tock tick"], &["tick tick"]);
    let read = ["in/tick", "in/tock"].map(PathBuf::from);
    assert_eq!(*resolver.0.lock().unwrap(), read);
    assert_eq!(grammar.sources(), read);
}

#[test]
fn without_a_resolver_only_builtins_are_reached() {
    let folder = Folder::new();
    let file = folder.write("x.gram", abnf_source("$r = a;"));
    let source = abnf_source(&format!("$r = $<{}>;", file.display()));
    assert_contains(&refusal(&Compiler::new(), &source), &["no resolver"]);
    let source = abnf_source("$r = $<builtin:grammar/boolean>;");
    assert_eq!(value(&compile(&Compiler::new(), &source), "yes"), "true");
}

#[cfg(unix)]
#[test]
fn a_confined_resolver_stays_in_its_folder() {
    let folder = Folder::new();
    let outside = folder.write("out/x.gram", abnf_source("$r = out;"));
    folder.write("in/sub/x.gram", abnf_source("$r = in;"));
    std::os::unix::fs::symlink(folder.path("out"), folder.path("in/exit")).unwrap();
    std::os::unix::fs::symlink("sub", folder.path("in/alias")).unwrap();
    let compiler = Compiler::new().resolver(FileResolver::confined_to(folder.path("in")).unwrap());
    let open = |uri: &str| {
        compiler.compile_str(
            folder.path("in/g"),
            &abnf_source(&format!("$r = $<{uri}>;")),
        )
    };
    assert_language(&open("../in/alias/x.gram").unwrap(), &["in"], &[]);
    let absolute = outside.to_str().unwrap();
    for uri in ["../out/x.gram", "../out/none.gram", "exit/x.gram", absolute] {
        assert_contains(&open(uri).unwrap_err().to_string(), &["outside the folder"]);
    }
}

#[test]
fn a_source_has_a_size_limit() {
    let folder = Folder::new();
    let large = abnf_source(&format!("$r = {};", "a ".repeat(200)));
    folder.write("large.gram", &large);
    let main = folder.write("g.gram", abnf_source("$r = $<large.gram>;"));
    let compiler = Compiler::new().max_source_bytes(300);
    let needles = ["300 bytes", "--max-source-bytes"];
    assert_contains(&refusal(&compiler, &large), &needles);
    assert_contains(&compiler.open(main).unwrap_err().to_string(), &needles);
}

#[cfg(unix)]
#[test]
fn an_endless_file_is_refused_at_the_limit() {
    let endless = FileResolver::new().read(Path::new("/dev/zero"), 1000);
    assert_eq!(endless.unwrap_err().kind(), ErrorKind::FileTooLarge);
}

#[test]
fn entities_are_limited_and_never_external() {
    let doubling = |seed: &str| -> String {
        let double = |n: u32| format!("<!ENTITY e{} '&e{n};&e{n};'>", n + 1);
        format!(
            "<!ENTITY e0 '{seed}'>{}",
            (0..60).map(double).collect::<String>()
        )
    };
    let compiler = Compiler::new().max_entity_bytes(5000);
    for (entities, content, needle) in [
        (doubling("a "), "&e60;", "--max-entity-bytes"),
        (doubling(""), "<item repeat='1&e60;'>a</item>", "5000 bytes"),
        ("<!ENTITY a '&b;'><!ENTITY b '&a;'>".into(), "&a;", "itself"),
        ("<!ENTITY a '<item>'>".into(), "&a;x</item>", "never closed"),
        ("<!ENTITY a SYSTEM 'x.txt'>".into(), "&a;", "external"),
    ] {
        let source = xml(&format!("<!DOCTYPE grammar [{entities}]>\n"), content);
        assert_contains(&refusal(&compiler, &source), &["g.gram:2:", needle]);
    }
}

#[test]
fn a_repeat_count_has_a_limit() {
    let source = abnf_source("$r = a<1-10001>;");
    assert_contains(
        &refusal(&Compiler::new(), &source),
        &["10000", "--max-repeat"],
    );
    assert_language(
        &compile(&Compiler::new().max_repeat(10_001), &source),
        &["a a"],
        &[],
    );
    let huge = abnf_source("$r = a<99999999999999999999>;");
    assert_contains(&refusal(&Compiler::new(), &huge), &["--max-repeat"]);
}

#[test]
fn nesting_has_a_limit_and_above_it_takes_no_stack() {
    const DEPTH: usize = 20_000;
    let nested =
        |open: &str, close: &str| format!("{}a{}", open.repeat(DEPTH), close.repeat(DEPTH));
    let folder = Folder::new();
    for source in [
        abnf_source(&format!("$r = {};", nested("[(", ")]"))),
        xml("", &nested("<one-of><item>", "</item></one-of>")),
    ] {
        assert_contains(
            &refusal(&Compiler::new(), &source),
            &["256", "--max-nesting"],
        );
        let compiler = Compiler::new().max_nesting(u32::MAX);
        let path = folder.write("g", source);
        for form in [Form::Xml, Form::Jsgf] {
            let converted = compiler.convert(&path, form).unwrap();
            assert_language(&compile(&compiler, &converted.text), &["a"], &["a a"]);
        }
    }
}
