//! Rings that are one circle or one ellipse.

use std::f64::consts::PI;

use kurbo::{Point, Vec2};

use crate::base::math;
use crate::fit::legs::{Course, Leg, Pencil};
use crate::fit::recovery::form::Form;
use crate::fit::recovery::model::Brief;
use crate::fit::recovery::moments::Moments;
use crate::fit::recovery::parse::Stretch;
use crate::fit::recovery::regular::{REGULARITIES, worth_of_precedent};
use crate::fit::recovery::trace::Trace;
use crate::geometry::cubic::unit;

/// How many numbers a circle and an ellipse take.
pub(super) const CIRCLE: f64 = 3.0;
pub(super) const ELLIPSE: f64 = 5.0;
/// A whole shape is so likely that it may cost this many numbers more than the pieces that were parsed.
const FAVOUR: f64 = 6.0;
/// Each of those counts as this many.
const PIECE: f64 = 2.5;
/// The handle of a quarter of a unit circle, which halves the error of the usual 0.5523.
const HANDLE: f64 = 0.551_915;
/// An ellipse whose ends are within this many tolerances of being level is level.
const NEARLY_LEVEL: f64 = 0.3;

/// The ellipse with the same area, centre and second moments as what a ring encloses.
///
/// Those are means over all of the ring, so noise hardly moves them.
pub(super) struct Blob {
    pub(super) centre: Point,
    /// It is negative if the ring turns right.
    area: f64,
    /// The direction of the longer axis.
    axis: Vec2,
    /// The longer axis over the shorter.
    aspect: f64,
}

impl Blob {
    pub(super) fn of(trace: &Trace) -> Option<Self> {
        // Green's theorem gives each integral as a sum over the triangles from the origin.
        let mut area = 0.0;
        let mut first = Vec2::ZERO;
        let [mut xx, mut xy, mut yy] = [0.0; 3];
        for pair in trace.targets.windows(2) {
            let [a, b] = [pair[0].to_vec2(), pair[1].to_vec2()];
            let triangle = a.cross(b) / 2.0;
            area += triangle;
            first += (a + b) * (triangle / 3.0);
            xx += triangle * (a.x * a.x + a.x * b.x + b.x * b.x) / 6.0;
            yy += triangle * (a.y * a.y + a.y * b.y + b.y * b.y) / 6.0;
            xy += triangle * (2.0 * (a.x * a.y + b.x * b.y) + a.x * b.y + b.x * a.y) / 12.0;
        }
        let centre = first / area;
        if !trace.is_ring || !centre.is_finite() {
            return None;
        }
        let xx = xx / area - centre.x * centre.x;
        let xy = xy / area - centre.x * centre.y;
        let yy = yy / area - centre.y * centre.y;
        let spread = Vec2::new((xx - yy) / 2.0, xy);
        let mean = (xx + yy) / 2.0;
        Some(Self {
            centre: centre.to_point(),
            area,
            axis: math::direction(math::angle_of(spread) / 2.0),
            aspect: ((mean + spread.hypot()) / (mean - spread.hypot())).sqrt(),
        })
    }

    fn radius(&self) -> f64 {
        (self.area.abs() / PI).sqrt()
    }

    /// The integral of the squared distance from the trace to the ellipse with this area and an aspect.
    fn error(&self, trace: &Trace, aspect: f64) -> f64 {
        let long = self.radius() * aspect.sqrt();
        let short = self.radius() / aspect.sqrt();
        let mut error = 0.0;
        for pull in (0..trace.edges()).flat_map(|edge| trace.pulls(edge)) {
            // The ellipse is where this is one, and its slope gives the distance to first order.
            let offset = pull.at - self.centre;
            let scaled = Vec2::new(
                self.axis.dot(offset) / long,
                self.axis.cross(offset) / short,
            );
            let slope = Vec2::new(scaled.x / long, scaled.y / short).hypot() / scaled.hypot();
            error += pull.weight * math::power((scaled.hypot() - 1.0) / slope, 2);
        }
        error
    }
}

/// A circle or an ellipse.
pub(super) struct Whole {
    pub(super) legs: Vec<Leg>,
    pub(super) circle: Option<Form>,
}

