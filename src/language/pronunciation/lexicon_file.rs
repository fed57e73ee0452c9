//! Reads lexicons as CMUdict and Kaldi write them.

use std::fs::File;
use std::io::Cursor;
use std::path::Path;

use super::lexicon::{Builder, Lexicon};
use crate::base::error::Error;
use crate::lattice::read::TextLines;

impl Lexicon {
    /// Reads a file, in any encoding that [`TextLines`] knows.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|error| Error::io("read", path, &error))?;
        Self::read(path, TextLines::new(file))
    }

    /// Reads the contents of a file. `name` stands for it in messages.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        Self::read(name, TextLines::new(Cursor::new(bytes.to_vec())))
    }

    /// Reads lines, whose encoding may have been stated. `name` stands for them in messages.
    pub fn read(name: impl AsRef<Path>, lines: TextLines) -> Result<Self, Error> {
        read(name.as_ref(), lines)
    }
}

fn read(name: &Path, mut lines: TextLines) -> Result<Lexicon, Error> {
    let at = |number: u64, fault: &str| {
        Error::argument(format!("{}:{number}:1: {fault}", name.display()))
    };
    let (mut text, mut ends) = (String::new(), Vec::new());
    while (lines.read_into(&mut text)).map_err(|error| Error::io("read", name, &error))? {
        ends.push(text.len());
    }
    let (mut entries, mut start) = (Vec::with_capacity(ends.len()), 0);
    for (end, number) in ends.into_iter().zip(1..) {
        let line = &text[std::mem::replace(&mut start, end)..end];
        let line = without_comment(line.trim_end_matches(['\0', '\u{1a}']));
        if has_control(line) {
            return Err(at(number, "this is not text, so the file is no lexicon"));
        }
        if !line.is_empty() {
            entries.push((number, line));
        }
    }

    // One line cannot tell a probability of 1 from a phone named `1`, nor a column from a space.
    let lines = || entries.iter().map(|&(_, line)| line);
    let has_columns = lines().all(|line| line.contains('\t'));
    let has_probabilities = lines().all(|line| {
        let mut fields = split_entry(line, has_columns).1.split_whitespace();
        fields.next().is_some_and(is_probability) && fields.next().is_some()
    });
    let is_csv = |line: &str| {
        let word = split_entry(line, has_columns).0;
        word.trim_matches([',', ';']).contains([',', ';'])
    };
    if let Some((first, _)) = entries.first().filter(|_| lines().all(is_csv)) {
        let fault = "a space or a tab must follow each word, not a comma or a semicolon";
        return Err(at(*first, fault));
    }

    let (mut builder, mut fields) = (Builder::with_capacity(entries.len()), Vec::new());
    for (number, line) in &entries {
        let (word, rest) = split_entry(line, has_columns);
        fields.clear();
        fields.extend(rest.split_whitespace());
        let phones = without_probabilities(&fields, has_probabilities);
        let added = builder.add(without_variant(word), phones.iter().copied());
        added.map_err(|fault| at(*number, &fault))?;
    }
    Ok(builder.finish())
}

fn has_control(line: &str) -> bool {
    // Every control character has one of these bytes, and a test of all bytes is vectorised.
    let is_suspect = |byte: u8| (byte < b' ') | (byte == 0x7f) | (byte == 0xc2);
    line.bytes().fold(false, |found, it| found | is_suspect(it))
        && line.contains(|c: char| c.is_control() && !c.is_whitespace())
}

/// A `#` after a space starts a comment, or is one of Kaldi's disambiguation symbols. `##ing` is a
/// WordPiece token.
fn without_comment(line: &str) -> &str {
    let line = line.trim();
    if line.starts_with(";;") || line.starts_with('#') {
        return "";
    }
    let starts_comment = |&at: &usize| {
        let is_word_piece = line[at..]
            .strip_prefix("##")
            .is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
        line[..at].ends_with(char::is_whitespace) && !is_word_piece
    };
    let mut marks = line.match_indices('#').map(|(at, _)| at);
    line[..marks.find(starts_comment).unwrap_or(line.len())].trim_end()
}

/// The word and the rest. In columns, a word may hold spaces, and a spreadsheet may quote either.
fn split_entry(line: &str, has_columns: bool) -> (&str, &str) {
    fn unquoted(cell: &str) -> &str {
        let cell = cell.trim();
        let inner = cell.strip_prefix('"').and_then(|c| c.strip_suffix('"'));
        inner.unwrap_or(cell)
    }
    match has_columns.then(|| line.split_once('\t')).flatten() {
        Some((word, rest)) if !word.split(' ').skip(1).any(is_probability) => {
            (unquoted(word), unquoted(rest))
        }
        _ => line.split_once(char::is_whitespace).unwrap_or((line, "")),
    }
}

