//! Encodings, line ends, gzip and pipes: for lattices, symbol tables and plain text.

use std::io::{self, Cursor, Read};

use gramfst::{SymbolTable, TextLines};

use crate::common::{Folder, assert_contains};
use crate::{SAMPLES, gzip, outcomes, read, reader, sample};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// Gives `step` bytes a read. If `open`, it then fails where a pipe would wait.
struct Pipe {
    bytes: Cursor<Vec<u8>>,
    step: usize,
    open: bool,
}

fn pipe(bytes: impl Into<Vec<u8>>, step: usize, open: bool) -> Pipe {
    Pipe {
        bytes: Cursor::new(bytes.into()),
        step,
        open,
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let room = buffer.len().min(self.step);
        match self.bytes.read(&mut buffer[..room])? {
            0 if self.open => Err(io::Error::other("this read would wait")),
            count => Ok(count),
        }
    }
}

#[test]
fn how_a_file_was_saved_makes_no_difference() {
    for (name, ..) in SAMPLES {
        let bytes = sample(name);
        let (front, back) = bytes.split_at(bytes.len() / 2);
        let mut copies = vec![
            bytes.clone(),
            gzip(&bytes),
            [gzip(front), gzip(back)].concat(),
        ];
        if !bytes.contains(&0) {
            let text = str::from_utf8(&bytes).unwrap();
            let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
            copies.extend([text.replace('\n', "\r").into(), text.trim_end().into()]);
            copies.extend([utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
            copies.extend([gzip(&utf16(&marked, u16::to_le_bytes)), marked.into()]);
        }
        let wanted = outcomes(read(bytes));
        for (index, copy) in copies.into_iter().enumerate() {
            assert_eq!(
                outcomes(reader().read("in", pipe(copy.clone(), 1, false))),
                wanted,
                "{name} {index}"
            );
            assert_eq!(outcomes(read(copy)), wanted, "{name} {index}");
        }
    }
    assert_eq!(outcomes(read(*b"0 1 caf\xe9\n1\n")), "café 0");
}

#[test]
fn a_lattice_is_given_as_soon_as_it_has_arrived() {
    for (name, count) in [
        ("kaldi.txt", 2),
        ("kaldi.ark", 2),
        ("sausage.txt", 2),
        ("sausage.ark", 2),
        ("moses.plf", 2),
        ("vosk.json", 1),
    ] {
        let lattices = reader().read("-", pipe(sample(name), 7, true));
        assert_eq!(lattices.take_while(Result::is_ok).count(), count, "{name}");
    }
}

#[test]
fn files_give_their_names_as_ids() {
    let folder = Folder::new();
    for (name, id) in [
        ("call.17.slf.gz", "call.17"),
        ("a b.fst.txt", "a b"),
        ("plain", "plain"),
    ] {
        let path = folder.write(name, "0 1 a\n1\n");
        assert_eq!(reader().open(path).next().unwrap().unwrap().id(), id);
    }
    let missing: Vec<_> = reader()
        .open(folder.path("gone.slf"))
        .map(Result::unwrap_err)
        .collect();
    assert_eq!(
        missing.iter().map(|error| error.id()).collect::<Vec<_>>(),
        ["gone"]
    );
}

#[test]
fn symbol_tables() {
    let text = utf16(
        "\u{feff}<eps>\t0\r\n\r\nnew york  7 \r\n#0 3\r\n",
        u16::to_le_bytes,
    );
    let table = SymbolTable::read("t", &gzip(&text)[..]).unwrap();
    assert_eq!(
        table.iter().collect::<Vec<_>>(),
        [("<eps>", 0), ("new york", 7), ("#0", 3)]
    );
    assert_eq!(
        (table.id("#0"), table.id("x"), table.word(7), table.word(1)),
        (Some(3), None, Some("new york"), None)
    );
    for (text, wanted) in [
        ("a 1\n2 b\n", "t:2: expected a word"),
        ("a 1\nb 1\n", "t:2: id 1"),
        ("", "empty"),
    ] {
        assert_contains(
            &SymbolTable::read("t", text.as_bytes())
                .unwrap_err()
                .to_string(),
            &[wanted],
        );
    }
}

#[test]
fn text_is_read_a_line_at_a_time_however_it_was_saved() {
    let (text, wanted) = ("café’s\r\n\none\rtwo\n", ["café’s", "", "one", "two"]);
    let marked = format!("\u{feff}{text}");
    let mut copies = vec![b"caf\xe9\x92s\r\n\none\rtwo\n".to_vec()];
    for text in [text, &marked] {
        copies.extend([
            text.into(),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
        ]);
    }
    for (copy, step) in copies.iter().flat_map(|copy| [(copy, 1), (copy, 999)]) {
        let lines = TextLines::new(pipe(copy.clone(), step, true));
        assert_eq!(
            lines.map_while(Result::ok).collect::<Vec<_>>(),
            wanted,
            "{copy:?}"
        );
    }
    let all = |bytes: Vec<u8>| {
        TextLines::new(Cursor::new(bytes))
            .map(Result::unwrap)
            .collect::<Vec<_>>()
    };
    assert_eq!(all(utf16("上海\n一", u16::to_le_bytes)), ["上海", "一"]);
    assert_eq!(all(b"ab\0\ncd\nef\n".to_vec()), ["ab\0", "cd", "ef"]);
    let (mut lines, mut line) = (TextLines::new(pipe("a\nb\r\nc", 999, true)), String::new());
    let buffered =
        [(); 2].map(|()| lines.read_into(&mut line).unwrap() && lines.has_buffered_line());
    assert_eq!((buffered, &*line), ([true, false], "ab"));
}
