//! The frame of a `.gfst` file: magic, checksum, version, header and sections. See docs/format.md.

use std::ops::Range;

use super::header::{Header, SECTIONS};

#[cfg(target_endian = "big")]
compile_error!("compiled grammars are little-endian and are used in place");

pub(crate) const MAGIC: [u8; 8] = *b"\x89GFST\r\n\0";
pub(crate) const FORMAT_VERSION: u32 = 1;

const CHECKSUM_AT: usize = 8;
const VERSION_AT: usize = 12;
const HEADER_AT: usize = 16;
pub(super) const ALIGNMENT: usize = 4;

/// Without a limit, bincode would try to allocate whatever length a damaged file states.
const HEADER_LIMIT: usize = 256 << 20;

fn encoding() -> impl bincode::config::Config {
    bincode::config::legacy().with_limit::<HEADER_LIMIT>()
}

/// Whether a file that starts so is a compiled grammar, perhaps one damaged in its very magic.
pub(crate) fn looks_compiled(start: &[u8]) -> bool {
    let agreeing = start.iter().zip(MAGIC).filter(|(a, b)| **a == *b).count();
    agreeing >= 5 || (agreeing > 0 && agreeing == start.len())
}

pub(super) fn assemble(mut header: Header, sections: [&[u8]; SECTIONS]) -> Result<Vec<u8>, String> {
    header.sections = sections.map(|section| section.len() as u64);
    let header = bincode::encode_to_vec(&header, encoding()).map_err(|error| error.to_string())?;
    let size: usize = sections
        .iter()
        .map(|section| section.len() + ALIGNMENT)
        .sum();
    let mut bytes = Vec::with_capacity(HEADER_AT + header.len() + size);
    bytes.extend(MAGIC);
    bytes.extend([0; 4]);
    bytes.extend(FORMAT_VERSION.to_le_bytes());
    bytes.extend(header);
    for section in sections {
        bytes.resize(bytes.len().next_multiple_of(ALIGNMENT), 0);
        bytes.extend_from_slice(section);
    }
    let checksum = crc32fast::hash(&bytes[VERSION_AT..]);
    bytes[CHECKSUM_AT..VERSION_AT].copy_from_slice(&checksum.to_le_bytes());
    Ok(bytes)
}

/// Why a file is refused.
#[derive(Debug)]
pub(crate) enum Refusal {
    NotCompiled,
    Newer(u32),
    Damaged(String),
}

impl From<&str> for Refusal {
    fn from(reason: &str) -> Self {
        Refusal::Damaged(reason.to_owned())
    }
}

/// Checks the frame, and gives the header and the bytes of each section.
pub(super) fn take_apart(bytes: &[u8]) -> Result<(Header, [Range<usize>; SECTIONS]), Refusal> {
    if !looks_compiled(bytes) {
        return Err(Refusal::NotCompiled);
    }
    if bytes.len() < HEADER_AT {
        return Err("it is cut short".into());
    }
    let number = |at: usize| bytemuck::pod_read_unaligned::<u32>(&bytes[at..at + 4]);
    if bytes[..CHECKSUM_AT] != MAGIC {
        return Err("its first bytes are wrong, as after a transfer in text mode".into());
    }
    if number(VERSION_AT) > FORMAT_VERSION {
        return Err(Refusal::Newer(number(VERSION_AT)));
    }
    if number(CHECKSUM_AT) != crc32fast::hash(&bytes[VERSION_AT..]) {
        return Err("its checksum is wrong".into());
    }
    if number(VERSION_AT) != FORMAT_VERSION {
        return Err("its format version does not exist".into());
    }
    let (header, length): (Header, usize) =
        bincode::decode_from_slice(&bytes[HEADER_AT..], encoding())
            .map_err(|_| "its header cannot be read")?;
    let mut end = HEADER_AT + length;
    let mut sections = [const { 0..0 }; SECTIONS];
    for (section, &length) in sections.iter_mut().zip(&header.sections) {
        let start = end.next_multiple_of(ALIGNMENT);
        end = usize::try_from(length)
            .ok()
            .and_then(|length| start.checked_add(length))
            .filter(|&end| end <= bytes.len())
            .ok_or("a section passes its end")?;
        *section = start..end;
    }
    if end != bytes.len() {
        return Err("it goes on after its last section".into());
    }
    Ok((header, sections))
}
