//! The paper's graph H, and what its spectrum says about treewidth.
//!
//! Three children in the same order in both languages give two triangles, joined by three rungs:
//!
//! ```text
//! source    0 - 1 - 2 - back to 0
//!           |   |   |                      eigenvalues 3, 1, 0, 0, -2, -2
//! target    0 - 1 - 2 - back to 0
//! ```
//!
//! The *edge expansion* is the least ratio of edges cut to vertices cut off, for up to half the vertices: here 3
//! rungs for 3 vertices, so 1. The further the second eigenvalue is below 3, the costlier every cut, and so every
//! plan, must be.

use super::tridiagonal::Tridiagonal;

const DEGREE: f64 = 3.0;
/// Up to this many vertices, every set of them is tried: 2²³ steps, and twice as many for each further one.
const MAX_EXACT_VERTICES: usize = 24;
/// The dimension of the Krylov space that H is projected on. The basis takes this many vectors.
const KRYLOV_DIMENSION: usize = 64;
/// Ends the iteration if it converges slowly. The error that remains is subtracted from the lower bounds.
const MAX_RESTARTS: usize = 400;
/// A smaller residual ends the iteration.
const TOLERANCE: f64 = 1e-9;

/// How well the graph H of a permutation expands. H has a cycle for each language and a rung for each child.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expansion {
    /// The second largest eigenvalue of H. The largest is 3.
    pub lambda2: f64,
    /// The edge expansion of H is at least this: the exact value up to rank 12, and else Cheeger's bound.
    pub at_least: f64,
    /// The edge expansion of H is at most this: the exact value up to rank 12, and else that of Lemma 4.1.
    pub at_most: f64,
    /// The rule's treewidth is at least this, by Lemma 4.2.
    pub treewidth_bound: usize,
}

impl Expansion {
    /// `target` lists the children in target order, from 0.
    pub(crate) fn of(target: &[usize]) -> Self {
        let graph = LadderGraph::new(target);
        let (lambda2, error) = graph.second_eigenvalue();
        let gap = DEGREE - lambda2;
        let min_gap = (gap - error).max(0.0);
        let vertices = graph.neighbours.len();
        let exact = (vertices <= MAX_EXACT_VERTICES).then(|| graph.edge_expansion());
        Self {
            lambda2,
            at_least: exact.unwrap_or(min_gap / 2.0),
            at_most: exact.unwrap_or((2.0 * DEGREE * gap).sqrt()),
            treewidth_bound: ((vertices as f64 / (4.0 * DEGREE) * min_gap + TOLERANCE) as usize)
                .saturating_sub(1),
        }
    }
}

struct LadderGraph {
    neighbours: Vec<[usize; 3]>,
}

impl LadderGraph {
    fn new(target: &[usize]) -> Self {
        let rank = target.len();
        let mut neighbours = vec![[0; 3]; 2 * rank];
        let around = |at: usize| [(at + 1) % rank, (at + rank - 1) % rank];
        for (place, &child) in target.iter().enumerate() {
            let [next, last] = around(child);
            let [after, before] = around(place);
            neighbours[child] = [next, last, rank + place];
            neighbours[rank + place] = [rank + after, rank + before, child];
        }
        Self { neighbours }
    }

    /// Walks a Gray code through the sets that lack the last vertex, which between them make every cut.
    fn edge_expansion(&self) -> f64 {
        let vertices = self.neighbours.len();
        let mut set = 0_u32;
        let mut cut = 0;
        // The least ratio so far, as a fraction. One vertex alone is no worse than this.
        let mut best_cut = 3;
        let mut best_size = 1;
        for step in 1..1_u32 << (vertices - 1) {
            let vertex = step.trailing_zeros() as usize;
            set ^= 1 << vertex;
            let is_in_set = |vertex: usize| set >> vertex & 1 == 1;
            for &other in self.neighbours[vertex].iter().filter(|&&other| other != vertex) {
                cut += if is_in_set(vertex) == is_in_set(other) { -1 } else { 1 };
            }
            let size = set.count_ones().min(vertices as u32 - set.count_ones()) as i32;
            if cut * best_size < best_cut * size {
                best_cut = cut;
                best_size = size;
            }
        }
        f64::from(best_cut) / f64::from(best_size)
    }

    /// The eigenvalue and a bound on its error, by restarted Lanczos iteration, so that H is never a dense matrix.
    fn second_eigenvalue(&self) -> (f64, f64) {
        let mut random = fastrand::Rng::with_seed(0);
        let mut vector: Vec<f64> = self.neighbours.iter().map(|_| random.f64()).collect();
        let mut value = 0.0;
        let mut error = f64::INFINITY;
        for _ in 0..MAX_RESTARTS {
            let (basis, projection) = self.project(unit(centred(vector)));
            value = projection.largest_eigenvalue(DEGREE + 1.0);
            vector = vec![0.0; self.neighbours.len()];
            for (axis, along) in basis.iter().zip(projection.eigenvector(value)) {
                add_multiple(&mut vector, along, axis);
            }
            vector = unit(vector);
            let mut residual = self.apply(&vector);
            add_multiple(&mut residual, -value, &vector);
            error = length(&residual);
            if error < TOLERANCE {
                break;
            }
        }
        (value, error)
    }

    /// A basis of the Krylov space of `start`, and the matrix that H is in it.
    fn project(&self, start: Vec<f64>) -> (Vec<Vec<f64>>, Tridiagonal) {
        let max_dimension = KRYLOV_DIMENSION.min(self.neighbours.len() - 1);
        let mut matrix = Tridiagonal::default();
        let mut basis = vec![start];
        for at in 0..max_dimension {
            let mut next = self.apply(&basis[at]);
            matrix.diagonal.push(dot(&next, &basis[at]));
            // H is symmetric, so `next` is orthogonal to all but the last two axes already.
            add_multiple(&mut next, -matrix.diagonal[at], &basis[at]);
            if let Some(off_diagonal) = matrix.off_diagonal.last() {
                add_multiple(&mut next, -off_diagonal, &basis[at - 1]);
            }
            let next = centred(next);
            let size = length(&next);
            if at + 1 == max_dimension || size < TOLERANCE {
                break;
            }
            matrix.off_diagonal.push(size);
            basis.push(unit(next));
        }
        (basis, matrix)
    }

    fn apply(&self, vector: &[f64]) -> Vec<f64> {
        self.neighbours.iter().map(|&[a, b, c]| vector[a] + vector[b] + vector[c]).collect()
    }
}

/// Takes out the constant vector, which is the eigenvector of the largest eigenvalue.
fn centred(vector: Vec<f64>) -> Vec<f64> {
    let mean = vector.iter().sum::<f64>() / vector.len() as f64;
    vector.into_iter().map(|entry| entry - mean).collect()
}

fn add_multiple(sum: &mut [f64], factor: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += factor * entry);
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

fn length(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

fn unit(vector: Vec<f64>) -> Vec<f64> {
    let length = length(&vector);
    vector.into_iter().map(|entry| entry / length).collect()
}
