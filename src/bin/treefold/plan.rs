//! `treefold plan`

use std::{
    io::{self, Write},
    num::NonZeroU64,
    path::PathBuf,
};

use clap::{ArgGroup, ValueHint};
use serde_core::ser::{SerializeMap, Serializer as _};
use serde_json::{Serializer, json, value::RawValue};
use treefold::{Expansion, Permutation, Plan, Result};

use crate::common::{
    GrammarOptions, LimitArgs, Outcome, Output, PictureArgs, Status, StreamedList, messages::quoted, rounded,
};

/// The summary names this many of the rules with the highest exponent.
const MAX_COSTLIEST_SHOWN: usize = 10;

/// Show the order in which a rule's children are joined, and what that costs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  treefold plan --permutation 2,4,1,3")]
#[command(group = ArgGroup::new("subject").required(true))]
pub struct Args {
    /// Plan each rule of a grammar file, or of example:NAME
    #[arg(group = "subject", value_hint = ValueHint::FilePath)]
    grammar: Option<PathBuf>,
    /// Plan a synchronous rule, given its children in target order, from 1
    #[arg(long, group = "subject", value_name = "2,4,1,3")]
    permutation: Option<String>,
    /// Plan the permutation that inverts modulo the prime P
    #[arg(long, group = "subject", value_name = "P")]
    inverse_mod: Option<usize>,
    /// Plan a random permutation of N children
    #[arg(long, group = "subject", value_name = "N")]
    random: Option<usize>,
    /// Tabulate the exponents of random permutations of these ranks
    #[arg(
        long,
        group = "subject",
        value_name = "RANKS",
        value_delimiter = ',',
        conflicts_with = "PictureArgs"
    )]
    growth: Vec<usize>,
    /// How many permutations of each rank --growth plans
    #[arg(long, value_name = "N", default_value = "20")]
    samples: NonZeroU64,
    /// The seed of --random, and the first of --growth
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    picture: PictureArgs,
    #[command(flatten)]
    options: GrammarOptions,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut output = Output::new();
        if !self.growth.is_empty() {
            return self.growth(&mut output);
        }
        let picture = self.picture.format()?;
        let plans = self.plans()?;
        let costliest = plans.iter().rev().max_by_key(|plan| (plan.exponent(), plan.rank()));
        if let Some((picture, plan)) = picture.zip(costliest) {
            self.picture.save(plan.draw_with(picture, &self.picture.options())?)?;
            if self.picture.is_printed() {
                return Ok(Status::Success);
            }
        }
        if self.grammar.is_some() && !self.json {
            write_summary(&mut output, &plans)?;
        }
        for plan in &plans {
            if self.json { write_json(&mut output, plan) } else { write_plain(&mut output, plan) }?;
        }
        output.flush()?;
        Ok(Status::Success)
    }

    fn plans(&self) -> Result<Vec<Plan>> {
        let permutation = match (&self.grammar, &self.permutation, self.inverse_mod) {
            (Some(path), ..) => return self.options.open(path, self.limits.for_one())?.plan(),
            (_, Some(list), _) => list.parse(),
            (_, _, Some(prime)) => Permutation::inverse_mod(prime),
            _ => Permutation::random(self.random.unwrap_or(0), self.seed),
        };
        Ok(vec![permutation?.plan_within(&self.limits.for_one())?])
    }

    fn growth(&self, output: &mut Output) -> Outcome {
        if !self.json {
            output.line("rank  least    mean   most  proved  lower bound  left to right")?;
        }
        let limits = self.limits.for_one();
        for &rank in &self.growth {
            let plan =
                |sample| Permutation::random(rank, self.seed.wrapping_add(sample))?.plan_within(&limits);
            let plans = (0..self.samples.get()).map(plan).collect::<Result<Vec<_>>>()?;
            let mean =
                |of: fn(&Plan) -> usize| plans.iter().map(of).sum::<usize>() as f64 / plans.len() as f64;
            let [exponent, bound, naive] = [Plan::exponent, Plan::lower_bound, Plan::left_to_right].map(mean);
            let exponents = || plans.iter().map(Plan::exponent);
            let [least, most] = [exponents().min(), exponents().max()].map(Option::unwrap_or_default);
            let proved = plans.iter().filter(|plan| plan.is_optimal()).count();
            output.line(if self.json {
                let row = json!({
                    "rank": rank, "least": least, "mean": exponent, "most": most, "proved": proved,
                    "lower_bound": bound, "left_to_right": naive,
                });
                row.to_string()
            } else {
                format!("{rank:4} {least:6} {exponent:7.1} {most:6} {proved:7} {bound:12.1} {naive:14.1}")
            })?;
        }
        Ok(Status::Success)
    }
}

