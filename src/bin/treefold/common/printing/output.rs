//! Standard output.

use std::io::{self, BufWriter, StdoutLock, Write};

/// Buffered standard output. Unlike `println!`, it reports a closed pipe or a full disk as an error.
///
/// Call `flush` when an answer is complete: dropping it would lose the error.
pub struct Output(BufWriter<StdoutLock<'static>>);

impl Output {
    pub fn new() -> Self {
        Self(BufWriter::with_capacity(1 << 16, io::stdout().lock()))
    }

    /// Writes one line, which may be a JSON value, at once.
    pub fn line(&mut self, text: impl std::fmt::Display) -> io::Result<()> {
        writeln!(self, "{text}")?;
        self.flush()
    }

    /// Writes `bytes` as they are, at once.
    pub fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.write_all(bytes)?;
        self.flush()
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// The words as the commands read them.
pub fn words_line(words: &[String]) -> String {
    if words.is_empty() { "\"\"".into() } else { words.join(" ") }
}
