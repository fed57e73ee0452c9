//! Text of nothing but ASCII letters, digits and spaces. Each of its words is one piece whatever the grammar
//! knows, so all of them can be split in one pass, and looked up afterwards.

use super::graph::{Input, Link, NodeId, Piece, PieceId, Span, UNKNOWN};
use crate::base::words::Mode;
use crate::machine::network::Tables;

impl Input {
    /// Adds the words of a text to the empty utterance, if the text is plain. [`look_up`](Self::look_up) must follow.
    #[inline]
    pub(super) fn split_plain(&mut self, tables: &Tables<'_>, text: &str) -> bool {
        let (host, bytes) = (tables.network.host(), text.as_bytes());
        let kinds = bytes
            .iter()
            .fold(0, |all, &it| all | KINDS[usize::from(it)]);
        let keeps_case = host.header.case_sensitive;
        if kinds & OTHER != 0
            || host.mode() != Mode::Voice
            || (tables.network).any(|machine| machine.header.case_sensitive != keeps_case)
        {
            return false;
        }
        self.text.push_str(text);
        let mut to_folded = 0;
        if kinds & CAPITAL != 0 && !keeps_case {
            to_folded = text.len();
            self.text.push_str(text);
            self.text[to_folded..].make_ascii_lowercase();
        }
        let mut start = 0;
        for word in bytes.split(|&byte| byte == b' ') {
            let (heard, number) = (start..start + word.len(), self.pieces.len());
            start = heard.end + 1;
            if !word.is_empty() {
                self.pieces.push(Piece {
                    folded: to_folded + heard.start..to_folded + heard.end,
                    whole: heard.clone(),
                    heard,
                    offset: 0,
                    siblings: number..number + 1,
                });
                let (from, to) = (NodeId::new(number), self.add_node());
                let (piece, span) = (PieceId::new(number), Span::at(number as u32));
                (self.links).push(Link::written(from, to, Some(piece), span, 0.0));
            }
        }
        true
    }

    /// The folded words that have no labels yet.
    #[inline]
    pub fn words_to_look_up(&self) -> impl Iterator<Item = &str> {
        let waiting = match self.labels.is_empty() {
            true => &self.pieces[..],
            false => &[],
        };
        waiting.iter().map(|it| &self.text[it.folded.clone()])
    }

    #[inline]
    pub fn look_up(&mut self, tables: &Tables<'_>) {
        if !self.labels.is_empty() {
            return;
        }
        for piece in &self.pieces {
            let word = &self.text[piece.folded.clone()];
            for part in 0..self.parts as u32 {
                let label = tables.view(part).label_of(word);
                self.labels.push(label.unwrap_or(UNKNOWN));
            }
        }
    }
}

const CAPITAL: u8 = 1;
const OTHER: u8 = 2;
static KINDS: [u8; 256] = {
    let (mut kinds, mut byte) = ([OTHER; 256], 0);
    while byte < 128u8 {
        kinds[byte as usize] = match byte {
            b'A'..=b'Z' => CAPITAL,
            b'a'..=b'z' | b'0'..=b'9' | b' ' => 0,
            _ => OTHER,
        };
        byte += 1;
    }
    kinds
};
