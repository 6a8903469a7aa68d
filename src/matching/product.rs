//! Marks the rules with states, from the start symbol down, and keeps those that some derivation uses.

use smallvec::SmallVec;

use super::reach::Reachability;
use crate::{
    Limit, Map, Result,
    algebra::for_each_tuple,
    limits::{Budget, MAX_TRANSITIONS},
    rules::{Piece, Rule, RuleId, RuleSet, SymbolId},
    tables::{Groups, NumberedLists, productive, reachable},
};

/// A grammar's rules over marked symbols. The start is marked symbol 0.
pub(super) struct ProductRules {
    /// Each is a symbol's number, and then the first and the last state of each of its strings. If a match can end in
    /// several states, the start has no states, and has the rules for all of them.
    symbols: NumberedLists,
    /// By rising head.
    pub rules: Vec<ProductRule>,
}

pub(super) struct ProductRule {
    pub rule: RuleId,
    pub head: usize,
    pub children: SmallVec<[usize; 2]>,
}

impl ProductRules {
    pub fn new(rules: &RuleSet, reach: &Reachability, budget: &Budget) -> Result<Self> {
        let by_head =
            rules.rules.iter().enumerate().map(|(number, rule)| (rule.head.index(), RuleId::new(number)));
        let mut marker = Marker {
            rules,
            rules_of: &Groups::new(rules.symbols.len(), by_head),
            reach,
            budget,
            marked: Self { symbols: NumberedLists::default(), rules: Vec::new() },
            bytes: reach.bytes,
        };
        marker.mark_all()?;
        let mut marked = marker.marked;
        marked.drop_unproductive();
        marked.merge_lexical();
        marked.drop_unreachable();
        Ok(marked)
    }

    /// Some may have no rules, and then no rule uses them.
    pub fn symbol_count(&self) -> usize {
        self.symbols.len()
    }

    /// The grammar's symbol, and the states that mark it.
    pub fn symbol(&self, marked: usize) -> (SymbolId, &[u32]) {
        let list = self.symbols.get(marked);
        (SymbolId::new(list[0] as usize), &list[1..])
    }

    fn drop_unproductive(&mut self) {
        let is_productive = productive(
            self.symbol_count(),
            &self.rules,
            |rule| rule.head,
            |rule| rule.children.iter().copied(),
        );
        self.rules.retain(|rule| rule.children.iter().all(|&child| is_productive[child]));
    }

    /// Makes one symbol of those that have the same rules of words alone, so that a tag's words are not listed again for
    /// each place where the pattern lets it stand.
    fn merge_lexical(&mut self) {
        let mut merged: Vec<usize> = (0..self.symbol_count()).collect();
        let mut first_with: Map<Vec<RuleId>, usize> = Map::default();
        for rules in self.rules.chunk_by(|a, b| a.head == b.head) {
            if rules.iter().all(|rule| rule.children.is_empty()) {
                let head = rules[0].head;
                merged[head] =
                    *first_with.entry(rules.iter().map(|rule| rule.rule).collect()).or_insert(head);
            }
        }
        for child in self.rules.iter_mut().flat_map(|rule| &mut rule.children) {
            *child = merged[*child];
        }
    }

    fn drop_unreachable(&mut self) {
        let links =
            self.rules.iter().flat_map(|rule| rule.children.iter().map(move |&child| (rule.head, child)));
        let is_reached = reachable(self.symbol_count(), [0], links);
        self.rules.retain(|rule| is_reached[rule.head]);
    }
}

struct Marker<'a> {
    rules: &'a RuleSet,
    rules_of: &'a Groups<RuleId>,
    reach: &'a Reachability<'a>,
    budget: &'a Budget,
    marked: ProductRules,
    /// Those of `reach` and of the marked rules.
    bytes: usize,
}

/// The state before each piece of a string, and after the last.
type Path = SmallVec<[u32; 6]>;

