//! Brings into the processor's cache the parts of a machine that several utterances are about to need.
//!
//! One utterance reads a dozen scattered places of a large machine, each named by the one before, and
//! waits for memory every time. Reads for different utterances do not depend on each other, so in a
//! short loop the processor makes them all at once. Nothing here affects a result.

use std::hint::black_box;
use std::ops::Range;

use super::arc::{Arc, Event};
use super::view::{EMPTY_BUCKET, Strings, View, bucket_of};

const ARCS_PER_CACHE_LINE: usize = 64 / size_of::<Arc>();
/// A search among more arcs reads too few of them. Such states are few, and so are in the cache anyway.
const MAX_ARCS: usize = 48;

fn read_all(values: impl Iterator<Item = u32>) {
    black_box(values.fold(0, |sum, value| sum ^ value));
}

impl Strings<'_> {
    /// Turns each index into the place of its string's last byte.
    fn warm(&self, indices: &mut [u32]) {
        for index in &mut *indices {
            *index = self.ends[*index as usize].wrapping_sub(1);
        }
        let last_bytes = indices.iter().filter_map(|&at| self.text.get(at as usize));
        read_all(last_bytes.map(|&byte| byte.into()));
    }
}

impl View<'_> {
    /// For [`label_of`](Self::label_of). `numbers` is only room to work in.
    #[inline]
    pub fn warm_words<'w>(&self, folded: impl Iterator<Item = &'w str>, numbers: &mut Vec<u32>) {
        let buckets = self.word_index.len();
        numbers.clear();
        for word in folded {
            let first = bucket_of(word, buckets);
            numbers.extend([first, (first + 1) & (buckets - 1)].map(|at| at as u32));
        }
        let mut kept = 0;
        for index in 0..numbers.len() {
            let number = self.word_index[numbers[index] as usize];
            numbers[kept] = number;
            kept += usize::from(number != EMPTY_BUCKET);
        }
        self.words.warm(&mut numbers[..kept]);
    }

    /// For a search among the arcs of a state.
    #[inline]
    pub fn warm_arcs(&self, range: Range<u32>) {
        let arcs = &self.arcs[range.start as usize..range.end as usize];
        if arcs.len() <= MAX_ARCS {
            read_all(arcs.chunks(ARCS_PER_CACHE_LINE).map(|it| it[0].label));
            black_box(arcs.last().map(|arc| arc.label));
        }
    }

    /// For the parses that have these outputs.
    #[inline]
    pub fn warm_outputs(&self, outputs: &[u32], [tags, tokens]: &mut [Vec<u32>; 2]) {
        read_all(outputs.iter().map(|&at| self.events[at as usize]));
        tags.clear();
        tokens.clear();
        for event in outputs.iter().flat_map(|&output| self.events(output)) {
            match event {
                Event::Tag(tag) => tags.push(tag),
                Event::Token(token) => tokens.push(token),
                _ => {}
            }
        }
        read_all(tags.iter().map(|&tag| {
            let tag = tag as usize;
            u32::from(self.tag_classes[tag]) ^ self.tag_lines[tag] ^ self.code.ends[tag]
        }));
        self.tags.warm(tags);
        self.words.warm(tokens);
    }
}
