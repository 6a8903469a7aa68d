//! Runs the `treefold` command, and takes its time and memory.

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    path::{Path, PathBuf},
    process::{Command, Stdio},
    thread,
    time::Instant,
};

use serde_json::Value;

use crate::Result;

/// A measurement is the best of this many runs, or of as many as begin within the time.
const RUNS: usize = 9;
const SECONDS: f64 = 3.0;

pub struct Run {
    pub answers: Vec<Value>,
    /// From starting the process to its last answer.
    pub whole: f64,
    /// From the first answer to the last.
    pub after_first: f64,
    /// The most that was resident, where the system tells.
    pub megabytes: Option<f64>,
}

/// Writes a file among the build's scratch files.
pub fn scratch(name: &str, text: &str) -> Result<PathBuf> {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::write(&path, text)?;
    Ok(path)
}

/// What a command that ends by itself prints.
pub fn output(command: &str, grammar: &Path, flags: &[&str]) -> Result<String> {
    let output = treefold(command, grammar).args(flags).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

pub fn measure(command: &str, grammar: &Path, lines: &[String], threads: usize) -> Result<Run> {
    let started = Instant::now();
    let mut best = run(command, grammar, lines, threads)?;
    for _ in (1..RUNS).take_while(|_| started.elapsed().as_secs_f64() < SECONDS) {
        let Run { whole, after_first, .. } = run(command, grammar, lines, threads)?;
        (best.whole, best.after_first) = (best.whole.min(whole), best.after_first.min(after_first));
    }
    Ok(best)
}

fn treefold(command: &str, grammar: &Path) -> Command {
    let mut treefold = Command::new(env!("CARGO_BIN_EXE_treefold"));
    treefold.arg(command).arg(grammar);
    treefold
}

fn run(command: &str, grammar: &Path, lines: &[String], threads: usize) -> Result<Run> {
    let mut treefold = treefold(command, grammar);
    treefold.args(["--json", "--threads", &threads.to_string()]).stderr(Stdio::null());
    let started = Instant::now();
    let mut child = treefold.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut stdin, stdout) = child.stdin.take().zip(child.stdout.take()).ok_or("no pipes")?;
    let (mut answers, mut printed) = (BufReader::new(stdout).lines().map_while(|line| line.ok()), Vec::new());
    let [first, whole] = [&lines[..1], &lines[1..]].map(|lines| {
        thread::scope(|scope| {
            scope.spawn(|| lines.iter().try_for_each(|line| stdin.write_all(format!("{line}\n").as_bytes())));
            printed.extend(answers.by_ref().take(lines.len()));
            started.elapsed().as_secs_f64()
        })
    });
    // Its input is still open, so the process is there to be asked.
    let megabytes = peak_megabytes(child.id());
    drop(stdin);
    child.wait()?;
    if printed.len() < lines.len() {
        return Err(format!("`treefold {command} {}` failed", grammar.display()).into());
    }
    let answers = printed.iter().map(|line| serde_json::from_str(line)).collect::<serde_json::Result<_>>()?;
    Ok(Run { answers, whole, after_first: whole - first, megabytes })
}

fn peak_megabytes(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}

impl Run {
    pub fn all_accepted(self) -> Result<Self> {
        match self.answers.iter().find(|answer| answer["accepted"] != true) {
            Some(answer) => Err(format!("not accepted: {answer}").into()),
            None => Ok(self),
        }
    }
}
