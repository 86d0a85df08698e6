//! Small symmetric matrices that are sums of squares, and their Cholesky factors.

use crate::numerics::solver::dot;

/// The lower triangle, row by row.
#[derive(Clone)]
pub struct Symmetric(Vec<Vec<f64>>);

/// The lower triangular L of a matrix L·Lᵀ, row by row.
pub struct Cholesky(Vec<Vec<f64>>);

/// A pivot this much smaller than its cell is rounding error, and the matrix is singular.
const SINGULAR: f64 = 1e-14;

impl Symmetric {
    pub fn from_fn(size: usize, cell: impl Fn(usize, usize) -> f64) -> Self {
        let rows = (0..size).map(|i| (0..=i).map(|j| cell(i, j)).collect());
        Self(rows.collect())
    }

    /// Adds `weight`·v·vᵀ.
    #[inline]
    pub fn add_square(&mut self, weight: f64, vector: &[f64]) {
        for (row, left) in self.0.iter_mut().zip(vector) {
            add_multiple(row, weight * left, vector);
        }
    }

    /// Raises each cell of the diagonal by this share of itself.
    pub fn with_ridge(mut self, share: f64) -> Self {
        for (i, row) in self.0.iter_mut().enumerate() {
            row[i] *= 1.0 + share;
        }
        self
    }

    pub fn cholesky(&self) -> Option<Cholesky> {
        let mut factor: Vec<Vec<f64>> = Vec::with_capacity(self.0.len());
        for (i, cells) in self.0.iter().enumerate() {
            let mut row = Vec::with_capacity(i + 1);
            for (j, above) in factor.iter().enumerate() {
                row.push((cells[j] - dot(&row, &above[..j])) / above[j]);
            }
            let pivot = cells[i] - dot(&row, &row);
            if !(pivot > SINGULAR * cells[i] && pivot.is_finite()) {
                return None;
            }
            row.push(pivot.sqrt());
            factor.push(row);
        }
        Some(Cholesky(factor))
    }
}

impl Cholesky {
    pub fn column(&self, j: usize) -> Vec<f64> {
        let cells = self.0.iter().map(|row| row.get(j).copied().unwrap_or(0.0));
        cells.collect()
    }

    /// The x of L·Lᵀ·x = `right`.
    pub fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut solution = Vec::with_capacity(right.len());
        for (i, (row, cell)) in self.0.iter().zip(right).enumerate() {
            solution.push((cell - dot(&solution, &row[..i])) / row[i]);
        }
        for (i, row) in self.0.iter().enumerate().rev() {
            solution[i] /= row[i];
            let found = solution[i];
            add_multiple(&mut solution[..i], -found, row);
        }
        solution
    }
}

#[inline]
pub fn add_multiple(sum: &mut [f64], amount: f64, vector: &[f64]) {
    for (cell, part) in sum.iter_mut().zip(vector) {
        *cell += amount * part;
    }
}
