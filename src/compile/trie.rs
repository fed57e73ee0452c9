//! Builds the paths that leave one state as a prefix trie.
//!
//! A path's cost and events wait on its last arc, where the words have decided it. So the shared
//! arcs are plain, and no determinisation is needed, which ambiguous tags would defeat anyway.

use rustfst::StateId;

use super::graph::{Graph, TooManyArcs};
use crate::machine::{Arc, Label, NO_OUTPUT};

/// A path holds this many words itself, since once paths are sorted a visit to others misses the cache.
const OWN_WORDS: usize = 3;

struct Path {
    /// Padded with zeros. In a longer path, the last is where all its words start in `Trie::words`.
    head: [u32; OWN_WORDS],
    length: u32,
    /// Follows the words. An epsilon here merges with the last word, if no other path shares that.
    exit: Arc,
}

impl Path {
    /// The first two words, as a sort key that decides most comparisons.
    fn key(&self) -> u64 {
        u64::from(self.head[0]) << 32 | u64::from(self.head[1])
    }

    fn words<'w>(&'w self, others: &'w [u32]) -> &'w [u32] {
        let length = self.length as usize;
        (self.head.get(..length))
            .unwrap_or_else(|| &others[self.head[OWN_WORDS - 1] as usize..][..length])
    }
}

#[derive(Default)]
pub(super) struct Trie {
    paths: Vec<Path>,
    words: Vec<u32>,
}

impl Trie {
    pub fn add(&mut self, words: &[u32], exit: Arc) {
        let mut head = std::array::from_fn(|index| words.get(index).copied().unwrap_or(0));
        if words.len() > OWN_WORDS {
            head[OWN_WORDS - 1] = self.words.len() as u32;
            self.words.extend(words);
        }
        let length = words.len() as u32;
        self.paths.push(Path { head, length, exit });
    }

    /// Adds the arcs, and leaves the trie empty.
    pub fn build(&mut self, graph: &mut Graph, root: StateId) -> Result<(), TooManyArcs> {
        self.paths.sort_unstable_by_key(Path::key);
        for alike in self.paths.chunk_by_mut(|a, b| a.key() == b.key()) {
            alike.sort_unstable_by(|a, b| {
                (a.words(&self.words).cmp(b.words(&self.words)))
                    .then(a.exit.output.cmp(&b.exit.output))
            });
        }
        let mut states = vec![root];
        let mut shared_before = 0;
        for (index, path) in self.paths.iter().enumerate() {
            let words = path.words(&self.words);
            let shared_after = (self.paths.get(index + 1)).map_or(0, |next| {
                words
                    .iter()
                    .zip(next.words(&self.words))
                    .take_while(|(a, b)| a == b)
                    .count()
            });
            let (inner, exit) = match words.split_last() {
                Some((&label, inner))
                    if path.exit.label == Label::Epsilon.pack()
                        && words.len() > shared_before.max(shared_after) =>
                {
                    (inner, Arc { label, ..path.exit })
                }
                _ => (words, path.exit),
            };
            states.truncate(shared_before + 1);
            for &label in &inner[shared_before..] {
                let next = graph.add_state();
                graph.add_arc(
                    states[states.len() - 1],
                    Arc {
                        label,
                        output: NO_OUTPUT,
                        cost: 0.0,
                        next,
                    },
                )?;
                states.push(next);
            }
            graph.add_arc(states[states.len() - 1], exit)?;
            shared_before = shared_after;
        }
        self.paths.clear();
        self.words.clear();
        Ok(())
    }
}
