//! Writes each premise as the blog would, and adds its mark only where that would fit too much.
//!
//! If `b` occurs once in local tree 3, all that fits `[b,i,~,~,j,3,*]` is that word, so no mark is printed. But
//! `[*,i,j,k,l,*,*]` fits nodes of every local tree, so it is written `[*,i,j,k,l,*,*]{Y}`, and the rules that
//! conclude a `Y` say so.
//!
//! Every conclusion with a premise's mark fits that premise. So the mark can be left out exactly if the conclusions
//! that fit the premise are no more than those that have the mark. It is enough to count both.

use std::sync::Arc;

use super::{
    instances::{MarkedPremise, MarkedRule, marked_rules},
    rule::{RuleList, TextPattern, TextRule, TreeField},
};
use crate::{
    Map, Numbered, Result,
    automaton::{definition::listing::LineId, lowering::deduction::Deduction, parses::marks::Mark},
    limits::{Budget, Pace},
    tables::Ordered,
};

/// Which of an item's positions are present.
type PositionMask = Vec<bool>;

/// The fields of a premise other than its marks. `None` is a wildcard, and `mask` indexes [`ConclusionIndex::masks`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PremiseFields<'d> {
    label: Option<&'d str>,
    line: Option<LineId>,
    flag: Option<bool>,
    mask: usize,
}

/// The conclusions that have one mark and one [`PositionMask`].
///
/// Up to three dimensions a mark has one mask. In more, an item that gains a mark without a step keeps its own mask.
struct MarkedGroup<'d> {
    mask: usize,
    /// Their label, if they all have the same one.
    label: Option<&'d str>,
    /// How many have the mark exactly once.
    count: usize,
    /// Their kinds, each once for each time that it has the mark.
    kinds: Arc<[String]>,
}

/// What the rules conclude.
struct ConclusionIndex<'d> {
    masks: Numbered<PositionMask>,
    groups: Map<Mark, Vec<MarkedGroup<'d>>>,
    /// How many conclusions fit each combination of fields.
    fitting: Map<PremiseFields<'d>, usize>,
}

impl Deduction {
    /// The rules of each local tree under a heading, and then those for the root.
    pub fn rule_list(&self, budget: &Budget) -> Result<RuleList> {
        let mut marked = marked_rules(self, budget)?;
        // The index is about as large as the rules.
        let _held = budget.hold(2 * marked.iter().map(MarkedRule::bytes).sum::<usize>())?;
        marked.order_by_key(|rule| (rule.line.is_none(), rule.line, name_order(rule.name)));
        let index = ConclusionIndex::new(self, &marked, budget)?;
        let writer = RuleWriter { deduction: self, printed: index.needed_marks(&marked), index };

        let mut list = RuleList { width: self.item_width(), rules: Vec::new(), headings: Vec::new() };
        let mut marked = marked.iter().peekable();
        let mut pace = Pace::new(budget);
        let mut bytes = 0;
        for line in self.automaton.local_trees().map(|tree| Some(tree.line)).chain([None]) {
            list.headings.push((list.rules.len(), self.heading(line)));
            while let Some(rule) = marked.next_if(|rule| rule.line == line) {
                for written in writer.written(rule) {
                    bytes += written.bytes();
                    list.rules.push(written);
                    pace.step(|| bytes)?;
                }
            }
        }
        Ok(list)
    }

    fn heading(&self, line: Option<LineId>) -> String {
        match line.and_then(|line| self.automaton.local_tree(line)) {
            Some(tree) => {
                let written = self.automaton.listing.place(tree.line);
                format!("local tree {}: {}", tree.id(), written.text().replace('\n', " "))
            }
            None => "the goal".to_owned(),
        }
    }
}

/// A1 before A2 before I1, and I9 before I10.
fn name_order(name: &str) -> (Option<char>, usize, &str) {
    (name.chars().next(), name.len(), name)
}

