//! Rings that are a circle, an ellipse or a rectangle.

use std::f64::consts::PI;

use kurbo::{Affine, ParamCurve, ParamCurveMoments, PathSeg, Point, Shape as _, Vec2};

use crate::base::math;
use crate::formats::svg::fresh::manner::Manner;
use crate::formats::svg::shapes::{ellipse, rectangle};
use crate::geometry::circular;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::geometry::subpath::{PathCommand, Subpath};
use crate::proof::certified::Certified;
use crate::proof::frechet::within;
use crate::proof::measured::Measured;

/// A shape in the numbers that are written for it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Primitive {
    form: Form,
    /// It is turned by this about its pivot, which is its centre or its first corner.
    degrees: f64,
    pivot: Point,
}

#[derive(Clone, Copy, Debug)]
enum Form {
    Ellipse { radii: Vec2 },
    Rectangle { size: Vec2, radius: f64 },
}

impl Primitive {
    /// The plainest such shape that is like a refit and is proved against its source, if any is.
    pub(super) fn proved(
        source: &Measured<Contour>,
        refit: &Contour,
        manner: Manner,
    ) -> Option<(Self, Certified<Subpath>)> {
        /// A refit with more commands is none of them.
        const MOST_COMMANDS: usize = 16;
        if circular::count_commands(refit) > MOST_COMMANDS {
            return None;
        }
        let grid = manner.grid.finer(1);
        let mut candidates = Self::ellipses(refit, grid);
        candidates.extend(Self::ellipses(source.outline(), grid));
        for angle in [0.0].into_iter().chain(tilt_of_sides(refit)) {
            candidates.extend(Self::rectangles(refit, angle, grid));
        }
        candidates.retain(|candidate| manner.arcs.is_some() || candidate.is_square_cornered());
        candidates.into_iter().find_map(|candidate| {
            let subpath = candidate.subpath()?;
            let contour = subpath.contour(manner.likeness / 10.0).into_outline();
            // The refit may have taken a few arcs for an ellipse, and the source may have a speck of noise.
            within(refit, &contour, manner.likeness)
                .or_else(|| within(source.outline(), &contour, manner.likeness))?;
            Some((candidate, source.certify(subpath, manner.tolerance)?))
        })
    }

    fn new(form: Form, pivot: Point, angle: f64, grid: Decimals) -> Self {
        /// An angle is written to this part of a degree.
        const STEPS: f64 = 100.0;
        Self {
            form,
            degrees: (angle.to_degrees() * STEPS).round() / STEPS,
            pivot: grid.round_point(pivot),
        }
    }

    /// The circle, the upright ellipse and the turned one that have the moments of a ring, unless it is plainly none.
    fn ellipses(ring: &Contour, grid: Decimals) -> Vec<Self> {
        /// An ellipse has the most area for its moments. A rectangle has 4.5 % less, and a ring that is one under this.
        const SLACK: f64 = 0.005;
        let origin = ring.start().to_vec2();
        let path = Affine::translate(-origin) * ring.to_path();
        let (area, moments) = (path.area(), path.moments());
        let centre = Vec2::new(moments.moment_x, moments.moment_y) / area;
        let [xx, xy, yy] = [
            moments.moment_xx / area - centre.x * centre.x,
            moments.moment_xy / area - centre.x * centre.y,
            moments.moment_yy / area - centre.y * centre.y,
        ];
        let is_round = area > (1.0 - SLACK) * 4.0 * PI * (xx * yy - xy * xy).sqrt();
        let turned = |angle: f64| {
            let Vec2 { x: cos, y: sin } = math::direction(angle);
            let along = xx * cos * cos + 2.0 * xy * cos * sin + yy * sin * sin;
            // The variance along an axis is a quarter of the square of its radius.
            (
                Vec2::new(along.sqrt(), (xx + yy - along).sqrt()) * 2.0,
                angle,
            )
        };
        let circle = (Vec2::splat((area / PI).sqrt()), 0.0);
        let tilt = math::from_nearest_axis(math::atan2(2.0 * xy, xx - yy) / 2.0);
        let ellipse = |(radii, angle): (Vec2, f64)| {
            let radii = grid.round_point(radii.to_point()).to_vec2();
            Self::new(
                Form::Ellipse { radii },
                (origin + centre).to_point(),
                angle,
                grid,
            )
        };
        if is_round {
            [circle, turned(0.0), turned(tilt)].map(ellipse).into()
        } else {
            Vec::new()
        }
    }