/// `read` for `read(2)`.
fn without_variant(word: &str) -> &str {
    match word.strip_suffix(')').and_then(|w| w.rsplit_once('(')) {
        Some((bare, number)) if !bare.is_empty() && number.parse::<u32>().is_ok() => bare,
        _ => word,
    }
}

/// `lexiconp.txt` has one number before the phones, and `lexiconp_silprob.txt` has four.
fn without_probabilities<'a, 'b>(fields: &'a [&'b str], on_every_line: bool) -> &'a [&'b str] {
    let is_fraction = |field: &&str| field.bytes().any(|byte| byte == b'.');
    let [first, rest @ ..] = fields else {
        return fields;
    };
    if !((on_every_line || is_fraction(first)) && is_probability(first)) {
        return fields;
    }
    match rest.split_at_checked(3) {
        Some((silence, phones))
            if silence.iter().all(|field| number(field).is_some())
                && silence.iter().any(is_fraction) =>
        {
            phones
        }
        _ => rest,
    }
}

fn number(field: &str) -> Option<f64> {
    field.parse().ok().filter(|value: &f64| value.is_finite())
}

fn is_probability(field: &str) -> bool {
    number(field).is_some_and(|value| (0.0..=1.0).contains(&value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(file: impl AsRef<[u8]>, word: &str, expected: &[&str]) {
        let lexicon = Lexicon::from_bytes("words.dict", file.as_ref()).unwrap();
        let spell = |phones: &[u32]| {
            let symbols = phones.iter().map(|&id| &*lexicon.symbols()[id as usize]);
            symbols.collect::<Vec<_>>().join(" ")
        };
        let found: Vec<String> = lexicon.pronunciations(word).map(spell).collect();
        assert_eq!(found, expected);
    }

    fn error(file: &str) -> String {
        let error = Lexicon::from_bytes("words.dict", file.as_bytes()).unwrap_err();
        error.diagnostics()[0].message.clone()
    }

    #[test]
    fn cmudict_has_variants_and_comments() {
        let file = ";;; header\n\nREAD  R EH1 D\n# note\nread(2) R IY1 D # verb\nread R IY1 D\n";
        check(file, "Read", &["R EH1 D", "R IY1 D"]);
        check(file, "red", &[]);
        check("c# S IY SH AA R P\n(1) W AH N\n", "c#", &["S IY SH AA R P"]);
        check("(1) W AH N\n", "(1)", &["W AH N"]);
    }

    #[test]
    fn kaldi_probabilities_are_skipped() {
        check("go 1 g ow\nto\t0.25\tt ax #1\n", "go", &["g ow"]);
        check("go 1 g ow\nto\t0.25\tt ax #1\n", "to", &["t ax"]);
        check("go 1 0.2 1.05 0.97 g ow\n", "go", &["g ow"]);
        check("go 0.5\tg ow\n", "go", &["g ow"]);
        check("go g ow\nto 0.5 t ax\n", "to", &["t ax"]);
    }

    #[test]
    fn tokens_may_look_like_numbers_or_comments() {
        check("1st 1 s t\ngo g o\n", "1st", &["1 s t"]);
        check("go 1 17 4 9\nto 8 4\n", "go", &["1 17 4 9"]);
        check("going go ##ing ## note\n", "going", &["go ##ing"]);
    }

    #[test]
    fn columns_may_hold_spaces_and_quotes() {
        let file = "new york\tn u j ɔ k\n\"new\"\t\"n u\"\n";
        check(file, "new", &["n u"]);
    }

    #[test]
    fn the_encoding_is_detected() {
        check(b"caf\xe9 k a f e\r\n\x1a", "CAFE\u{301}", &["k a f e"]);
        let wide = "\u{feff}café k a f e\r\n".encode_utf16();
        let wide: Vec<u8> = wide.flat_map(u16::to_le_bytes).collect();
        check(wide, "café", &["k a f e"]);
    }

    #[test]
    fn errors_have_their_line() {
        assert!(error("go g ow\n\nstop # s t\n").starts_with("words.dict:3:1: `stop` has no"));
        assert!(error("go g ow\nto 0.5\n").starts_with("words.dict:2:1: `to` has no"));
        assert!(error("go,G OW\nto,T UW\n").contains(":1:1: a space or a tab"));
        assert!(error("go g ow\n\u{1}\u{2} x\n").contains(":2:1: this is not text"));
        assert!(Lexicon::from_entries([("go", " ")]).is_err());
    }
}