fn write_summary(output: &mut Output, plans: &[Plan]) -> io::Result<()> {
    let exponent = plans.iter().map(Plan::exponent).max().unwrap_or(0);
    let costliest: Vec<&Plan> = plans.iter().filter(|plan| plan.exponent() == exponent).collect();
    writeln!(output, "exponent {exponent}, because of {} of the {} rules:", costliest.len(), plans.len())?;
    for rule in costliest.iter().take(MAX_COSTLIEST_SHOWN).filter_map(|plan| rule(plan)) {
        writeln!(output, "  {rule}")?;
    }
    match costliest.len().checked_sub(MAX_COSTLIEST_SHOWN) {
        Some(more @ 1..) => writeln!(output, "  and {more} more"),
        _ => Ok(()),
    }
}

fn rule(plan: &Plan) -> Option<String> {
    let text = plan.rule()?.split_whitespace().collect::<Vec<_>>().join(" ");
    Some(format!("{}: {}", plan.location()?, quoted(&text.replace(char::is_control, "\u{fffd}"))))
}

fn write_plain(output: &mut Output, plan: &Plan) -> io::Result<()> {
    if let Some(rule) = rule(plan) {
        writeln!(output, "\n{rule}")?;
    }
    let mut row = |name: &str, value: String| writeln!(output, "{name:15}{value}");
    let proof = match plan.is_optimal() {
        true => "optimal".into(),
        false => format!("not proved optimal; at least {}", plan.lower_bound()),
    };
    row("exponent", format!("{} ({proof})", plan.exponent()))?;
    if plan.rank() < 2 && plan.rule().is_some() {
        return Ok(());
    }
    row("treewidth", plan.treewidth().to_string())?;
    row("left to right", plan.left_to_right().to_string())?;
    row("strategy", plan.strategy().replace('[', "(").replace(']', ")").replace(',', " "))?;
    for (n, join) in plan.joins().iter().enumerate() {
        let name = |part: usize| {
            if part > plan.rank() { format!("#{}", part - plan.rank()) } else { part.to_string() }
        };
        let [left, right] = join.parts.map(name);
        let cluster = join.cluster.join(" ");
        row(if n == 0 { "clusters" } else { "" }, format!("#{} = {left} + {right}: {cluster}", n + 1))?;
    }
    if let Some((permutation, expansion)) = plan.permutation().zip(plan.expansion()) {
        row("permutation", Vec::from_iter(permutation.children().iter().map(usize::to_string)).join(","))?;
        row("graph H", describe(expansion))?;
    }
    Ok(())
}

fn describe(Expansion { lambda2, at_least, at_most, treewidth_bound, .. }: Expansion) -> String {
    let [lambda2, at_least, at_most] = [lambda2, at_least, at_most].map(rounded);
    let edges = if at_least == at_most { at_least } else { format!("{at_least} to {at_most}") };
    format!("second eigenvalue {lambda2}, edge expansion {edges}, treewidth at least {treewidth_bound}")
}

fn write_json(output: &mut Output, plan: &Plan) -> io::Result<()> {
    let expansion = plan.expansion();
    let fields = json!({
        "rule": plan.rule(),
        "location": plan.location().map(|location| location.to_string()),
        "permutation": plan.permutation().map(Permutation::children),
        "exponent": plan.exponent(),
        "treewidth": plan.treewidth(),
        "optimal": plan.is_optimal(),
        "lower_bound": plan.lower_bound(),
        "left_to_right": plan.left_to_right(),
        "lambda2": expansion.map(|it| it.lambda2),
        "edge_expansion": expansion.map(|it| [it.at_least, it.at_most]),
        "treewidth_bound": expansion.map(|it| it.treewidth_bound),
    });
    let mut serializer = Serializer::new(&mut *output);
    let mut object = serializer.serialize_map(None)?;
    for (name, value) in fields.as_object().into_iter().flatten() {
        object.serialize_entry(name, value)?;
    }
    // As a `Value`, a strategy would nest thousands deep, and its clusters would hold millions of names twice.
    object.serialize_entry("strategy", &RawValue::from_string(plan.strategy())?)?;
    let clusters = plan.joins().into_iter().map(|join| join.cluster);
    object.serialize_entry("clusters", &StreamedList::new(clusters))?;
    object.end()?;
    writeln!(output)
}