impl<'d> ConclusionIndex<'d> {
    fn new(deduction: &Deduction, rules: &[MarkedRule<'d>], budget: &Budget) -> Result<Self> {
        let mut index = Self { masks: Numbered::default(), groups: Map::default(), fitting: Map::default() };
        let mut kinds: Map<(Mark, usize), (Numbered<String>, Vec<String>)> = Map::default();
        let mut pace = Pace::new(budget);
        for rule in rules {
            pace.step(|| 0)?;
            let conclusion = &rule.conclusion;
            let mask = conclusion.positions.iter().map(Option::is_some).collect();
            let mask = index.masks.insert_full(mask).0;
            index.count_fields(rule, mask);
            let kind = deduction.kind_name(&conclusion.marks);
            for &mark in conclusion.marks.iter().collect::<Numbered<_>>() {
                let times = conclusion.marks.iter().filter(|&&other| other == mark).count();
                let group = index.group_mut(mark, mask, conclusion.label);
                group.label.take_if(|label| *label != conclusion.label);
                group.count += usize::from(times == 1);
                let (distinct, repeated) = kinds.entry((mark, mask)).or_default();
                if distinct.insert(kind.clone()) {
                    repeated.extend(std::iter::repeat_n(kind.clone(), times));
                }
            }
        }
        for ((mark, mask), (_, repeated)) in kinds {
            index.group_mut(mark, mask, "").kinds = repeated.into();
        }
        Ok(index)
    }

    /// The group of a mark and a mask. If it is new, it gets `label`.
    fn group_mut(&mut self, mark: Mark, mask: usize, label: &'d str) -> &mut MarkedGroup<'d> {
        let all = self.groups.entry(mark).or_default();
        let at = all.iter().position(|group| group.mask == mask).unwrap_or(all.len());
        if at == all.len() {
            all.push(MarkedGroup { mask, label: Some(label), count: 0, kinds: Arc::default() });
        }
        &mut all[at]
    }

    /// Counts a conclusion under each combination of fields that [`Self::fields`] could give and that it fits.
    fn count_fields(&mut self, rule: &MarkedRule<'d>, mask: usize) {
        let mut count = |fields| *self.fitting.entry(fields).or_default() += 1;
        count(PremiseFields { label: None, line: None, flag: None, mask });
        if rule.line.is_some() {
            for label in [None, Some(rule.conclusion.label)] {
                for flag in [None, Some(rule.conclusion.flag)] {
                    count(PremiseFields { label, line: rule.line, flag, mask });
                }
            }
        }
    }

    /// The value of a whole line may come from any local tree. Everything else is in the rule's own.
    fn fields(rule: &MarkedRule<'d>, premise: &MarkedPremise, group: &MarkedGroup<'d>) -> PremiseFields<'d> {
        let mask = group.mask;
        match premise.mark {
            Mark::Whole(_) => PremiseFields { label: None, line: None, flag: None, mask },
            _ => PremiseFields {
                label: group.label,
                line: rule.line,
                flag: premise.is_wrapped.then_some(true),
                mask,
            },
        }
    }

    fn needs_mark(&self, fields: PremiseFields<'d>, group: &MarkedGroup<'d>) -> bool {
        self.fitting[&fields] > group.count
    }

    /// The marks that some premise must ask for.
    fn needed_marks(&self, rules: &[MarkedRule<'d>]) -> Numbered<Mark> {
        let mut needed = Numbered::default();
        for rule in rules {
            for premise in &rule.premises {
                let mut groups = self.groups[&premise.mark].iter();
                if groups.any(|group| self.needs_mark(Self::fields(rule, premise, group), group)) {
                    needed.insert(premise.mark);
                }
            }
        }
        needed
    }
}

struct RuleWriter<'d> {
    deduction: &'d Deduction,
    index: ConclusionIndex<'d>,
    printed: Numbered<Mark>,
}

impl<'d> RuleWriter<'d> {
    /// One rule for each choice of its premises' masks.
    fn written(&self, rule: &MarkedRule<'d>) -> Vec<TextRule> {
        let premises = rule.premises.iter().map(|premise| &premise.positions);
        let mut used: Vec<usize> =
            premises.chain([&rule.conclusion.positions]).flatten().flatten().copied().collect();
        used.sort_unstable();
        used.dedup();
        let variable = |position: usize| used.partition_point(|&other| other < position);

        let printed = rule.conclusion.marks.iter().filter(|&mark| self.printed.contains(mark));
        let conclusion = TextPattern {
            label: Some(rule.conclusion.label.to_owned()),
            variables: rule.conclusion.positions.iter().map(|position| position.map(variable)).collect(),
            tree: Some(rule.line.map_or(TreeField::Root, |line| self.tree_field(line))),
            flag: Some(rule.conclusion.flag),
            marks: printed.map(|&mark| self.deduction.mark_name(mark)).collect(),
        };
        let mut written = vec![TextRule {
            name: rule.name.to_owned(),
            premises: Vec::new(),
            conclusion,
            kind: self.deduction.kind_name(&rule.conclusion.marks),
            premise_kinds: Vec::new(),
        }];
        for premise in &rule.premises {
            let variables: Vec<usize> = premise.positions.iter().flatten().map(|&at| variable(at)).collect();
            let mut longer = Vec::new();
            for shorter in &written {
                for group in &self.index.groups[&premise.mark] {
                    let mut next = shorter.clone();
                    next.premises.push(self.pattern(rule, premise, group, &variables));
                    next.premise_kinds.push(Arc::clone(&group.kinds));
                    longer.push(next);
                }
            }
            written = longer;
        }
        written
    }

    fn pattern(
        &self,
        rule: &MarkedRule<'d>,
        premise: &MarkedPremise,
        group: &MarkedGroup<'d>,
        variables: &[usize],
    ) -> TextPattern {
        let fields = ConclusionIndex::fields(rule, premise, group);
        let mask = &self.index.masks[group.mask];
        debug_assert_eq!(mask.iter().filter(|&&is_present| is_present).count(), variables.len());
        let mut variables = variables.iter().copied();
        let mark = self.index.needs_mark(fields, group).then(|| self.deduction.mark_name(premise.mark));
        TextPattern {
            label: fields.label.map(str::to_owned),
            variables: mask
                .iter()
                .map(|&is_present| if is_present { variables.next() } else { None })
                .collect(),
            tree: fields.line.map(|line| self.tree_field(line)),
            flag: fields.flag,
            marks: Vec::from_iter(mark),
        }
    }

    fn tree_field(&self, line: LineId) -> TreeField {
        TreeField::Id(self.deduction.automaton.local_tree_id(line))
    }
}
