//! A lattice as a parser finds it, and the checks and sorting that make it a [`Lattice`].

use std::ops::Range;

use super::error::Fault;
use super::graph::{Lattice, Link, Scales};
use super::vocabulary::Vocabulary;

/// Writers that store 32-bit floats use the largest as infinity. Keeping costs below it also means
/// that no sum of them overflows.
const INFINITE_COST: f64 = 1e38;

impl Link {
    /// A link with a format's only score.
    pub(super) fn new(from: u32, to: u32, word: u32, cost: f64) -> Self {
        Self {
            from,
            to,
            word,
            fixed: 0.0,
            acoustic: cost,
            language: 0.0,
        }
    }

    fn costs(&self) -> [f64; 3] {
        [self.acoustic, self.language, f64::from(self.fixed)]
    }
}

/// Nodes are numbered densely, in any order.
#[derive(Clone, Default)]
pub(super) struct RawLattice {
    pub nodes: u32,
    pub links: Vec<Link>,
    /// Where each link stands in its record.
    pub places: Vec<usize>,
    /// Seconds at the first nodes, or NaN.
    pub times: Vec<f32>,
    pub scales: Scales,
}

impl RawLattice {
    pub fn add_node(&mut self) -> u32 {
        self.nodes += 1;
        self.nodes - 1
    }

    #[inline]
    pub fn add_link(&mut self, link: Link, place: usize) {
        self.links.push(link);
        self.places.push(place);
    }

    pub fn set_time(&mut self, node: u32, seconds: f64) {
        let seconds = Some(seconds as f32)
            .filter(|seconds| seconds.is_finite())
            .unwrap_or(f32::NAN);
        if self.times.len() < node as usize {
            self.times.resize(node as usize, f32::NAN);
        }
        match self.times.get_mut(node as usize) {
            Some(time) => *time = seconds,
            None => self.times.push(seconds),
        }
    }

    /// The nodes that links only leave, and those that links only enter.
    pub fn sources_and_sinks(&self) -> (Vec<u32>, Vec<u32>) {
        let mut uses = vec![(false, false); self.nodes as usize];
        for link in &self.links {
            uses[link.from as usize].0 = true;
            uses[link.to as usize].1 = true;
        }
        let having = |wanted| {
            (0..self.nodes)
                .filter(|&node| uses[node as usize] == wanted)
                .collect()
        };
        (having((true, false)), having((false, true)))
    }

    /// Checks the costs and the graph, and keeps what lies from `start` to `end`.
    pub fn finish(
        mut self,
        id: &str,
        (start, end): (u32, u32),
        words: Vocabulary<'_>,
    ) -> Result<Lattice, Fault> {
        let (word_text, word_ends) = words
            .into_parts()
            .ok_or_else(|| Fault::new(0, "the lattice's words come to more than 4 GiB"))?;
        self.drop_impossible_links()?;
        let ranks = self.ranks()?;
        let (first, last) = (ranks[start as usize], ranks[end as usize]);
        let nodes = (last + 1).saturating_sub(first);
        let mut lattice = Lattice {
            dense: None,
            id: id.to_owned(),
            nodes,
            links: Vec::new(),
            times: Vec::new(),
            scales: self.scales,
            word_text,
            word_ends,
        };
        // Nodes outside start..=end all get the number `nodes`. For those before the start, the
        // subtraction wraps to a large number first.
        let numbers: Vec<u32> = ranks
            .iter()
            .map(|rank| rank.wrapping_sub(first).min(nodes))
            .collect();
        // Links are sorted by target. One that touches an outside node sorts last, and is dropped.
        let renumbered = |link: &Link| Link {
            from: numbers[link.from as usize],
            to: numbers[link.to as usize],
            ..*link
        };
        let targets = self.links.iter().map(renumbered);
        let by_target = Groups::new(targets.map(|link| link.to.max(link.from)), nodes + 1);
        let links = &self.links[..];
        let kept = by_target.members(0..nodes).iter();
        lattice.links = kept
            .map(|&index| renumbered(&links[index as usize]))
            .collect();
        let all_entered = (1..nodes).all(|node| !by_target.members(node..node + 1).is_empty());
        if nodes == 0 || !(all_entered || is_joined(&lattice)) {
            lattice.nodes = 0;
            lattice.links.clear();
        } else if self.times.iter().any(|time| !time.is_nan()) {
            lattice.times = vec![f32::NAN; lattice.nodes as usize];
            for (&node, &time) in numbers.iter().zip(&self.times) {
                if let Some(slot) = lattice.times.get_mut(node as usize) {
                    *slot = time;
                }
            }
        }
        Ok(lattice)
    }

