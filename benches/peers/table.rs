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

/// With commas between the thousands.
pub fn number(number: usize) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", self::number(number / 1000), number % 1000)
    }
}

pub fn time(seconds: f64) -> String {
    if seconds < 1.0 { format!("{} ms", rounded(seconds * 1e3)) } else { format!("{} s", rounded(seconds)) }
}

pub fn ratio(ratio: f64) -> String {
    format!("{}×", rounded(ratio))
}

/// To about two digits, which is all that timings repeat to.
fn rounded(number: f64) -> String {
    let decimals = match number {
        ..0.1 => 3,
        ..2.0 => 2,
        ..10.0 => 1,
        _ => 0,
    };
    format!("{number:.decimals$}")
}
