//! A weighted edit distance over phones, inside the search.
//!
//! Between words the paths are the search's own hypotheses. Inside a word they are tokens on the prefix
//! tree of the state at which it started. A heard phone moves a token to a child (a match or a
//! substitution) or leaves it where it is (an insertion), and a token moves on by itself past a phone
//! that was not heard (a deletion). A token at a word's end becomes a hypothesis again.

use hashbrown::HashMap;

use super::costs;
use super::ear::Ear;
use super::graph::{Kind, Sound, SoundGraph, SoundId};
use super::tokens::{PlaceId, Token, TokenId, Tokens, Trail};
use crate::decode::halt::Halt;
use crate::decode::input::{Input, LinkId, NodeId, Origin};
use crate::decode::matching::interface::Matching;
use crate::decode::matching::prefix_tree::{PrefixTree, TreeNodeId};
use crate::decode::search::{Backpointer, HypothesisId, Point, Request, Score, Search};
use crate::language::Phone;
use crate::machine::Label;

/// A path is given up once it costs this much, and so much more for each phone that it has heard.
const HOPELESS: f64 = 250.0;
const HOPELESS_PER_PHONE: f64 = 2.5;
/// At the last node all that the grammar still wants must be deleted, so the beam is so much wider.
const LAST_BEAM: f64 = 3.0;
/// A beam that the cap has narrowed opens by this much at each node.
const BEAM_GROWTH: f64 = 2.0;
/// Nodes of one time on different paths may be a phone apart, so their estimates get this much room.
const SLACK: f64 = 3.0;

struct Place<'a> {
    point: Point,
    part: u32,
    tree: &'a PrefixTree<Phone>,
    /// The least that the callers around the point have to pay.
    outside: f64,
}

/// What a step of the search did. Its number stands in the step where a link would.
#[derive(Clone, Copy)]
pub(super) enum Move {
    /// Took a whole link of the input: that very word, a word of garbage, or a silence.
    Whole(LinkId),
    /// Passed over a heard phone between two words.
    Inserted(SoundId),
    /// Took a word by its sounds, which cost so much with their links.
    Sounded { trail: Trail, cost: f64 },
}

pub(crate) struct Sounds<'a> {
    pub(super) input: &'a Input,
    pub(super) graph: &'a SoundGraph,
    ear: &'a Ear,
    pub(super) tokens: Tokens,
    places: Vec<Place<'a>>,
    place_ids: HashMap<Point, PlaceId>,
    sounded: Vec<(Trail, f64)>,
    /// The best estimate at any node of each time.
    best_at: Vec<f64>,
}

impl<'a> Sounds<'a> {
    pub fn new(input: &'a Input, graph: &'a SoundGraph, ear: &'a Ear) -> Self {
        Self {
            input,
            graph,
            ear,
            tokens: Tokens::default(),
            places: Vec::new(),
            place_ids: HashMap::new(),
            sounded: Vec::new(),
            best_at: vec![f64::INFINITY; graph.times.last().map_or(0, |&time| time as usize) + 1],
        }
    }

    /// The input's own links keep their numbers, so that a word of garbage can be looked up as usual.
    fn number_of(&mut self, done: Move) -> LinkId {
        let (links, sounds) = (self.input.links.len(), self.graph.sounds.len());
        match done {
            Move::Whole(link) => link,
            Move::Inserted(sound) => LinkId::new(links + sound.index()),
            Move::Sounded { trail, cost } => {
                self.sounded.push((trail, cost));
                LinkId::new(links + sounds + self.sounded.len() - 1)
            }
        }
    }

    pub(super) fn move_of(&self, number: LinkId) -> Move {
        let Some(sound) = number.index().checked_sub(self.input.links.len()) else {
            return Move::Whole(number);
        };
        match sound
            .checked_sub(self.graph.sounds.len())
            .map(|at| self.sounded[at])
        {
            None => Move::Inserted(SoundId::new(sound)),
            Some((trail, cost)) => Move::Sounded { trail, cost },
        }
    }

    /// Whether a hypothesis, at `more` cost, could still be inside the beam.
    #[inline]
    fn is_inside(
        &self,
        search: &Search,
        request: &Request<'_>,
        id: HypothesisId,
        more: f64,
    ) -> bool {
        search.estimate_at(request, id, search.chart.hypotheses[id].point) + more
            <= self.tokens.cutoff
    }

