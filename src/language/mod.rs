//! What is known of each language, and the mechanisms that use it. A language's folder holds only facts.

mod de;
mod en;
mod es;
mod fr;
mod pronouncer;
mod pronunciation;
pub(crate) mod readings;
mod table;

pub(crate) use pronouncer::Pronouncer;
pub use pronunciation::Lexicon;
pub(crate) use pronunciation::{MIN_GAP, Notation, Phone, deletion, insertion, substitution};
pub(crate) use table::locale;
