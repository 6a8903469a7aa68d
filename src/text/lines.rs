//! Sentences, read one line at a time.

use std::{
    fmt,
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::{Path, PathBuf},
};

use super::{
    decode::decode,
    normalize::normalize,
    unpack::{ByteStream, unpack},
};
use crate::{Error, Result, limits::MAX_LINE};

/// The lines of a file or a stream, decoded as grammar files are, and without their line breaks.
///
/// Gzip, UTF-8, UTF-16, Latin-1 and Windows-1252 are told apart by content. Each line is given as soon as it
/// has arrived, and only one is held at a time. An error ends the lines.
///
/// ```
/// let lines = treefold::Lines::new(&b"caf\xe9\r\nnoir"[..], "menu");
/// assert_eq!(lines.collect::<Result<Vec<_>, _>>()?, ["café", "noir"]);
/// # Ok::<(), treefold::Error>(())
/// ```
pub struct Lines {
    path: PathBuf,
    stream: Stream,
    after_carriage_return: bool,
}

enum Stream {
    Unread(ByteStream<'static>),
    Reading(BufReader<ByteStream<'static>>),
    Finished,
}

impl Lines {
    /// The lines of a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|source| Error::Io { path: path.into(), source })?;
        Ok(Self::new(file, path))
    }

    /// The lines of a stream, which errors will call `name`.
    pub fn new(reader: impl Read + Send + 'static, name: impl Into<PathBuf>) -> Self {
        Self { path: name.into(), stream: Stream::Unread(Box::new(reader)), after_carriage_return: false }
    }

    /// The lines of a text that is decoded already, so that nothing is guessed from its first bytes.
    pub(crate) fn of_text(text: &str, name: impl Into<PathBuf>) -> Self {
        let bytes: ByteStream<'static> = Box::new(io::Cursor::new(text.to_owned()));
        Self {
            path: name.into(),
            stream: Stream::Reading(BufReader::new(bytes)),
            after_carriage_return: false,
        }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The next line as it is written, for a reader that must see its no-break spaces.
    pub(crate) fn next_unnormalized(&mut self) -> Option<Result<String>> {
        let line = self.read_line().transpose()?;
        Some(line.map(decode).map_err(|error| {
            error.downcast().unwrap_or_else(|source| Error::Io { path: self.path.clone(), source })
        }))
    }

    fn read_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut reader = match std::mem::replace(&mut self.stream, Stream::Finished) {
            Stream::Unread(reader) => BufReader::new(unpack(reader)?),
            Stream::Reading(reader) => reader,
            Stream::Finished => return Ok(None),
        };
        let mut line = Vec::new();
        while line.len() <= MAX_LINE {
            let available = match reader.fill_buf() {
                Ok([]) => return Ok((!line.is_empty()).then_some(line)),
                Ok(available) => available,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(error),
            };
            if std::mem::take(&mut self.after_carriage_return) && available[0] == b'\n' {
                reader.consume(1);
                continue;
            }
            let end = available.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let taken = end.unwrap_or(available.len());
            line.extend_from_slice(&available[..taken]);
            self.after_carriage_return = available.get(taken) == Some(&b'\r');
            reader.consume(taken + usize::from(end.is_some()));
            if end.is_some() {
                self.stream = Stream::Reading(reader);
                return Ok(Some(line));
            }
        }
        Err(io::Error::other(Error::Limit(crate::Limit::Line(MAX_LINE))))
    }
}

impl Iterator for Lines {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Result<String>> {
        Some(self.next_unnormalized()?.map(normalize))
    }
}

impl fmt::Debug for Lines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lines").field("path", &self.path).finish_non_exhaustive()
    }
}
