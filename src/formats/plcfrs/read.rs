//! From a rule file and its lexicon to rules with relative frequencies.

use std::{path::Path, sync::Arc};

use super::{
    Plcfrs, find_lexicon, lexicon_path,
    syntax::{self, Layout},
    tagged, unescaped,
};
use crate::{
    Error, Map, Result,
    formats::{
        Options,
        builder::Builder,
        cursor::{Read, fault},
        duplicates::drop_duplicates,
        lines::content_lines,
        rewrite::Slots,
    },
    rules::{Lowered, Piece, RuleSet, SymbolId},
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
    let layout = Layout::of(content_lines(source.text()).next().unwrap_or_default());
    let mut reader = Reader { builder: Builder::new(source, report), denominators: Map::default() };
    let rule_weights =
        reader.file(source, |reader, line, fields, slots| reader.rule(line, layout, fields, slots));
    let lexicon_weights = reader.file(&lexicon, Reader::entry);

    let mut builder = reader.builder;
    builder.source = source;
    builder.stop_on_errors()?;
    let usual = if builder.find("ROOT").is_none() && builder.find("TOP").is_some() { "TOP" } else { "ROOT" };
    builder.choose_start(Some(options.start.as_deref().unwrap_or(usual)), None).map_err(
        |error| match error {
            Error::Unsupported(why) if options.start.is_none() => {
                Error::Unsupported(format!("{why}; name another with --start"))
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
    let tagged = options.tagged.then(|| tagged::tag_lexicon(&mut rules));
    let front_end =
        Plcfrs { rule_weights, lexicon_weights, productions, tagged, binarized: options.binarized };
    Ok(Lowered { rules, front_end: Arc::new(front_end) })
}

fn open_lexicon(rules: &Source, files: &mut Files, report: &mut Report) -> Result<Arc<Source>> {
    let name = Path::new(rules.name());
    let refuse = |why: String| Err(Error::Unsupported(format!("{}: {why}", name.display())));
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

/// Whether weights with this sum are probabilities already, but for rounding.
pub(super) fn is_normalised(total: Weight) -> bool {
    (total.to_f64() - 1.0).abs() < 1e-12
}

fn normalise(rules: &mut RuleSet) {
    let totals = rules.total_weights();
    for production in &mut rules.productions {
        let total = totals[production.group as usize];
        if !is_normalised(total) {
            production.weight = production.weight / total;
        }
    }
}

struct Reader<'a> {
    builder: Builder<'a>,
    /// The denominator of each symbol's fractions, until two differ.
    denominators: Map<SymbolId, Option<Weight>>,
}

impl<'a> Reader<'a> {
    fn file(
        &mut self,
        source: &'a Arc<Source>,
        read_line: impl Fn(&mut Self, &'a str, &mut Vec<&'a str>, &mut Slots) -> Read<'a, ()>,
    ) -> Slots {
        self.builder.source = source;
        let (mut fields, mut slots) = (Vec::new(), Slots::new(source));
        for line in content_lines(source.text()) {
            let read = read_line(self, line, &mut fields, &mut slots);
            self.builder.recover(read);
        }
        slots
    }

    fn rule(
        &mut self,
        line: &'a str,
        layout: Layout,
        fields: &mut Vec<&'a str>,
        slots: &mut Slots,
    ) -> Read<'a, ()> {
        fields.clear();
        fields.extend(line.split_whitespace());
        let (head, children, weight, strings, fanouts) = match (layout, &fields[..]) {
            (Layout::Bitpar, &[weight, head, ref children @ ..]) if !children.is_empty() => {
                let in_a_row = (0..children.len()).map(|child| Piece::child(child, 0)).collect();
                (head, children, weight, vec![in_a_row], [1, 1])
            }
            (Layout::Plcfrs, &[head, ref children @ .., function, weight])
                if matches!(children.len(), 1 | 2) =>
            {
                let (strings, fanouts) = syntax::yield_function(function, children.len())?;
                (head, children, weight, strings, fanouts)
            }
            (Layout::Bitpar, _) => return fault(line, "expected a count, a parent and its children"),
            (Layout::Plcfrs, _) => {
                return fault(line, "expected a parent, one or two children, a yield function and a weight");
            }
        };
        let head = self.symbol(head, strings.len())?;
        let fanouts = fanouts.into_iter().chain(std::iter::repeat(1));
        let children = children.iter().zip(fanouts).map(|(child, fanout)| self.symbol(child, fanout));
        let children = children.collect::<Read<_>>()?;
        let count = self.count(head, weight)?;
        self.builder.add(head, children, strings, count, line);
        slots.add(weight);
        Ok(())
    }

    fn entry(&mut self, line: &'a str, fields: &mut Vec<&'a str>, slots: &mut Slots) -> Read<'a, ()> {
        let word = syntax::entry(line, fields)?;
        let word = Piece::Word(self.builder.rules.add_word(&unescaped(word)));
        for pair in fields.chunks_exact(2) {
            let tag = self.symbol(pair[0], 1)?;
            let count = self.count(tag, pair[1])?;
            self.builder.add(tag, Vec::new(), vec![vec![word]], count, pair[0]);
            slots.add(pair[1]);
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