impl Marker<'_> {
    fn mark_all(&mut self) -> Result<()> {
        let start = self.rules.start;
        let is_final = |&state: &usize| self.reach.dfa.states[state].final_weight.is_some();
        let finals: Vec<u32> =
            self.reach.ends(start, 0, 0).iter().filter(is_final).map(|state| state as u32).collect();
        match finals[..] {
            [only] => self.marked.symbols.insert(&[start.index() as u32, 0, only]),
            _ => self.marked.symbols.insert(&[start.index() as u32]),
        };
        for last in finals {
            self.mark_rules(0, start, &[0, last])?;
        }
        let mut head = 1;
        while head < self.marked.symbol_count() {
            let (symbol, states) = self.marked.symbol(head);
            self.mark_rules(head, symbol, &Path::from_slice(states))?;
            head += 1;
        }
        Ok(())
    }

    /// Adds each way to mark each rule of `symbol`, whose strings lie between `states`.
    fn mark_rules(&mut self, head: usize, symbol: SymbolId, states: &[u32]) -> Result<()> {
        for &id in self.rules_of.of(symbol.index()) {
            self.check(0)?;
            let rule = &self.rules[id];
            let mut paths = Vec::new();
            for (pieces, ends) in rule.strings.iter().zip(states.chunks(2)) {
                paths.push(self.paths(rule, pieces, ends[0], ends[1])?);
            }
            let choices: Vec<Vec<&Path>> = paths.iter().map(Vec::from_iter).collect();
            for_each_tuple(&choices, |chosen| {
                let children = self.children(rule, chosen);
                self.bytes += 2 * size_of::<ProductRule>() + size_of_val(&children[..]);
                self.marked.rules.push(ProductRule { rule: id, head, children });
                self.check(0)
            })?;
        }
        Ok(())
    }

    fn check(&self, more_bytes: usize) -> Result<()> {
        if self.marked.rules.len() > self.rules.rules.len() + MAX_TRANSITIONS {
            return Err(Limit::Transitions(MAX_TRANSITIONS).into());
        }
        self.budget.check(self.bytes + self.marked.symbols.bytes() + more_bytes)
    }

    /// Every way through `pieces`. A forward pass finds where each can begin, so the way back has no dead end.
    fn paths(&self, rule: &Rule, pieces: &[Piece], from: u32, to: u32) -> Result<Vec<Path>> {
        let mut reached = vec![self.reach.only(from as usize)];
        for (place, &piece) in pieces.iter().enumerate() {
            reached.push(self.reach.after(rule, piece, &reached[place]));
        }
        if !reached[pieces.len()].contains(to as usize) {
            return Ok(Vec::new());
        }
        let mut paths = vec![Path::from_elem(to, pieces.len() + 1)];
        for (place, &piece) in pieces.iter().enumerate().rev() {
            for number in 0..paths.len() {
                let after = paths[number][place + 1] as usize;
                let befores =
                    reached[place].iter().filter(|&before| self.reach.leads(rule, piece, before, after));
                for (branch, before) in befores.enumerate() {
                    if branch > 0 {
                        paths.push(paths[number].clone());
                    }
                    paths[number][place] = before as u32;
                }
                if paths.len() > MAX_TRANSITIONS {
                    return Err(Limit::Transitions(MAX_TRANSITIONS).into());
                }
            }
            self.check(paths.len() * (size_of::<Path>() + size_of_val(&paths[0][..])))?;
        }
        Ok(paths)
    }

    /// The rule's marked children, given a path for each of its strings.
    fn children(&mut self, rule: &Rule, paths: &[&Path]) -> SmallVec<[usize; 2]> {
        // The states are written over below, since each string of a child is used once.
        let unmarked =
            |&child: &SymbolId| Path::from_elem(child.index() as u32, 1 + 2 * self.rules[child].fanout);
        let mut children: SmallVec<[Path; 4]> = rule.children.iter().map(unmarked).collect();
        for (pieces, path) in rule.strings.iter().zip(paths) {
            for (&piece, ends) in pieces.iter().zip(path.windows(2)) {
                if let Piece::Child { child, string } = piece {
                    children[usize::from(child)][1 + 2 * usize::from(string)..][..2].copy_from_slice(ends);
                }
            }
        }
        children.iter().map(|child| self.marked.symbols.insert(child)).collect()
    }
}
