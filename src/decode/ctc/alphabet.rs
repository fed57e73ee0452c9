//! What each column of a matrix means, and how the tokens spell a word.
//!
//! With a lexicon, a word's symbols are its listed tokens. Without one they are the bytes of its
//! decomposed, folded letters, and a token stands for a run of them. A prefix tree of such spellings
//! then holds every segmentation into word pieces, without listing any.

use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;

use crate::base::error::Error;
use crate::base::suggest::did_you_mean;
use crate::base::words::{self, Mode};
use crate::decode::matching::{PrefixTree, TreeNodeId};
use crate::language::Lexicon;
use crate::lattice::Tokens;

/// In order of preference.
const BLANKS: [&str; 3] = ["<blank>", "<blk>", "<pad>"];
const SEPARATORS: [&str; 4] = ["|", "<space>", "<wb>", " "];
/// SentencePiece's mark.
const STARTS_WORD: char = '▁';
/// The symbol for that mark, which is no byte.
const WORD_START: u32 = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Blank,
    Separator,
    WordStart,
    Other,
}

pub(super) struct Alphabet {
    tokens: Tokens,
    pub blank: u32,
    /// One for each column.
    pub roles: Vec<Role>,
    pub separators: Vec<u32>,
    has_word_starts: bool,
    /// Each token's symbols and its column, sorted. It is empty if there are lexicons.
    pieces: Vec<(Box<[u32]>, u32)>,
    /// Whether each byte is a token by itself.
    is_token: [bool; 256],
    /// Each with the column of each of its symbols.
    lexicons: Vec<(Lexicon, Vec<Option<u32>>)>,
}

impl Alphabet {
    pub fn new(tokens: &Tokens, blank: Option<&str>, lexicons: &[Lexicon]) -> Result<Self, Error> {
        let names = tokens.names();
        let column_of = |name: &str| names.iter().position(|other| other == name);
        let blank = match blank {
            Some(name) => column_of(name).ok_or_else(|| {
                let hint = did_you_mean(name, names.iter().map(String::as_str));
                Error::argument(format!("the blank `{name}` is not among the tokens{hint}"))
            })?,
            None => BLANKS
                .into_iter()
                .find_map(column_of)
                .unwrap_or(names.len()),
        };
        // BERT's pieces mark the ones that do not start a word.
        let marks_continuations = names.iter().any(|name| continuation(name).is_some())
            && !names.iter().any(|name| name.starts_with(STARTS_WORD));
        let role_of = |column: usize| match names.get(column).filter(|_| column != blank) {
            None => Role::Blank,
            Some(name) if SEPARATORS.contains(&name.as_str()) => Role::Separator,
            Some(name) if name.starts_with([STARTS_WORD, ' ']) => Role::WordStart,
            Some(name) if marks_continuations && continuation(name).is_none() => Role::WordStart,
            Some(_) => Role::Other,
        };
        let roles: Vec<Role> = (0..names.len().max(blank + 1)).map(role_of).collect();
        let separators = (0..)
            .zip(&roles)
            .filter(|(_, role)| **role == Role::Separator);
        let mut alphabet = Self {
            tokens: tokens.clone(),
            blank: blank as u32,
            separators: separators.map(|(column, _)| column).collect(),
            has_word_starts: roles.contains(&Role::WordStart),
            roles,
            pieces: Vec::new(),
            is_token: [false; 256],
            lexicons: Vec::new(),
        };
        match lexicons {
            [] => alphabet.list_pieces(),
            _ => alphabet.adopt(lexicons),
        }
        Ok(alphabet)
    }

    fn list_pieces(&mut self) {
        for (column, &role) in (0..).zip(&self.roles) {
            let mut symbols = match role {
                Role::Blank | Role::Separator => continue,
                Role::WordStart => vec![WORD_START],
                Role::Other => Vec::new(),
            };
            match byte_of(self.letters(column)) {
                Some(byte) => symbols.push(byte.into()),
                None => symbols.extend(decomposed(self.letters(column)).bytes().map(u32::from)),
            }
            if let [byte @ ..WORD_START] = symbols[..] {
                self.is_token[byte as usize] = true;
            }
            if !symbols.is_empty() {
                self.pieces.push((symbols.into(), column));
            }
        }
        self.pieces.sort_unstable();
    }

