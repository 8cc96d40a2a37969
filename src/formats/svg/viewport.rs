//! Lengths, transforms and view boxes.

use std::str::FromStr;

use kurbo::{Affine, Rect, Size, Vec2};
use svgtypes::{Align, AspectRatio, Length, LengthUnit};

/// A length in user units. Percentages are of `whole`. Lengths that depend on a font are not known.
pub(super) fn length(value: &str, whole: Option<f64>) -> Option<f64> {
    let Length { number, unit } = Length::from_str(value.trim()).ok()?;
    let size = match unit {
        LengthUnit::None | LengthUnit::Px => 1.0,
        LengthUnit::In => 96.0,
        LengthUnit::Cm => 96.0 / 2.54,
        LengthUnit::Mm => 96.0 / 25.4,
        LengthUnit::Pt => 96.0 / 72.0,
        LengthUnit::Pc => 16.0,
        LengthUnit::Percent => whole? / 100.0,
        _ => return None,
    };
    Some(number * size)
}

pub(super) fn view_box(value: &str) -> Option<Rect> {
    svgtypes::ViewBox::from_str(value)
        .ok()
        .map(|b| Rect::from_origin_size((b.x, b.y), (b.w, b.h)))
}

/// The map that fits a view box into a viewport at the origin.
pub(super) fn fit(view_box: Rect, aspect: Option<&str>, viewport: Size) -> Affine {
    let AspectRatio { align, slice, .. } = aspect
        .and_then(|value| AspectRatio::from_str(value).ok())
        .unwrap_or_default();
    let (x, y) = (
        viewport.width / view_box.width(),
        viewport.height / view_box.height(),
    );
    let scale = match align {
        Align::None => Vec2::new(x, y),
        _ => Vec2::splat(if slice { x.max(y) } else { x.min(y) }),
    };
    let rows = [
        [Align::XMinYMin, Align::XMidYMin, Align::XMaxYMin],
        [Align::XMinYMid, Align::XMidYMid, Align::XMaxYMid],
        [Align::XMinYMax, Align::XMidYMax, Align::XMaxYMax],
    ];
    let place = rows
        .as_flattened()
        .iter()
        .position(|&other| other == align)
        .unwrap_or(0);
    let spare =
        viewport.to_vec2() - Vec2::new(view_box.width() * scale.x, view_box.height() * scale.y);
    let offset = Vec2::new(spare.x * (place % 3) as f64, spare.y * (place / 3) as f64) / 2.0;
    Affine::translate(-view_box.origin().to_vec2())
        .then_scale_non_uniform(scale.x, scale.y)
        .then_translate(offset)
}

/// A transform in the syntax of the attribute or of CSS. `None` if it is not a known map of the plane.
pub(super) fn transform(value: &str) -> Option<Affine> {
    if value.trim() == "none" {
        return Some(Affine::IDENTITY);
    }
    if let Ok(t) = svgtypes::Transform::from_str(value) {
        return Some(Affine::new([t.a, t.b, t.c, t.d, t.e, t.f]));
    }
    let mut functions = value
        .split(')')
        .filter(|function| !function.trim().is_empty());
    functions.try_fold(Affine::IDENTITY, |outer, function| {
        let (name, arguments) = function.split_once('(')?;
        let arguments: Vec<&str> = arguments
            .split([',', ' ', '\t', '\n'])
            .filter(|argument| !argument.is_empty())
            .collect();
        Some(outer * css_function(&name.trim().to_ascii_lowercase(), &arguments)?)
    })
}

fn css_function(name: &str, arguments: &[&str]) -> Option<Affine> {
    let factor = |i: usize| length(arguments.get(i)?, Some(1.0));
    // A shift in other units is unknown, but it cannot change the scale.
    let shift = |i: usize| {
        arguments
            .get(i)
            .and_then(|argument| length(argument, None))
            .unwrap_or(0.0)
    };
    let angle = |i: usize| {
        arguments.get(i).map_or(Some(0.0), |argument| {
            Some(
                svgtypes::Angle::from_str(argument)
                    .ok()?
                    .to_degrees()
                    .to_radians(),
            )
        })
    };
    Some(match name {
        "matrix" => Affine::new([
            factor(0)?,
            factor(1)?,
            factor(2)?,
            factor(3)?,
            factor(4)?,
            factor(5)?,
        ]),
        "translate" | "translate3d" => Affine::translate((shift(0), shift(1))),
        "translatex" => Affine::translate((shift(0), 0.0)),
        "translatey" => Affine::translate((0.0, shift(0))),
        "translatez" => Affine::IDENTITY,
        "scale" | "scale3d" => Affine::scale_non_uniform(
            factor(0)?,
            factor(arguments.len().min(2).saturating_sub(1))?,
        ),
        "scalex" => Affine::scale_non_uniform(factor(0)?, 1.0),
        "scaley" => Affine::scale_non_uniform(1.0, factor(0)?),
        "rotate" | "rotatez" if arguments.len() == 1 => Affine::rotate(angle(0)?),
        "skew" | "skewx" => Affine::skew(angle(0)?.tan(), angle(1)?.tan()),
        "skewy" => Affine::skew(0.0, angle(0)?.tan()),
        _ => return None,
    })
}
