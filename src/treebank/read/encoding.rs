//! The encoding that an XML file declares, where the usual guess from its content would be wrong.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::text::{ByteStream, unpack};

/// A stream that is unpacked, and turned into UTF-8 if it declares another encoding, once it is first read.
pub(super) struct DeclaredEncoding {
    stream: ByteStream<'static>,
    is_examined: bool,
}

impl DeclaredEncoding {
    pub fn new(stream: ByteStream<'static>) -> Self {
        Self { stream, is_examined: false }
    }
}

impl Read for DeclaredEncoding {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !std::mem::replace(&mut self.is_examined, true) {
            let packed = std::mem::replace(&mut self.stream, Box::new(io::empty()));
            let mut stream = BufReader::new(unpack(packed)?);
            self.stream = match declared(stream.fill_buf()?) {
                Some(encoding) => {
                    let decoder = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(stream);
                    Box::new(BufReader::new(decoder))
                }
                None => Box::new(stream),
            };
        }
        self.stream.read(buffer)
    }
}

/// UTF-8, UTF-16 and Latin-1 are left to the guess, since a file that is converted between them often keeps its old
/// declaration.
fn declared(start: &[u8]) -> Option<&'static Encoding> {
    let declaration = start.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, after_name) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let encoding = Encoding::for_label_no_replacement(after_name.split(['"', '\'']).nth(1)?.as_bytes())?;
    (encoding.is_ascii_compatible() && encoding != UTF_8 && encoding != WINDOWS_1252).then_some(encoding)
}
