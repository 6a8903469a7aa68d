//! Grammars from rules.

use super::{NamedRule, RulePart, bad_production, lines_of, named_rule::spelt, weight_suffix};
use crate::{Format, Grammar, Result, text::nfc, weight::Weight};

impl Grammar {
    /// A context-free or multiple context-free grammar of rules with their weights. It starts from `start`, or else from
    /// the head of the first rule. Its productions are the rules, in order.
    ///
    /// Its format is [`Format::Nltk`] if that can spell it, and else [`Format::Mcfg`], whose trees are discbrackets.
    ///
    /// ```
    /// use treefold::{Grammar, NamedRule};
    ///
    /// let nest = NamedRule::new("S").word("a").nonterminal("S").word("b");
    /// let grammar = Grammar::from_rules(&[(nest, 0.5), (NamedRule::new("S").word("c"), 0.5)], None)?;
    /// assert_eq!(grammar.parser().parse("a c b")?.best()?.unwrap().tree().to_string(), "(S a (S c) b)");
    /// # Ok::<(), treefold::Error>(())
    /// ```
    pub fn from_rules(rules: &[(NamedRule, f64)], start: Option<&str>) -> Result<Self> {
        let rules = normalised(rules);
        let mut lines = lines_of(&rules, |rule, weight| {
            check_uses(rule)?;
            Ok(rule.as_clause() + &weight_suffix(weight))
        })?;
        // It comes last, so that line n of a message is rule n.
        lines.extend(start.map(|start| format!("%start {}", spelt(&start.replace(char::is_control, " ")))));
        let general = Self::of_lines(&lines, Format::Mcfg, None)?;
        if !rules.iter().all(|(rule, _)| rule.is_context_free()) {
            return Ok(general);
        }
        let converted = general.convert(Format::Nltk);
        let context_free = converted.and_then(|text| Self::from_grammar_text(&text, Format::Nltk));
        match context_free {
            // The caller did not choose NLTK's format, so its warnings about weights are left out.
            Ok(grammar) if grammar.first_misread(&rules).is_none() => {
                Ok(grammar.with_warnings(general.warnings()))
            }
            _ => Ok(general),
        }
    }

    /// As [`Self::from_rules`], for a synchronous grammar: each rule and each child has a source and a target string.
    pub fn from_synchronous_rules(rules: &[(NamedRule, f64)], start: Option<&str>) -> Result<Self> {
        let rules = normalised(rules);
        let lines = lines_of(&rules, |rule, weight| {
            check_uses(rule)?;
            check_sides(rule)?;
            let feature = if weight == Weight::ONE { String::new() } else { format!(" ||| prob={weight}") };
            Ok(rule.as_synchronous() + &feature)
        })?;
        let grammar = Self::of_lines(&lines, Format::Hiero, start.or(Some(&rules[0].0.head)))?;
        match grammar.first_misread(&rules) {
            Some(number) => {
                Err(bad_production(number, "Hiero's format cannot spell one of its names or words"))
            }
            None => Ok(grammar),
        }
    }

    /// The first of `rules` that did not become the production of its number.
    fn first_misread(&self, rules: &[(NamedRule, f64)]) -> Option<usize> {
        let mut read = self.productions().into_iter().map(|production| production.rule);
        rules.iter().position(|(rule, _)| {
            let found = read.next().flatten();
            found.map(in_order_of_use) != Some(in_order_of_use(rule.clone()))
        })
    }
}

/// The rules as a reader would find them: with composed accents, and without empty words.
fn normalised(rules: &[(NamedRule, f64)]) -> Vec<(NamedRule, f64)> {
    let mut rules = rules.to_vec();
    for (NamedRule { head, children, strings }, _) in &mut rules {
        for string in strings.iter_mut() {
            string.retain(|part| !matches!(part, RulePart::Word(word) if word.is_empty()));
        }
        let words = strings.iter_mut().flatten().filter_map(|part| match part {
            RulePart::Word(word) => Some(word),
            RulePart::Child { .. } => None,
        });
        for text in words.chain(children).chain([head]) {
            *text = nfc(text).into_owned();
        }
    }
    rules
}

/// The rule with its children in the order of their first strings, which is how Hiero's reader numbers them.
fn in_order_of_use(mut rule: NamedRule) -> NamedRule {
    let order: Vec<usize> = rule.uses().filter(|&(_, string)| string == 0).map(|(child, _)| child).collect();
    let mut new_places = vec![0; order.len()];
    for (place, &child) in order.iter().enumerate() {
        new_places[child] = place;
    }
    for part in rule.strings.iter_mut().flatten() {
        if let RulePart::Child { child, .. } = part {
            *child = new_places[*child];
        }
    }
    rule.children = order.iter().map(|&child| rule.children[child].clone()).collect();
    rule
}

/// Refuses a rule unless it uses each child's strings from 0 up, once each.
fn check_uses(rule: &NamedRule) -> Result<(), String> {
    if rule.strings.is_empty() {
        return Err("a rule has at least one string, which may be empty".into());
    }
    let mut used = vec![Vec::new(); rule.children.len()];
    for (child, string) in rule.uses() {
        let lacking = || format!("it uses child {child}, but has {} children", rule.children.len());
        used.get_mut(child).ok_or_else(lacking)?.push(string);
    }
    for (child, strings) in used.iter_mut().enumerate() {
        strings.sort_unstable();
        if strings.is_empty() || !strings.iter().copied().eq(0..strings.len()) {
            let name = &rule.children[child];
            return Err(format!(
                "it uses the strings {strings:?} of child {child}, `{name}`; expected each once, from 0"
            ));
        }
    }
    Ok(())
}

fn check_sides(rule: &NamedRule) -> Result<(), String> {
    let keeps_to_its_side = |(side, parts): (usize, &Vec<RulePart>)| {
        parts.iter().all(|part| !matches!(*part, RulePart::Child { string, .. } if string != side))
    };
    let has_both = rule.strings.len() == 2 && rule.uses().count() == 2 * rule.children.len();
    if has_both && rule.strings.iter().enumerate().all(keeps_to_its_side) {
        return Ok(());
    }
    Err("a synchronous rule has a source with string 0 of each child, and a target with string 1".into())
}
