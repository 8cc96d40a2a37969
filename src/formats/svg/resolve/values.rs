//! usvg's paints, pens, transforms and paths, as our own.

use kurbo::{Affine, BezPath, Cap, Join, Point, Vec2};
use usvg::tiny_skia_path::PathSegment;

use crate::formats::flat::{Colour, Gradient, Paint, Spread, Stroke};

/// A paint in the drawing's units, unless it is a pattern.
pub(super) fn paint(paint: &usvg::Paint, map: Affine, opacity: f32) -> Option<Paint> {
    let point = |x: f32, y: f32| Point::new(x.into(), y.into());
    let (base, unit, focus): (&usvg::BaseGradient, _, _) = match paint {
        usvg::Paint::Color(solid) => return Some(Paint::Solid(colour(*solid, opacity))),
        usvg::Paint::Pattern(_) => return None,
        usvg::Paint::LinearGradient(linear) => {
            let (from, along) = (
                point(linear.x1(), linear.y1()),
                point(linear.x2(), linear.y2()) - point(linear.x1(), linear.y1()),
            );
            (
                linear,
                Affine::new([along.x, along.y, -along.y, along.x, from.x, from.y]),
                None,
            )
        }
        usvg::Paint::RadialGradient(radial) => {
            let unit = Affine::scale(radial.r().get().into())
                .then_translate(point(radial.cx(), radial.cy()).to_vec2());
            (
                radial,
                unit,
                Some(unit.inverse() * point(radial.fx(), radial.fy())),
            )
        }
    };
    let spread = match base.spread_method() {
        usvg::SpreadMethod::Pad => Spread::Pad,
        usvg::SpreadMethod::Reflect => Spread::Reflect,
        usvg::SpreadMethod::Repeat => Spread::Repeat,
    };
    let stops: Vec<_> = base
        .stops()
        .iter()
        .map(|stop| {
            (
                stop.offset().get().into(),
                colour(stop.color(), opacity * stop.opacity().get()),
            )
        })
        .collect();
    let map = map * affine(base.transform()) * unit;
    if map.determinant().is_normal() {
        Some(Paint::Gradient(Gradient {
            focus,
            map,
            spread,
            stops,
        }))
    } else {
        stops.last().map(|stop| Paint::Solid(stop.1))
    }
}

pub(super) fn stroke(pen: &usvg::Stroke, paint: Paint) -> Stroke {
    let cap = match pen.linecap() {
        usvg::LineCap::Butt => Cap::Butt,
        usvg::LineCap::Round => Cap::Round,
        usvg::LineCap::Square => Cap::Square,
    };
    let join = match pen.linejoin() {
        usvg::LineJoin::Miter | usvg::LineJoin::MiterClip => Join::Miter,
        usvg::LineJoin::Round => Join::Round,
        usvg::LineJoin::Bevel => Join::Bevel,
    };
    Stroke {
        paint,
        width: pen.width().get().into(),
        cap,
        join,
        miter_limit: pen.miterlimit().get().into(),
    }
}

fn colour(colour: usvg::Color, opacity: f32) -> Colour {
    [
        colour.red,
        colour.green,
        colour.blue,
        (opacity * 255.0).round() as u8,
    ]
}

pub(super) fn affine(t: usvg::Transform) -> Affine {
    Affine::new([t.sx, t.ky, t.kx, t.sy, t.tx, t.ty].map(f64::from))
}

pub(super) fn bez_path(data: &usvg::tiny_skia_path::Path) -> BezPath {
    let point =
        |point: usvg::tiny_skia_path::Point| Vec2::new(point.x.into(), point.y.into()).to_point();
    let element = |segment| match segment {
        PathSegment::MoveTo(to) => kurbo::PathEl::MoveTo(point(to)),
        PathSegment::LineTo(to) => kurbo::PathEl::LineTo(point(to)),
        PathSegment::QuadTo(control, to) => kurbo::PathEl::QuadTo(point(control), point(to)),
        PathSegment::CubicTo(first, second, to) => {
            kurbo::PathEl::CurveTo(point(first), point(second), point(to))
        }
        PathSegment::Close => kurbo::PathEl::ClosePath,
    };
    data.segments().map(element).collect()
}
