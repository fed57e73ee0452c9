//! The logical parse (SRGS appendix H), as a flat list in written order.

use crate::tags::TagFormat;

/// `Enter` and `Leave` are balanced, and the first and last items are the entry rule's.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Item<'m> {
    Enter(Rule<'m>),
    Leave,
    /// As the grammar spells it. What GARBAGE took is not in the parse.
    Token(&'m str),
    Tag(Tag<'m>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule<'m> {
    /// The property of `rules` that receives the value.
    pub name: &'m str,
    /// What the logical parse shows after `$`.
    pub label: &'m str,
    /// The document of the tags that stand directly in this rule.
    pub scope: &'m Scope,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tag<'m> {
    pub class: u8,
    /// As the grammar has it.
    pub text: &'m str,
    /// The JavaScript to run, or empty when that is `text`.
    pub code: &'m str,
    pub line: u32,
}

/// What the evaluator knows of a source document. It comes from a file, so any field may hold anything.
#[derive(Debug)]
pub(crate) struct Scope {
    /// Never given to two scopes in one process, so it can key a cache.
    pub id: u64,
    pub file: String,
    pub format: TagFormat,
    pub flags: u32,
    pub header: Vec<HeaderTag>,
}

#[derive(Debug)]
pub(crate) struct HeaderTag {
    pub class: u8,
    pub text: String,
    /// The JavaScript to run, or empty when that is `text`.
    pub code: String,
    pub line: u32,
}
