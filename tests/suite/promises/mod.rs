//! What was written against the first release keeps working, and what it wrote still opens.
//!
//! These tests use nothing that the release lacks, so `.ci/promises` can run them against it too.

mod api;
mod command;
mod stored;

use std::{fs, path::PathBuf};

use serde_json::Value;

use crate::run::ROOT;

/// A file or a folder under `tests/released`.
fn released(name: &str) -> PathBuf {
    [ROOT, "tests", "released", name].iter().collect()
}

fn released_text(name: &str) -> String {
    fs::read_to_string(released(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// The lines of a file that has one JSON value on each.
fn records(name: &str) -> Vec<Value> {
    let records: Vec<Value> =
        released_text(name).lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(!records.is_empty(), "{name} is empty");
    records
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap()).collect()
}

/// Whether `now` has all that `then` had. An object may gain fields, and a number may differ by rounding.
///
/// `"ANY"` stands for a value that was never promised, such as the wording of a message.
fn keeps(then: &Value, now: &Value) -> bool {
    match (then, now) {
        _ if then == "ANY" => true,
        (Value::Object(then), Value::Object(now)) => {
            then.iter().all(|(field, then)| now.get(field).is_some_and(|now| keeps(then, now)))
        }
        (Value::Array(then), Value::Array(now)) => {
            then.len() == now.len() && then.iter().zip(now).all(|(then, now)| keeps(then, now))
        }
        (Value::Number(then), Value::Number(now)) => {
            let [then, now] = [then, now].map(|number| number.as_f64().unwrap());
            (then - now).abs() <= 1e-9 * then.abs().max(1.0)
        }
        _ => then == now,
    }
}
