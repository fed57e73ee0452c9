//! A lattice as a parser finds it, and the checks and sorting that make it a [`Lattice`].

use super::error::Fault;
use super::graph::{Lattice, Link, NO_WORD, Scales};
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
pub(super) struct Draft {
    pub nodes: u32,
    pub links: Vec<Link>,
    /// Where each link stands in its record.
    pub places: Vec<usize>,
    /// Seconds at the first nodes, or NaN.
    pub times: Vec<f32>,
    pub scales: Scales,
}

impl Draft {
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
        if self.times.len() <= node as usize {
            self.times.resize(node as usize + 1, f32::NAN);
        }
        let seconds = seconds as f32;
        self.times[node as usize] = if seconds.is_finite() {
            seconds
        } else {
            f32::NAN
        };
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
        let mut lattice = Lattice {
            id: id.to_owned(),
            nodes: (last + 1).saturating_sub(first),
            links: Vec::new(),
            times: Vec::new(),
            scales: self.scales,
            word_text,
            word_ends,
        };
        // Nodes before the start wrap around, and so fall out of range like those after the end.
        let renumbered = |node: u32| ranks[node as usize].wrapping_sub(first);
        self.links.retain_mut(|link| {
            (link.from, link.to) = (renumbered(link.from), renumbered(link.to));
            link.from < lattice.nodes && link.to < lattice.nodes
        });
        lattice.links = sorted_by_target(self.links, lattice.nodes);
        if !is_joined(&lattice) {
            lattice.nodes = 0;
            lattice.links.clear();
        } else if self.times.iter().any(|time| !time.is_nan()) {
            lattice.times = vec![f32::NAN; lattice.nodes as usize];
            for (node, &time) in (0..).zip(&self.times) {
                if let Some(slot) = lattice.times.get_mut(renumbered(node) as usize) {
                    *slot = time;
                }
            }
        }
        Ok(lattice)
    }

    fn drop_impossible_links(&mut self) -> Result<(), Fault> {
        let finite = |link: &Link| link.costs().map(f64::abs).iter().sum::<f64>() < INFINITE_COST;
        if self.links.iter().all(finite) {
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
        // Most recognisers number their nodes by time, forwards or backwards.
        if self.links.iter().all(|link| link.from < link.to) {
            return Ok((0..self.nodes).collect());
        }
        if self.links.iter().all(|link| link.from > link.to) {
            return Ok((0..self.nodes).rev().collect());
        }
        let mut waiting = vec![0u32; self.nodes as usize];
        let mut bounds = group_starts(self.links.iter().map(|link| link.from), self.nodes);
        let mut targets = vec![0; self.links.len()];
        for link in &self.links {
            waiting[link.to as usize] += 1;
            let slot = &mut bounds[link.from as usize + 1];
            targets[*slot] = link.to;
            *slot += 1;
        }
        let ready = |&node: &u32| waiting[node as usize] == 0;
        let mut order: Vec<u32> = (0..self.nodes).filter(ready).collect();
        let mut ranks = vec![0; self.nodes as usize];
        let mut done = 0;
        while let Some(&node) = order.get(done) {
            let node = node as usize;
            ranks[node] = done as u32;
            done += 1;
            for &target in &targets[bounds[node]..bounds[node + 1]] {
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
    pub fn links_in_order(&self) -> Result<Vec<usize>, Fault> {
        let ranks = self.ranks()?;
        let keys = self.links.iter().map(|link| ranks[link.from as usize]);
        let mut starts = group_starts(keys.clone(), self.nodes);
        let mut order = vec![0; self.links.len()];
        for (index, key) in keys.enumerate() {
            let slot = &mut starts[key as usize + 1];
            order[*slot] = index;
            *slot += 1;
        }
        Ok(order)
    }

    /// Every node still waiting has a predecessor that waits too, so walking back reaches a cycle.
    /// Of its links, the one written last is the likeliest mistake.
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

/// For a counting sort: element `key + 1` is where that key's group starts. Once each has been
/// advanced past its group, elements `key` and `key + 1` bound it.
fn group_starts(keys: impl Iterator<Item = u32>, key_count: u32) -> Vec<usize> {
    let mut starts = vec![0; key_count as usize + 2];
    for key in keys {
        starts[key as usize + 2] += 1;
    }
    let mut total = 0;
    for start in &mut starts {
        total += *start;
        *start = total;
    }
    starts
}

fn sorted_by_target(links: Vec<Link>, nodes: u32) -> Vec<Link> {
    if links.is_sorted_by_key(|link| link.to) {
        return links;
    }
    let mut starts = group_starts(links.iter().map(|link| link.to), nodes);
    let mut sorted = vec![Link::new(0, 0, NO_WORD, 0.0); links.len()];
    for link in links {
        let slot = &mut starts[link.to as usize + 1];
        sorted[*slot] = link;
        *slot += 1;
    }
    sorted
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
