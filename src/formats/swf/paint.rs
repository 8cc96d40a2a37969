//! Fills and strokes as SWF's styles.

use kurbo::{Affine, Cap, Join, Point, Rect};
use swf::{
    FillStyle, Fixed8, Fixed16, GradientInterpolation, GradientRecord, GradientSpread,
    LineCapStyle, LineJoinStyle, LineStyle, Matrix, Twips,
};

use crate::base::math;
use crate::base::report::Report;
use crate::base::warning::WarningKind;
use crate::formats::flat::paint::{Colour, Gradient, Paint, Spread};
use crate::formats::flat::stroke::Stroke;
use crate::formats::swf::lines::GREATEST_MITER_LIMIT;

/// Gradients are defined on a square that reaches this many twips from its centre.
const GRADIENT_REACH: f64 = 16384.0;

const MOST_STOPS: usize = 15;

/// The numbers of a matrix have to fit in 31 signed bits, of which a factor has 16 after the point.
const GREATEST_FACTOR: f64 = 8000.0;
const FACTOR_STEPS: f64 = 65536.0;
const GREATEST_SHIFT: f64 = 5e8;

/// A focus has 8 bits after the point, and has to be inside the circle.
const FURTHEST_FOCUS: f64 = 255.0 / 256.0;

fn colour(
    Colour {
        red,
        green,
        blue,
        alpha,
    }: Colour,
) -> swf::Color {
    swf::Color {
        r: red,
        g: green,
        b: blue,
        a: alpha,
    }
}

/// The style for paint that covers some `area`, in root units.
pub(super) fn fill_style(
    paint: &Paint,
    to_twips: Affine,
    area: Rect,
    report: &mut Report,
) -> FillStyle {
    let source = match paint {
        Paint::Solid(solid) => return FillStyle::Color(colour(*solid)),
        Paint::Gradient(gradient) => gradient,
    };
    let gradient = swf::Gradient {
        matrix: matrix(source, to_twips, area, report),
        spread: match source.spread {
            Spread::Pad => GradientSpread::Pad,
            Spread::Reflect => GradientSpread::Reflect,
            Spread::Repeat => GradientSpread::Repeat,
        },
        interpolation: if source.is_linear_light {
            GradientInterpolation::LinearRgb
        } else {
            GradientInterpolation::Rgb
        },
        records: records(source, report),
    };
    let Some(focus) = source.focus else {
        return FillStyle::LinearGradient(gradient);
    };
    let distance = focus.to_vec2().length();
    if distance > 1.0 {
        report.warn(
            WarningKind::ContentLeftOut,
            "a gradient's focus is outside its circle, and SWF moves it inside",
        );
    }
    match Fixed8::from_f64(distance.min(FURTHEST_FOCUS)) {
        Fixed8::ZERO => FillStyle::RadialGradient(gradient),
        focal_point => FillStyle::FocalGradient {
            gradient,
            focal_point,
        },
    }
}

fn matrix(gradient: &Gradient, to_twips: Affine, area: Rect, report: &mut Report) -> Matrix {
    let from_square = match gradient.focus {
        // SWF keeps a focus on the x axis, so the unit circle is turned to bring it there.
        Some(focus) => {
            math::rotation(math::angle_of(focus.to_vec2())).pre_scale(GRADIENT_REACH.recip())
        }
        None => Affine::translate((0.5, 0.0)).pre_scale(0.5 / GRADIENT_REACH),
    };
    let map = to_twips * gradient.map * from_square;
    if map.spectral_norm() > GREATEST_FACTOR || map.translation().length() > GREATEST_SHIFT {
        report.warn(
            WarningKind::ContentLeftOut,
            "a gradient is too large for SWF, and is shrunk",
        );
    }
    let mut stored = Affine::new(map.as_coeffs().map(|factor| {
        (factor.clamp(-GREATEST_FACTOR, GREATEST_FACTOR) * FACTOR_STEPS).round() / FACTOR_STEPS
    }))
    .with_translation(map.translation());
    if gradient.spread != Spread::Pad {
        // The rounding of the factors adds up from one repeat to the next.
        let drift = |stored: Affine, point: Point| stored * (map.inverse() * point) - point;
        let area = to_twips.transform_rect_bbox(area);
        if gradient.focus.is_none() {
            stored = stored.then_translate(-drift(stored, area.center()));
        }
        let corners = [
            (area.x0, area.y0),
            (area.x1, area.y0),
            (area.x0, area.y1),
            (area.x1, area.y1),
        ];
        let allowed = report.tolerance * to_twips.spectral_norm();
        if corners
            .iter()
            .any(|&corner| drift(stored, corner.into()).length() > allowed)
        {
            report.warn(
                WarningKind::ContentLeftOut,
                "a gradient repeats too finely for SWF, and drifts by more than the tolerance",
            );
        }
    }
    let [a, b, c, d, tx, ty] = stored.as_coeffs();
    let [a, b, c, d] = [a, b, c, d].map(Fixed16::from_f64);
    let [tx, ty] = [tx, ty]
        .map(|shift| Twips::new(shift.clamp(-GREATEST_SHIFT, GREATEST_SHIFT).round() as i32));
    Matrix { a, b, c, d, tx, ty }
}

/// The stops, or as many as fit, picked at even steps.
fn records(gradient: &Gradient, report: &mut Report) -> Vec<GradientRecord> {
    let count = gradient.stops.len();
    let kept = count.min(MOST_STOPS);
    if count > kept {
        report.warn(
            WarningKind::ContentLeftOut,
            format!("a gradient has more than {MOST_STOPS} stops, and SWF keeps only that many"),
        );
    }
    let mut records = Vec::new();
    for index in 0..kept {
        let stop = gradient.stops[index * (count - 1) / (kept - 1).max(1)];
        records.push(GradientRecord {
            ratio: (stop.offset * f64::from(u8::MAX)).round() as u8,
            color: colour(stop.colour),
        });
    }
    records
}

pub(super) fn line_style(
    stroke: &Stroke,
    to_twips: Affine,
    area: Rect,
    report: &mut Report,
) -> LineStyle {
    let nib = stroke.nib();
    let cap = match nib.cap {
        Cap::Butt => LineCapStyle::None,
        Cap::Round => LineCapStyle::Round,
        Cap::Square => LineCapStyle::Square,
    };
    let join = match nib.join {
        Join::Bevel => LineJoinStyle::Bevel,
        Join::Round => LineJoinStyle::Round,
        Join::Miter => {
            LineJoinStyle::Miter(Fixed8::from_f64(nib.miter_limit.min(GREATEST_MITER_LIMIT)))
        }
    };
    LineStyle::new()
        .with_width(Twips::new(
            (nib.width * to_twips.spectral_norm()).round() as i32
        ))
        .with_start_cap(cap)
        .with_end_cap(cap)
        .with_join_style(join)
        .with_fill_style(fill_style(&stroke.paint, to_twips, area, report))
}
