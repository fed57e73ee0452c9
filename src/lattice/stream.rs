//! Cuts a stream into records, one for each lattice, and hands each to its format's parser.

use std::io;

use super::error::{Fault, LatticeError, Position, unreadable};
use super::format::LatticeFormat;
use super::formats::{Settings, slf};
use super::graph::Lattice;
use super::input::Input;
use super::scan;
use super::sniff::{Content, sniff};

/// Where lattices come from.
#[derive(Debug)]
pub(super) struct Origin {
    /// The file's name in messages.
    pub name: String,
    /// The id of a lattice that is alone in the file and has none of its own.
    pub id: String,
    pub format: Option<LatticeFormat>,
    pub settings: Settings,
}

impl Origin {
    pub fn error(&self, message: impl ToString) -> LatticeError {
        LatticeError::new(&self.id, &self.name, Position::Unknown, message)
    }

    pub fn unreadable(&self, error: &io::Error) -> LatticeError {
        self.error(unreadable(error))
    }
}

pub(super) struct Record {
    id: String,
    format: LatticeFormat,
    pub bytes: Vec<u8>,
    /// The line on which the record starts, or its byte if it is binary.
    position: Position,
}

impl Record {
    pub fn parse(mut self, origin: &Origin) -> Result<Lattice, LatticeError> {
        let (bytes, settings) = (&self.bytes[..], &origin.settings);
        let parsed = match self.format {
            LatticeFormat::Slf => slf::parse(bytes, &mut self.id, settings),
            format => Err(Fault::new(0, format!("{format} lattices cannot be read"))),
        };
        parsed.map_err(|fault| {
            let position = match self.position {
                Position::Line(first) => {
                    let before = &bytes[..fault.at.min(bytes.trim_ascii_end().len())];
                    Position::Line(first + scan::count_lines(before))
                }
                Position::Byte(first) => Position::Byte(first + fault.at as u64),
                Position::Unknown => Position::Unknown,
            };
            LatticeError::new(&self.id, &origin.name, position, fault.message)
        })
    }
}

pub(super) struct Records {
    input: Input,
    format: LatticeFormat,
    binary: bool,
    /// Whether reading ahead cannot keep a result waiting.
    is_file: bool,
    finished: bool,
}

impl Records {
    pub fn new(mut input: Input, is_file: bool, origin: &Origin) -> Result<Self, LatticeError> {
        let content =
            sniff(&mut input, origin.format).map_err(|error| origin.unreadable(&error))?;
        let (format, binary) = match content {
            Content::Binary(format) => (format, true),
            Content::Text(format) => (format, false),
            Content::Blank => return Err(origin.error("the input is empty, and holds no lattice")),
            Content::Unknown => {
                let message = format!(
                    "this is in no known lattice format; if it is one of {}, name it with --lattice-format",
                    LatticeFormat::names()
                );
                return Err(LatticeError::new(
                    &origin.id,
                    &origin.name,
                    Position::Line(1),
                    message,
                ));
            }
        };
        Ok(Self {
            input,
            format,
            binary,
            is_file,
            finished: false,
        })
    }

    /// Whether the stream is a file with one lattice, which can as well be read later.
    pub fn can_wait(&self) -> bool {
        self.is_file && self.format.holds_one()
    }

    pub fn next(&mut self, origin: &Origin) -> Option<Result<Record, LatticeError>> {
        if std::mem::replace(&mut self.finished, true) {
            return None;
        }
        Some(match self.input.rest() {
            Ok(Some(bytes)) => Ok(Record {
                id: origin.id.clone(),
                format: self.format,
                bytes,
                position: if self.binary {
                    Position::Byte(0)
                } else {
                    Position::Line(1)
                },
            }),
            Ok(None) => Err(origin.error(origin.settings.too_large())),
            Err(error) => Err(origin.unreadable(&error)),
        })
    }
}
