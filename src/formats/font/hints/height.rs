//! A height in a font that may vary.

/// Heights are kept to this many steps of a font unit, so that equal ones can be found.
const STEPS: f64 = 64.0;

/// The default, and then the delta of each region of the font's store, up to the last that has one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::formats::font) struct Height(Vec<i32>);

impl Height {
    pub(in crate::formats::font) fn new(
        default: f64,
        deltas: impl IntoIterator<Item = f64>,
    ) -> Self {
        let layers = [default].into_iter().chain(deltas);
        let mut steps: Vec<i32> = layers.map(|units| (units * STEPS).round() as i32).collect();
        while steps.len() > 1 && steps.last() == Some(&0) {
            steps.pop();
        }
        Self(steps)
    }

    /// From the default, and then the height with each region's delta added.
    pub(super) fn of_masters(mut masters: impl Iterator<Item = f64>) -> Self {
        let default = masters.next().unwrap_or(0.0);
        Self::new(default, masters.map(|master| master - default))
    }

    /// The default for 0, and the delta of region i for i + 1.
    pub(super) fn layer(&self, layer: usize) -> f64 {
        f64::from(self.0.get(layer).copied().unwrap_or(0)) / STEPS
    }

    pub(super) fn default(&self) -> f64 {
        self.layer(0)
    }

    /// The height where the layers have these weights.
    pub(super) fn at(&self, weights: &[f64]) -> f64 {
        let terms = self.0.iter().zip(weights);
        terms
            .map(|(&steps, weight)| f64::from(steps) * weight)
            .sum::<f64>()
            / STEPS
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        let sum = |layer: usize| self.layer(layer) + other.layer(layer);
        Self::new(sum(0), (1..self.0.len().max(other.0.len())).map(sum))
    }

    /// It is one whole number of units all over the design space.
    pub(super) fn is_whole(&self) -> bool {
        self.0.len() == 1 && self.default().fract() == 0.0
    }

    /// Neither it nor a delta is further than this from zero, anywhere in the design space.
    pub(super) fn reach(&self) -> f64 {
        let deltas = || (1..self.0.len()).map(|layer| self.layer(layer));
        let rise: f64 = deltas().map(|delta| delta.max(0.0)).sum();
        let fall: f64 = deltas().map(|delta| delta.min(0.0)).sum();
        let extremes = [self.default() + rise, self.default() + fall];
        deltas().chain(extremes).map(f64::abs).fold(0.0, f64::max)
    }
}
