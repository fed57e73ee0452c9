//! The sentences behind each hypothesis.
//!
//! Two paths that meet in a state have the same future, so the worse one stays the same amount behind
//! for ever. A hypothesis therefore carries a short list of its best different sentences, each with
//! how far behind it is, and that gives the exact n best without a lattice. A list never changes, so
//! passing it on costs nothing, and only the end of a word or a meeting makes a new one.

use std::ops::Range;

use hashbrown::HashMap;

use crate::decode::id::id;

id!(RecordId indexes Record);

#[derive(Clone, Copy)]
pub(crate) enum Word {
    Grammar {
        active: u32,
        part: u32,
        label: u32,
    },
    /// The word of the free path that has this index.
    Garbage(u32),
}

/// A word that has ended.
#[derive(Clone, Copy)]
pub(crate) struct Record {
    previous: Option<RecordId>,
    pub word: Word,
    /// Its first frame, and one past its last.
    pub start: u32,
    pub end: u32,
    /// The path's misfit so far.
    pub misfit: f64,
}

/// One sentence of a list. Its numbers are relative to those of the path that holds the list.
#[derive(Clone, Copy)]
struct Entry {
    last: Option<RecordId>,
    /// The first frame of the word in progress, if that is not the path's own.
    start: Option<u32>,
    /// In the first entry of a list, the list's length.
    count: u32,
    hash: u64,
    cost: f64,
    misfit: f64,
}

/// The best path to a state, with the other sentences that reach it. It is packed so that it and a
/// state's number take 32 bytes.
#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
pub(super) struct Paths {
    /// Scaled acoustic costs above the free path's, the grammar's, and the state's cost to go.
    pub cost: f64,
    /// Those acoustic costs alone, without the scale.
    pub misfit: f64,
    /// The first frame of the word in progress.
    pub start: u32,
    /// The index of the best sentence's entry. The others follow it in order.
    list: u32,
    /// A hash of the list's sentences and costs. Paths that differ only in their alignments meet all the
    /// time, and it shows at once that neither has a sentence for the other.
    signature: u32,
}

impl Paths {
    pub const EMPTY: Paths = Paths {
        cost: 0.0,
        misfit: 0.0,
        start: 0,
        list: 0,
        signature: 0,
    };

    #[inline]
    pub fn plus(mut self, cost: f64) -> Self {
        self.cost += cost;
        self
    }

    /// Becomes the better of two, and gives the other if its sentences are not the same.
    #[inline(always)]
    pub fn keep_better(&mut self, other: Paths) -> Option<Paths> {
        let loser = match other.cost < self.cost {
            true => std::mem::replace(self, other),
            false => other,
        };
        (loser.signature != self.signature).then_some(loser)
    }

    fn entries(&self, all: &[Entry]) -> Range<usize> {
        let first = self.list as usize;
        first..first + all[first].count as usize
    }
}

pub(super) struct Sentence {
    pub cost: f64,
    pub misfit: f64,
    pub words: Vec<Record>,
}

impl Sentence {
    /// From the start of its first word to the end of its last.
    pub fn frames(&self) -> Range<u32> {
        let ends = self.words.first().zip(self.words.last());
        ends.map_or(0..0, |(first, last)| first.start..last.end)
    }
}

pub(super) struct History {
    entries: Vec<Entry>,
    records: Vec<Record>,
    /// Empty. A list is merged in it.
    spare: Vec<Entry>,
    /// The most sentences in a list, and the most that one may be behind.
    max_sentences: usize,
    max_behind: f64,
    /// The size at which what is no longer reached is dropped.
    next_collection: usize,
}

const MIN_COLLECTED: usize = 1 << 12;

