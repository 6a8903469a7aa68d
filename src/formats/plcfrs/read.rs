//! From a rule file and its lexicon to rules with relative frequencies.
//!
//! The rule `NP Det N 01 3` and the entry `Kim NP 1` are counts of one label, so they come to weigh 0.75 and 0.25.

use std::{path::Path, sync::Arc};

use super::{
    front_end::PlcfrsFrontEnd,
    paths::{find_lexicon, lexicon_path},
    rewrite::PlcfrsFiles,
    spelling::unescaped,
    syntax::{self, RuleColumns, YieldFunction},
    tagged,
    word_classes::ANY_WORD,
};
use crate::{
    Error, Map, Result,
    formats::{
        Options,
        builder::Builder,
        cursor::{Read, fault},
        duplicates::drop_duplicates,
        lines::content_lines,
        relative_weights::normalise,
    },
    rules::{Children, Lowered, Piece, Strings, SymbolId},
    text::{Files, Report, Source},
    weight::Weight,
};

pub(in crate::formats) fn read(
    source: &Arc<Source>,
    options: &Options,
    files: &mut Files,
    report: &mut Report,
) -> Result<Lowered> {
    let lexicon = open_lexicon(source, files, report)?;
    let columns = RuleColumns::of(content_lines(source.text()).next().unwrap_or_default());
    let mut reader = PlcfrsReader::new(Builder::new(source, report));
    reader.reserve(source, &lexicon);
    reader.file(source, |reader, line, fields| reader.rule(line, columns, fields));
    reader.file(&lexicon, PlcfrsReader::entry);

    let mut builder = reader.builder;
    builder.source = source;
    builder.stop_on_errors()?;
    let usual = if builder.find("ROOT").is_none() && builder.find("TOP").is_some() { "TOP" } else { "ROOT" };
    builder.choose_start(Some(options.start.as_deref().unwrap_or(usual)), None).map_err(
        |error| match error {
            error if error.reason().is_some() && options.start.is_none() => {
                Error::unknown_name(format!("{error}; name another with the option `start`"))
            }
            error => error,
        },
    )?;
    let duplicates = builder.duplicates("their counts are added, as in disco-dop");
    let mut rules = builder.finish();
    for pair in &duplicates {
        rules.productions[pair.first].weight =
            rules.productions[pair.first].weight + rules.productions[pair.again].weight;
    }
    let productions = drop_duplicates(&mut rules, &duplicates);
    normalise(&mut rules);
    rules.separated = true;
    let has_classes = rules.word(ANY_WORD).is_some();
    let tagged = options.tagged.then(|| tagged::tag_lexicon(&mut rules));
    let files = PlcfrsFiles { rules: Arc::clone(source), lexicon, columns, productions };
    let front_end = PlcfrsFrontEnd {
        files,
        tagged,
        binarized: options.binarized,
        has_classes,
        has_gaps: rules.has_gaps(),
    };
    Ok(Lowered { rules, front_end: Arc::new(front_end) })
}

fn open_lexicon(rules: &Source, files: &mut Files, report: &mut Report) -> Result<Arc<Source>> {
    let name = Path::new(rules.name());
    let refuse = |why: String| Err(Error::bad_argument(format!("{}: {why}", name.display())));
    let lexicon = match find_lexicon(rules.name(), files) {
        None => return refuse(format!("expected its lexicon beside it, {}", lexicon_path(name).display())),
        Some(path) if path == name => {
            return refuse("this is a lexicon; name the .rules file beside it".into());
        }
        Some(path) => files.open(&path)?,
    };
    if lexicon.text().trim_start().is_empty() {
        report
            .error(lexicon.place_at(0..0), "the lexicon is empty; expected a word and its tags on each line");
    }
    Ok(lexicon)
}

/// Reads line after line. Rules of one shape share their left side, so that a plain rule takes no allocation.
struct PlcfrsReader<'a> {
    builder: Builder<'a>,
    /// The denominator of each symbol's fractions, until two differ.
    denominators: Map<SymbolId, Option<Weight>>,
    /// The yield functions so far, by their text and their number of children.
    functions: Map<(&'a str, usize), YieldFunction>,
    /// For each number of children so far, the left side that puts them in a row.
    rows: Vec<Option<Strings>>,
}

impl<'a> PlcfrsReader<'a> {
    fn new(builder: Builder<'a>) -> Self {
        Self { builder, denominators: Map::default(), functions: Map::default(), rows: Vec::new() }
    }