    /// A token at the start of every word that can follow a hypothesis, unless it is at the end.
    fn root(
        &mut self,
        search: &Search,
        request: &Request<'_>,
        from: HypothesisId,
    ) -> Option<Token> {
        let hypothesis = &search.chart.hypotheses[from];
        let (point, part) = (hypothesis.point, search.chart.frames.part(hypothesis.point));
        if point.has_returned() || request.tables.view(part).word_arcs(point.state).is_empty() {
            return None;
        }
        let place = *self.place_ids.entry(point).or_insert_with(|| {
            self.places.push(Place {
                point,
                part,
                tree: self.ear.tree(request.tables, part, point.state),
                outside: search.cost_outside(point),
            });
            PlaceId::new(self.places.len() - 1)
        });
        let Place { tree, outside, .. } = self.places[place.index()];
        let cost = hypothesis.score.cost + outside;
        let cost_to_go = tree.node(TreeNodeId::ROOT).cost_to_go;
        cost_to_go.is_finite().then(|| Token {
            place,
            node: TreeNodeId::ROOT,
            from,
            trail: Trail::default(),
            is_pending: true,
            cost,
            estimate: cost + request.settings.grammar_scale * f64::from(cost_to_go),
        })
    }

    /// Offers a token's children, at `cost_of` each one's phone more.
    #[inline]
    fn descend(&mut self, request: &Request<'_>, token: Token, cost_of: impl Fn(Phone) -> f64) {
        let scale = request.settings.grammar_scale;
        for (node, child) in self.places[token.place.index()].tree.children(token.node) {
            let cost = token.cost + cost_of(child.symbol);
            let estimate = cost + scale * f64::from(child.cost_to_go);
            if estimate <= self.tokens.cutoff {
                self.tokens.offer(Token {
                    node,
                    is_pending: true,
                    cost,
                    estimate,
                    ..token
                });
            }
        }
    }

    /// Takes a token over a sound. `before` is its own number, unless it is a root.
    #[inline]
    fn take(
        &mut self,
        request: &Request<'_>,
        mut token: Token,
        before: Option<TokenId>,
        id: SoundId,
    ) {
        let sound = self.graph.sounds[id];
        (token.cost, token.estimate) = (token.cost + sound.cost, token.estimate + sound.cost);
        if token.estimate > self.tokens.cutoff {
            return;
        }
        token.is_pending = true;
        token.trail = Trail {
            sound: Some(id),
            before,
        };
        let mut inserted = 0.0;
        if let Kind::First(heard) | Kind::Next(heard) = sound.kind {
            self.descend(request, token, |meant| costs::substitution(heard, meant));
            inserted = costs::insertion(heard);
        }
        if before.is_some() {
            (token.cost, token.estimate) = (token.cost + inserted, token.estimate + inserted);
            self.tokens.offer(token);
        }
    }

    /// Takes a hypothesis over a sound and leaves it between the same words.
    fn pass_over(
        &mut self,
        search: &mut Search,
        request: &Request<'_>,
        from: HypothesisId,
        id: SoundId,
    ) -> Result<(), Halt> {
        let sound = self.graph.sounds[id];
        let (done, cost) = match sound.kind {
            Kind::First(heard) | Kind::Next(heard) => (Move::Inserted(id), costs::insertion(heard)),
            _ => (Move::Whole(sound.link), 0.0),
        };
        let (point, cost) = (search.chart.hypotheses[from].point, sound.cost + cost);
        if self
            .tokens
            .admits(search.estimate_at(request, from, point) + cost)
        {
            let step = Backpointer::over_link(from, self.number_of(done));
            search.carry(request, point, step, Score::costing(cost))?;
        }
        Ok(())
    }

    /// Takes the arcs that have a link's very word, and those of GARBAGE.
    fn take_whole(
        &mut self,
        search: &mut Search,
        request: &Request<'_>,
        sound: Sound,
        phones: u16,
    ) -> Result<(), Halt> {
        let link = &self.input.links[sound.link];
        for ready in search.ready_at(sound.from) {
            let ready = search.ready(ready).clone();
            let (from, view) = (ready.hypothesis, request.tables.view(ready.part));
            let label = link.piece.map(|piece| self.input.label(piece, ready.part));
            let garbage = (view.arcs_in(ready.arcs.clone())).take_while(|(_, arc)| {
                arc.label == Label::GARBAGE && link.origin != Origin::Reading
            });
            let words = (view.arcs_in(view.arcs_from_label(ready.arcs, label.unwrap_or(u32::MAX))))
                .take_while(|(_, arc)| Some(arc.label) == label);
            for (index, arc) in garbage.chain(words) {
                let cost = sound.cost
                    + match arc.label {
                        Label::GARBAGE => costs::garbage(request.settings, phones.into()),
                        _ => request.cost_of(arc),
                    };
                let to = search.chart.hypotheses[from].point.after_word(arc);
                if self
                    .tokens
                    .admits(search.estimate_at(request, from, to) + cost)
                {
                    let step = Backpointer::over_arc(from, index).taking(sound.link);
                    search.arrive(request, to, step, Score::costing(cost))?;
                }
            }
        }
        Ok(())
    }

