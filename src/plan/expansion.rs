//! The paper's graph H, and what its spectrum says about treewidth.

use linfa_linalg::eigh::{EigSort, Eigh};
use ndarray::{Array1, Array2};

use crate::{Error, Result};

const DEGREE: f64 = 3.0;
/// Up to this many vertices, every set of them is tried.
const EXACT_VERTICES: usize = 24;
/// The dimension of the Krylov space that H is projected on.
const KRYLOV: usize = 64;
const MOST_RESTARTS: usize = 400;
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
    pub(crate) fn of(target: &[usize]) -> Result<Self> {
        let graph = Graph::new(target);
        let (lambda2, error) = graph.second_eigenvalue()?;
        let (least_gap, gap) = ((DEGREE - lambda2 - error).max(0.0), DEGREE - lambda2);
        let vertices = graph.neighbours.len();
        let exact = (vertices <= EXACT_VERTICES).then(|| graph.edge_expansion());
        Ok(Self {
            lambda2,
            at_least: exact.unwrap_or(least_gap / 2.0),
            at_most: exact.unwrap_or((2.0 * DEGREE * gap).sqrt()),
            treewidth_bound: ((vertices as f64 / (4.0 * DEGREE) * least_gap + TOLERANCE) as usize)
                .saturating_sub(1),
        })
    }
}

struct Graph {
    neighbours: Vec<[usize; 3]>,
}

impl Graph {
    fn new(target: &[usize]) -> Self {
        let rank = target.len();
        let mut neighbours = vec![[0; 3]; 2 * rank];
        let around = |at: usize| [(at + 1) % rank, (at + rank - 1) % rank];
        for (place, &child) in target.iter().enumerate() {
            let ([next, last], [after, before]) = (around(child), around(place));
            neighbours[child] = [next, last, rank + place];
            neighbours[rank + place] = [rank + after, rank + before, child];
        }
        Self { neighbours }
    }

    /// Walks a Gray code through the sets that lack the last vertex, which between them make every cut.
    fn edge_expansion(&self) -> f64 {
        let vertices = self.neighbours.len();
        let (mut set, mut cut) = (0_u32, 0);
        let mut least = (3, 1);
        for step in 1..1_u32 << (vertices - 1) {
            let vertex = step.trailing_zeros() as usize;
            set ^= 1 << vertex;
            for &other in self.neighbours[vertex].iter().filter(|&&other| other != vertex) {
                cut += if (set >> vertex ^ set >> other) & 1 == 1 { 1 } else { -1 };
            }
            let size = set.count_ones().min(vertices as u32 - set.count_ones()) as i32;
            if cut * least.1 < least.0 * size {
                least = (cut, size);
            }
        }
        f64::from(least.0) / f64::from(least.1)
    }

    /// The eigenvalue and a bound on its error, by restarted Lanczos iteration, so that H is never a dense matrix.
    fn second_eigenvalue(&self) -> Result<(f64, f64)> {
        let mut random = fastrand::Rng::with_seed(0);
        let mut vector: Array1<f64> = self.neighbours.iter().map(|_| random.f64()).collect();
        let mut estimate = (0.0, f64::INFINITY);
        for _ in 0..MOST_RESTARTS {
            let (basis, projection) = self.project(unit(centred(vector)));
            let failed = |why| Error::Unsupported(format!("the eigenvalues of H were not found: {why}"));
            let (values, vectors) = projection.eigh().map_err(failed)?.sort_eig_desc();
            vector = Array1::zeros(self.neighbours.len());
            basis.iter().zip(vectors.column(0)).for_each(|(axis, &along)| vector.scaled_add(along, axis));
            vector = unit(vector);
            estimate = (values[0], length(&(self.apply(&vector) - &vector * values[0])));
            if estimate.1 < TOLERANCE {
                break;
            }
        }
        Ok(estimate)
    }

    /// A basis of the Krylov space of `start`, and the tridiagonal matrix that H is in it.
    fn project(&self, start: Array1<f64>) -> (Vec<Array1<f64>>, Array2<f64>) {
        let most = KRYLOV.min(self.neighbours.len() - 1);
        let mut matrix = Array2::zeros((most, most));
        let mut basis = vec![start];
        for at in 0..most {
            let mut next = self.apply(&basis[at]);
            matrix[[at, at]] = next.dot(&basis[at]);
            (at.saturating_sub(1)..=at).for_each(|row| next.scaled_add(-matrix[[row, at]], &basis[row]));
            let next = centred(next);
            let size = length(&next);
            if at + 1 == most || size < TOLERANCE {
                break;
            }
            (matrix[[at, at + 1]], matrix[[at + 1, at]]) = (size, size);
            basis.push(next / size);
        }
        let used = Array2::from_shape_fn((basis.len(), basis.len()), |entry| matrix[entry]);
        (basis, used)
    }

    fn apply(&self, vector: &Array1<f64>) -> Array1<f64> {
        self.neighbours.iter().map(|&[a, b, c]| vector[a] + vector[b] + vector[c]).collect()
    }
}

/// Takes out the constant vector, which is the eigenvector of the largest eigenvalue.
fn centred(vector: Array1<f64>) -> Array1<f64> {
    let mean = vector.mean().unwrap_or(0.0);
    vector - mean
}

fn length(vector: &Array1<f64>) -> f64 {
    vector.dot(vector).sqrt()
}

fn unit(vector: Array1<f64>) -> Array1<f64> {
    let length = length(&vector);
    vector / length
}
