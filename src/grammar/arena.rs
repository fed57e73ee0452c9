//! Adds expansions to a document while keeping its invariants.
//!
//! Finished expansions wait on a stack for their parent. Everything above a [`Mark`] is an implied
//! sequence, which gets a node only when something needs it as one piece. So plain grouping costs
//! nothing, and no expansion needs an allocation of its own.

use super::{Children, Document, Expansion, Form, Node, NodeId, Repeat, Tag, Text};
use crate::grammar::source::Span;

/// A height of the stack of waiting expansions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mark(u32);

pub(crate) struct Arena {
    pub document: Document,
    waiting: Vec<NodeId>,
    header_tags: Vec<Tag>,
    /// The lengths of `nodes` and `children` after the last whole rule.
    committed: (usize, usize),
}

impl Arena {
    pub fn new(form: Form) -> Self {
        Self {
            document: Document::new(form),
            waiting: Vec::new(),
            header_tags: Vec::new(),
            committed: (0, 0),
        }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.waiting.len() as u32)
    }

    pub fn is_empty_since(&self, mark: Mark) -> bool {
        self.mark() == mark
    }

    pub fn waiting_since(&self, mark: Mark) -> impl Iterator<Item = &Node> {
        let waiting = &self.waiting[mark.0 as usize..];
        waiting.iter().map(|&id| self.document.node(id))
    }

    pub fn store(&mut self, text: &str) -> Text {
        self.store_with(|strings| strings.push_str(text))
    }

    /// Stores what `write` appends.
    pub fn store_with(&mut self, write: impl FnOnce(&mut String)) -> Text {
        let strings = &mut self.document.strings;
        let start = strings.len() as u32;
        write(strings);
        let end = strings.len() as u32;
        Text { start, end }
    }

    /// Returns the mark below the new expansion.
    pub fn push(&mut self, expansion: Expansion, span: Span) -> Mark {
        let mark = self.mark();
        self.waiting.push(NodeId(self.document.nodes.len() as u32));
        self.document.nodes.push(Node { expansion, span });
        mark
    }

    /// `span` has the tag's delimiters too, where it has any.
    pub fn tag(&mut self, tag: Tag, span: Span) -> Mark {
        let index = self.document.tags.len() as u32;
        self.document.tags.push(tag);
        self.push(Expansion::Tag(index), span)
    }

    pub fn header_tag(&mut self, tag: Tag) {
        self.header_tags.push(tag);
    }

    /// Makes one alternative of all above `mark`.
    pub fn alternative(&mut self, mark: Mark, weight: Option<f64>, span: Span) {
        self.document.has_weights |= weight.is_some();
        match weight {
            Some(weight) => self.wrap(mark, span, |body| Expansion::Weighted { body, weight }),
            None => self.join(mark, span),
        }
    }

    /// Makes a choice of the alternatives above `mark`, of which there is at least one.
    pub fn choice(&mut self, mark: Mark) {
        self.adopt(mark, Expansion::Choice);
    }

    pub fn repeat(&mut self, mark: Mark, repeat: Repeat, span: Span) {
        let count = self.document.repeats.len() as u32;
        self.document.repeats.push(repeat);
        self.wrap(mark, span, |body| Expansion::Repeat { body, count });
    }

    pub fn language(&mut self, mark: Mark, language: &str, span: Span) {
        let language = self.store(language);
        self.wrap(mark, span, |body| Expansion::Language { body, language });
    }

    /// Ends a rule, whose body is all that is waiting.
    pub fn commit(&mut self, span: Span) -> NodeId {
        let body = self.take(Mark(0), span);
        self.committed = (self.document.nodes.len(), self.document.children.len());
        body
    }

    /// Forgets the expansions of a rule that cannot be finished.
    pub fn abandon(&mut self) {
        self.waiting.clear();
        self.document.nodes.truncate(self.committed.0);
        self.document.children.truncate(self.committed.1);
    }

    pub fn finish(mut self) -> Document {
        self.abandon();
        let mut document = self.document;
        document.header_tags = self.header_tags.len() as u32;
        if document.header_tags > 0 {
            document.tags.splice(0..0, self.header_tags);
            for node in &mut document.nodes {
                if let Expansion::Tag(index) = &mut node.expansion {
                    *index += document.header_tags;
                }
            }
        }
        document
    }

    /// Leaves exactly one expansion above `mark`. `span` is the place of an empty one.
    fn join(&mut self, mark: Mark, span: Span) {
        match self.mark().0 - mark.0 {
            0 => drop(self.push(Expansion::Null, span)),
            1 => {}
            _ => self.adopt(mark, Expansion::Sequence),
        }
    }

    fn take(&mut self, mark: Mark, span: Span) -> NodeId {
        self.join(mark, span);
        self.waiting.pop().expect("joining leaves one expansion")
    }

    fn wrap(&mut self, mark: Mark, span: Span, parent: impl FnOnce(NodeId) -> Expansion) {
        let body = self.take(mark, span);
        let inner = self.document.node(body).span;
        let span = Span {
            start: span.start.min(inner.start),
            end: span.end.max(inner.end),
        };
        self.push(parent(body), span);
    }

    fn adopt(&mut self, mark: Mark, parent: impl FnOnce(Children) -> Expansion) {
        let document = &mut self.document;
        let members = &self.waiting[mark.0 as usize..];
        let (first, last) = (members[0], members[members.len() - 1]);
        let span = document.node(first).span.to(document.node(last).span);
        let start = document.children.len() as u32;
        document.children.extend_from_slice(members);
        let end = document.children.len() as u32;
        self.waiting.truncate(mark.0 as usize);
        self.push(parent(Children { start, end }), span);
    }
}
