//! From a Timbuk file to an automaton's lines.

use std::{borrow::Cow, ops::Range, sync::Arc};

use smallvec::SmallVec;

use super::tokens::{ARROW, TimbukName, TimbukScanner};
use crate::{
    Error, Result,
    automaton::{
        self, AutLine, AutNameId, Automaton, ChildStructure, Declarations, LineForm, LineListing, NamedNode,
        TopologyNode,
    },
    formats::{
        Loaded, Options,
        cursor::{Fault, Read, fault},
    },
    limits::{Budget, Pace},
    text::{Report, Source},
    weight::Weight,
};

/// Whether a text opens as a Timbuk file does: with `Ops`, and then a declaration or the next heading.
pub(in crate::formats) fn has_heading(text: &str) -> bool {
    let mut scanner = TimbukScanner::new(text);
    scanner.expect_heading("Ops").is_ok()
        && (scanner.keyword() == Some("Automaton") || scanner.name("").is_ok() && scanner.eat(":"))
}

/// Reads an automaton and lowers it.
pub(in crate::formats) fn read(
    source: &Arc<Source>,
    options: &Options,
    report: &mut Report,
) -> Result<Loaded> {
    let budget = Budget::for_reading(&options.limits, source.text().len());
    let mut reader = TimbukReader {
        source,
        scanner: TimbukScanner::new(source.text()),
        report,
        listing: LineListing::new(source, 2, None),
        names: Vec::new(),
        declares_symbols: false,
        declares_states: false,
        children: Vec::new(),
    };
    let (heading, mut finals) = reader.header().map_err(|fault| fault.into_error(source))?;
    reader.transitions(&budget)?;
    reader.report.stop_on_errors()?;
    if finals.is_empty() {
        finals.push(reader.unreached_state(heading));
    }
    reader.add_empty_states();

    let TimbukReader { listing, names, .. } = reader;
    let starts = match &options.start {
        Some(start) => vec![&**start],
        None => finals.iter().map(|name| &**name).collect(),
    };
    let word_states = names.iter().filter(|name| name.is_target).map(|name| &*name.text).collect();
    let automaton = Automaton::new(listing, &Declarations { starts, nonterminals: Vec::new(), word_states })
        .map_err(|undefined| Error::unknown_name(format!("{}: {}", source.name(), undefined.message)))?;
    automaton.warn_of_duplicates(report);
    automaton::lower(automaton, &budget).map(Loaded::from)
}

/// What is known of a name. It may be both a symbol and a state.
#[derive(Default)]
struct NameUse<'a> {
    text: Cow<'a, str>,
    /// Its arities as a symbol.
    arities: SmallVec<[usize; 2]>,
    is_declared_symbol: bool,
    is_state: bool,
    is_target: bool,
    /// Where it is first final or a child.
    asked_at: Option<&'a str>,
}

