//! From layers to masters and back.
//!
//! A master is the outline at the default place or at a region's peak. Unlike a layer of deltas it is a
//! drawing, with tangents and lengths that mean something, so fitting is done on masters.

use kurbo::Vec2;

use crate::geometry::skyline::Skyline;
use crate::proof::space::{Places, blend};

/// The work of a fit grows with the square of the count. Past this, the subdivision rule has to do.
const MOST_MASTERS: usize = 64;

pub(super) struct Masters {
    /// For each master, the weight of each layer in it.
    weights: Vec<Vec<f64>>,
    /// For each layer, the weight of each master in it.
    inverse: Vec<Vec<f64>>,
}

impl Masters {
    /// `None` if there are too many, or if they do not determine the layers, as when two share a peak.
    pub(super) fn new(places: &Places) -> Option<Self> {
        let count = places.layer_count();
        if count > MOST_MASTERS {
            return None;
        }
        let mut weights = vec![vec![0.0; count]];
        weights[0][0] = 1.0;
        weights.extend_from_slice(places.peaks());
        // Column m of W⁻¹ solves WᵀW x = Wᵀeₘ, whose right side is row m of W.
        let mut products = Skyline::default();
        products.reset(vec![0; count]);
        for master in &weights {
            for row in 0..count {
                for column in 0..=row {
                    products.add(row, column, master[row] * master[column]);
                }
            }
        }
        let mut inverse = vec![Vec::new(); count];
        for master in &weights {
            let mut column = master.clone();
            products.clone().solve(&mut column)?;
            for (row, entry) in inverse.iter_mut().zip(column) {
                row.push(entry);
            }
        }
        Some(Self { weights, inverse })
    }

    pub(super) fn count(&self) -> usize {
        self.weights.len()
    }

    /// Where a point is in one master.
    pub(super) fn at(&self, master: usize, layers: &[Vec2]) -> Vec2 {
        blend(&self.weights[master], layers)
    }

    /// The layers of a point that is at these places in the masters.
    pub(super) fn layers(&self, places: &[Vec2]) -> Vec<Vec2> {
        self.inverse
            .iter()
            .map(|weights| blend(weights, places))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::space::{Region, Tent};

    fn masters(tents: [[i16; 3]; 2]) -> Option<Masters> {
        let regions = tents.map(|[start, peak, end]| Region(vec![Tent { start, peak, end }]));
        Masters::new(&Places::new(&regions))
    }

    #[test]
    fn an_intermediate_master_leaves_what_the_wider_region_does_not_explain() {
        let masters = masters([[0, 100, 100], [0, 50, 100]]).unwrap();
        let layers = masters.layers(&[10.0, 30.0, 23.0].map(|x| Vec2::new(x, 0.0)));
        for (layer, expected) in layers.iter().zip([10.0, 20.0, 3.0]) {
            assert!((layer.x - expected).abs() < 1e-9);
        }
    }

    #[test]
    fn a_shared_peak_has_no_inverse() {
        assert!(masters([[0, 100, 100], [50, 100, 100]]).is_none());
    }
}