    /// The box round a ring that is turned by an angle, and the same with the corners that give it the ring's area.
    fn rectangles(ring: &Contour, angle: f64, grid: Decimals) -> [Self; 2] {
        let bounds = ring
            .transformed(math::rotation(-angle))
            .to_path()
            .bounding_box();
        // Four corners of radius r take (4 − π)r² from the area.
        let radius = ((bounds.area() - ring.area()).max(0.0) / (4.0 - PI)).sqrt();
        let radius = grid.round(radius.min(bounds.size().min_side() / 2.0));
        let size = grid
            .round_point(bounds.size().to_vec2().to_point())
            .to_vec2();
        let corner = math::rotation(angle) * bounds.origin();
        [0.0, radius].map(|radius| Self::new(Form::Rectangle { size, radius }, corner, angle, grid))
    }

    fn is_square_cornered(&self) -> bool {
        matches!(self.form, Form::Rectangle { radius: 0.0, .. })
    }

    /// What a renderer draws for it, unless it is empty.
    fn subpath(&self) -> Option<Subpath> {
        let mut subpath = match self.form {
            Form::Ellipse { radii } => ellipse(self.pivot, radii)?,
            Form::Rectangle { size, radius } => rectangle(self.pivot, size, Vec2::splat(radius))?,
        };
        if self.degrees != 0.0 {
            let pivot = self.pivot.to_vec2();
            let turn = Affine::translate(pivot)
                * math::rotation(self.degrees.to_radians())
                * Affine::translate(-pivot);
            subpath.start = turn * subpath.start;
            for command in &mut subpath.commands {
                *command.end_mut() = turn * command.end();
                if let PathCommand::Arc(arc, _) = command {
                    arc.degrees = self.degrees;
                }
            }
        }
        Some(subpath)
    }

    /// As many as a path would need.
    pub(super) fn segments(&self) -> usize {
        match self.form {
            Form::Ellipse { .. } => 2,
            Form::Rectangle { .. } => self.subpath().map_or(0, |subpath| subpath.segments()),
        }
    }

    /// The element's name and attributes.
    pub(super) fn markup(&self) -> String {
        // Adding zero turns −0 into 0.
        let (x, y) = (self.pivot.x + 0.0, self.pivot.y + 0.0);
        let mut markup = match self.form {
            Form::Ellipse { radii } if radii.x == radii.y => {
                return format!("circle cx=\"{x}\" cy=\"{y}\" r=\"{}\"", radii.x);
            }
            Form::Ellipse { radii } => format!(
                "ellipse cx=\"{x}\" cy=\"{y}\" rx=\"{}\" ry=\"{}\"",
                radii.x, radii.y
            ),
            Form::Rectangle { size, radius } => {
                let corners = if radius > 0.0 {
                    format!(" rx=\"{radius}\"")
                } else {
                    String::new()
                };
                format!(
                    "rect x=\"{x}\" y=\"{y}\" width=\"{}\" height=\"{}\"{corners}",
                    size.x, size.y
                )
            }
        };
        if self.degrees != 0.0 {
            markup += &format!(" transform=\"rotate({} {x} {y})\"", self.degrees);
        }
        markup
    }
}

/// How far the longest line of a ring is from level or upright, if it has any.
fn tilt_of_sides(ring: &Contour) -> Option<f64> {
    let lines = ring
        .segments()
        .iter()
        .filter(|segment| matches!(segment, PathSeg::Line(_)));
    let longest = lines
        .map(|line| line.end() - line.start())
        .max_by(|a, b| a.hypot2().total_cmp(&b.hypot2()))?;
    Some(math::from_nearest_axis(math::angle_of(longest)))
}
