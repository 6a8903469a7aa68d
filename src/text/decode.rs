//! From bytes to characters: `caf\xc3\xa9` and `caf\xe9` are both `café`.

use std::{
    io::{self, Read},
    path::Path,
};

use encoding_rs::WINDOWS_1252;

use super::unpack::{is_unpacked, unpack};
use crate::{Error, Limit, Result, limits::MAX_UNZIPPED};

/// What unzips to more than this is measured before it is held, so that a gzip bomb costs no memory.
const MAX_UNMEASURED_BYTES: u64 = 64 << 20;

/// The text of the whole file `path`, whose contents are `bytes`.
pub(super) fn decode_file(path: &Path, bytes: Vec<u8>) -> Result<String> {
    if is_unpacked(&bytes) {
        return Ok(decode(bytes));
    }
    let failed = |source| Error::Io { path: path.into(), source };
    let mut unpacked = Vec::new();
    let reader = unpack(Box::new(&bytes[..])).map_err(failed)?;
    let mut reader = reader.take(MAX_UNZIPPED as u64 + 1);
    reader.by_ref().take(MAX_UNMEASURED_BYTES).read_to_end(&mut unpacked).map_err(failed)?;
    let beyond = io::copy(&mut reader, &mut io::sink()).map_err(failed)?;
    if reader.limit() == 0 {
        return Err(Limit::Unzipped(MAX_UNZIPPED).into());
    }
    if beyond > 0 {
        unpacked = Vec::with_capacity((MAX_UNMEASURED_BYTES + beyond) as usize);
        unpack(Box::new(&bytes[..]))
            .and_then(|mut reader| reader.read_to_end(&mut unpacked))
            .map_err(failed)?;
    }
    Ok(decode(unpacked))
}

/// Each line is UTF-8 if it can be, and else Windows-1252, which includes Latin-1. Deciding line by line gives a
/// stream the same reading as a whole file, and copes with files that were joined from both kinds.
pub(super) fn decode(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| decode_mixed(error.as_bytes()))
}

fn decode_mixed(mut bytes: &[u8]) -> String {
    let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let mut text = String::with_capacity(bytes.len() + bytes.len() / 16);
    loop {
        let invalid = match str::from_utf8(bytes) {
            Ok(rest) => return text + rest,
            Err(error) => error.valid_up_to(),
        };
        let start = bytes[..invalid].iter().rposition(is_break).map_or(0, |at| at + 1);
        let end = bytes[invalid..].iter().position(is_break).map_or(bytes.len(), |at| invalid + at);
        text += &String::from_utf8_lossy(&bytes[..start]);
        decode_line(&bytes[start..end], &mut text);
        bytes = &bytes[end..];
    }
}

/// A line that is mostly UTF-8 stays so around its stray bytes: one of them in a comment must not garble a word.
fn decode_line(line: &[u8], text: &mut String) {
    // Where files were joined, any line may have a byte-order mark.
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let invalid_bytes: usize = line.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let characters = line.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    if characters.filter(|character| !character.is_ascii()).count() < invalid_bytes {
        return *text += &legacy(line);
    }
    for chunk in line.utf8_chunks() {
        *text += chunk.valid();
        *text += &legacy(chunk.invalid());
    }
}
