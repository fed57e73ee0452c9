//! What is known of each expansion before any arc is built: what it can match, how large it will
//! be, and whether it is built in place or behind a call.

use std::collections::VecDeque;

use hashbrown::HashSet;

use super::rules::{RuleMap, components};
use crate::grammar::{Document, Expansion, Linked, NodeId, Repeat, RuleId};

/// A rule of at most this size is copied to wherever it is used.
const SMALL_RULE: u32 = 32;
/// A repeat's body goes behind a call when its copies would be larger than this.
const LARGE_COPIES: u32 = 256;
/// A body of at most this size is hardly larger than the call to it.
const TINY_BODY: u32 = 4;
/// A repeat larger than this is a unit of its own, which keeps each rustfst graph small.
const LARGE_REPEAT: u32 = 1024;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reach {
    /// It matches something.
    pub productive: bool,
    /// It matches without a word.
    pub nullable: bool,
    /// It matches with a word.
    pub words: bool,
}

impl Reach {
    const NOTHING: Reach = Reach {
        productive: true,
        nullable: true,
        words: false,
    };
    const WORDS: Reach = Reach {
        productive: true,
        nullable: false,
        words: true,
    };
    const ANYTHING: Reach = Reach {
        productive: true,
        nullable: true,
        words: true,
    };

    fn then(self, next: Reach) -> Reach {
        let productive = self.productive && next.productive;
        Reach {
            productive,
            nullable: self.nullable && next.nullable,
            words: productive && (self.words || next.words),
        }
    }

