//! How rules are parsed, and what that costs.

use std::{
    cmp::Reverse,
    sync::{Arc, OnceLock},
};

use crate::{
    Diagnostic, Expansion, Grammar, Limits, Location, Map, Permutation, Result,
    limits::Budget,
    plan::{Parts, Planner, RandomField, Strategy},
    rules::{Lowered, Piece, Rule, RuleSet},
    tables::Ordered,
    text::Place,
};

/// The highest exponent that gives no warning. It is twice that of a TAG.
const MAX_QUIET_EXPONENT: usize = 12;

/// The order in which one rule's children are joined. Parsing n words with it costs n^[`exponent`](Self::exponent).
///
/// ```
/// use treefold::Permutation;
///
/// // A synchronous rule that swaps its two children.
/// let plan = Permutation::new([2, 1])?.plan();
/// assert_eq!(plan.exponent(), 6);
/// assert!(plan.is_optimal());
/// # Ok::<(), treefold::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    shape: Arc<PlannedShape>,
    place: Option<Place>,
}

/// What rules that differ only in their names and words have in common.
#[derive(Debug)]
struct PlannedShape {
    field: RandomField,
    strategy: Arc<Strategy>,
    left_to_right: usize,
    permutation: Option<Permutation>,
    expansion: OnceLock<Option<Expansion>>,
}

/// One join of a [`Plan`]: a cluster of its junction tree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Join {
    /// Parts 1 to `rank` are the children, and each join makes the next part.
    pub parts: [usize; 2],
    /// The boundaries that vary: `x0`, `x1`, ..., and in the second of two strings `y0`, `y1`, ...
    pub cluster: Vec<String>,
}

impl Permutation {
    /// The plan of a synchronous rule that reorders its children so.
    pub fn plan(&self) -> Plan {
        self.plan_within(&Limits::default()).expect("there is no limit")
    }

    /// The same, unless the search outlasts `limits` or is interrupted.
    pub fn plan_within(&self, limits: &Limits) -> Result<Plan> {
        let rank = self.children().len();
        let strings = self.strings();
        let strategy = Planner::default().plan_within(rank, &strings, &Budget::start(limits))?;
        let shape = PlannedShape::new(RandomField::of_rule(rank, &strings), strategy, Some(self.clone()));
        Ok(Plan { shape, place: None })
    }
}

impl Grammar {
    /// A plan for each rule, in order. A tree of an automaton or a TAG has the plan of its costliest step.
    pub fn plan(&self) -> Result<Vec<Plan>> {
        let rules = &self.lowered()?.rules;
        // The planner gives one strategy for each shape, so its address names the shape.
        let mut shapes = Map::default();
        let plan = |(rule, strategy): (&Rule, Arc<Strategy>)| {
            let shape = shapes.entry(Arc::as_ptr(&strategy)).or_insert_with(|| {
                let field = RandomField::of_rule(rule.children.len(), &rule.strings);
                PlannedShape::new(field, strategy, permutation(rules, rule))
            });
            Plan { shape: Arc::clone(shape), place: Some(rule.place.clone()) }
        };
        Ok(self.strategies(&rules.rules)?.into_iter().map(plan).collect())
    }

    /// A warning for each rule whose exponent is above 12. It plans only the rules that are long enough for that, and
    /// gives no warning if that goes beyond [`Options::limits`](crate::Options::limits).
    pub fn cost_warnings(&self) -> Vec<Diagnostic> {
        // A lexicalised grammar is a TAG, which stays within n^6.
        let Some(Lowered { rules, .. }) = self.unlexicalised() else {
            return Vec::new();
        };
        let variables = |rule: &Rule| rule.strings.iter().map(|string| string.len() + 1).sum::<usize>();
        let planned = self.strategies(rules.rules.iter().filter(|rule| variables(rule) > MAX_QUIET_EXPONENT));
        let costly = planned.iter().flatten().filter(|(_, strategy)| strategy.exponent > MAX_QUIET_EXPONENT);
        costly.map(|(rule, strategy)| cost_warning(rules, rule, strategy)).collect()
    }

    /// Of the rules that one tree was lowered to, keeps the costliest.
    fn strategies<'r>(
        &self,
        rules: impl IntoIterator<Item = &'r Rule>,
    ) -> Result<Vec<(&'r Rule, Arc<Strategy>)>> {
        let mut planner = Planner::default();
        let budget = self.budget();
        let plan =
            |rule: &'r Rule| Ok((rule, planner.plan_within(rule.children.len(), &rule.strings, &budget)?));
        let mut planned = rules.into_iter().map(plan).collect::<Result<Vec<_>>>()?;
        if self.format().is_automaton() || self.format().is_tag() {
            let line = |rule: &'r Rule| (rule.place.source.name(), rule.place.bytes.start());
            planned.order_by_key(|(rule, strategy)| {
                (line(rule), Reverse((strategy.exponent, rule.children.len())))
            });
            planned.dedup_by_key(|(rule, _)| line(rule));
        }
        Ok(planned)
    }
}

