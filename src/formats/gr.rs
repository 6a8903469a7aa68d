//! Weight-first context-free grammars, `.gr`, as many courses in language processing use them.
//!
//! ```text
//! 1  ROOT  NP sleeps .   # a symbol without rules is a word
//! 3  NP    Kim           # weights are relative: this one is 0.75
//! 1  NP    the owl
//! ```

use std::sync::Arc;

use super::{
    Format, Options,
    builder::Builder,
    cursor::{self, Read, fault},
    lines::{tokens, uncommented_lines},
    relative_weights::{check_normalised, normalise},
    rewrite::WeightSlots,
};
use crate::{
    Result,
    rules::{FrontEnd, Lowered, RuleSet, Written},
    text::{Report, Source},
};

/// The start symbol, by preference. Without any of these, it is the first rule's head.
pub(super) const STARTS: [&str; 3] = ["ROOT", "START", "TOP"];

struct GrFrontEnd {
    weights: WeightSlots,
}

impl FrontEnd for GrFrontEnd {
    fn rewrite(&self, rules: &RuleSet) -> Result<Written> {
        check_normalised(rules, Format::Gr)?;
        let main = self.weights.filled(|production, _| rules.productions[production].weight.to_string());
        Ok(main.into())
    }
}

pub(super) fn read(source: &Arc<Source>, options: &Options, report: &mut Report) -> Result<Lowered> {
    let mut builder = Builder::new(source, report);
    // A word is told from a nonterminal by having no rules, so all the heads come first.
    for head in rule_lines(source.text()).filter_map(|line| tokens(line).nth(1)) {
        let read = builder.symbol(head, 1, head).map(drop);
        builder.recover(read);
    }
    let mut weights = WeightSlots::new(source);
    for line in rule_lines(source.text()) {
        let read = read_rule(line, &mut builder).map(|weight| weights.add(weight));
        builder.recover(read);
    }
    builder.stop_on_errors()?;
    let usual_start = STARTS.into_iter().find(|name| builder.find(name).is_some());
    builder.choose_start(options.start.as_deref().or(usual_start), None)?;
    builder.duplicates("it counts twice");
    let mut rules = builder.finish();
    normalise(&mut rules);
    Ok(Lowered { rules, front_end: Arc::new(GrFrontEnd { weights }) })
}

/// The lines without their comments. A `#` begins one even in the middle of a token.
pub(super) fn rule_lines(text: &str) -> impl Iterator<Item = &str> {
    uncommented_lines(text).map(|line| line.split_once('#').map_or(line, |(rule, _)| rule.trim_end()))
}

/// Gives the text of the rule's weight.
fn read_rule<'a>(line: &'a str, builder: &mut Builder<'a>) -> Read<'a, &'a str> {
    let mut tokens = tokens(line);
    let weight_text = tokens.next().unwrap_or(line);
    let weight = cursor::weight(weight_text)?;
    let Some(head) = tokens.next().and_then(|name| builder.find(name)) else {
        return fault(line, "expected a weight, a nonterminal and its symbols, such as `1 S NP VP`");
    };
    if let Some(arrow @ ("->" | "-->" | "→" | "::=")) =
        tokens.clone().next().filter(|_| tokens.clone().count() > 1)
    {
        builder.warn(arrow, "this arrow is taken for a word: a rule is `weight head symbols`, with no arrow");
    }
    for token in tokens {
        match builder.find(token) {
            Some(child) => builder.draft.add_whole_child(child),
            None => builder.add_word(token),
        }
    }
    builder.draft.end_string();
    builder.add_draft(head, weight, line);
    Ok(weight_text)
}
