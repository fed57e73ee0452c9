//! What the readings need to know of a machine's words. It is derived at run time, once for each machine and
//! language, so it serves files of every version and lists that are bound to any host.

use hashbrown::HashSet;

use crate::base::words;
use crate::language;
use crate::language::readings::{Index, Locale, Reader, Vocabulary};
use crate::machine::network::Tables;
use crate::machine::{Event, Machine, View};

/// Marks that a grammar's author may write between words, and that nobody says.
const UNSAID_MARKS: &str = "-‐‑–—,.;:!?¡¿…()[]\"“”«»、。・，";

/// A word of the grammar that is only such marks.
pub(super) struct Mark {
    pub text: String,
    /// Whether it could be a sign or a decimal mark, and so must be heard if a number follows.
    pub may_be_numeric: bool,
    /// Whether it stands between the words of some phrase, as in `Gate - 12`. It then need not be heard
    /// after a word that is no number.
    pub parts_words: bool,
}

/// Something to look for that is not one of the machine's words.
struct Alias {
    spelling: String,
    /// The machine's words that it stands for, with spaces between them.
    words: String,
}

pub(super) struct Lexicon {
    tag: String,
    pub locale: Locale,
    pub index: Index,
    pub marks: Vec<Mark>,
    /// They are numbered after the machine's strings.
    aliases: Vec<Alias>,
}

impl Lexicon {
    pub fn of<'n>(tables: &Tables<'n>, part: u32) -> &'n Lexicon {
        let tag = tables.network.language_of(part).unwrap_or_default();
        let machine = tables.machine(part);
        (machine.derived).get(
            |own: &Lexicon| own.tag == tag,
            || Lexicon::new(machine, tag),
        )
    }

    fn new(machine: &Machine, tag: &str) -> Self {
        let (view, case_sensitive) = (machine.view(), machine.header.case_sensitive);
        let locale = language::locale(tag);
        let strings = (0..view.words.len() as u32).map(|number| (view.words.get(number), number));
        // The table holds tokens as they are spelled too.
        let is_word = |text: &str| match text.is_ascii() {
            true => !(text.bytes())
                .any(|byte| byte == b' ' || (byte.is_ascii_uppercase() && !case_sensitive)),
            false => view.label_of(text).is_some(),
        };
        let (mut own, mut aliases, mut marks) = (Vec::new(), Vec::new(), Vec::new());
        let mut seen = HashSet::new();
        for (text, number) in strings {
            if !is_word(text) {
                let found = aliases_in(text, &locale, case_sensitive).into_iter();
                aliases.extend(found.filter(|alias| seen.insert(alias.spelling.clone())));
            } else if text.chars().all(|c| UNSAID_MARKS.contains(c)) {
                marks.push(text);
                own.push(number);
            } else if !words::is_unknown_mark(text) {
                own.push(number);
            }
        }
        let own = own.iter().map(|&number| (view.words.get(number), number));
        let others = aliases.iter().map(|alias| alias.spelling.as_str());
        let index = Index::new(own.chain(others.zip(view.words.len() as u32..)), &locale);
        Self {
            tag: tag.to_owned(),
            marks: marks_of(&marks, &view),
            locale,
            index,
            aliases,
        }
    }

    pub fn vocabulary<'n>(&'n self, tables: &Tables<'n>, part: u32) -> Vocabulary<'n> {
        let strings = tables.view(part).words;
        let first_alias = strings.len() as u32;
        Vocabulary {
            part,
            index: &self.index,
            word_of: Box::new(move |number| match number.checked_sub(first_alias) {
                None => strings.get(number),
                Some(alias) => &self.aliases[alias as usize].spelling,
            }),
            first_alias,
            case_sensitive: tables.machine(part).header.case_sensitive,
        }
    }

    /// The machine's words that a word of the [`vocabulary`](Self::vocabulary) stands for.
    pub fn words_of<'n>(&'n self, view: &View<'n>, number: u32) -> &'n str {
        match (number as usize).checked_sub(view.words.len()) {
            None => view.words.get(number),
            Some(alias) => &self.aliases[alias].words,
        }
    }

    /// Each alias, after the first of the machine's words that it stands for.
    pub fn aliases(&self) -> impl Iterator<Item = (&str, &str)> {
        self.aliases.iter().map(|alias| {
            let first = alias.words.split(' ').next().unwrap_or_default();
            (first, alias.spelling.as_str())
        })
    }
}

/// The runs of a token's words that are read together, and the words that folding got wrong for Turkish.
fn aliases_in(token: &str, locale: &Locale, case_sensitive: bool) -> Vec<Alias> {
    let mut found = Vec::new();
    if locale.is_turkic && !case_sensitive {
        let has_i = token
            .split_whitespace()
            .filter(|word| word.contains(['I', 'İ']));
        found.extend(has_i.map(|word| Alias {
            spelling: words::folded(&words::turkic_lower_case(word), false),
            words: words::folded(word, false),
        }));
    }
    if token.contains(' ') && token.bytes().any(|byte| byte.is_ascii_digit()) {
        let all: Vec<&str> = token.split_whitespace().collect();
        for run in (Reader { locale, owner: 0 }).phrases(&all) {
            let words = words::folded(&all[run].join(" "), case_sensitive);
            let spelling = words.clone();
            found.push(Alias { spelling, words });
        }
    }
    found
}

fn marks_of(marks: &[&str], view: &View<'_>) -> Vec<Mark> {
    /// Each is an arc at every word's start.
    const MAX_MARKS: usize = 32;
    let parts_words = |text: &str| {
        view.arcs.iter().any(|arc| {
            let token = |event| match event {
                Event::Token(token) => view.words.get(token),
                _ => "",
            };
            let tokens: Vec<&str> = view.events(arc.output).map(token).collect();
            let words: Vec<&str> = tokens.iter().flat_map(|token| token.split(' ')).collect();
            words
                .windows(3)
                .any(|three| three[1] == text && !three.contains(&""))
        })
    };
    let mark = |&text: &&str| {
        let may_be_numeric = text.starts_with(['-', '‐', '‑', '–', '.', ',', ':']);
        Mark {
            text: text.to_owned(),
            may_be_numeric,
            parts_words: may_be_numeric && parts_words(text),
        }
    };
    let short = marks
        .iter()
        .filter(|text| text.chars().count() == 1 || ["--", "..."].contains(text));
    short.take(MAX_MARKS).map(mark).collect()
}
