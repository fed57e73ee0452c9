//! A grammar's own examples, and which of its alternatives a set of sentences reaches.

use std::fmt;
use std::path::Path;

use hashbrown::HashSet;

use crate::api::{Compiler, Decoder, Grammar, Located};
use crate::base::diagnostic::Place;
use crate::base::error::Error;
use crate::decode;
use crate::grammar::{Document, NodeId};
use crate::machine::network::Active;

/// A sentence that a grammar gives as an `<example>` or an `@example`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example {
    /// The rule that it is an example of, which may be private.
    pub rule: String,
    /// Its words. A JSGF example that names other rules gives a sentence for each of their examples.
    pub text: String,
    /// Its line in the source.
    pub line: u32,
}

impl Decoder {
    /// Each example of the first grammar, with a decoder that has this one's options and only the
    /// example's own rule active.
    pub fn examples(&self) -> impl Iterator<Item = (Example, Decoder)> {
        let network = &self.actives[0].network;
        let header = &network.host().header;
        header.examples.iter().map(|example| {
            let entry = &header.entries[example.entry as usize];
            let active = Active {
                network: network.clone(),
                rule: Some(entry.state),
            };
            (
                Example {
                    rule: entry.rule.clone(),
                    text: example.text.clone(),
                    line: example.line,
                },
                Decoder {
                    model: None,
                    graphs: Default::default(),
                    actives: [active].into(),
                    settings: self.settings.clone(),
                },
            )
        })
    }
}

/// A grammar that can tell which of its alternatives no sentence has reached.
pub struct Coverage {
    grammar: Grammar,
    /// Absent for a compiled file.
    source: Option<Document>,
    /// The alternatives that can match, in written order, each with its mark.
    alternatives: Vec<(NodeId, u32)>,
    reached: HashSet<u32>,
}

impl Compiler {
    /// Like [`open`](Self::open), but keeps what [`Coverage`] needs.
    pub fn coverage(&self, location: impl AsRef<Path>) -> Result<Coverage, Error> {
        let loaded = match self.locate(location.as_ref())? {
            Located::Source(loaded) => loaded,
            Located::Compiled(grammar) => {
                return Ok(Coverage {
                    grammar,
                    source: None,
                    alternatives: Vec::new(),
                    reached: HashSet::new(),
                });
            }
        };
        let mut built = self.build(loaded, true, |_, _, _| {})?;
        let source = built.linked.documents.swap_remove(0);
        let own = built
            .marks
            .into_iter()
            .filter(|((document, _), _)| *document == 0);
        let mut alternatives: Vec<_> = own.map(|((_, node), mark)| (node, mark)).collect();
        alternatives.sort_by_key(|&(node, _)| (source.node(node).span.start, node));
        Ok(Coverage {
            grammar: built.grammar,
            source: Some(source),
            alternatives,
            reached: HashSet::new(),
        })
    }
}

impl Coverage {
    /// The grammar to make decoders from.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// Notes the alternatives that the best exact parse of `text` takes. A decoder of another
    /// grammar notes none.
    pub fn record(&mut self, decoder: &Decoder, text: &str) {
        if std::ptr::eq(
            decoder.actives[0].network.host(),
            self.grammar.network.host(),
        ) {
            self.reached
                .extend(decode::trace(&decoder.actives, &decoder.settings, text));
        }
    }

    /// How many alternatives of the grammar's own document a sentence could reach. A compiled file
    /// has no source left, and gives `None`.
    pub fn alternatives(&self) -> Option<usize> {
        self.source.as_ref().map(|_| self.alternatives.len())
    }

    /// How many of them have been reached.
    pub fn reached(&self) -> usize {
        self.alternatives
            .iter()
            .filter(|(_, mark)| self.reached.contains(mark))
            .count()
    }

    /// The place and source text of each of the others.
    pub fn unreached(&self) -> impl Iterator<Item = (Place, &str)> {
        self.alternatives
            .iter()
            .filter(|(_, mark)| !self.reached.contains(mark))
            .filter_map(|&(node, _)| {
                let document = self.source.as_ref()?;
                let span = document.node(node).span;
                Some((
                    document.source.place(span),
                    document
                        .source
                        .text
                        .get(span.start as usize..span.end as usize)?,
                ))
            })
    }
}

impl fmt::Debug for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Coverage")
            .field("grammar", &self.grammar)
            .finish_non_exhaustive()
    }
}
