//! Applies each operation to every combination of shapes that can reach it, bottom-up.

use smallvec::SmallVec;

use super::{
    network::{Action, Network, Operation, Value},
    shape::{Recipe, Shape},
};
use crate::{
    Limit, Map, Numbered, Result,
    limits::{MAX_FANOUT, MAX_GROWTH},
};

/// Combinations tried for each one that the growth limit allows. Most fail on their statuses.
const TRIES_PER_RULE: usize = 8;

/// A network with shapes. Everything in it has a value, though perhaps none that the goal can use.
#[derive(Default)]
pub(super) struct Specialised {
    pub shapes: Numbered<Shape>,
    /// Each is a part with one shape.
    pub kinds: Numbered<(usize, usize)>,
    pub recipes: Vec<Recipe>,
    pub instances: Vec<Instance>,
}

/// An operation on operands of given kinds.
pub(super) struct Instance {
    pub operation: usize,
    pub recipe: usize,
    pub head: usize,
    /// The kinds of the operands that are parts.
    pub children: SmallVec<[usize; 2]>,
}

impl Specialised {
    pub fn new(network: &Network, dimension: usize) -> Result<Self> {
        let mut users = vec![Vec::new(); network.parts.len()];
        let mut search =
            Search { network, dimension, found: Self::default(), known: Map::default(), tries: 0 };
        for (index, operation) in network.operations.iter().enumerate() {
            parts(operation).enumerate().for_each(|(side, part)| users[part].push((index, side)));
            if parts(operation).next().is_none() {
                search.apply(index, &[])?;
            }
        }
        let mut settled = vec![Vec::new(); network.parts.len()];
        let mut kind = 0;
        while let Some(&(part, _)) = search.found.kinds.get_index(kind) {
            settled[part].push(kind);
            for &(index, side) in &users[part] {
                match parts(&network.operations[index]).nth(1 - side) {
                    None => search.apply(index, &[kind])?,
                    Some(other) if side == 0 => {
                        settled[other].iter().try_for_each(|&second| search.apply(index, &[kind, second]))?
                    }
                    Some(other) => {
                        let mut firsts = settled[other].iter().filter(|&&first| first != kind);
                        firsts.try_for_each(|&first| search.apply(index, &[first, kind]))?;
                    }
                }
            }
            kind += 1;
        }
        Ok(search.found)
    }

    pub fn shape(&self, kind: usize) -> &Shape {
        &self.shapes[self.kinds[kind].1]
    }

    /// The instances that take part in some whole string, in the order of their operations.
    pub fn useful(&self, goal: Option<usize>) -> Vec<&Instance> {
        let mut makers = vec![Vec::new(); self.kinds.len()];
        self.instances.iter().for_each(|instance| makers[instance.head].push(instance));
        let (mut useful, mut wanted) = (Vec::new(), Vec::from_iter(goal));
        while let Some(kind) = wanted.pop() {
            for instance in std::mem::take(&mut makers[kind]) {
                wanted.extend(&instance.children);
                useful.push(instance);
            }
        }
        useful.sort_by_key(|&instance| (instance.operation, &instance.children));
        useful
    }
}

fn parts(operation: &Operation) -> impl Iterator<Item = usize> {
    operation.operands.iter().filter_map(|operand| match operand.value {
        Value::Part(part) => Some(part),
        Value::Terminal { .. } => None,
    })
}

/// All that a recipe depends on, besides the operands' shapes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Method {
    Foot,
    Close(usize),
    Finish,
    Join { level: usize, only_open: bool },
}

#[derive(Clone, Copy)]
struct Product {
    recipe: usize,
    shape: usize,
}

struct Search<'n> {
    network: &'n Network,
    dimension: usize,
    found: Specialised,
    /// What each method makes of operands of these shapes, if anything.
    known: Map<(Method, [usize; 2]), Option<Product>>,
    tries: usize,
}

impl Search<'_> {
    fn apply(&mut self, index: usize, children: &[usize]) -> Result<()> {
        self.tries += 1;
        let allowed = MAX_GROWTH + self.network.operations.len();
        if self.found.instances.len().max(self.known.len()) > allowed || self.tries > allowed * TRIES_PER_RULE
        {
            return Err(Limit::Growth(MAX_GROWTH).into());
        }
        let operation = &self.network.operations[index];
        let (mut shapes, mut kinds) = ([0; 2], children.iter());
        for (shape, operand) in shapes.iter_mut().zip(&operation.operands) {
            *shape = match operand.value {
                Value::Part(_) => kinds.next().map_or(0, |&kind| self.found.kinds[kind].1),
                Value::Terminal { word, levels } => {
                    self.found.shapes.insert_full(Shape::leaf(levels, true, word.is_some())).0
                }
            };
        }
        let method = match operation.action {
            Action::Foot => Method::Foot,
            Action::Close(levels) => Method::Close(levels),
            Action::Finish => Method::Finish,
            Action::Join { join, only_open } => Method::Join { level: join.level, only_open },
        };
        if let Some(Product { recipe, shape }) = self.recipe(method, shapes)? {
            let head = self.found.kinds.insert_full((operation.target, shape)).0;
            self.found.instances.push(Instance { operation: index, recipe, head, children: children.into() });
        }
        Ok(())
    }

    fn recipe(&mut self, method: Method, shapes: [usize; 2]) -> Result<Option<Product>> {
        if let Some(&known) = self.known.get(&(method, shapes)) {
            return Ok(known);
        }
        let recipe = self.work_out(method, shapes);
        if recipe
            .as_ref()
            .is_some_and(|Recipe { shape, .. }| shape.slots.len().max(shape.status.size()) > MAX_FANOUT)
        {
            return Err(Limit::Fanout(MAX_FANOUT).into());
        }
        let product = recipe.map(|recipe| {
            let shape = self.found.shapes.insert_full(recipe.shape.clone()).0;
            self.found.recipes.push(recipe);
            Product { recipe: self.found.recipes.len() - 1, shape }
        });
        self.known.insert((method, shapes), product);
        Ok(product)
    }

    fn work_out(&self, method: Method, [first, second]: [usize; 2]) -> Option<Recipe> {
        let shapes = &self.found.shapes;
        match method {
            Method::Foot => Shape::leaf(self.dimension, false, false).close(self.dimension - 1),
            Method::Close(levels) => shapes[first].close(levels),
            Method::Finish => {
                shapes[first].close(1).map(|recipe| Recipe { shape: Shape::leaf(1, true, true), ..recipe })
            }
            Method::Join { only_open: true, .. } if shapes[second].status.closed => None,
            Method::Join { level, .. } => shapes[first].join(level, &shapes[second]),
        }
    }
}