struct TimbukReader<'a, 'r> {
    source: &'a Arc<Source>,
    scanner: TimbukScanner<'a>,
    report: &'r mut Report,
    listing: LineListing,
    /// Numbered as in `listing`.
    names: Vec<NameUse<'a>>,
    /// VATA leaves the lists empty, and then there is nothing to check the transitions against.
    declares_symbols: bool,
    declares_states: bool,
    /// The children of the current transition. This is kept to save an allocation for each.
    children: Vec<(AutNameId, &'a str)>,
}

impl<'a> TimbukReader<'a, '_> {
    /// Reads all that stands above the transitions, and gives the final states after their heading.
    fn header(&mut self) -> Read<'a, (&'a str, Vec<Cow<'a, str>>)> {
        self.scanner.expect_heading("Ops")?;
        while self.is_in_list() {
            let symbol = self.scanner.name("a symbol with its arity, such as `f:2`")?;
            self.scanner.expect(":", "`:` and the symbol's arity, as in `f:2`")?;
            let arity = self.number()?;
            let symbol = self.number_of(&symbol);
            self.names[symbol].arities.push(arity);
            self.names[symbol].is_declared_symbol = true;
            self.declares_symbols = true;
        }
        self.scanner.expect_heading("Automaton")?;
        if self.is_in_list() {
            self.scanner.name("the automaton's name")?;
        }
        self.scanner.expect_heading("States")?;
        while self.is_in_list() {
            let state = self.listed_state()?;
            let state = self.number_of(&state);
            self.names[state].is_state = true;
            self.declares_states = true;
        }
        let heading = self.scanner.expect_heading("Final States")?;
        let mut finals = Vec::new();
        while self.is_in_list() {
            let state = self.listed_state()?;
            self.ask_for(&state);
            finals.push(state.text);
        }
        self.scanner.expect_heading("Transitions")?;
        Ok((heading, finals))
    }

    /// A state that no transition leads to, for a file without final states. Its place is their `heading`.
    fn unreached_state(&mut self, heading: &'a str) -> Cow<'a, str> {
        let longest = self
            .names
            .iter()
            .map(|name| &name.text)
            .filter(|text| text.starts_with("none"))
            .max_by_key(|text| text.len());
        let text: Cow<'a, str> = longest.map_or("none".into(), |taken| format!("{taken}_").into());
        let state = self.number_of(&TimbukName { token: heading, text: text.clone() });
        self.names[state].asked_at = Some(heading);
        text
    }

    fn is_in_list(&self) -> bool {
        !self.scanner.is_at_end() && self.scanner.keyword().is_none()
    }

    /// A state in a list may have the arity 0 after it.
    fn listed_state(&mut self) -> Read<'a, TimbukName<'a>> {
        let state = self.scanner.name("a state, or the next heading")?;
        if self.scanner.eat(":") && self.number()? != 0 {
            return fault(state.token, "expected the arity 0 for a state, or none");
        }
        Ok(state)
    }

    fn number(&mut self) -> Read<'a, usize> {
        let digits = self.scanner.name("an arity")?.token;
        digits.parse().or_else(|_| fault(digits, "expected an arity: a whole number, such as `2`"))
    }

    fn transitions(&mut self, budget: &Budget) -> Result<()> {
        let mut pace = Pace::new(budget);
        while !self.scanner.is_at_end() {
            pace.step(|| self.listing.bytes())?;
            if let Some(heading) = self.second_automaton() {
                self.report.error(
                    self.source.place(heading),
                    "expected one automaton in a file, but a second begins here",
                );
                break;
            }
            let before = self.scanner.after_token().as_ptr();
            if let Err(Fault { at, message }) = self.transition() {
                self.report.error(self.source.place(at), message);
                if at == "(*" {
                    break;
                }
                let is_stuck = self.scanner.after_token().as_ptr() == before;
                if is_stuck || !self.scanner.is_on_new_line(self.source.text()) {
                    self.scanner.skip_line();
                }
            }
        }
        Ok(())
    }

    /// The heading that comes next, if it begins another automaton and is not just a symbol of that name.
    fn second_automaton(&self) -> Option<&'a str> {
        let heading = self.scanner.keyword().filter(|&word| word == "Ops" || word == "Automaton")?;
        let mut ahead = self.scanner.clone();
        ahead.expect_heading(heading).ok().filter(|_| !ahead.eat("(") && !ahead.eat(ARROW))
    }

    fn transition(&mut self) -> Read<'a, ()> {
        let symbol = self.scanner.name("a transition, such as `f(p,q) -> r`")?;
        self.children.clear();
        if self.scanner.eat("(") && !self.scanner.eat(")") {
            loop {
                let child = self.scanner.name("a state")?;
                let number = self.ask_for(&child);
                self.children.push((number, child.token));
                if !self.scanner.eat(",") {
                    break;
                }
            }
            self.scanner.expect(")", "`,` or `)`")?;
        }
        self.scanner.expect(ARROW, "`->`")?;
        let target = self.scanner.name("a state")?;
        let label = self.check_symbol(&symbol)?;
        let target = self.state(&target);
        let bytes = self.source.offset_of(symbol.token)..self.source.offset_of(self.scanner.after_token());
        self.add_line(label, target, bytes);
        Ok(())
    }

    /// Checks the symbol of the current transition against its declaration.
    fn check_symbol(&mut self, symbol: &TimbukName<'a>) -> Read<'a, AutNameId> {
        let number = self.number_of(symbol);
        let arity = self.children.len();
        let known = &mut self.names[number];
        if known.arities.contains(&arity) {
            return Ok(number);
        }
        let name = symbol.token;
        if known.is_declared_symbol {
            return fault(
                name,
                format!("`{name}` is declared with the arity {}, but here it has {arity}", known.arities[0]),
            );
        }
        if known.is_state && arity == 0 && self.declares_symbols {
            return fault(
                name,
                format!(
                    "`{name}` is a state, and a transition from a state alone is not supported; for a constant, declare `{name}:0`"
                ),
            );
        }
        known.arities.push(arity);
        if self.declares_symbols {
            self.report
                .warning(self.source.place(name), format!("`{name}` is not among the `Ops`; is it a typo?"));
        }
        Ok(number)
    }

    fn ask_for(&mut self, name: &TimbukName<'a>) -> AutNameId {
        let state = self.state(name);
        self.names[state].asked_at.get_or_insert(name.token);
        state
    }

    fn state(&mut self, name: &TimbukName<'a>) -> AutNameId {
        let state = self.number_of(name);
        if !std::mem::replace(&mut self.names[state].is_state, true) && self.declares_states {
            let why = format!("`{}` is not among the `States`; is it a typo?", name.token);
            self.report.warning(self.source.place(name.token), why);
        }
        state
    }

    fn number_of(&mut self, name: &TimbukName<'a>) -> AutNameId {
        let number = self.listing.add_name(&name.text);
        if number.index() == self.names.len() {
            self.names.push(NameUse { text: name.text.clone(), ..NameUse::default() });
        }
        number
    }

    /// A name without a line would be a word. So a state without a transition gets a line that leads only to itself.
    fn add_empty_states(&mut self) {
        for state in (0..self.names.len()).map(AutNameId::new) {
            if let NameUse { is_target: false, asked_at: Some(token), .. } = self.names[state] {
                self.children = vec![(state, token)];
                let start = self.source.offset_of(token);
                self.add_line(state, state, start..start + token.len());
            }
        }
    }

    /// Adds a line with the current children.
    fn add_line(&mut self, label: AutNameId, state: AutNameId, bytes: Range<usize>) {
        self.names[state].is_target = true;
        let node = |&(name, token): &(AutNameId, &str)| {
            let start = (self.source.offset_of(token) - bytes.start) as u32;
            NamedNode { name, quoted: false, bytes: start..start + token.len() as u32 }
        };
        let nodes: SmallVec<[NamedNode; 4]> = self.children.iter().map(node).collect();
        let link =
            |node: usize| TopologyNode { parent: node.checked_sub(1).map(|before| (before, 1)), spine: 0 };
        let links: SmallVec<[TopologyNode; 4]> = (0..nodes.len()).map(link).collect();
        let structure = (!nodes.is_empty()).then(|| ChildStructure {
            topology: self.listing.add_topology(&links),
            second_head: None,
            form: LineForm::Brackets,
            first_node: self.listing.add_nodes(&nodes),
        });
        self.listing.add_line(AutLine {
            label,
            state,
            structure,
            weight: Weight::ONE,
            body_end: bytes.end,
            bytes,
        });
    }
}
