//! Writes a grammar in another form.

use crate::diagnostic::Diagnostic;
use crate::grammar::{Form, Linked};
use crate::tags::TagFormat;

/// The first document of `linked` as `to`, with a warning for all that `to` cannot say.
/// `tag_format` is the format that its tags were found to have.
pub(crate) fn convert(
    _linked: &Linked,
    _tag_format: TagFormat,
    _to: Form,
) -> Result<(String, Vec<Diagnostic>), Vec<Diagnostic>> {
    todo!()
}
