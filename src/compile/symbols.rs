//! Numbers the words, tokens, rule references and tags that arcs mention.

use std::hash::BuildHasher;
use std::ops::Range;
use std::path::Path;

use foldhash::fast::RandomState;
use hashbrown::{HashMap, HashTable};

use crate::base::words;
use crate::base::words::Mode;
use crate::compile::tags::Prepared;
use crate::grammar::{Document, Linked, RuleId};
use crate::machine::header;
use crate::machine::{Builder, Label};

/// What tells strings apart without a visit to their text, which in a large grammar misses the cache.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key {
    /// The first bytes, which are all there is of most words.
    head: u64,
    length: u32,
    hash: u32,
}

const HEAD_BYTES: usize = size_of::<u64>();

/// A word or a token.
#[derive(Clone, Copy)]
struct Entry {
    key: Key,
    number: u32,
    /// The label of its only word or, below [`Label::FIRST_WORD`], an index into `Symbols::phrases`.
    words: u32,
}

/// The table uses both ends of a 64-bit hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

pub(super) struct Symbols<'g> {
    linked: &'g Linked,
    /// Every string of the builder's words.
    strings: HashTable<Entry>,
    hasher: RandomState,
    /// For each token that is not exactly one word, its range of `labels`.
    phrases: Vec<Range<u32>>,
    labels: Vec<u32>,
    rules: HashMap<(RuleId, Option<&'g str>), u32>,
    pub builder: Builder,
}

impl<'g> Symbols<'g> {
    pub fn new(linked: &'g Linked, tags: &[Prepared], mut builder: Builder) -> Self {
        for (document, prepared) in linked.documents.iter().zip(tags) {
            store_document(document, prepared, &mut builder);
        }
        builder.grammar_name = linked.documents[0].header.name.clone().unwrap_or_default();
        Self {
            linked,
            strings: HashTable::new(),
            hasher: RandomState::default(),
            phrases: Vec::new(),
            labels: Vec::new(),
            rules: HashMap::new(),
            builder,
        }
    }

    /// Gives a token's number, and appends the labels of its words.
    pub fn token(&mut self, token: &str, labels: &mut Vec<u32>) -> u32 {
        let key = self.key(token);
        let entry = self
            .find(token, key)
            .unwrap_or_else(|| self.add_token(token, key));
        if entry.words >= Label::FIRST_WORD {
            labels.push(entry.words);
        } else {
            let Range { start, end } = self.phrases[entry.words as usize];
            labels.extend(&self.labels[start as usize..end as usize]);
        }
        entry.number
    }

    fn add_token(&mut self, token: &str, key: Key) -> Entry {
        let (mode, case_sensitive) = (
            self.linked.documents[0].mode,
            self.builder.header.case_sensitive,
        );
        if mode == Mode::Voice && token.bytes().all(|byte| byte.is_ascii_lowercase()) {
            return self.add(token, key, None);
        }
        let first = self.labels.len();
        let mut folded = String::new();
        words::split(token, mode, |word| {
            folded.clear();
            words::fold(word, case_sensitive, &mut folded);
            let key = self.key(&folded);
            // The table holds tokens too, but one that is spelled like a folded word is that word.
            let word = self
                .find(&folded, key)
                .unwrap_or_else(|| self.add(&folded, key, None));
            self.labels.push(Label::Word(word.number).pack());
        });
        let words = if let [only] = self.labels[first..] {
            self.labels.pop();
            only
        } else {
            self.phrases.push(first as u32..self.labels.len() as u32);
            self.phrases.len() as u32 - 1
        };
        self.find(token, key)
            .unwrap_or_else(|| self.add(token, key, Some(words)))
    }

    fn key(&self, string: &str) -> Key {
        let head = string.bytes().take(HEAD_BYTES);
        Key {
            head: head.fold(0, |head, byte| head << 8 | u64::from(byte)),
            length: string.len() as u32,
            hash: self.hasher.hash_one(string) as u32,
        }
    }

    fn find(&self, string: &str, key: Key) -> Option<Entry> {
        let is_it = |entry: &Entry| {
            entry.key == key
                && (string.len() <= HEAD_BYTES || self.builder.words.get(entry.number) == string)
        };
        self.strings.find(spread(key.hash), is_it).copied()
    }

    /// Without `words`, the string is a folded word itself.
    fn add(&mut self, string: &str, key: Key, words: Option<u32>) -> Entry {
        let number = self.builder.words.push(string);
        let words = words.unwrap_or_else(|| {
            self.builder.indexed_words.push(number);
            Label::Word(number).pack()
        });
        let entry = Entry { key, number, words };
        (self.strings).insert_unique(spread(key.hash), entry, |entry| spread(entry.key.hash));
        entry
    }

    pub fn tag(&self, document: u32, tag: u32) -> u32 {
        self.builder.header.documents[document as usize].first_tag + tag
    }

    /// `label` is how the logical parse shows the rule, if not by its name.
    pub fn rule(&mut self, rule: RuleId, label: Option<&'g str>) -> u32 {
        *self.rules.entry((rule, label)).or_insert_with(|| {
            let name = &self.linked.rule(rule).name;
            self.builder.rule_documents.push(rule.document);
            self.builder.rule_labels.push(label.unwrap_or(name));
            self.builder.rule_names.push(name)
        })
    }
}

/// A document's name without its folder, so that the file does not depend on where it was compiled.
pub(super) fn short_name(document: &Document) -> String {
    let name = &document.source.name;
    match Path::new(name).file_name() {
        Some(file) if !name.starts_with("builtin:") => file.to_string_lossy().into_owned(),
        _ => name.clone(),
    }
}

fn store_document(document: &Document, prepared: &Prepared, builder: &mut Builder) {
    builder.header.documents.push(header::Document {
        file: short_name(document),
        tag_format: prepared.format,
        tag_flags: prepared.flags,
        first_tag: builder.tags.len() as u32,
        header_tags: document.header_tags,
    });
    builder.tag_classes.extend(&prepared.classes);
    let starts = document.tags.iter().map(|tag| tag.span.start);
    builder.tag_lines.extend(document.source.lines(starts));
    let mut code = prepared.code.iter().peekable();
    for (index, tag) in (0..).zip(&document.tags) {
        builder.tags.push(document.text(tag.text));
        builder.code.push(
            code.next_if(|(of, _)| *of == index)
                .map_or("", |(_, code)| code),
        );
    }
}
