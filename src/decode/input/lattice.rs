//! Reads a lattice into an input.

use std::ops::Range;

use hashbrown::HashMap;

use super::graph::{Input, Link, NodeId, PieceId, Span};
use super::heard::{Context, Heard, HeardArc, HeardWord};
use super::links::{Extent, Unfinished, Unknown, is_word_graph};
use super::sieve::sift;
use crate::base::words;
use crate::decode::halt::TooManyStates;
use crate::decode::settings::{Settings, Weighing};
use crate::lattice::{self, Lattice, NO_WORD};
use crate::machine::network::Tables;

/// Whether a lattice is searched as it is written, and has only its best path read if nothing matches so.
pub(crate) fn is_plain_word_graph(
    lattice: &Lattice,
    tables: &Tables<'_>,
    settings: &Settings,
) -> bool {
    is_word_graph(lattice.links.len(), lattice.nodes)
        && settings.ignore.is_empty()
        && (Context::new(tables, settings).lexicons.iter())
            .all(|(it, _)| it.index.has_only_letters())
        && !lattice.has_numerals()
}

impl Input {
    /// Where unknown words are dropped, only the paths are read whose words the grammar may be able to
    /// use, which is a small part of a recogniser's lattice.
    pub(super) fn read_lattice<'n>(
        &mut self,
        lattice: &Lattice,
        context: Context<'n>,
        tables: &Tables<'n>,
        keep: (Unknown, Extent),
    ) -> Result<Option<Unfinished<'n>>, TooManyStates> {
        let weighing = Weighing::new(lattice, context.settings);
        let word = |word| self.add_word(tables, lattice.word(word));
        let pieces: Vec<Range<usize>> = (0..lattice.word_count() as u32).map(word).collect();
        let penalty = |pieces: &Range<usize>| {
            if pieces.is_empty() {
                0.0
            } else {
                weighing.word_penalty
            }
        };
        let penalties: Vec<f64> = pieces.iter().map(penalty).chain([0.0]).collect();
        let word_of = |link: &lattice::Link| (link.word as usize).min(pieces.len());
        self.lattice_costs.clear();
        (self.lattice_costs).extend(
            lattice
                .links
                .iter()
                .map(|link| weighing.cost(link) + penalties[word_of(link)]),
        );
        let heard_word =
            |word: usize| HeardWord::new(lattice.word(word as u32), pieces[word].clone(), &context);
        let kept = if keep == (Unknown::Dropped, Extent::Whole)
            && is_plain_word_graph(lattice, tables, context.settings)
        {
            lattice.best_path(|link, _| self.lattice_costs[link])
        } else if keep.0 == Unknown::Dropped {
            let is_known: Vec<bool> = pieces
                .iter()
                .map(|pieces| self.knows_all(pieces.clone()))
                .collect();
            // The sieve keeps only links that lead to a whole word at the end.
            let sifted = (keep.1 == Extent::Whole).then(|| sift(lattice, &context, &is_known));
            sifted.flatten().unwrap_or_else(|| {
                let words: Vec<HeardWord<'_>> = (0..pieces.len()).map(heard_word).collect();
                // Any word can be part of a noise.
                let keeps_all = words.iter().any(|word| word.awaits.is_some());
                let is_usable = words
                    .iter()
                    .map(|word| keeps_all || word.is_usable(self, &context));
                let is_usable: Vec<bool> = is_usable.chain([true]).collect();
                links_on_paths(lattice, |link| is_usable[word_of(link)])
            })
        } else {
            links_on_paths(lattice, |_| true)
        };
        if kept.is_empty() {
            self.nodes = u32::from(lattice.nodes == 1);
            return Ok(None);
        }
        let (mut numbers, mut nodes) = (vec![0; lattice.nodes as usize], 1);
        let (mut words, mut indices) = (Vec::new(), vec![None; pieces.len()]);
        let arc = |&origin: &u32| {
            let link = &lattice.links[origin as usize];
            if numbers[link.to as usize] == 0 {
                (numbers[link.to as usize], nodes) = (nodes, nodes + 1);
            }
            let word = indices
                .get_mut(link.word as usize)
                .map_or(NO_WORD, |index| {
                    *index.get_or_insert_with(|| {
                        words.push(heard_word(link.word as usize));
                        words.len() as u32 - 1
                    })
                });
            HeardArc {
                from: numbers[link.from as usize],
                to: numbers[link.to as usize],
                word,
                origin,
                cost: self.lattice_costs[origin as usize],
            }
        };
        let arcs = kept.iter().map(arc).collect();
        let heard = Heard::new(words, arcs, nodes)?;
        self.add_readings(&heard, context, tables, NodeId::START, keep)
            .map(Some)
    }

    /// The lattice that this was read from with a piece for each heard word, in which words are the same if
    /// they differ only in case and outer punctuation. Its links are numbered as the lattice's.
    pub fn of_heard_words(&self, lattice: &Lattice) -> Input {
        let mut classes = HashMap::new();
        let class_of = |word| {
            let word = lattice.word(word);
            let next = PieceId::new(classes.len());
            let bare = words::folded(&word[words::core(word)], false);
            (!bare.is_empty()).then(|| *classes.entry(bare).or_insert(next))
        };
        let pieces: Vec<Option<PieceId>> = (0..lattice.word_count() as u32).map(class_of).collect();
        let link = |(index, link): (u32, &lattice::Link)| {
            let [from, to] = [link.from, link.to].map(|node| NodeId::new(node as usize));
            let piece = pieces.get(link.word as usize).copied().flatten();
            Link::written(
                from,
                to,
                piece,
                Span::at(index),
                self.lattice_costs[index as usize],
            )
        };
        Input {
            nodes: lattice.nodes,
            links: (0..).zip(&lattice.links).map(link).collect(),
            labels: (0..classes.len() as u32).collect(),
            parts: 1,
            ..Input::default()
        }
    }
}

/// The indices of the links that lie on a whole path of usable links. Whether a link is kept could
/// not be predicted, so nothing here branches on it. `is_usable` is called once for each link, in order.
pub(super) fn links_on_paths(
    lattice: &Lattice,
    mut is_usable: impl FnMut(&lattice::Link) -> bool,
) -> Vec<u32> {
    let nodes = lattice.nodes as usize;
    let mut reached: Vec<bool> = (0..nodes).map(|node| node == 0).collect();
    let follow = |link: &lattice::Link| {
        let is_kept = is_usable(link) & reached[link.from as usize];
        reached[link.to as usize] |= is_kept;
        is_kept
    };
    // The indices are gathered apart, since each load above would wait for the store of the last.
    let is_kept: Vec<bool> = lattice.links.iter().map(follow).collect();
    let (mut kept, mut count) = (vec![0; is_kept.len() + 1], 0);
    for (index, is_kept) in is_kept.into_iter().enumerate() {
        kept[count] = index as u32;
        count += usize::from(is_kept);
    }
    let mut leads_to_end: Vec<bool> = (0..nodes).map(|node| node + 1 == nodes).collect();
    let mut first = count;
    for at in (0..count).rev() {
        let link = &lattice.links[kept[at] as usize];
        let is_kept = leads_to_end[link.to as usize];
        leads_to_end[link.from as usize] |= is_kept;
        kept[first - 1] = kept[at];
        first -= usize::from(is_kept);
    }
    kept.truncate(count);
    kept.drain(..first);
    kept
}
