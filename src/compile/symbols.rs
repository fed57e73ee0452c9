//! Numbers the words, tokens, rule references and tags that arcs mention.

use std::ops::Range;
use std::path::Path;

use hashbrown::HashMap;

use crate::grammar::{Document, Linked, RuleId};
use crate::machine::header::{self, TAG_FORMATS};
use crate::machine::{Draft, Label};
use crate::tags::Prepared;
use crate::words;

pub(super) struct Symbols<'g> {
    linked: &'g Linked,
    /// Each token's number, and the range of its words in `labels`.
    tokens: HashMap<&'g str, (u32, Range<u32>)>,
    labels: Vec<u32>,
    words: HashMap<String, u32>,
    rules: HashMap<(RuleId, Option<&'g str>), u32>,
    pub draft: Draft,
}

impl<'g> Symbols<'g> {
    pub fn new(linked: &'g Linked, tags: &[Prepared], mut draft: Draft) -> Self {
        for (document, prepared) in linked.documents.iter().zip(tags) {
            store_document(document, prepared, &mut draft);
        }
        Self {
            linked,
            tokens: HashMap::new(),
            labels: Vec::new(),
            words: HashMap::new(),
            rules: HashMap::new(),
            draft,
        }
    }

    /// Gives a token's number, and appends the labels of its words.
    pub fn token(&mut self, token: &'g str, labels: &mut Vec<u32>) -> u32 {
        let (number, range) = self.tokens.entry(token).or_insert_with(|| {
            let first = self.labels.len() as u32;
            words::split(token, self.linked.documents[0].mode, |word| {
                let word = words::folded(word, self.draft.header.case_sensitive);
                let number = self
                    .words
                    .entry(word)
                    .or_insert_with_key(|word| self.draft.words.push(word));
                self.labels.push(Label::Word(*number).pack());
            });
            (
                self.draft.tokens.push(token),
                first..self.labels.len() as u32,
            )
        });
        labels.extend(&self.labels[range.start as usize..range.end as usize]);
        *number
    }

    pub fn tag(&self, document: u32, tag: u32) -> u32 {
        self.draft.header.documents[document as usize].first_tag + tag
    }

    /// `label` is how the logical parse shows the rule, if not by its name.
    pub fn rule(&mut self, rule: RuleId, label: Option<&'g str>) -> u32 {
        *self.rules.entry((rule, label)).or_insert_with(|| {
            let name = &self.linked.rule(rule).name;
            self.draft.rule_documents.push(rule.document);
            self.draft.rule_labels.push(label.unwrap_or(name));
            self.draft.rule_names.push(name)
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

fn store_document(document: &Document, prepared: &Prepared, draft: &mut Draft) {
    draft.header.documents.push(header::Document {
        file: short_name(document),
        tag_format: TAG_FORMATS
            .iter()
            .position(|&format| format == prepared.format)
            .unwrap_or(0) as u8,
        tag_flags: prepared.flags,
        first_tag: draft.tags.len() as u32,
        header_tags: document.header_tags,
    });
    draft.tag_classes.extend(&prepared.classes);
    let mut code = prepared.code.iter().peekable();
    for (index, tag) in (0..).zip(&document.tags) {
        draft.tags.push(document.text(tag.text));
        draft.tag_lines.push(document.source.line(tag.span.start));
        draft.code.push(
            code.next_if(|(of, _)| *of == index)
                .map_or("", |(_, code)| code),
        );
    }
}