    fn adopt(&mut self, lexicons: &[Lexicon]) {
        let named = self
            .tokens
            .names()
            .iter()
            .map(String::as_str)
            .zip(0..self.roles.len() as u32);
        let columns: HashMap<&str, u32> = named.rev().filter(|it| it.1 != self.blank).collect();
        // CMUdict marks the stress of a vowel with a digit, which many models leave out.
        let column_of = |symbol: &str| {
            let unstressed = || columns.get(symbol.strip_suffix(['0', '1', '2'])?);
            columns.get(symbol).or_else(unstressed).copied()
        };
        for lexicon in lexicons {
            let columns = lexicon.symbols().iter().map(|symbol| column_of(symbol));
            self.lexicons.push((lexicon.clone(), columns.collect()));
        }
    }

    pub fn columns(&self) -> usize {
        self.roles.len()
    }

    pub fn has_lexicon(&self) -> bool {
        !self.lexicons.is_empty()
    }

    /// The symbols of the first lexicon, which show how phones are written.
    pub fn listed_symbols(&self) -> &[Box<str>] {
        (self.lexicons.first()).map_or(&[], |(lexicon, _)| lexicon.symbols())
    }

    /// Whether the tokens show where one word ends and the next begins.
    pub fn marks_words(&self) -> bool {
        self.has_word_starts || !self.separators.is_empty()
    }

    /// A token without its mark of a word's start or continuation.
    pub fn letters(&self, column: u32) -> &str {
        let name = &self.tokens.names()[column as usize];
        let unmarked = name
            .strip_prefix([STARTS_WORD, ' '])
            .or_else(|| continuation(name));
        unmarked.unwrap_or(name)
    }

    /// The letters or phones that a token stands for.
    pub fn length(&self, column: u32) -> usize {
        match self.letters(column) {
            letters if self.has_lexicon() || letters.starts_with('<') => 1,
            letters => letters.chars().count(),
        }
    }

    /// The text of one word's tokens. Phones are kept apart, as they cannot be told apart otherwise.
    pub fn text(&self, columns: impl Iterator<Item = u32>) -> String {
        let parts = columns.map(|column| self.letters(column));
        if self.has_lexicon() && !self.has_word_starts {
            return parts.collect::<Vec<_>>().join("_");
        }
        let mut bytes = Vec::new();
        for part in parts {
            match byte_of(part) {
                Some(byte) => bytes.push(byte),
                None => bytes.extend(part.bytes()),
            }
        }
        String::from_utf8_lossy(&bytes).into_owned()
    }

    /// Why a matrix of this shape does not fit the tokens, if it does not.
    pub fn check_shape(&self, frames: usize, columns: usize) -> Result<(), String> {
        let (count, expected) = (self.tokens.names().len(), self.columns());
        let advice = match columns {
            _ if columns == expected => return Ok(()),
            _ if frames == expected => "; if its axes are tokens by frames, transpose it",
            _ if columns == count => "; if one of the tokens is the blank, name it with --blank",
            _ => "",
        };
        let and_blank = if expected > count {
            " and an unnamed blank"
        } else {
            ""
        };
        Err(format!(
            "the matrix has {columns} columns, but there are {count} tokens{and_blank}{advice}"
        ))
    }

