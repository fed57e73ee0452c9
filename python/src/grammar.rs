//! Compiled grammars.

use std::path::PathBuf;

use gramfst::Phrase;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{DiagnosticRow, raise, rows};
use crate::options;

#[pyclass(frozen, module = "gramfst._native")]
pub struct Grammar(pub gramfst::Grammar);

fn made(
    py: Python<'_>,
    make: impl FnOnce() -> Result<gramfst::Grammar, gramfst::Error> + Send,
) -> PyResult<Grammar> {
    py.detach(make).map(Grammar).map_err(raise)
}

#[derive(FromPyObject)]
enum Source {
    Text(String),
    Bytes(Vec<u8>),
}

#[pymethods]
impl Grammar {
    #[staticmethod]
    fn open(location: PathBuf, options: &Bound<'_, PyDict>) -> PyResult<Self> {
        let compiler = options::compiler(options)?;
        made(options.py(), || compiler.open(location))
    }

    #[staticmethod]
    fn compile(name: PathBuf, source: Source, options: &Bound<'_, PyDict>) -> PyResult<Self> {
        let compiler = options::compiler(options)?;
        made(options.py(), || match source {
            Source::Text(text) => compiler.compile_str(name, &text),
            Source::Bytes(bytes) => compiler.compile_bytes(name, bytes),
        })
    }

    #[staticmethod]
    fn from_phrases(
        name: &str,
        phrases: Vec<(String, Option<String>, Option<f64>)>,
        options: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let compiler = options::compiler(options)?;
        let phrases = phrases.into_iter().map(|(words, value, weight)| {
            let phrase = value.into_iter().fold(Phrase::new(words), Phrase::value);
            weight.into_iter().fold(phrase, Phrase::weight)
        });
        made(options.py(), || compiler.compile_phrases(name, phrases))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        made(py, || gramfst::Grammar::from_bytes(bytes))
    }

    fn to_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).map_err(raise)
    }

    fn bind(&self, slot: &str, filler: &Self) -> PyResult<Self> {
        self.0.bind(slot, &filler.0).map(Self).map_err(raise)
    }

    fn info(&self) -> String {
        self.0.info().to_json()
    }

    fn warnings(&self) -> Vec<DiagnosticRow> {
        rows(self.0.warnings())
    }
}
