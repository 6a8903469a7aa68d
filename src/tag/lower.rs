//! From expanded states to the rule form.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{
    derivation::{RuleActions, TagFrontEnd},
    expand::{Edge, State, expand},
    extent::Positions,
    factor::{Mode, factor},
    lexicon::{Lexicon, Word},
    select::{Instance, select},
    skeleton::{Action, Skeleton, Step},
};
use crate::{
    Result,
    limits::Budget,
    rules::{Lowered, Piece, Production, Rule, RuleSet, SymbolId},
    weight::Weight,
};

/// The part of a grammar that a sentence selects, with its features expanded.
pub(super) struct Expanded {
    pub lexicon: Arc<Lexicon>,
    pub skeleton: Skeleton,
    pub states: Vec<State>,
    pub instances: Vec<Instance>,
    positions: Positions,
}

impl Expanded {
    pub fn new(
        lexicon: &Arc<Lexicon>,
        tokens: Option<&[String]>,
        mode: Mode,
        budget: &Budget,
    ) -> Result<Self> {
        let positions = Positions::new(lexicon, tokens);
        let instances = select(lexicon, &positions)?;
        let skeleton = factor(lexicon, &instances, mode, budget)?;
        let states = expand(&skeleton, &positions, tokens.is_some(), budget)?;
        Ok(Self { lexicon: Arc::clone(lexicon), skeleton, states, instances, positions })
    }

    pub fn step(&self, edge: &Edge) -> &Step {
        &self.skeleton.steps[edge.step].1
    }

    /// The only step of a state that is a fixed word or nothing. Such a state needs no symbol.
    pub fn constant(&self, state: usize) -> Option<&Step> {
        match &self.states[state].edges[..] {
            [edge] if edge.children.is_empty() => Some(self.step(edge)),
            _ => None,
        }
    }

    pub fn lower(self) -> Lowered {
        let mut rules = RuleSet::default();
        rules.words.extend(self.positions.words().map(|word| self.lexicon.words[word].clone()));
        let symbols = self.states.iter().enumerate().map(|(index, state)| {
            let part = &self.skeleton.parts[state.part];
            self.constant(index).is_none().then(|| rules.add_symbol(&part.name, 1 + usize::from(part.open)))
        });
        let symbols: Vec<Option<SymbolId>> = symbols.collect();
        let mut actions = Vec::new();
        for (state, head) in self.states.iter().zip(&symbols) {
            let Some(head) = *head else { continue };
            for edge in &state.edges {
                let rule = self.rule(head, edge, &symbols, &mut rules);
                rules.add_rule(rule);
                let inputs = edge.children.iter().map(|&child| self.constant(child).map(|step| step.action));
                actions.push(RuleActions { own: self.step(edge).action, inputs: inputs.collect() });
            }
        }
        let Self { lexicon, skeleton, instances, .. } = self;
        Lowered {
            rules,
            front_end: Arc::new(TagFrontEnd { lexicon, instances, sites: skeleton.sites, actions }),
        }
    }

    fn rule(&self, head: SymbolId, edge: &Edge, symbols: &[Option<SymbolId>], rules: &mut RuleSet) -> Rule {
        let (_, step, place) = &self.skeleton.steps[edge.step];
        // The rule that completes a tree is the one that its author wrote.
        let production = matches!(step.action, Action::Finish(_)).then(|| {
            rules.add_production(Production {
                weight: Weight::ONE,
                group: head.index() as u32,
                place: place.clone(),
            })
        });
        let word = |word: Word| rules.word(&self.lexicon.words[word?]).map(Piece::Word);
        let inputs: SmallVec<[_; 2]> = edge.children.iter().map(|&child| symbols[child]).collect();
        let piece = |&(input, string): &(usize, usize)| match self.constant(edge.children[input]) {
            Some(constant) => word(constant.word()),
            None => Some(Piece::child(inputs[..input].iter().flatten().count(), string)),
        };
        let string = |pieces: &&[_]| pieces.iter().filter_map(piece).chain(word(step.word())).collect();
        Rule {
            head,
            children: inputs.iter().flatten().copied().collect(),
            strings: self.skeleton.strings(step).iter().map(string).collect(),
            production,
            place: place.clone(),
        }
    }
}
