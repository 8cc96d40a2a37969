//! Fills and strokes as SWF's styles.

use kurbo::{Affine, Cap, Join};
use swf::{
    FillStyle, Fixed8, Fixed16, GradientRecord, GradientSpread, LineCapStyle, LineJoinStyle,
    LineStyle, Matrix, Twips,
};

use crate::formats::flat::{Colour, Paint, Spread, Stroke};

/// Gradients are defined on a square that reaches this many twips from its centre.
const GRADIENT_REACH: f64 = 16384.0;
const MOST_STOPS: usize = 15;

fn colour([r, g, b, a]: Colour) -> swf::Color {
    swf::Color { r, g, b, a }
}

pub(super) fn fill_style(paint: &Paint, to_twips: Affine, warnings: &mut Vec<String>) -> FillStyle {
    let source = match paint {
        Paint::Solid(solid) => return FillStyle::Color(colour(*solid)),
        Paint::Gradient(gradient) => gradient,
    };
    // SWF keeps a focus on the x axis, so the unit circle is turned to bring it there.
    let from_square = match source.focus {
        Some(focus) => Affine::rotate(focus.to_vec2().atan2()).pre_scale(GRADIENT_REACH.recip()),
        None => Affine::translate((0.5, 0.0)).pre_scale(0.5 / GRADIENT_REACH),
    };
    let [a, b, c, d, tx, ty] = (to_twips * source.map * from_square).as_coeffs();
    let [a, b, c, d] = [a, b, c, d].map(|value| Fixed16::from_f64(value.clamp(-8000.0, 8000.0)));
    let [tx, ty] = [tx, ty].map(|value| Twips::new(value.clamp(-5e8, 5e8).round() as i32));
    let (count, kept) = (source.stops.len(), source.stops.len().min(MOST_STOPS));
    if count > kept && warnings.is_empty() {
        warnings.push(format!(
            "a gradient has {count} stops, and SWF keeps only {MOST_STOPS} of them"
        ));
    }
    let stops = (0..kept).map(|i| source.stops[i * (count - 1) / (kept - 1).max(1)]);
    let gradient = swf::Gradient {
        matrix: Matrix { a, b, c, d, tx, ty },
        spread: match source.spread {
            Spread::Pad => GradientSpread::Pad,
            Spread::Reflect => GradientSpread::Reflect,
            Spread::Repeat => GradientSpread::Repeat,
        },
        interpolation: swf::GradientInterpolation::Rgb,
        records: stops
            .map(|(offset, solid)| GradientRecord {
                ratio: (offset * 255.0).round() as u8,
                color: colour(solid),
            })
            .collect(),
    };
    match source
        .focus
        .map(|focus| Fixed8::from_f64(focus.to_vec2().hypot().min(0.996)))
    {
        None => FillStyle::LinearGradient(gradient),
        Some(Fixed8::ZERO) => FillStyle::RadialGradient(gradient),
        Some(focal_point) => FillStyle::FocalGradient {
            gradient,
            focal_point,
        },
    }
}

pub(super) fn line_style(
    stroke: &Stroke,
    width: f64,
    to_twips: Affine,
    warnings: &mut Vec<String>,
) -> LineStyle {
    let cap = match stroke.cap {
        Cap::Butt => LineCapStyle::None,
        Cap::Round => LineCapStyle::Round,
        Cap::Square => LineCapStyle::Square,
    };
    let join = match stroke.join {
        Join::Bevel => LineJoinStyle::Bevel,
        Join::Round => LineJoinStyle::Round,
        Join::Miter => LineJoinStyle::Miter(Fixed8::from_f64(stroke.miter_limit.min(127.0))),
    };
    let style = LineStyle::new()
        .with_width(Twips::new(width.round() as i32))
        .with_start_cap(cap)
        .with_end_cap(cap)
        .with_join_style(join);
    style.with_fill_style(fill_style(&stroke.paint, to_twips, warnings))
}
