//! Runs the peers that are Python packages, through `peer.py`.

use std::{
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use serde_json::Value;

use crate::Result;

pub struct Python(PathBuf);

pub struct Answers {
    /// For each sentence: a count as text, or the logarithm of the best weight, or null.
    pub values: Vec<Value>,
    /// To load the grammar and answer, but not to start Python.
    pub seconds: f64,
}

impl Python {
    /// If `program` lacks NLTK, it is installed from PyPI in an environment among the build's scratch files.
    pub fn with_nltk(program: &Path) -> Result<Self> {
        let (given, folder) = (Self(program.into()), Path::new(env!("CARGO_TARGET_TMPDIR")).join("peers"));
        if given.has("nltk") {
            return Ok(given);
        }
        succeed(Command::new(program).args(["-m", "venv", "--system-site-packages"]).arg(&folder))?;
        let own = Self(folder.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" }));
        succeed(Command::new(&own.0).args(["-m", "pip", "install", "--quiet", "nltk"]))?;
        Ok(own)
    }

    pub fn has(&self, module: &str) -> bool {
        succeed(Command::new(&self.0).args(["-c", &format!("import {module}")]).stderr(Stdio::null())).is_ok()
    }

    /// The peer is chosen by the grammar's extension.
    pub fn parse(&self, grammar: &Path, sentences: &Path) -> Result<Answers> {
        let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/peers/peer.py");
        let printed =
            succeed(Command::new(&self.0).args([&script, grammar, sentences]).stderr(Stdio::inherit()))?;
        let (values, seconds) = serde_json::from_slice(&printed)?;
        Ok(Answers { values, seconds })
    }
}

fn succeed(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(output.stdout)
}
