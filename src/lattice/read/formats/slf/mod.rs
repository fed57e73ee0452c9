//! HTK's Standard Lattice Format, in the dialects of HTK, PocketSphinx and Sphinx4.
//!
//! A word may sit on a node. HTK's time for the node is where that word ends, so the word goes to
//! the links that enter it. The Sphinxes give where it starts, so it goes to the links that leave.
//! Either way a path has the same words and the same total score: only the times depend on it.

mod fields;
mod header;
mod link;
mod node;
mod section;
mod shapes;
mod window;

use hashbrown::HashMap;

use self::fields::Fields;
use self::header::Scoring;
use self::section::Section;
use crate::lattice::error::Fault;
use crate::lattice::graph::Lattice;
use crate::lattice::read::settings::Settings;

/// About what a link takes as text, by which expanded sub-lattices count against the size limit.
const LINK_BYTES: u64 = 32;

/// Replaces `id` if the lattice has its own.
pub(in crate::lattice) fn parse(
    text: &[u8],
    id: &mut String,
    settings: &Settings,
) -> Result<Lattice, Fault> {
    let mut fields = Fields {
        text,
        at: 0,
        verbatim: false,
    };
    let mut words = settings.vocabulary();
    let mut sub_lattices = HashMap::new();
    let mut scoring = Scoring::default();
    let mut room = settings.max_bytes.saturating_sub(text.len() as u64) / LINK_BYTES;
    loop {
        let mut section = Section::read_header(&mut fields, scoring)?;
        scoring = section.header.scoring;
        if let Some(own) = section.header.id() {
            own.clone_into(id);
        }
        let name = section.header.name.take();
        // Sub-lattices are many and small, so only the main lattice sizes its tables by the file.
        section.read_body(&mut fields, &mut words, name.is_none())?;
        let graph = section.assemble(&sub_lattices, &mut room, settings)?;
        match (name, fields.next_line()) {
            (None, None) => return graph.raw.finish(id, (graph.start, graph.end), words),
            (Some(name), Some(_)) => sub_lattices.insert(name, graph),
            (None, Some(_)) => {
                let message = "a second lattice starts here; give each a file of its own";
                return Err(Fault::new(fields.at, message));
            }
            (Some(_), None) => {
                let message = "the file ends after a sub-lattice, without the main lattice";
                return Err(Fault::new(text.len(), message));
            }
        };
    }
}
