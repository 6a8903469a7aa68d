//! Markdown tables, printed a row at a time.

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |\n{}|", columns.join(" | "), "|---".repeat(columns.len()));
}

pub fn row(cells: &[&str]) {
    println!("| {} |", cells.join(" | "));
}

pub const COMPARISON: &[&str] = &["workload", "treefold", "peer", "its time", "ratio"];

pub fn comparison(workload: &str, ours: f64, peer: &str, theirs: f64) {
    row(&[workload, &time(ours), peer, &time(theirs), &ratio(theirs / ours)]);
}

pub fn time(seconds: f64) -> String {
    if seconds < 1.0 { format!("{} ms", rounded(seconds * 1e3)) } else { format!("{} s", rounded(seconds)) }
}

pub fn ratio(ratio: f64) -> String {
    format!("{}×", rounded(ratio))
}

/// To about two digits, which is all that timings repeat to.
fn rounded(number: f64) -> String {
    format!("{number:.*}", if number < 2.0 { 2 } else { usize::from(number < 10.0) })
}
