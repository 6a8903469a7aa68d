//! The arguments that name a grammar and say how to read it.

use std::path::{Path, PathBuf};

use clap::{
    Arg, ArgAction, ArgMatches, Command, FromArgMatches, ValueHint,
    builder::{PossibleValue, PossibleValuesParser, TypedValueParser},
    value_parser,
};
use treefold::{Example, Format, Grammar, Limits, OptionField, OptionValue, Options, Result};

use crate::common::printing::messages;

/// Begins the name of a bundled grammar.
pub const EXAMPLE: &str = "example:";
const HEADING: &str = "Grammar options";
/// More than this would hide the answers.
const MAX_WARNINGS_SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct GrammarArgs {
    /// A grammar file, or example:NAME for a bundled one
    #[arg(value_name = "GRAMMAR", value_hint = ValueHint::FilePath)]
    pub grammar: PathBuf,
    #[command(flatten)]
    pub options: GrammarOptions,
}

#[derive(clap::Args)]
pub struct GrammarOptions {
    /// The grammar's format [default: from its extension, else its content]
    #[arg(long, value_parser = format_parser(|_| true), help_heading = HEADING)]
    format: Option<Format>,
    #[command(flatten)]
    fields: FieldArgs,
}

/// A flag for each of [`Options::fields`].
struct FieldArgs(Options);

impl clap::Args for FieldArgs {
    fn augment_args(command: Command) -> Command {
        command.args(Options::default().fields().iter().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

fn argument(field: &OptionField) -> Arg {
    let argument = Arg::new(field.name).long(field.flag()).help(field.help).help_heading(HEADING);
    let file = |argument: Arg| argument.value_name("FILE").value_parser(value_parser!(PathBuf));
    match field.value {
        OptionValue::Switch(_) => argument.action(ArgAction::SetTrue),
        OptionValue::Number(_) => argument.value_name("N").value_parser(value_parser!(usize)),
        OptionValue::File(_) => file(argument),
        OptionValue::Files(_) => file(argument).action(ArgAction::Append),
        _ => argument.value_name("NAME"),
    }
}

impl FromArgMatches for FieldArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut options = Options::default();
        for OptionField { name, value, .. } in options.fields() {
            match value {
                OptionValue::Switch(is_on) => *is_on = matches.get_flag(name),
                OptionValue::Name(text) => *text = matches.get_one(name).cloned(),
                OptionValue::Number(number) => *number = matches.get_one(name).copied(),
                OptionValue::File(path) => *path = matches.get_one(name).cloned(),
                OptionValue::Files(paths) => {
                    paths.extend(matches.get_many(name).into_iter().flatten().cloned())
                }
                _ => unreachable!("the command has no flag for the type of `{name}`"),
            }
        }
        Ok(Self(options))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl GrammarArgs {
    /// Reads the grammar, with `limits` on what it may grow into, and prints its warnings.
    pub fn open(&self, limits: Limits) -> Result<Grammar> {
        self.options.open(&self.grammar, limits)
    }
}

impl GrammarOptions {
    /// Reads the grammar at `path`, and prints its warnings.
    pub fn open(&self, path: &Path, limits: Limits) -> Result<Grammar> {
        self.read(path, limits).inspect(print_warnings)
    }

    /// The same, but prints nothing.
    pub fn read(&self, path: &Path, limits: Limits) -> Result<Grammar> {
        let mut options = self.fields.0.clone();
        options.format = self.format;
        options.locate_limits = true;
        options.limits = limits;
        let grammar = match path.to_str().and_then(|path| path.strip_prefix(EXAMPLE)) {
            Some(name) => Example::named(name)?.grammar(&options)?,
            None => Grammar::open_with(path, &options)?,
        };
        // Freeing a large grammar piece by piece would only delay the exit.
        std::mem::forget(grammar.clone());
        Ok(grammar)
    }
}

fn print_warnings(grammar: &Grammar) {
    let warnings = grammar.warnings();
    warnings.iter().take(MAX_WARNINGS_SHOWN).for_each(messages::diagnostic);
    if warnings.len() > MAX_WARNINGS_SHOWN {
        messages::note(format_args!("`treefold check` shows all {} warnings", warnings.len()));
    }
}

/// Takes any format, so that the command can say why one will not do, but the help shows those that are `listed`.
pub fn format_parser(listed: fn(Format) -> bool) -> impl TypedValueParser<Value = Format> {
    let value = |&format: &Format| PossibleValue::new(format.name()).hide(!listed(format));
    PossibleValuesParser::new(Format::ALL.iter().map(value)).try_map(|name| name.parse::<Format>())
}
