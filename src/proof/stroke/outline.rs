//! The outline of a stroke, to be filled by the non-zero rule.
//!
//! The exact outline runs along one side of the line, round the far cap, back along the other side and
//! round the near cap. A closed line has a ring for each side. On the inside of a corner the outline
//! goes in to the vertex and out again, so that the segments beside it are covered however short they are.

use std::f64::consts::{PI, SQRT_2};

use kurbo::{Cap, Join, ParamCurve, PathSeg, Point, Vec2};

use crate::base::limits::Limit;
use crate::base::math;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::hodograph::Hodograph;
use crate::proof::frechet::ARITHMETIC;
use crate::proof::measured::Measured;
use crate::proof::stroke::CentreLine;
use crate::proof::stroke::offset::Side;

/// The inside of a turn under this many radians is swung round as on a curve, with no visit to the vertex.
const GENTLE_TURN: f64 = 0.05;

/// The shape of a stroke across its line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Nib {
    pub(crate) width: f64,
    pub(crate) cap: Cap,
    pub(crate) join: Join,
    pub(crate) miter_limit: f64,
}

impl Nib {
    /// The rings round a stroke. Each one's bound exceeds the line's by about `accuracy`.
    pub(crate) fn outline(
        self,
        centre: &CentreLine,
        accuracy: f64,
    ) -> Result<Vec<Measured<Contour>>, Limit> {
        // A segment has an error of its own, and either of its ends may be moved over a gap.
        let accuracy = accuracy / 3.0;
        let forwards = &centre.line.outline;
        let backwards = forwards.reversed();
        let mut sides = Vec::new();
        if first_heading(forwards).is_none() {
            if self.cap != Cap::Butt {
                sides.push(self.round_trip(forwards, &backwards, accuracy)?);
            }
        } else if forwards.is_closed() {
            sides.push(self.ring(forwards, accuracy)?);
            sides.push(self.ring(&backwards, accuracy)?);
        } else {
            sides.push(self.round_trip(forwards, &backwards, accuracy)?);
        }

        // The corner of a square cap is furthest from the end of the line, and so swings most.
        let inherited = centre.line.bound + SQRT_2 * centre.swing * self.width / 2.0;
        let mut rings = Vec::new();
        for side in sides {
            let (outline, error) = side.close();
            let bound = inherited + error + ARITHMETIC * outline.magnitude();
            rings.push(Measured { outline, bound });
        }
        if rings.len() > 1 && self.fills_inside(forwards) {
            // The inner ring has turned inside out, and would cancel the outer one where there is paint.
            let outer = rings
                .iter()
                .max_by(|a, b| a.outline.area().abs().total_cmp(&b.outline.area().abs()));
            rings.extend(outer.cloned());
        }
        Ok(rings)
    }

    /// Whether some point is within half the width of all of a line. All inside it is then painted.
    fn fills_inside(self, line: &Contour) -> bool {
        let centre = line.control_box().center();
        line.points()
            .all(|point| point.distance(centre) <= self.width / 2.0)
    }

    /// Whether a turn by `angle` is drawn with the tip of a miter.
    pub(crate) fn has_tip(self, angle: f64) -> bool {
        self.join == Join::Miter && math::cos(angle / 2.0) * self.miter_limit >= 1.0
    }

    fn side(self, line: &Contour, accuracy: f64) -> Side {
        // The caps of a dot are laid along the x axis.
        let heading = first_heading(line).unwrap_or(Vec2::new(1.0, 0.0));
        Side::new(line.start(), heading, self.width / 2.0, accuracy)
    }

    fn ring(self, line: &Contour, accuracy: f64) -> Result<Side, Limit> {
        let mut side = self.side(line, accuracy);
        let heading = side.heading;
        self.follow(&mut side, line)?;
        self.join(&mut side, line.start(), heading);
        Ok(side)
    }

    fn round_trip(
        self,
        forwards: &Contour,
        backwards: &Contour,
        accuracy: f64,
    ) -> Result<Side, Limit> {
        let mut side = self.side(forwards, accuracy);
        for line in [forwards, backwards] {
            self.follow(&mut side, line)?;
            self.cap(&mut side, line.end());
        }
        Ok(side)
    }