    fn or(self, other: Reach) -> Reach {
        Reach {
            productive: self.productive || other.productive,
            nullable: self.nullable || other.nullable,
            words: self.words || other.words,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fact {
    pub reach: Reach,
    /// It is compiled as a unit behind a call, although it is not a rule.
    pub outlined: bool,
    /// Building it in place makes a call arc.
    pub calls: bool,
    /// The number of paths through its choices and optionals, saturating.
    pub paths: u8,
    /// About how many arcs and events it makes in place, saturating.
    pub size: u16,
}

impl Fact {
    /// Every path through it has only epsilon arcs.
    pub fn is_silent(&self) -> bool {
        !self.reach.words && !self.calls
    }
}

pub(crate) struct Facts<'g> {
    pub linked: &'g Linked,
    nodes: Vec<Vec<Fact>>,
    slots: HashSet<RuleId>,
    inlined: RuleMap<bool>,
    used: RuleMap<bool>,
    /// Every rule, after the rules that it refers to unless they refer back.
    pub bottom_up: Vec<RuleId>,
}

impl<'g> Facts<'g> {
    pub fn new(linked: &'g Linked, entries: &[RuleId], slots: &[RuleId]) -> Self {
        let mut facts = Self {
            linked,
            nodes: linked
                .documents
                .iter()
                .map(|d| vec![Fact::default(); d.nodes.len()])
                .collect(),
            slots: slots.iter().copied().collect(),
            inlined: RuleMap::new(linked),
            used: RuleMap::new(linked),
            bottom_up: Vec::new(),
        };
        let mut users = RuleMap::<Vec<RuleId>>::new(linked);
        let mut edges = Vec::new();
        for rule in users.ids() {
            for (_, target) in references(linked, rule) {
                users[target].push(rule);
                facts.used[target] = true;
                edges.push((rule, target));
            }
        }
        let entries: HashSet<RuleId> = entries.iter().copied().collect();
        for component in components(linked, &edges) {
            let cyclic = component.len() > 1 || users[component[0]].contains(&component[0]);
            if cyclic {
                facts.settle_cycle(&component, &users);
            }
            for &rule in &component {
                facts.measure(rule);
                let used_once = users[rule].len() == 1 && !entries.contains(&rule);
                facts.inlined[rule] = !cyclic
                    && !facts.slots.contains(&rule)
                    && (used_once || u32::from(facts.of_rule(rule).size) <= SMALL_RULE);
            }
            facts.bottom_up.extend(component);
        }
        facts
    }

    #[inline]
    pub fn of(&self, document: u32, node: NodeId) -> &Fact {
        &self.nodes[document as usize][node.0 as usize]
    }

    pub fn of_rule(&self, rule: RuleId) -> &Fact {
        self.of(rule.document, self.linked.rule(rule).body)
    }

    pub fn is_inlined(&self, rule: RuleId) -> bool {
        self.inlined[rule]
    }

    /// Whether the rule is a unit, rather than built wherever it is needed.
    pub fn is_called(&self, rule: RuleId) -> bool {
        self.is_slot(rule) || (self.used[rule] && !self.inlined[rule])
    }

    pub fn is_slot(&self, rule: RuleId) -> bool {
        self.slots.contains(&rule)
    }

    /// A repeat's counts as they are built. A body that can never take a word is repeated at most
    /// once.
    pub fn repeat(&self, document: u32, body: NodeId, count: u32) -> Repeat {
        let written = self.linked.documents[document as usize].repeats[count as usize];
        if self.of(document, body).reach.words || written.max == Some(0) {
            written
        } else {
            Repeat {
                min: written.min.min(1),
                max: Some(1),
                ..written
            }
        }
    }

    /// The nodes of a rule that some match can use, parents first.
    pub fn live_nodes(&self, rule: RuleId) -> Vec<NodeId> {
        let document = self.linked.document(rule);
        let is_productive = |node: &NodeId| self.of(rule.document, *node).reach.productive;
        let mut live: Vec<NodeId> = Some(self.linked.rule(rule).body)
            .into_iter()
            .filter(is_productive)
            .collect();
        let mut next = 0;
        while let Some(&node) = live.get(next) {
            next += 1;
            match document.node(node).expansion {
                Expansion::Repeat { count, .. }
                    if document.repeats[count as usize].max == Some(0) => {}
                _ => live.extend(
                    document
                        .children_of(node)
                        .iter()
                        .copied()
                        .filter(is_productive),
                ),
            }
        }
        live
    }

    /// A fixed-point iteration over the rules of a cycle. It ends because `productive`, `nullable`
    /// and `words` only ever turn true.
    fn settle_cycle(&mut self, component: &[RuleId], users: &RuleMap<Vec<RuleId>>) {
        let members: HashSet<RuleId> = component.iter().copied().collect();
        let mut waiting = members.clone();
        let mut queue: VecDeque<RuleId> = component.iter().copied().collect();
        while let Some(rule) = queue.pop_front() {
            waiting.remove(&rule);
            let before = self.of_rule(rule).reach;
            self.measure(rule);
            if self.of_rule(rule).reach != before {
                let affected = users[rule].iter().filter(|user| members.contains(*user));
                queue.extend(affected.filter(|user| waiting.insert(**user)));
            }
        }
    }

    fn measure(&mut self, rule: RuleId) {
        let document = self.linked.document(rule);
        for index in document.nodes_of(rule.rule) {
            self.nodes[rule.document as usize][index as usize] =
                self.measure_node(rule.document, document, NodeId(index));
        }
    }

    fn measure_node(&mut self, index: u32, document: &Document, node: NodeId) -> Fact {
        let leaf = |reach| Fact {
            reach,
            paths: 1,
            size: 1,
            ..Fact::default()
        };
        let children = || {
            let facts = &self.nodes[index as usize][..];
            (document.children_of(node).iter()).map(|child| as_seen(&facts[child.0 as usize]))
        };
        let join = |a: Fact, b: Fact, reach, paths| Fact {
            reach,
            paths,
            outlined: false,
            calls: a.calls || b.calls,
            size: a.size.saturating_add(b.size),
        };
        match document.node(node).expansion {
            Expansion::Token(_) => leaf(Reach::WORDS),
            Expansion::Tag(_) | Expansion::Null => leaf(Reach::NOTHING),
            Expansion::Garbage => leaf(Reach::ANYTHING),
            Expansion::Void | Expansion::Weighted { weight: 0.0, .. } => Fact::default(),
            Expansion::Reference(reference) => match document.references[reference as usize].target
            {
                Some(target) if self.inlined[target] => {
                    let body = as_seen(self.of_rule(target));
                    Fact {
                        size: body.size.saturating_add(2),
                        ..body
                    }
                }
                Some(target) if !self.is_slot(target) => Fact {
                    calls: true,
                    ..leaf(self.of_rule(target).reach)
                },
                // Both are taken to match anything: a slot may be bound to any grammar, and an
                // unresolved rule has its error already.
                _ => Fact {
                    calls: true,
                    ..leaf(Reach::ANYTHING)
                },
            },
            Expansion::Choice(_) => children().fold(Fact::default(), |a, b| {
                join(a, b, a.reach.or(b.reach), a.paths.saturating_add(b.paths))
            }),
            Expansion::Sequence(_) | Expansion::Weighted { .. } | Expansion::Language { .. } => {
                children().fold(
                    Fact {
                        size: 0,
                        ..leaf(Reach::NOTHING)
                    },
                    |a, b| join(a, b, a.reach.then(b.reach), a.paths.saturating_mul(b.paths)),
                )
            }
            Expansion::Repeat { body, count } => self.measure_repeat(index, body, count),
        }
    }

    fn measure_repeat(&mut self, document: u32, body: NodeId, count: u32) -> Fact {
        let repeat = self.repeat(document, body, count);
        let inner = &mut self.nodes[document as usize][body.0 as usize];
        let copies = match repeat.max {
            Some(max) => max,
            None if inner.reach.nullable => repeat.min.saturating_add(1),
            None => repeat.min.max(1),
        };
        let size = u32::from(inner.size);
        inner.outlined |=
            copies > 1 && size > TINY_BODY && size.saturating_mul(copies) > LARGE_COPIES;
        let inner = as_seen(inner);
        let size = u32::from(inner.size)
            .max(1)
            .saturating_mul(copies)
            .saturating_add(1);
        Fact {
            reach: match (repeat.min, repeat.max) {
                (_, Some(0)) => Reach::NOTHING,
                (0, _) => inner.reach.or(Reach::NOTHING),
                _ => inner.reach,
            },
            outlined: copies > 1 && size > LARGE_REPEAT,
            calls: inner.calls,
            paths: if repeat.max == Some(1) {
                inner.paths.saturating_add(u8::from(repeat.min == 0))
            } else {
                1
            },
            size: u16::try_from(size).unwrap_or(u16::MAX),
        }
    }
}

/// A node as its parent sees it: an outlined one is just a call.
fn as_seen(fact: &Fact) -> Fact {
    if fact.outlined {
        Fact {
            reach: fact.reach,
            outlined: false,
            calls: true,
            paths: 1,
            size: 1,
        }
    } else {
        *fact
    }
}

/// The rule that a node refers to, if it is a reference that linking resolved.
pub(crate) fn target_of(document: &Document, node: NodeId) -> Option<RuleId> {
    match document.node(node).expansion {
        Expansion::Reference(reference) => document.references[reference as usize].target,
        _ => None,
    }
}

/// Every reference written in a rule.
pub(crate) fn references(linked: &Linked, rule: RuleId) -> impl Iterator<Item = (NodeId, RuleId)> {
    let document = linked.document(rule);
    let nodes = match linked.rule(rule).has_references {
        true => document.nodes_of(rule.rule),
        false => 0..0,
    };
    (nodes.map(NodeId)).filter_map(|node| Some((node, target_of(document, node)?)))
}
