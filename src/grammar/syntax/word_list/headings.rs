//! Notices rows that a spreadsheet has around its data: a title, a header of other names, a total.
//!
//! Such a row may be a real entry, so it is only reported, and stays a phrase.

use crate::grammar::source::Span;
use crate::grammar::syntax::report::{Problem, Report};

/// What people call the columns of a list, in the languages of the builtins.
const COLUMN_NAMES: &str = "phrase value name names word words text utterance term label title \
    entry item key id code number phone telephone extension email e-mail mail description category \
    type contact contacts surname firstname lastname city country product department address \
    nom prénom numéro téléphone valeur libellé ville courriel nombre apellido número teléfono valor \
    código ciudad correo vorname nachname nummer telefon durchwahl wert bezeichnung stadt begriff";

/// A row's phrase and value, the second of which may be empty.
pub(super) struct Row<'t> {
    pub phrase: &'t str,
    pub value: &'t str,
    pub span: Span,
}

/// Whether a cell reads like `Email` or `Last name`.
fn is_column_name(cell: &str) -> bool {
    let cell = cell.to_lowercase();
    let words: Vec<&str> = cell.trim_end_matches(':').split([' ', '_']).collect();
    words.len() <= 2
        && COLUMN_NAMES
            .split(' ')
            .any(|name| words.last() == Some(&name))
}

/// Whether `first` is unlike all the rows `below` it.
fn stands_out(first: &Row<'_>, below: &[Row<'_>]) -> bool {
    // A list that was copied from Markdown may have kept its code fence.
    if first.phrase.starts_with("```") {
        return true;
    }
    let values = || below.iter().map(|row| row.value);
    let has_named_columns = is_column_name(first.phrase)
        && !below.iter().any(|row| is_column_name(row.phrase))
        || is_column_name(first.value) && !values().any(is_column_name);
    if first.value.eq_ignore_ascii_case("value") || has_named_columns && !below.is_empty() {
        return true;
    }
    if below.len() < 2 {
        return false;
    }
    if first.value.is_empty() {
        let filled: Vec<_> = values().skip_while(|value| value.is_empty()).collect();
        return 2 * filled.len() > below.len() + 1 && !filled.contains(&"");
    }
    let shapes: [fn(&str) -> bool; 3] = [
        |cell| cell.contains(|c: char| c.is_ascii_digit()),
        |cell| cell.contains(['@', '/']),
        |cell| cell.contains(char::is_uppercase) && !cell.contains(char::is_lowercase),
    ];
    shapes
        .iter()
        .any(|has_shape| !has_shape(first.value) && values().all(has_shape))
}

/// `rows` are the first of the list.
pub(super) fn check(mut rows: &[Row<'_>], report: &Report) {
    while let [first, below @ ..] = rows
        && stands_out(first, below)
    {
        let problem = Problem::new(first.span, "this row looks like a title or a header")
            .reading("it is read as a phrase")
            .help("remove it, or start a table with a header such as `phrase,value`");
        report.warning(problem);
        // A header may follow a title, but nothing follows a header.
        rows = if first.value.is_empty() { below } else { &[] };
    }
}

/// `last` is the last row of a table.
pub(super) fn check_total(last: &Row<'_>, report: &Report) {
    let name = last.phrase.trim_end_matches(':').to_lowercase();
    let is_total = ["total", "totals", "grand total", "sum", "summe", "gesamt"].contains(&&*name);
    if is_total && last.value.starts_with(|c: char| c.is_ascii_digit()) {
        let problem = Problem::new(last.span, "the last row looks like a total");
        report.warning(problem.reading("it is read as a phrase").help("remove it"));
    }
}