/// The circle or ellipse that explains a ring as well as `stretches` do.
pub(super) fn round_shape(brief: &Brief, stretches: &[Stretch], pencil: &Pencil) -> Option<Whole> {
    let blob = Blob::of(&brief.trace)?;
    let error: f64 = stretches.iter().map(|stretch| stretch.fitted.error).sum();
    let to_beat = error + (PIECE * stretches.len() as f64 + FAVOUR) * brief.price;
    let as_circle = blob.error(&brief.trace, 1.0) + CIRCLE * brief.price;
    let as_ellipse = blob.error(&brief.trace, blob.aspect) + (ELLIPSE + FAVOUR) * brief.price;
    // A small square is near its circle, but nearer still to its four sides.
    let is_explained_worse = as_circle - CIRCLE * brief.price > 4.0 * error + brief.price;
    if as_circle <= to_beat && as_circle <= as_ellipse && !is_explained_worse {
        let form = Form::Circle {
            centre: blob.centre,
            radius: blob.radius().copysign(blob.area),
        };
        Some(Whole {
            legs: circle(form, pencil)?,
            circle: Some(form),
        })
    } else if as_ellipse - FAVOUR * brief.price
        <= to_beat.min(2.0 * error + (ELLIPSE + 1.0) * brief.price)
    {
        Some(Whole {
            legs: ellipse(&blob, pencil)?,
            circle: None,
        })
    } else {
        None
    }
}

/// A whole circle with the radius or the centre of a leader, or with both, if it nearly has them.
pub(super) fn agreeing_circle(brief: &Brief, own: Form, leaders: &[Form]) -> Option<Form> {
    let moments = Moments::of(&brief.trace, 0, brief.trace.edges());
    let mut circle = own;
    for regularity in &REGULARITIES {
        let bar = moments.error(circle) + worth_of_precedent(brief) * brief.price;
        let mut agreeing = leaders
            .iter()
            .filter_map(|&leader| (regularity.agreeing)(leader, circle));
        circle = agreeing
            .find(|&form| moments.error(form) < bar)
            .unwrap_or(circle);
    }
    (circle != own).then_some(circle)
}

/// Two half circles, between the ends of the level diameter.
pub(super) fn circle(form: Form, pencil: &Pencil) -> Option<Vec<Leg>> {
    let Form::Circle {
        centre,
        radius: signed,
    } = form
    else {
        return None;
    };
    let centre = pencil.round(pencil.frame.to_source(centre));
    let radius = pencil.round_length(signed.abs() * pencil.frame.unit);
    let half = |side: f64| Leg {
        from: pencil.round(centre + Vec2::new(side * radius, 0.0)),
        course: Course::Arc {
            middle: centre + Vec2::new(0.0, side * radius.copysign(signed)),
            radius,
        },
        to: pencil.round(centre - Vec2::new(side * radius, 0.0)),
    };
    Some(vec![half(-1.0), half(1.0)])
}

/// Four cubics, between the ends of the axes.
fn ellipse(blob: &Blob, pencil: &Pencil) -> Option<Vec<Leg>> {
    let long = blob.radius() * blob.aspect.sqrt();
    let short = blob.radius() / blob.aspect.sqrt();
    let tilt = blob.axis.x.abs().min(blob.axis.y.abs());
    let axis = if tilt * (long - short) < NEARLY_LEVEL && tilt < 0.5 {
        unit(blob.axis.round())?
    } else {
        blob.axis
    };

    let round = |offset: Vec2| {
        pencil
            .round((offset * pencil.frame.unit).to_point())
            .to_vec2()
    };
    let centre = pencil.round(pencil.frame.to_source(blob.centre));
    let radii = [axis * long, axis.turn_90() * short.copysign(blob.area)];
    let ends = [radii[0], radii[1], -radii[0], -radii[1]];
    let at = |offset: Vec2| pencil.round(centre + offset);
    let quarter = |index: usize| {
        let from = ends[index];
        let to = ends[(index + 1) % 4];
        let course = Course::Cubic(
            at(round(from) + round(to * HANDLE)),
            at(round(to) + round(from * HANDLE)),
        );
        Leg {
            from: at(round(from)),
            course,
            to: at(round(to)),
        }
    };
    Some((0..4).map(quarter).collect())
}
