//! Elliptical arcs as cubics, to a known accuracy.

use std::f64::consts::FRAC_PI_2;

use kurbo::{Affine, Arc, Point, SvgArc, Vec2};

use crate::geometry::contour::Contour;

/// More pieces than this would be finer than an f64 can hold.
const MOST_PIECES: f64 = 512.0;

/// Appends cubics that are within `accuracy` of `arc` in Fréchet distance.
///
/// On a unit circle, the cubic with handles of 4/3 tan(θ/4) strays outwards by at most
/// 2/27 sin⁶(θ/4) / cos²(θ/4), which is under θ⁶/50000 up to a quarter turn. It never turns back, so
/// matching points by angle is monotone. An ellipse stretches the error by its larger radius at most.
pub(crate) fn append(contour: &mut Contour, arc: &SvgArc, accuracy: f64) {
    let Some(Arc {
        center,
        radii,
        start_angle,
        sweep_angle,
        x_rotation,
    }) = Arc::from_svg_arc(arc)
    else {
        return contour.line_to(arc.to);
    };
    let widest = (5e4 * accuracy / radii.x.max(radii.y))
        .powf(1.0 / 6.0)
        .min(FRAC_PI_2 + 1e-9);
    let pieces = (sweep_angle.abs() / widest).ceil().clamp(1.0, MOST_PIECES);
    if pieces.is_nan() {
        return contour.line_to(arc.to);
    }
    let step = sweep_angle / pieces;
    let handle = 4.0 / 3.0 * (step / 4.0).tan();
    let place = Affine::rotate(x_rotation)
        .pre_scale_non_uniform(radii.x, radii.y)
        .then_translate(center.to_vec2());
    let on_ellipse = |unit: Vec2| -> Point { place * unit.to_point() };
    for piece in 1..=pieces as usize {
        let [from, to] =
            [piece - 1, piece].map(|i| Vec2::from_angle(start_angle + step * i as f64));
        let end = if piece == pieces as usize {
            arc.to
        } else {
            on_ellipse(to)
        };
        contour.curve_to(
            on_ellipse(from + from.turn_90() * handle),
            on_ellipse(to - to.turn_90() * handle),
            end,
        );
    }
}

#[cfg(test)]
mod tests {
    use kurbo::ParamCurve;

    use super::*;

    #[test]
    fn cubics_stay_within_the_accuracy_of_the_circle() {
        for accuracy in [1.0, 0.03, 1e-3, 1e-7] {
            let (from, to) = (Point::new(100.0, 0.0), Point::new(0.0, -100.0));
            let arc = SvgArc {
                from,
                to,
                radii: Vec2::new(100.0, 100.0),
                x_rotation: 0.0,
                large_arc: true,
                sweep: true,
            };
            let mut contour = Contour::at(from);
            append(&mut contour, &arc, accuracy);
            assert_eq!(contour.end(), to);
            for (segment, i) in contour
                .segments()
                .iter()
                .flat_map(|s| (0..=50).map(move |i| (s, i)))
            {
                assert!(
                    (segment.eval(f64::from(i) / 50.0).to_vec2().hypot() - 100.0).abs() <= accuracy
                );
            }
        }
    }
}
