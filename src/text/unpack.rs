//! Undoes gzip and UTF-16, which are detected by a file's first bytes.

use std::io::{self, BufReader, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

/// A stream in which ASCII characters, line breaks among them, are single bytes.
pub(crate) type ByteStream<'r> = Box<dyn Read + Send + 'r>;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
/// How much of a file is looked at to tell its encoding: one page, which the first read of a file gives anyway.
const SAMPLE_BYTES: usize = 4096;
/// The magic numbers of files that are often given by mistake.
const NOT_TEXT: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a zip archive or an office document"),
    (b"\xfd7zXZ\0", "compressed with xz"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd"),
    (b"BZh91AY&SY", "compressed with bzip2"),
    (b"\xff\xfe\0\0", "in UTF-32"),
    (b"\0\0\xfe\xff", "in UTF-32"),
];

/// What a binary file of OpenFst begins with. In an archive, or in one of Kaldi's, a short header or a key comes first.
const OPENFST_MAGIC: &[u8] = b"\xd6\xfd\xb2\x7e";

/// Whether `bytes` need no unpacking.
pub(super) fn is_unpacked(bytes: &[u8]) -> bool {
    !bytes.starts_with(GZIP_MAGIC) && unreadable_kind(bytes).is_none() && utf16(bytes).is_none()
}

/// Never waits for more than the first line, so that another program can feed `reader` line by line.
pub(crate) fn unpack<'r>(reader: ByteStream<'r>) -> io::Result<ByteStream<'r>> {
    let (mut start, mut reader) = peek(reader)?;
    if start.starts_with(GZIP_MAGIC) {
        (start, reader) = peek(Box::new(Unzipped(MultiGzDecoder::new(reader))))?;
    }
    if let Some(what) = unreadable_kind(&start) {
        let why = format!("expected plain or gzipped text in UTF-8, UTF-16 or Latin-1, but this is {what}");
        return Err(io::Error::new(io::ErrorKind::InvalidData, why));
    }
    Ok(match utf16(&start) {
        // Asked for only a few bytes at the end of a damaged file, the decoder gives half a character.
        Some(encoding) => {
            Box::new(BufReader::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(reader)))
        }
        None => reader,
    })
}

/// The first bytes of a stream, and the whole stream.
fn peek<'r>(mut reader: ByteStream<'r>) -> io::Result<(Vec<u8>, ByteStream<'r>)> {
    let mut start = vec![0; SAMPLE_BYTES];
    let mut filled = 0;
    while filled < SAMPLE_BYTES && !start[..filled].iter().any(|byte| matches!(byte, b'\n' | b'\r')) {
        match reader.read(&mut start[filled..]) {
            // A terminal would wait again if it were asked again.
            Ok(0) => return Ok((start[..filled].to_vec(), Box::new(Cursor::new(start).take(filled as u64)))),
            Ok(more) => filled += more,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    start.truncate(filled);
    Ok((start.clone(), Box::new(Cursor::new(start).chain(reader))))
}

fn unreadable_kind(start: &[u8]) -> Option<&'static str> {
    let known = NOT_TEXT.iter().find(|(magic, _)| start.starts_with(magic)).map(|&(_, what)| what);
    let is_fst = || start.windows(OPENFST_MAGIC.len()).take(SAMPLE_BYTES).any(|bytes| bytes == OPENFST_MAGIC);
    known.or_else(|| start.starts_with(GZIP_MAGIC).then_some("gzipped twice")).or_else(|| {
        is_fst()
            .then_some("a binary file of OpenFst or Kaldi; `fstprint` or `lattice-copy` writes it as text")
    })
}

/// Without a byte-order mark, UTF-16 is recognised by the zero byte in each ASCII character.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    match start {
        [0xff, 0xfe, ..] => return Some(UTF_16LE),
        [0xfe, 0xff, ..] => return Some(UTF_16BE),
        _ if !start.contains(&0) => return None,
        _ => {}
    }
    let little = AsciiUnits::of(start, 0);
    let big = AsciiUnits::of(start, 1);
    let (units, encoding) = if little >= big { (little, UTF_16LE) } else { (big, UTF_16BE) };
    let is_control = |byte: &u8| (1..b' ').contains(byte) && !byte.is_ascii_whitespace();
    let is_utf8 = !start.iter().any(is_control)
        && str::from_utf8(start).err().is_none_or(|error| error.error_len().is_none());
    let is_mostly_ascii = units.characters * 4 >= start.len();
    (is_mostly_ascii || units.spaces > 0 && !is_utf8).then_some(encoding)
}

/// The pairs of bytes that would be ASCII in UTF-16 of one byte order. Spaces are the better evidence, since text in
/// any script has them, so they are compared first.
#[derive(PartialEq, PartialOrd)]
struct AsciiUnits {
    spaces: usize,
    characters: usize,
}

impl AsciiUnits {
    /// `low` is the position of a pair's low byte: `a\0` is an `a` if that is 0.
    fn of(bytes: &[u8], low: usize) -> Self {
        let ascii = || bytes.chunks_exact(2).filter(|unit| unit[1 - low] == 0).map(|unit| unit[low]);
        Self {
            spaces: ascii().filter(u8::is_ascii_whitespace).count(),
            characters: ascii().filter(|&byte| byte != 0).count(),
        }
    }
}

/// Says in its errors that gzip is the cause.
struct Unzipped<'r>(MultiGzDecoder<ByteStream<'r>>);

impl Read for Unzipped<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            kind @ (io::ErrorKind::InvalidInput | io::ErrorKind::UnexpectedEof) => {
                io::Error::new(kind, format!("the gzipped data is damaged or cut short ({error})"))
            }
            _ => error,
        })
    }
}
