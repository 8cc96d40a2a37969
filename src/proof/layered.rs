//! Proofs about a contour of a variable glyph, all over its design space.
//!
//! Such a contour is a weighted sum of layers: its default, and the deltas of each region. Take one
//! matching of source and result, and use it at every place in the space. The gap between the two
//! travellers is then the same weighted sum of the gaps in the layers. Where both move at a steady
//! rate within one segment each, the gap is a cubic, and stays inside the hull of its control vectors.
//! [`Places::longest`] bounds each of those over the whole space.
//!
//! The matching only steers. It is checked to run through both contours in order, so the bound is
//! sound whoever proposed it.

use kurbo::{CubicBez, ParamCurve, Vec2};

use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::proof::frechet::ARITHMETIC;
use crate::proof::measured::Measured;
use crate::proof::space::Places;

/// Where both travellers are at one moment, each counted in segments from the start.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Moment {
    pub(crate) source: f64,
    pub(crate) result: f64,
}

/// A variable contour in the form in which a file stores it.
pub(crate) trait DrawnInLayers {
    /// What a reader draws for the default, and what it adds for each region. All have the same segments.
    fn layers(&self) -> Vec<Contour>;
}

impl<T> Measured<T> {
    /// The bound that `matching` proves for `outline` against the layers of its source.
    pub(crate) fn over_space(
        source: &[Contour],
        outline: T,
        matching: &[Moment],
        places: &Places,
    ) -> Self
    where
        T: DrawnInLayers,
    {
        let bound = bound(source, &outline.layers(), matching, places);
        Self { outline, bound }
    }
}

/// A bound on the Fréchet distance at any place in the space. It is infinite if `matching` is not one.
pub(crate) fn bound(
    source: &[Contour],
    result: &[Contour],
    matching: &[Moment],
    places: &Places,
) -> f64 {
    let (Some(source_end), Some(result_end)) = (length(source, places), length(result, places))
    else {
        return f64::INFINITY;
    };
    let end = Moment {
        source: source_end,
        result: result_end,
    };
    if matching.first() != Some(&Moment::default()) || matching.last() != Some(&end) {
        return f64::INFINITY;
    }
    let mut hull: [Vec<Vec2>; 4] = Default::default();
    let mut worst: f64 = 0.0;
    for pair in matching.windows(2) {
        let mut from = pair[0];
        let to = pair[1];
        let is_in_order = from.source <= to.source && from.result <= to.result;
        if !is_in_order || to.source > end.source || to.result > end.result {
            return f64::INFINITY;
        }
        while from != to {
            let next = first_vertex(from, to);
            for vectors in &mut hull {
                vectors.clear();
            }
            for (source, result) in source.iter().zip(result) {
                let a = part(source, from.source, next.source);
                let b = part(result, from.result, next.result);
                hull[0].push(a.p0 - b.p0);
                hull[1].push(a.p1 - b.p1);
                hull[2].push(a.p2 - b.p2);
                hull[3].push(a.p3 - b.p3);
            }
            for vectors in &hull {
                worst = worst.max(places.longest(vectors));
            }
            from = next;
        }
    }
    worst
        + ARITHMETIC
            * source
                .iter()
                .chain(result)
                .map(Contour::magnitude)
                .sum::<f64>()
}

/// The number of segments, if there is a layer for each weight and all have that many.
fn length(layers: &[Contour], places: &Places) -> Option<f64> {
    let count = layers.first()?.segments().len();
    let is_even = layers.iter().all(|layer| layer.segments().len() == count);
    (is_even && count > 0 && layers.len() == places.layer_count()).then_some(count as f64)
}

/// The first moment on the way to `to` at which either traveller leaves its segment, or else `to`.
fn first_vertex(from: Moment, to: Moment) -> Moment {
    let limit = Moment {
        source: to.source.min(from.source.floor() + 1.0),
        result: to.result.min(from.result.floor() + 1.0),
    };
    // A traveller that stands still never leaves its segment.
    let share = |from: f64, limit: f64, to: f64| {
        if limit == to {
            1.0
        } else {
            (limit - from) / (to - from)
        }
    };
    let source_share = share(from.source, limit.source, to.source);
    let result_share = share(from.result, limit.result, to.result);
    let mut next = limit;
    if source_share < result_share {
        next.result = limit
            .result
            .min(from.result + source_share * (to.result - from.result));
    } else if result_share < source_share {
        next.source = limit
            .source
            .min(from.source + result_share * (to.source - from.source));
    }
    next
}

/// The part of a contour between two places that are in one segment.
fn part(contour: &Contour, from: f64, to: f64) -> CubicBez {
    let index = (from as usize).min(contour.segments().len() - 1);
    let start = index as f64;
    cubic::raise(&contour.segments()[index]).subsegment(from - start..to - start)
}

#[cfg(test)]
mod tests {
    use kurbo::BezPath;

    use super::*;
    use crate::proof::space::{Region, Tent};

    fn layers(data: [&str; 2]) -> Vec<Contour> {
        data.iter()
            .flat_map(|data| Contour::from_path(&BezPath::from_svg(data).unwrap()))
            .collect()
    }

    fn bound_under(matching: &[(f64, f64)]) -> f64 {
        let places = Places::new(&[Region(vec![Tent {
            start: 0,
            peak: 1 << 14,
            end: 1 << 14,
        }])]);
        let source = layers(["M0 0L5 1L10 0", "M0 0L0 2L0 0"]);
        let result = layers(["M0 0L10 0", "M0 0L0 0"]);
        let matching: Vec<Moment> = matching
            .iter()
            .map(|&(source, result)| Moment { source, result })
            .collect();
        bound(&source, &result, &matching, &places)
    }

    #[test]
    fn the_layers_add_up_at_a_vertex_that_the_matching_passes_over() {
        assert!((bound_under(&[(0.0, 0.0), (2.0, 1.0)]) - 3.0).abs() < 1e-9);
    }

    #[test]
    fn a_matching_that_skips_or_goes_back_proves_nothing() {
        assert_eq!(bound_under(&[(0.0, 0.0), (0.1, 0.05)]), f64::INFINITY);
        assert_eq!(
            bound_under(&[(0.0, 0.0), (1.0, 0.5), (0.9, 0.5), (2.0, 1.0)]),
            f64::INFINITY
        );
        assert_eq!(
            bound_under(&[(0.0, 0.0), (f64::NAN, 0.5), (2.0, 1.0)]),
            f64::INFINITY
        );
    }
}