    fn follow(self, side: &mut Side, line: &Contour) -> Result<(), Limit> {
        for segment in line.segments() {
            if let Some(heading) = heading_of(segment) {
                self.join(side, segment.start(), heading);
                side.follow(segment);
                Limit::Segments.check(side.segments() as f64)?;
            }
        }
        Ok(())
    }

    fn join(self, side: &mut Side, at: Point, heading: Vec2) {
        let angle = side.angle_to(heading);
        let is_inside = angle > 0.0;
        let is_round = if is_inside {
            angle < GENTLE_TURN
        } else {
            self.join == Join::Round
        };
        let next = side.beside(at, heading);
        if is_round || side.is_slight(angle) {
            side.swing(at, heading);
        } else if !is_inside && self.has_tip(angle) {
            // The tip is along the sum of the normals, at 1/cos(θ/2) half widths, and 2cos²(θ/2) = 1 + cos θ.
            let bisector = (side.heading + heading) / (1.0 + side.heading.dot(heading));
            side.run_to(side.beside(at, bisector));
            side.face(heading);
            side.run_to(next);
        } else {
            if is_inside {
                side.line_to(at);
            }
            side.line_to(next);
            side.face(heading);
        }
    }

    fn cap(self, side: &mut Side, at: Point) {
        let back = -side.heading;
        let beyond = at + side.heading * (self.width / 2.0);
        match self.cap {
            Cap::Butt => side.line_to(side.beside(at, back)),
            Cap::Round => side.arc(at, -PI, back),
            Cap::Square => {
                side.run_to(side.beside(beyond, side.heading));
                side.line_to(side.beside(beyond, back));
                side.face(back);
                side.run_to(side.beside(at, back));
            }
        }
        side.face(back);
    }
}

fn heading_of(segment: &PathSeg) -> Option<Vec2> {
    let heading = Hodograph::of(&cubic::raise(segment)).leaving()?;
    match segment {
        PathSeg::Line(line) => cubic::unit(line.p1 - line.p0),
        _ => Some(heading),
    }
}

fn first_heading(line: &Contour) -> Option<Vec2> {
    line.segments().iter().find_map(heading_of)
}

#[cfg(test)]
mod tests {
    use kurbo::{BezPath, Shape};

    use super::*;

    fn outlined(data: &str, width: f64, cap: Cap, join: Join) -> BezPath {
        let line = crate::proof::stroke::lines_of(data).remove(0);
        let nib = Nib {
            width,
            cap,
            join,
            miter_limit: 4.0,
        };
        let rings = nib.outline(&line, 1e-3).unwrap();
        assert!(rings.iter().all(|ring| ring.bound <= 1e-3));
        rings
            .iter()
            .flat_map(|ring| ring.outline.to_path())
            .collect()
    }

    #[test]
    fn a_miter_has_a_tip_up_to_its_limit() {
        let square = outlined("M0 0H10V10", 2.0, Cap::Square, Join::Miter).bounding_box();
        assert_eq!(
            [square.x0, square.y0, square.x1, square.y1],
            [-1.0, -1.0, 11.0, 11.0]
        );
        assert!(
            outlined("M0 0H10L0 1", 2.0, Cap::Butt, Join::Miter)
                .bounding_box()
                .x1
                < 10.2
        );
    }

    #[test]
    fn a_round_stroke_covers_what_is_within_half_its_width() {
        let lines = [
            "M0 0z",
            "M0 0H9V1H3",
            "M0 0H9H2",
            "M0 0C12 9 0 9 12 0",
            "M0 0C14 9-2 9 12 0z",
            "M0 0Q2-2 2 0T0 0z",
            "M0 0H.02L.01 .005L.02 .02H0z",
        ];
        for data in lines {
            let outline = outlined(data, 8.0, Cap::Round, Join::Round);
            let curves = Contour::from_path(&BezPath::from_svg(data).unwrap())[0].cubics();
            for cell in 0..900 {
                let point = Point::new(
                    f64::from(cell % 30) * 0.73 - 5.1,
                    f64::from(cell / 30) * 0.61 - 5.2,
                );
                let distances = curves.iter().map(|&curve| {
                    crate::geometry::nearest::nearest_on_cubic(curve, point).distance
                });
                let distance = distances.fold(f64::INFINITY, f64::min);
                assert!(
                    (distance - 4.0).abs() < 1e-3 || outline.contains(point) == (distance < 4.0),
                    "{data} at {point}"
                );
            }
        }
    }
}
