//! The lattice that every reader makes and the decoder walks.

use super::matrix::Matrix;

/// The word of a link that carries none: a silence, a noise or a sentence mark.
pub(crate) const NO_WORD: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, bincode::Encode, bincode::Decode)]
pub(crate) struct Link {
    pub from: u32,
    pub to: u32,
    /// An index for [`Lattice::word`], or [`NO_WORD`].
    pub word: u32,
    /// A finite cost that no option scales, such as a pronunciation's.
    pub fixed: f32,
    /// A finite cost in natural log, before the acoustic scale. A format's only score goes here.
    pub acoustic: f64,
    /// A finite cost in natural log, before the language model scale.
    pub language: f64,
}

/// What a lattice's own header says about weighing its scores.
#[derive(Clone, Copy, Debug, PartialEq, bincode::Encode, bincode::Decode)]
pub(crate) struct Scales {
    pub acoustic: f64,
    pub language: f64,
    /// A cost per word.
    pub word_penalty: f64,
    /// Whether the scores are a recogniser's raw acoustic likelihoods with no language model
    /// beside them, which are far too sharp to be read as probabilities.
    pub raw_acoustic: bool,
    /// The recogniser's own confidence in its best path, or 1 if it gave none. The paths' shares
    /// cannot show this, since a lone path has all the probability however doubtful it is.
    pub max_confidence: f64,
}

impl Default for Scales {
    fn default() -> Self {
        Self {
            acoustic: 1.0,
            language: 1.0,
            word_penalty: 0.0,
            raw_acoustic: false,
            max_confidence: 1.0,
        }
    }
}

/// A CTC matrix, as a lattice holds it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dense {
    pub matrix: Matrix<'static>,
    /// The file that it came from, for messages.
    pub file: String,
}

/// The word sequences that a recogniser considered for one utterance, with their scores.
#[derive(Clone, Debug, PartialEq)]
pub struct Lattice {
    pub(crate) id: String,
    /// Nodes are numbered in topological order. The first is the start and the last is the only
    /// end, so final weights are links without a word. Zero when no path joins the two.
    pub(crate) nodes: u32,
    /// Sorted by `to`. A link need not lie on a whole path.
    pub(crate) links: Vec<Link>,
    /// Seconds at each node, so that a link's word lasts from its `from` to its `to`.
    /// NaN where unknown, and empty when all are.
    pub(crate) times: Vec<f32>,
    pub(crate) scales: Scales,
    /// The distinct words as they were heard, without pronunciation marks, end to end.
    pub(super) word_text: String,
    pub(super) word_ends: Vec<u32>,
    /// If it is present, there are no nodes.
    pub(crate) dense: Option<Box<Dense>>,
}

impl Lattice {
    /// The utterance's name.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Whether the recogniser heard no word. A lattice with no path is speech that it could not
    /// recognise, which is not silence.
    pub(crate) fn is_silent(&self) -> bool {
        self.nodes > 0 && self.links.iter().all(|link| link.word == NO_WORD)
    }

    /// The part of it that lies between two of its nodes.
    pub(crate) fn between(&self, first: u32, last: u32) -> Lattice {
        let inside = self
            .links
            .iter()
            .filter(|link| link.from >= first && link.to <= last);
        let shifted = |link: &Link| Link {
            from: link.from - first,
            to: link.to - first,
            ..*link
        };
        Lattice {
            id: self.id.clone(),
            nodes: last - first + 1,
            links: inside.map(shifted).collect(),
            times: (self
                .times
                .get(first as usize..=last as usize)
                .unwrap_or_default())
            .to_vec(),
            scales: self.scales,
            dense: None,
            word_text: self.word_text.clone(),
            word_ends: self.word_ends.clone(),
        }
    }

    /// The indices of the links of the cheapest path. `cost` is given each link and its index.
    pub(crate) fn best_path(&self, cost: impl Fn(usize, &Link) -> f64) -> Vec<u32> {
        let unreached = |node| (if node == 0 { 0.0 } else { f64::INFINITY }, None);
        let mut best: Vec<(f64, Option<u32>)> = (0..self.nodes).map(unreached).collect();
        for (index, link) in self.links.iter().enumerate() {
            let through = best[link.from as usize].0 + cost(index, link);
            if through < best[link.to as usize].0 {
                best[link.to as usize] = (through, Some(index as u32));
            }
        }
        let last = best.last().and_then(|end| end.1);
        let before = |&link: &u32| best[self.links[link as usize].from as usize].1;
        let mut path: Vec<u32> = std::iter::successors(last, before).collect();
        path.reverse();
        path
    }

    /// Whether it is a chain, in which each link leads on from the one before.
    pub(crate) fn is_one_path(&self) -> bool {
        (0..)
            .zip(&self.links)
            .all(|(index, link)| (link.from, link.to) == (index, index + 1))
    }

    pub(crate) fn has_numerals(&self) -> bool {
        let text = &self.word_text;
        match text.is_ascii() {
            true => text
                .bytes()
                .fold(false, |found, byte| found | byte.is_ascii_digit()),
            false => text.contains(char::is_numeric),
        }
    }

    pub(crate) fn word_count(&self) -> usize {
        self.word_ends.len()
    }

    pub(crate) fn word(&self, index: u32) -> &str {
        let end = |index: u32| self.word_ends[index as usize] as usize;
        &self.word_text[index.checked_sub(1).map_or(0, end)..end(index)]
    }
}