fn cost_warning(rules: &RuleSet, rule: &Rule, strategy: &Strategy) -> Diagnostic {
    let name = &rules[rule.head].name;
    let exponent = strategy.exponent;
    let best = if strategy.lower_bound == exponent { "its best strategy" } else { "the best strategy found" };
    let message = format!("this rule for {name} has exponent {exponent}: {best} can take n^{exponent} steps");
    Diagnostic::warning(rule.place.clone(), message)
}

fn permutation(rules: &RuleSet, rule: &Rule) -> Option<Permutation> {
    let children = |side: usize| {
        rule.strings[side].iter().filter_map(|piece| match *piece {
            Piece::Child { child, .. } => Some(child),
            Piece::Word(_) => None,
        })
    };
    let numbers: Map<u16, usize> = rules.synchronous.then(|| children(0).zip(1..).collect())?;
    Permutation::new(children(1).map(|child| numbers[&child])).ok()
}

impl PlannedShape {
    fn new(field: RandomField, strategy: Arc<Strategy>, permutation: Option<Permutation>) -> Arc<Self> {
        let left_to_right = Parts::left_to_right(&field).exponent();
        Arc::new(Self { field, strategy, left_to_right, permutation, expansion: OnceLock::new() })
    }
}

impl Plan {
    /// How many children the rule has.
    pub fn rank(&self) -> usize {
        self.shape.field.rank()
    }

    /// The variables of its largest step.
    pub fn exponent(&self) -> usize {
        self.shape.strategy.exponent
    }

    /// The width of its junction tree: one less than the exponent.
    pub fn treewidth(&self) -> usize {
        self.exponent().saturating_sub(1)
    }

    /// No strategy has an exponent below this, by the search or else by Lemma 4.2.
    pub fn lower_bound(&self) -> usize {
        let searched = self.shape.strategy.lower_bound;
        let spectral = (searched < self.exponent()).then(|| self.expansion()).flatten();
        spectral.map_or(searched, |expansion| searched.max(expansion.treewidth_bound + 1))
    }

    /// Whether it is proved that no strategy has a smaller exponent.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound() == self.exponent()
    }

    /// The exponent of taking the children in the order they appear.
    pub fn left_to_right(&self) -> usize {
        self.shape.left_to_right
    }

    /// The joins, each after those it needs. A rule with fewer than two children has none.
    pub fn joins(&self) -> Vec<Join> {
        let PlannedShape { field, strategy, .. } = &*self.shape;
        let clusters = strategy.clusters(field).zip(&strategy.joins);
        let join = |(cluster, pair): (Vec<_>, &[usize; 2])| Join {
            parts: pair.map(|part| part + 1),
            cluster: cluster.into_iter().map(|variable| field.name(variable)).collect(),
        };
        clusters.map(join).collect()
    }

    /// The joins as nested pairs of children, such as `[[1,2],[3,4]]`. It is JSON; with no children, `[]`.
    pub fn strategy(&self) -> String {
        // A long rule's pairs nest thousands deep, which a serializer would follow by recursion.
        enum Next {
            Part(usize),
            Mark(char),
        }
        let rank = self.rank();
        let joins = &self.shape.strategy.joins;
        let Some(root) = (rank + joins.len()).checked_sub(1) else { return "[]".into() };
        let mut text = String::new();
        let mut stack = vec![Next::Part(root)];
        while let Some(next) = stack.pop() {
            match next {
                Next::Mark(mark) => text.push(mark),
                Next::Part(child) if child < rank => text += &(child + 1).to_string(),
                Next::Part(part) => {
                    let [left, right] = joins[part - rank].map(Next::Part);
                    stack.extend([Next::Mark(']'), right, Next::Mark(','), left, Next::Mark('[')]);
                }
            }
        }
        text
    }

    /// How a synchronous rule reorders its children, if it has any.
    pub fn permutation(&self) -> Option<&Permutation> {
        self.shape.permutation.as_ref()
    }

    /// The paper's measures of that permutation.
    pub fn expansion(&self) -> Option<Expansion> {
        *self.shape.expansion.get_or_init(|| self.permutation()?.expansion().ok())
    }

    pub(in crate::api) fn junction_tree(&self) -> (&RandomField, &Strategy) {
        (&self.shape.field, &self.shape.strategy)
    }

    /// Where the rule is written, if it is a grammar's.
    pub fn location(&self) -> Option<Location> {
        self.place.as_ref().map(Place::location)
    }

    /// The text that the rule came from, if it is a grammar's.
    pub fn rule(&self) -> Option<&str> {
        self.place.as_ref().map(Place::text)
    }
}