    /// Makes room for a rule for each line, and for each further tag of a word.
    fn reserve(&mut self, rules: &Source, lexicon: &Source) {
        /// Caps the estimate, so that a file of blank lines does not reserve much.
        const MIN_RULE_BYTES: usize = 8;
        let estimate = |file: &Source, separator: u8| {
            let separators = file.text().bytes().filter(|&byte| byte == separator).count();
            separators.min(file.text().len() / MIN_RULE_BYTES) + 1
        };
        let expected = estimate(rules, b'\n') + estimate(lexicon, b'\t');
        self.builder.rules.rules.reserve(expected);
        self.builder.rules.productions.reserve(expected);
    }

    fn file(
        &mut self,
        source: &'a Arc<Source>,
        read_line: impl Fn(&mut Self, &'a str, &mut Vec<&'a str>) -> Read<'a, ()>,
    ) {
        self.builder.source = source;
        let mut fields = Vec::new();
        for line in content_lines(source.text()) {
            let read = read_line(self, line, &mut fields);
            self.builder.recover(read);
        }
    }

    fn rule(&mut self, line: &'a str, columns: RuleColumns, fields: &mut Vec<&'a str>) -> Read<'a, ()> {
        syntax::split_fields(line, fields);
        match (columns, &fields[..]) {
            (RuleColumns::Bitpar, &[weight, head, ref names @ ..]) if !names.is_empty() => {
                let function = self.in_a_row(names.len());
                self.add_rule(line, head, names, function, weight)
            }
            (RuleColumns::Plcfrs, &[head, ref names @ .., function, weight])
                if matches!(names.len(), 1 | 2) =>
            {
                let function = self.function(function, names.len())?;
                self.add_rule(line, head, names, function, weight)
            }
            (RuleColumns::Bitpar, _) => fault(line, "expected a count, a parent and its children"),
            (RuleColumns::Plcfrs, _) => {
                fault(line, "expected a parent, one or two children, a yield function and a weight")
            }
        }
    }

    fn add_rule(
        &mut self,
        line: &'a str,
        head: &'a str,
        names: &[&'a str],
        function: YieldFunction,
        weight: &'a str,
    ) -> Read<'a, ()> {
        let head = self.symbol(head, function.strings.len())?;
        let mut children = Children::new();
        for (child, name) in names.iter().enumerate() {
            children.push(self.symbol(name, function.fanout(child))?);
        }
        let count = self.count(head, weight)?;
        self.builder.add(head, children, function.strings, count, line);
        Ok(())
    }

    fn function(&mut self, text: &'a str, rank: usize) -> Read<'a, YieldFunction> {
        if let Some(known) = self.functions.get(&(text, rank)) {
            return Ok(known.clone());
        }
        let function = YieldFunction::read(text, rank)?;
        self.functions.insert((text, rank), function.clone());
        Ok(function)
    }

    fn in_a_row(&mut self, rank: usize) -> YieldFunction {
        if self.rows.len() <= rank {
            self.rows.resize(rank + 1, None);
        }
        let row = || vec![(0..rank).map(|child| Piece::child(child, 0)).collect()].into();
        YieldFunction::context_free(self.rows[rank].get_or_insert_with(row).clone())
    }

    fn entry(&mut self, line: &'a str, fields: &mut Vec<&'a str>) -> Read<'a, ()> {
        let word = syntax::entry(line, fields)?;
        let word = self.builder.rules.add_word(&unescaped(word));
        let strings = Strings::from(vec![vec![Piece::Word(word)]]);
        for pair in fields.chunks_exact(2) {
            let tag = self.symbol(pair[0], 1)?;
            let count = self.count(tag, pair[1])?;
            self.builder.add(tag, Children::new(), strings.clone(), count, pair[0]);
        }
        Ok(())
    }

    fn symbol(&mut self, name: &'a str, fanout: usize) -> Read<'a, SymbolId> {
        if name == "Epsilon" {
            return fault(
                name,
                "disco-dop keeps the label `Epsilon` for itself; empty rules are not supported",
            );
        }
        self.builder.symbol(name, fanout, name)
    }

    fn count(&mut self, head: SymbolId, text: &'a str) -> Read<'a, Weight> {
        let (count, denominator) = syntax::count(text)?;
        if denominator.is_some() {
            let usual = self.denominators.entry(head).or_insert(denominator);
            if usual.take_if(|usual| Some(*usual) != denominator).is_some() {
                let name = &self.builder.rules[head].name;
                let message = format!(
                    "the fractions of `{name}` have different denominators; only numerators count, as in disco-dop"
                );
                self.builder.warn(text, message);
            }
        }
        Ok(count)
    }
}
