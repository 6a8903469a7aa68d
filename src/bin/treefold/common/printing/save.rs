//! What the command adds to the library's way of saving files: streams, and holding signals back.

use std::{
    fs,
    path::Path,
    sync::{
        Arc, LazyLock,
        atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
    },
};

use signal_hook::{consts, flag, low_level};
use treefold::{Error, GrammarText, StagedFiles};

use super::{Failure, Output};

/// Replaces the file at `path`. A name that ends in `.gz` is gzipped, and `-` is standard output.
pub fn save(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Failure> {
    save_all(&[(path, contents)])
}

/// Replaces the files of a grammar whose main file is at `path`.
pub fn save_grammar(text: &GrammarText, path: &Path) -> Result<(), Failure> {
    save_all(&text.files(path)?)
}

/// Replaces files that belong together: none is touched until all have been written out.
fn save_all(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> Result<(), Failure> {
    let files = files.iter().map(|(path, contents)| (path.as_ref(), contents.as_ref()));
    let (streams, files): (Vec<_>, Vec<_>) = files.partition(|(path, _)| is_stream(path));
    for (path, contents) in streams {
        if is_standard_output(path) {
            Output::new().bytes(contents)?;
        } else {
            fs::write(path, contents).map_err(|error| Failure::writing(path, &error))?;
        }
    }
    let _held = HeldSignals::hold();
    let mut staged = StagedFiles::default();
    for (path, contents) in files {
        staged.add(path, contents).map_err(refused)?;
    }
    staged.commit().map_err(refused)
}

/// Fails if [`save`] could not put a file at `path`.
pub fn check_writable(path: &Path) -> Result<(), Failure> {
    if is_stream(path) {
        return Ok(());
    }
    let _held = HeldSignals::hold();
    StagedFiles::default().add(path, []).map_err(refused)
}

pub fn is_standard_output(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1"].map(Path::new).contains(&path)
}

/// A device or a pipe must be written to, not replaced.
pub fn is_stream(path: &Path) -> bool {
    is_standard_output(path)
        || path.starts_with("/dev/fd")
        || path == Path::new("/dev/stderr")
        || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

fn refused(error: Error) -> Failure {
    match error {
        Error::Io { path, source, .. } => Failure::writing(&path, &source),
        error => error.into(),
    }
}

/// While this lives, a signal that would end the process waits, so that it leaves no temporary file behind.
struct HeldSignals;

struct Signals {
    act_at_once: Arc<AtomicBool>,
    waiting: Arc<AtomicUsize>,
}

static SIGNALS: LazyLock<Signals> = LazyLock::new(|| {
    let signals = Signals { act_at_once: Arc::new(true.into()), waiting: Arc::default() };
    // Without a handler the file is still whole or untouched, so a refusal is no reason to stop.
    for signal in [consts::SIGINT, consts::SIGTERM] {
        let _ = flag::register_conditional_default(signal, Arc::clone(&signals.act_at_once));
        let _ = flag::register_usize(signal, Arc::clone(&signals.waiting), signal as usize);
    }
    // Once this is caught, going over `ulimit -f` is an ordinary error of the write.
    #[cfg(unix)]
    let _ = flag::register(consts::SIGXFSZ, Arc::default());
    signals
});

impl HeldSignals {
    fn hold() -> Self {
        SIGNALS.act_at_once.store(false, SeqCst);
        Self
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        SIGNALS.act_at_once.store(true, SeqCst);
        if let signal @ 1.. = SIGNALS.waiting.load(SeqCst) {
            let _ = low_level::emulate_default_handler(signal as i32);
        }
    }
}