    /// Tries deletions after each token that has changed, and offers the words that have ended.
    fn settle(&mut self, search: &mut Search, request: &Request<'_>) -> Result<(), Halt> {
        let mut ended = Vec::new();
        while let Some(id) = self.tokens.pending.pop() {
            self.tokens.all[id].is_pending = false;
            let token = self.tokens.all[id];
            if token.estimate <= self.tokens.cutoff {
                if token.estimate + costs::MIN_DELETION <= self.tokens.cutoff {
                    self.descend(request, token, costs::deletion);
                }
                if !self.places[token.place.index()]
                    .tree
                    .ends(token.node)
                    .is_empty()
                {
                    ended.push(id);
                }
            }
        }
        ended.sort_unstable();
        ended.dedup();
        (ended.into_iter()).try_for_each(|id| self.end_words(search, request, self.tokens.all[id]))
    }

    fn end_words(
        &mut self,
        search: &mut Search,
        request: &Request<'_>,
        token: Token,
    ) -> Result<(), Halt> {
        let Place {
            point,
            part,
            tree,
            outside,
        } = self.places[token.place.index()];
        let in_word = token.cost - outside - search.chart.hypotheses[token.from].score.cost;
        for &index in tree.ends(token.node) {
            let arc = &request.tables.view(part).arcs[index as usize];
            let (to, cost) = (point.after_word(arc), in_word + request.cost_of(arc));
            if search.estimate_at(request, token.from, to) + cost <= self.tokens.cutoff {
                let done = self.number_of(Move::Sounded {
                    trail: token.trail,
                    cost: in_word,
                });
                let step = Backpointer::over_arc(token.from, index).taking(done);
                search.arrive(request, to, step, Score::costing(cost + costs::OTHER_WORD))?;
            }
        }
        Ok(())
    }

    /// Closes the tokens of the node before `node`, and opens its own.
    fn open_node(&mut self, request: &Request<'_>, node: NodeId) {
        let (graph, places) = (self.graph, &self.places);
        let whole = costs::beam(request.settings);
        let mut beam = whole;
        if node != NodeId::START {
            self.tokens.cap(costs::max_active(request.settings));
            let best = &mut self.best_at[graph.times[node.index() - 1] as usize];
            *best = best.min(self.tokens.best);
            // At a leaf the word has ended, and its hypothesis takes what follows.
            (self.tokens)
                .close_node(|it| places[it.place.index()].tree.children(it.node).len() > 0);
            let before = graph
                .arriving(node)
                .map(|id| self.tokens.beam_at(graph.sounds[id].from));
            beam = whole.min(before.fold(0.0, f64::max) + BEAM_GROWTH);
        }
        let time = graph.times[node.index()] as usize;
        let mut ceiling = HOPELESS.max(whole) + HOPELESS_PER_PHONE * time as f64;
        if node.index() + 1 == graph.node_count() as usize {
            beam = whole * LAST_BEAM;
        } else {
            let abreast = self.best_at[time].min(self.best_at[time.saturating_sub(1)]);
            ceiling = ceiling.min(abreast + whole + SLACK);
        }
        self.tokens.open_node(beam, ceiling);
    }
}

impl Matching for Sounds<'_> {
    const INSERTS: bool = true;
    const PRUNES: bool = true;

    fn begin(&mut self, request: &Request<'_>) {
        self.open_node(request, NodeId::START);
    }

    fn consume(
        &mut self,
        search: &mut Search,
        request: &Request<'_>,
        node: NodeId,
    ) -> Result<(), Halt> {
        self.open_node(request, node);
        if self.tokens.all.len() > request.settings.max_states as usize {
            return Err(Halt::TooManyStates);
        }
        // A whole word that matches is likely the best, and so sets a tight cutoff.
        for sound in self.graph.arriving(node).map(|id| self.graph.sounds[id]) {
            if let Kind::Word { phones } = sound.kind {
                self.take_whole(search, request, sound, phones)?;
            }
        }
        for id in self.graph.arriving(node) {
            let sound = self.graph.sounds[id];
            if matches!(sound.kind, Kind::Word { .. }) {
                continue;
            }
            for before in self.tokens.at(sound.from).map(TokenId::new) {
                self.take(request, self.tokens.all[before], Some(before), id);
            }
            for ready in search.ready_at(sound.from) {
                let from = search.ready(ready).hypothesis;
                if !self.is_inside(search, request, from, sound.cost) {
                    continue;
                }
                if sound.kind != Kind::Silence
                    && let Some(root) = self.root(search, request, from)
                {
                    self.take(request, root, None, id);
                }
                self.pass_over(search, request, from, id)?;
            }
        }
        self.tokens.cap(costs::max_active(request.settings));
        self.settle(search, request)
    }

    fn insert(
        &mut self,
        search: &mut Search,
        request: &Request<'_>,
        _: NodeId,
        expanded: &[HypothesisId],
    ) -> Result<(), Halt> {
        for &from in expanded {
            if self.is_inside(search, request, from, 0.0)
                && let Some(root) = self.root(search, request, from)
                && self.tokens.admits(root.estimate)
            {
                self.descend(request, root, costs::deletion);
            }
        }
        self.settle(search, request)
    }
}
