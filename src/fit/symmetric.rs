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

    /// Adds `weight`·v·vᵀ. Entries of v beyond the size of the matrix are ignored.
    #[inline]
    pub fn add_square(&mut self, weight: f64, vector: &[f64]) {
        for (row, left) in self.0.iter_mut().zip(vector) {
            for (cell, right) in row.iter_mut().zip(vector) {
                *cell += weight * left * right;
            }
        }
    }

    pub fn add(&mut self, other: &Self) {
        let cells = self.0.iter_mut().flatten().zip(other.0.iter().flatten());
        cells.for_each(|(cell, more)| *cell += more);
    }

    /// Raises the last cell, so that a last column which the others explain exactly still has a
    /// factor. No other cell of the factor depends on it.
    pub fn with_room_in_last(mut self) -> Self {
        if let Some(last) = self.0.last_mut().and_then(|row| row.last_mut()) {
            *last = 2.0 * *last + 1.0;
        }
        self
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
    pub fn row(&self, i: usize) -> &[f64] {
        &self.0[i]
    }

    pub fn diagonal(&self, i: usize) -> f64 {
        self.0[i][i]
    }

    pub fn column(&self, j: usize) -> Vec<f64> {
        let cells = self.0.iter().map(|row| row.get(j).copied().unwrap_or(0.0));
        cells.collect()
    }

    /// The x of L·Lᵀ·x = `right`.
    pub fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut half = Vec::with_capacity(right.len());
        for (i, (row, cell)) in self.0.iter().zip(right).enumerate() {
            half.push((cell - dot(&half, &row[..i])) / row[i]);
        }
        self.solve_transposed(&half)
    }

    /// The x of Lᵀ·x = `right`, with as many rows and columns of L as `right` has entries.
    pub fn solve_transposed(&self, right: &[f64]) -> Vec<f64> {
        let mut solution = right.to_vec();
        for i in (0..right.len()).rev() {
            solution[i] /= self.0[i][i];
            for j in 0..i {
                solution[j] -= self.0[i][j] * solution[i];
            }
        }
        solution
    }
}
