//! Symmetric positive definite systems whose rows start near the diagonal.
//!
//! A chain couples only neighbouring knots, so its normal equations are banded. A ring adds a few
//! full rows at the end. Cholesky's factor has no entries outside that profile, so the work is
//! linear in the number of knots either way.

/// The lower triangle of a symmetric matrix, each row stored from its first entry.
#[derive(Clone, Debug, Default)]
pub(crate) struct Skyline {
    first: Vec<usize>,
    /// Where column 0 of each row would be in `entries`.
    base: Vec<usize>,
    entries: Vec<f64>,
}

impl Skyline {
    /// Becomes a zero matrix in which row `i` starts at column `first[i]`.
    pub(crate) fn reset(&mut self, first: impl IntoIterator<Item = usize>) {
        self.first.clear();
        self.first.extend(first);
        self.base.clear();
        let mut length = 0;
        for (row, &first) in self.first.iter().enumerate() {
            self.base.push(length - first);
            length += row + 1 - first;
        }
        self.entries.clear();
        self.entries.resize(length, 0.0);
    }

    /// Adds to the entry at `row` and `column`, where `column <= row`.
    #[inline]
    pub(crate) fn add(&mut self, row: usize, column: usize, value: f64) {
        self.entries[self.base[row] + column] += value;
    }

    /// Replaces `vector` with the solution and the matrix with its factor, unless it is singular.
    ///
    /// Returns the product of the vector and the solution. For normal equations, that is how much the
    /// solution takes off the sum of squares.
    pub(crate) fn solve(&mut self, vector: &mut [f64]) -> Option<f64> {
        /// A pivot that has lost this much of its size is rounding noise.
        const SINGULAR: f64 = 1e-13;
        for row in 0..self.first.len() {
            let first = self.first[row];
            let base = self.base[row];
            let (above, rest) = self.entries.split_at_mut(base + first);
            let entries = &mut rest[..=row - first];
            for column in first..row {
                let from = first.max(self.first[column]);
                let other = self.base[column];
                let sum = dot(
                    &entries[from - first..column - first],
                    &above[other + from..other + column],
                );
                entries[column - first] = (entries[column - first] - sum) * above[other + column];
            }
            let (left, diagonal) = entries.split_at_mut(row - first);
            let pivot = diagonal[0] - dot(left, left);
            if pivot.is_nan() || pivot <= SINGULAR * diagonal[0] {
                return None;
            }
            // The diagonal holds reciprocals, which spares a division for each entry below it.
            diagonal[0] = pivot.sqrt().recip();
            vector[row] = (vector[row] - dot(left, &vector[first..row])) * diagonal[0];
        }
        // With the factor L, the vector now holds L⁻¹b, and bᵀ(LLᵀ)⁻¹b is its squared length.
        let gain = dot(vector, vector);
        for row in (0..self.first.len()).rev() {
            let first = self.first[row];
            let base = self.base[row];
            let value = vector[row] * self.entries[base + row];
            vector[row] = value;
            for (unknown, entry) in vector[first..row]
                .iter_mut()
                .zip(&self.entries[base + first..])
            {
                *unknown -= entry * value;
            }
        }
        gain.is_finite().then_some(gain)
    }
}

#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solves_a_cyclic_system() {
        let mut matrix = Skyline::default();
        matrix.reset([0, 0, 1, 2, 0]);
        for row in 0..5 {
            matrix.add(row, row, 4.0);
            matrix.add(row.max((row + 1) % 5), row.min((row + 1) % 5), 1.0);
        }
        let mut vector = [11.0, 12.0, 18.0, 24.0, 25.0];
        assert!((matrix.solve(&mut vector).unwrap() - 310.0).abs() < 1e-9);
        for (found, expected) in vector.iter().zip([1.0, 2.0, 3.0, 4.0, 5.0]) {
            assert!((found - expected).abs() < 1e-12);
        }
    }

    #[test]
    fn refuses_a_singular_system() {
        let mut matrix = Skyline::default();
        matrix.reset([0, 0]);
        for (row, column) in [(0, 0), (1, 0), (1, 1)] {
            matrix.add(row, column, 1.0);
        }
        assert_eq!(matrix.solve(&mut [1.0, 2.0]), None);
    }
}