    fn drop_impossible_links(&mut self) -> Result<(), Fault> {
        let finite = |link: &Link| {
            let [acoustic, language, fixed] = link.costs();
            acoustic.abs() + language.abs() + fixed.abs() < INFINITE_COST
        };
        if self.links.iter().fold(true, |all, link| all & finite(link)) {
            return Ok(());
        }
        let (links, places) = (
            std::mem::take(&mut self.links),
            std::mem::take(&mut self.places),
        );
        for (link, place) in links.into_iter().zip(places) {
            if link.costs().iter().any(|cost| cost.is_nan()) {
                return Err(Fault::new(place, "a score is not a number (NaN)"));
            }
            if link.costs().iter().any(|&cost| cost <= -INFINITE_COST) {
                return Err(Fault::new(
                    place,
                    "a score is infinitely good; check its sign",
                ));
            }
            if finite(&link) {
                self.add_link(link, place);
            }
        }
        Ok(())
    }

    /// Each node's place in a topological order.
    pub fn ranks(&self) -> Result<Vec<u32>, Fault> {
        if u32::try_from(self.links.len()).is_err() {
            return Err(Fault::new(0, "the lattice has too many links"));
        }
        // Most recognisers number their nodes by time, forwards or backwards.
        if self.links.iter().all(|link| link.from < link.to) {
            return Ok((0..self.nodes).collect());
        }
        if self.links.iter().all(|link| link.from > link.to) {
            return Ok((0..self.nodes).rev().collect());
        }
        let mut waiting = vec![0u32; self.nodes as usize];
        for link in &self.links {
            waiting[link.to as usize] += 1;
        }
        let by_source = Groups::new(self.links.iter().map(|link| link.from), self.nodes);
        let ready = |&node: &u32| waiting[node as usize] == 0;
        let mut order: Vec<u32> = (0..self.nodes).filter(ready).collect();
        let mut ranks = vec![0; self.nodes as usize];
        let mut done = 0;
        while let Some(&node) = order.get(done) {
            ranks[node as usize] = done as u32;
            done += 1;
            for &index in by_source.members(node..node + 1) {
                let target = self.links[index as usize].to;
                waiting[target as usize] -= 1;
                if waiting[target as usize] == 0 {
                    order.push(target);
                }
            }
        }
        if done < ranks.len() {
            let message = "this link closes a cycle, and a lattice may have none";
            return Err(Fault::new(self.place_of_cycle(&waiting), message));
        }
        Ok(ranks)
    }

    /// The indices of the links, each after all that lead to it.
    pub fn links_in_order(&self) -> Result<Vec<u32>, Fault> {
        let ranks = self.ranks()?;
        let keys = self.links.iter().map(|link| ranks[link.from as usize]);
        Ok(Groups::new(keys, self.nodes).order)
    }

    /// Where to report a cycle. `waiting` is each node's in-degree left over from the topological
    /// sort. A node with any has a predecessor with some too, so walking back must enter a cycle. Of
    /// the cycle's links, the one written last is the likeliest mistake.
    fn place_of_cycle(&self, waiting: &[u32]) -> usize {
        let mut entering = vec![(0, 0); waiting.len()];
        let mut node = 0;
        for (link, &place) in self.links.iter().zip(&self.places) {
            if waiting[link.from as usize] > 0 {
                node = link.to as usize;
                entering[node] = (link.from as usize, place);
            }
        }
        let mut walk = std::iter::successors(Some(entering[node]), |step| Some(entering[step.0]));
        let on_cycle = walk.by_ref().skip(waiting.len()).take(waiting.len());
        on_cycle.map(|step| step.1).max().unwrap_or(0)
    }
}

/// The indices of a list of keys, sorted by key with a stable counting sort.
struct Groups {
    order: Vec<u32>,
    /// Where each key's group starts in `order`.
    bounds: Vec<u32>,
}

impl Groups {
    fn new(keys: impl Iterator<Item = u32>, key_count: u32) -> Self {
        // Each key's place in its group is noted as it is counted. Were the counters moved again
        // while indices are stored, each load of one would wait for the store before it.
        let mut bounds = vec![0; key_count as usize + 1];
        let counts = &mut bounds[1..];
        let count = |key: u32| {
            counts[key as usize] += 1;
            (key, counts[key as usize] - 1)
        };
        let places: Vec<(u32, u32)> = keys.map(count).collect();
        let mut total = 0;
        for bound in &mut bounds {
            total += *bound;
            *bound = total;
        }
        let mut order = vec![0; places.len()];
        for (index, (key, place)) in places.into_iter().enumerate() {
            order[(bounds[key as usize] + place) as usize] = index as u32;
        }
        Self { order, bounds }
    }

    fn members(&self, keys: Range<u32>) -> &[u32] {
        let bound = |key: u32| self.bounds[key as usize] as usize;
        &self.order[bound(keys.start)..bound(keys.end)]
    }
}

fn is_joined(lattice: &Lattice) -> bool {
    let mut reached: Vec<bool> = (0..lattice.nodes).map(|node| node == 0).collect();
    for link in &lattice.links {
        if reached[link.from as usize] {
            reached[link.to as usize] = true;
        }
    }
    reached.last() == Some(&true)
}
