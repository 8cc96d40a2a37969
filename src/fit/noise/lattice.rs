//! The step that some lengths are multiples of.

use crate::base::math;

/// One of some hundred steps that are tried is believed if chance would make it fit so well less than
/// once in two to this power.
pub(super) const BEYOND_LUCK: f64 = 14.0;

/// The largest step, down to `least`, that nearly all of some sorted lengths are multiples of.
///
/// They may have been scaled and rounded again, so each may be out by a fifth of the step.
pub(super) fn common_step(lengths: &[f64], least: f64) -> Option<f64> {
    /// The shortest length is at most so many steps.
    const MOST_STEPS: f64 = 400.0;
    let shortest = *lengths.first()?;
    let most_steps = (shortest / least).min(MOST_STEPS) as u32;
    (1..=most_steps).find_map(|steps| refined_step(lengths, shortest / f64::from(steps)))
}

/// Each length that fits makes the step more precise, in time for the longer ones.
fn refined_step(lengths: &[f64], guess: f64) -> Option<f64> {
    const SLACK: f64 = 0.2;
    const EXACT: f64 = 0.02;
    /// One length in so many may have been edited since.
    const ODD_ONE_IN: usize = 30;
    let mut step = guess;
    let (mut moment, mut weight, mut squares) = (0.0, 0.0, 0.0);
    let mut misses = 0;
    for &length in lengths {
        let steps = math::floor(length / step + 0.5);
        if (length - steps * step).abs() <= SLACK * step {
            moment += length * steps;
            weight += steps * steps;
            step = moment / weight;
            squares += (length / step - steps) * (length / step - steps);
        } else {
            misses += 1;
            if misses > lengths.len() / ODD_ONE_IN {
                return None;
            }
        }
    }
    // A length that has nothing to do with the step is a quarter of it out on average.
    let count = lengths.len() as f64;
    let scatter = (squares / count).sqrt().max(1e-3);
    let is_beyond_luck = (count - 1.0) * math::log2(0.25 / scatter) > BEYOND_LUCK;
    // Stairs have few different lengths, and the shortest is the step itself.
    let is_shortest = guess == lengths[0] && scatter < EXACT;
    (is_beyond_luck || is_shortest).then_some(step)
}

/// How much likelier some lengths are if a part of them are multiples of a step than if they are
/// so by chance, as a logarithm in base two. A length counts as a multiple within `slack`.
pub(super) fn support(lengths: &[f64], step: f64, slack: f64) -> f64 {
    let is_multiple =
        |&&length: &&f64| (length - math::floor(length / step + 0.5) * step).abs() <= slack;
    let hits = lengths.iter().filter(is_multiple).count() as f64;
    let count = lengths.len() as f64;
    let chance = 2.0 * slack / step;
    if hits <= chance * count {
        return 0.0;
    }
    let term = |seen: f64, expected: f64| seen * math::log2(seen.max(1.0) / (expected * count));
    term(hits, chance) + term(count - hits, 1.0 - chance)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_is_found_through_scaling_and_rounding() {
        let rounded = |steps: u32| (f64::from(steps) * 0.00937 * 1000.0).round() / 1000.0;
        let lengths = [3, 5, 11, 29, 64, 170, 433, 1201].map(rounded);
        let step = common_step(&lengths, 1e-3).unwrap();
        assert!((step - 0.00937).abs() < 1e-5, "{step}");
    }

    #[test]
    fn the_true_step_has_more_support_than_its_half_or_its_double() {
        let lengths = [3.0, 4.0, 7.0, 9.31, 12.0, 15.0, 20.0];
        let [half, own, double] = [0.5, 1.0, 2.0].map(|step| support(&lengths, step, 0.01));
        assert!(own > half && own > double);
    }
}
