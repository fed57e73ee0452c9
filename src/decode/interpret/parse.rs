//! Builds the logical parse from a path's events.
//!
//! Recursion that became a loop gives its events out of order, so the parse grows as a linked
//! list, in which a cursor can go back and insert in constant time.

use tinyvec::TinyVec;

use crate::decode::search::Path;
use crate::machine::Event;
use crate::machine::network::Tables;
use crate::machine::parse_tree::{Item, Rule, Tag};

/// A rule that has been entered and not left.
#[derive(Default)]
struct OpenRule {
    enter: usize,
    /// Its `Leave`, if right recursion has placed that already.
    leave: Option<usize>,
}

struct List<'m> {
    items: Vec<Item<'m>>,
    /// The item after each. It stays empty for as long as items only join the end.
    next: Vec<usize>,
    cursor: usize,
}

impl<'m> List<'m> {
    /// Inserts after the cursor, and moves the cursor there.
    #[inline(always)]
    fn insert(&mut self, item: Item<'m>) -> usize {
        let new = self.items.len();
        if !self.next.is_empty() || self.cursor + 1 < new {
            self.link(new);
        }
        self.items.push(item);
        self.cursor = new;
        new
    }

    #[cold]
    fn link(&mut self, new: usize) {
        if self.next.is_empty() {
            self.next.extend((1..new).chain([usize::MAX]));
        }
        let after = std::mem::replace(&mut self.next[self.cursor], new);
        self.next.push(after);
    }

    fn into_items(self) -> Vec<Item<'m>> {
        if self.next.is_empty() {
            return self.items;
        }
        let order = std::iter::successors(Some(0), |&at| {
            Some(self.next[at]).filter(|&next| next != usize::MAX)
        });
        order.map(|at| self.items[at]).collect()
    }
}

/// `None` if the events make no tree, which only a forged file can cause.
pub(super) fn build<'m>(tables: &Tables<'m>, path: &Path) -> Option<Vec<Item<'m>>> {
    build_around(tables, path, std::iter::empty())
}

/// The parse with an empty token for each word that garbage took.
pub(super) fn build_with_garbage<'m>(tables: &Tables<'m>, path: &Path) -> Option<Vec<Item<'m>>> {
    let garbage = path.words.iter().filter(|word| word.is_garbage());
    build_around(tables, path, garbage.map(|word| word.outputs))
}

/// `blanks` tells after how many outputs each empty token stands.
#[inline]
fn build_around<'m>(
    tables: &Tables<'m>,
    path: &Path,
    blanks: impl Iterator<Item = u32>,
) -> Option<Vec<Item<'m>>> {
    let mut blanks = blanks.peekable();
    let mut list = List {
        items: Vec::with_capacity(4 * path.outputs.len().max(3)),
        next: Vec::new(),
        cursor: 0,
    };
    let mut open: TinyVec<[OpenRule; 4]> = TinyVec::new();
    let (mut reserved, mut lifted) = (None, None);
    for (done, &(part, output)) in (0..).zip(&path.outputs) {
        while blanks.next_if_eq(&done).is_some() {
            list.insert(Item::Token(""));
        }
        let view = tables.view(part);
        let enter = |reference: u32| {
            Item::Enter(Rule {
                name: view.rule_names.get(reference),
                label: view.rule_labels.get(reference),
                scope: &tables.machine(part).scopes
                    [view.rule_documents[reference as usize] as usize],
            })
        };
        for event in view.events(output) {
            match event {
                Event::Mark(_) => {}
                Event::Token(token) => _ = list.insert(Item::Token(view.words.get(token))),
                Event::Tag(id) => {
                    list.insert(Item::Tag(Tag {
                        class: view.tag_classes[id as usize],
                        text: view.tags.get(id),
                        code: view.code.get(id),
                        line: view.tag_lines[id as usize],
                    }));
                }
                Event::Enter(reference) => open.push(OpenRule {
                    enter: list.insert(enter(reference)),
                    leave: None,
                }),
                Event::Leave => {
                    list.cursor = open
                        .pop()?
                        .leave
                        .unwrap_or_else(|| list.insert(Item::Leave))
                }
                Event::Reserve(reference) => {
                    reserved = Some(list.insert(enter(reference)));
                    list.insert(Item::Leave);
                }
                Event::Descend => {
                    open.last_mut()?
                        .leave
                        .get_or_insert_with(|| list.insert(Item::Leave));
                    list.cursor = reserved.take()?;
                }
                Event::Lift => {
                    let enter = open.last()?.enter;
                    lifted = Some(list.cursor).filter(|&last| last != enter);
                    list.cursor = enter;
                }
                Event::Nest(reference) => {
                    list.insert(enter(reference));
                    list.cursor = lifted.take().unwrap_or(list.cursor);
                    list.insert(Item::Leave);
                }
            }
        }
    }
    Some(list.into_items()).filter(|items| is_one_tree(items))
}

fn is_one_tree(items: &[Item<'_>]) -> bool {
    let [Item::Enter(_), inner @ .., Item::Leave] = items else {
        return false;
    };
    let depth = inner.iter().try_fold(0usize, |depth, item| match item {
        Item::Enter(_) => Some(depth + 1),
        Item::Leave => depth.checked_sub(1),
        _ => Some(depth),
    });
    depth == Some(0)
}