    /// Calls `each` with the symbols of every spelling that the tokens can give a word.
    pub fn spell(&self, word: &str, each: &mut dyn FnMut(&[u32])) {
        let mut symbols = Vec::with_capacity(word.len() + 1);
        if self.has_lexicon() {
            for (lexicon, columns) in &self.lexicons {
                for phones in lexicon.pronunciations(word) {
                    symbols.clear();
                    symbols.extend(phones.iter().map_while(|&phone| columns[phone as usize]));
                    if symbols.len() == phones.len() {
                        each(&symbols);
                    }
                }
            }
            return;
        }
        let letters = decomposed(word);
        // Tokens for single bytes spell a letter as one code point.
        let composed = (!letters.is_ascii()).then(|| letters.nfc().collect::<String>());
        for form in [
            Some(&letters),
            composed.as_ref().filter(|it| **it != letters),
        ]
        .into_iter()
        .flatten()
        {
            symbols.clear();
            symbols.push(WORD_START);
            symbols.extend(form.bytes().map(u32::from));
            let is_marked = self.has_word_starts && self.can_segment(&symbols);
            if is_marked {
                each(&symbols);
            }
            if (!is_marked || is_written_without_spaces(word)) && self.can_segment(&symbols[1..]) {
                each(&symbols[1..]);
            }
        }
    }

    fn can_segment(&self, symbols: &[u32]) -> bool {
        if symbols
            .iter()
            .all(|&symbol| self.is_token.get(symbol as usize) == Some(&true))
        {
            return !symbols.is_empty();
        }
        let mut is_reached = vec![false; symbols.len() + 1];
        is_reached[0] = true;
        for start in 0..symbols.len() {
            let mut pieces = if is_reached[start] {
                &self.pieces[..]
            } else {
                &[]
            };
            for (depth, &symbol) in symbols[start..].iter().enumerate() {
                pieces = narrow(pieces, depth, symbol);
                let Some((shortest, _)) = pieces.first() else {
                    break;
                };
                is_reached[start + depth + 1] |= shortest.len() == depth + 1;
            }
        }
        is_reached[symbols.len()]
    }

    /// Calls `each` with every token that leads on from a node of a tree of spellings, and where to.
    pub fn each_step(
        &self,
        tree: &PrefixTree<u32>,
        from: TreeNodeId,
        mut each: impl FnMut(u32, TreeNodeId),
    ) {
        if self.has_lexicon() {
            return tree
                .children(from)
                .for_each(|(id, child)| each(child.symbol, id));
        }
        let (mut next, mut waiting) = (Some((from, 0, &self.pieces[..])), Vec::new());
        while let Some((node, depth, pieces)) = next {
            for (id, child) in tree.children(node) {
                let pieces = narrow(pieces, depth, child.symbol);
                let whole = pieces.iter().take_while(|it| it.0.len() == depth + 1);
                let ended = whole.inspect(|&&(_, column)| each(column, id)).count();
                if ended < pieces.len() {
                    waiting.push((id, depth + 1, &pieces[ended..]));
                }
            }
            next = waiting.pop();
        }
    }
}

/// Of sorted pieces that agree before `depth`, those that have `symbol` there.
fn narrow(pieces: &[(Box<[u32]>, u32)], depth: usize, symbol: u32) -> &[(Box<[u32]>, u32)] {
    let pieces = &pieces[pieces.partition_point(|it| it.0.get(depth) < Some(&symbol))..];
    &pieces[..pieces.partition_point(|it| it.0.get(depth) == Some(&symbol))]
}

fn continuation(name: &str) -> Option<&str> {
    name.strip_prefix("##")
        .filter(|rest| rest.starts_with(char::is_alphanumeric))
}

/// SentencePiece falls back on tokens such as `<0xC3>`.
fn byte_of(name: &str) -> Option<u8> {
    u8::from_str_radix(name.strip_prefix("<0x")?.strip_suffix('>')?, 16).ok()
}

/// An accent may be a token of its own, or part of one, so both sides are taken apart.
fn decomposed(text: &str) -> String {
    let folded = words::folded(text, false);
    if folded.is_ascii() {
        folded
    } else {
        folded.nfd().collect()
    }
}

/// Such a script has a word for each character, and no mark between them.
fn is_written_without_spaces(word: &str) -> bool {
    let mut count = 0;
    if !word.is_ascii() {
        words::split(&word.repeat(2), Mode::Voice, |_| count += 1);
    }
    count > 1
}
