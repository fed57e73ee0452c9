//! From the library's errors to the exceptions of `gramfst._errors`.

use gramfst::{Diagnostic, ErrorKind, Severity};
use pyo3::prelude::*;

pyo3::import_exception!(gramfst._errors, Error);
pyo3::import_exception!(gramfst._errors, GrammarError);
pyo3::import_exception!(gramfst._errors, LatticeError);
pyo3::import_exception!(gramfst._errors, OptionError);

/// Severity, message, file, line, column, help, and the whole as the command line shows it.
pub type DiagnosticRow = (
    &'static str,
    String,
    Option<String>,
    Option<u32>,
    Option<u32>,
    Option<String>,
    String,
);

pub fn rows(diagnostics: &[Diagnostic]) -> Vec<DiagnosticRow> {
    let row = |found: &Diagnostic| {
        let place = found.place.as_ref();
        (
            if found.severity == Severity::Error {
                "error"
            } else {
                "warning"
            },
            found.message.clone(),
            place.map(|place| place.file.clone()),
            place.map(|place| place.line),
            place.map(|place| place.column),
            found.help.clone(),
            found.to_string(),
        )
    };
    diagnostics.iter().map(row).collect()
}

pub fn raise(error: gramfst::Error) -> PyErr {
    let arguments = (error.to_string(), rows(error.diagnostics()));
    match error.kind() {
        ErrorKind::Source | ErrorKind::Format => GrammarError::new_err(arguments),
        ErrorKind::Argument => OptionError::new_err(arguments),
        _ => Error::new_err(arguments),
    }
}

pub fn raise_for_lattice(error: gramfst::LatticeError) -> PyErr {
    LatticeError::new_err((error.to_string(), error.id().to_owned()))
}
