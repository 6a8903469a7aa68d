//! `treefold examples`

use serde_json::json;
use treefold::Example;

use crate::common::{EXAMPLE, Outcome, Output, Status};

/// List the bundled grammars, or print one
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold examples copy")]
pub struct Args {
    /// Print this example's text
    name: Option<String>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Outcome {
        let named =
            self.name.as_deref().map(|name| Example::named(name.trim_start_matches(EXAMPLE))).transpose()?;
        let examples = named.as_ref().map_or(Example::ALL, std::slice::from_ref);
        let width = |part: fn(&Example) -> &str| {
            examples.iter().map(|example| part(example).len()).max().unwrap_or(0)
        };
        let names = width(|example| example.name());
        let descriptions = width(|example| example.description());
        let mut output = Output::new();
        for example in examples {
            let name = example.name();
            let description = example.description();
            let sentence = example.sentence();
            if self.json {
                output.line(json!({ "name": name, "description": description, "string": sentence, "text": example.text() }))?;
            } else if named.is_some() {
                output.bytes(example.text().as_bytes())?;
            } else {
                output
                    .line(format_args!("{EXAMPLE}{name:names$}  {description:descriptions$}  {sentence}"))?;
            }
        }
        Ok(Status::Success)
    }
}