fn mix(hash: u64, more: u64) -> u64 {
    (hash.rotate_left(29) ^ more).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl History {
    pub fn new(max_sentences: usize, max_behind: f64) -> Self {
        let empty = Entry {
            last: None,
            start: None,
            count: 1,
            hash: 0,
            cost: 0.0,
            misfit: 0.0,
        };
        let mut entries = Vec::with_capacity(MIN_COLLECTED);
        entries.push(empty);
        Self {
            entries,
            records: Vec::with_capacity(MIN_COLLECTED),
            spare: Vec::new(),
            max_sentences,
            max_behind,
            next_collection: MIN_COLLECTED,
        }
    }

    pub fn size(&self) -> usize {
        self.entries.len() + self.records.len()
    }

    /// Whether a list may have lost a sentence for want of room.
    pub fn is_full(&self, paths: &Paths) -> bool {
        paths.entries(&self.entries).len() >= self.max_sentences
    }

    /// Adds a word, which ends before the frame `end`, to every sentence.
    pub fn add_word(&mut self, paths: &mut Paths, word: Word, hash: u64, end: u32) {
        let first = self.entries.len() as u32;
        for index in paths.entries(&self.entries) {
            let entry = self.entries[index];
            self.entries.push(Entry {
                last: Some(RecordId::new(self.records.len())),
                start: None,
                hash: mix(entry.hash, hash),
                ..entry
            });
            self.records.push(Record {
                previous: entry.last,
                word,
                start: entry.start.unwrap_or(paths.start),
                end,
                misfit: paths.misfit + entry.misfit,
            });
        }
        paths.list = first;
        paths.signature = (mix(paths.signature.into(), hash) >> 32) as u32;
    }

    /// Gives `winner` the best sentences of both that are at most `slack` behind it. Between words, a
    /// start means nothing.
    #[inline]
    pub fn merge(&mut self, winner: &mut Paths, loser: Paths, slack: f64, is_in_word: bool) {
        let max_behind = slack.min(self.max_behind);
        if loser.cost - winner.cost <= max_behind {
            self.merge_lists(winner, &loser, max_behind, is_in_word);
        }
    }

    #[inline(never)]
    fn merge_lists(
        &mut self,
        winner: &mut Paths,
        loser: &Paths,
        max_behind: f64,
        is_in_word: bool,
    ) {
        let (behind, own) = (
            loser.cost - winner.cost,
            &self.entries[winner.entries(&self.entries)],
        );
        let limit = match own.get(self.max_sentences - 1) {
            Some(last) => last.cost.next_down(),
            None => max_behind,
        };
        let (offered, mut merged) = (&self.entries[loser.entries(&self.entries)], None);
        for other in offered.iter().take_while(|it| it.cost + behind <= limit) {
            let cost = other.cost + behind;
            let same = own.iter().find(|it| it.hash == other.hash);
            if same.is_some_and(|it| it.cost <= cost) {
                continue;
            }
            let list = merged.get_or_insert_with(|| {
                let mut list = std::mem::take(&mut self.spare);
                list.extend_from_slice(own);
                list
            });
            if same.is_some() {
                list.retain(|it| it.hash != other.hash);
            }
            let entry = Entry {
                start: other.start.or(is_in_word.then_some(loser.start)),
                cost,
                misfit: other.misfit + (loser.misfit - winner.misfit),
                ..*other
            };
            list.insert(list.partition_point(|it| it.cost <= cost), entry);
        }
        if let Some(mut list) = merged {
            list.truncate(self.max_sentences);
            let hash = (list.iter()).fold(0, |hash, it| mix(hash, it.hash ^ it.cost.to_bits()));
            (winner.list, list[0].count) = (self.entries.len() as u32, list.len() as u32);
            self.entries.append(&mut list);
            (winner.signature, self.spare) = ((hash >> 32) as u32, list);
        }
    }

    /// Best first.
    pub fn sentences(&self, paths: &Paths) -> impl Iterator<Item = Sentence> {
        self.entries[paths.entries(&self.entries)]
            .iter()
            .map(|entry| {
                let record = |id: Option<RecordId>| Some(self.records[id?]);
                let mut words: Vec<Record> =
                    std::iter::successors(record(entry.last), |word| record(word.previous))
                        .collect();
                words.reverse();
                Sentence {
                    cost: paths.cost + entry.cost,
                    misfit: paths.misfit + entry.misfit,
                    words,
                }
            })
    }

    /// Drops all that the `live` paths do not reach, once the size has doubled since the last time.
    #[inline]
    pub fn collect<'p>(&mut self, live: impl Iterator<Item = &'p mut Paths>) {
        if self.size() < self.next_collection {
            return;
        }
        let (mut entries, mut moved) =
            (Vec::with_capacity(self.entries.capacity()), HashMap::new());
        for paths in live {
            paths.list = *moved.entry(paths.list).or_insert_with(|| {
                let first = entries.len() as u32;
                entries.extend_from_slice(&self.entries[paths.entries(&self.entries)]);
                first
            });
        }
        self.entries = entries;
        let mut new_ids: Vec<Option<RecordId>> = vec![None; self.records.len()];
        for entry in &self.entries {
            let mut next = entry.last;
            while let Some(id) = next.filter(|&id| new_ids[id.index()].replace(id).is_none()) {
                next = self.records[id].previous;
            }
        }
        // A record comes after the one that it points to.
        let mut kept = 0;
        for index in 0..self.records.len() {
            if new_ids[index].is_some() {
                new_ids[index] = Some(RecordId::new(kept));
                let mut record = self.records[index];
                record.previous = record.previous.and_then(|id| new_ids[id.index()]);
                self.records[kept] = record;
                kept += 1;
            }
        }
        self.records.truncate(kept);
        for entry in &mut self.entries {
            entry.last = entry.last.and_then(|id| new_ids[id.index()]);
        }
        self.next_collection = 2 * self.size() + MIN_COLLECTED;
    }
}
