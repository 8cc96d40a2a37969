//! One connected outline.

use kurbo::{
    Affine, BezPath, CubicBez, Line, ParamCurve, ParamCurveArea, PathEl, PathSeg, Point, QuadBez,
    Rect, Vec2,
};

use crate::base::error::Error;
use crate::base::math;
use crate::geometry::cubic;

/// A path or a glyph, by name.
pub(crate) type Named = (String, Vec<Contour>);

/// A connected chain of lines, quadratics and cubics: one subpath.
///
/// A closed contour ends where it starts; its closing line, if it needs one, is among its segments.
#[derive(Clone, Debug, PartialEq)]
pub struct Contour {
    start: Point,
    segments: Vec<PathSeg>,
    closed: bool,
}

impl Contour {
    /// The subpaths of `path`, in order. A lone move gives a contour with no segments.
    pub fn from_path(path: &BezPath) -> Vec<Self> {
        let mut contours: Vec<Self> = Vec::new();
        for &element in path.elements() {
            match (element, contours.last()) {
                (PathEl::MoveTo(start), _) => contours.push(Self::at(start)),
                (PathEl::ClosePath, _) => {}
                (_, Some(last)) if last.closed => contours.push(Self::at(last.start)),
                _ => {}
            }
            let Some(contour) = contours.last_mut() else {
                continue;
            };
            match element {
                PathEl::MoveTo(_) => {}
                PathEl::LineTo(end) => contour.line_to(end),
                PathEl::QuadTo(control, end) => contour.quad_to(control, end),
                PathEl::CurveTo(first, second, end) => contour.curve_to(first, second, end),
                PathEl::ClosePath => contour.close(),
            }
        }
        contours
    }

    /// The polyline through `points`, or `None` if there are none.
    pub fn polyline(points: &[Point], closed: bool) -> Option<Self> {
        let (&start, rest) = points.split_first()?;
        let mut contour = Self::at(start);
        for &point in rest {
            contour.line_to(point);
        }
        Some(contour.closed_if(closed))
    }

    /// The contour as a kurbo path.
    pub fn to_path(&self) -> BezPath {
        let mut path = BezPath::from_vec(vec![PathEl::MoveTo(self.start)]);
        path.extend(self.segments.iter().map(PathSeg::as_path_el));
        if self.closed {
            path.close_path();
        }
        path
    }

    /// The segments, in order.
    pub fn segments(&self) -> &[PathSeg] {
        &self.segments
    }

    /// Whether the end is joined to the start.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The first point.
    pub fn start(&self) -> Point {
        self.start
    }

    /// The last point.
    pub fn end(&self) -> Point {
        self.segments.last().map_or(self.start, PathSeg::end)
    }

    /// The same outline, travelled the other way.
    pub fn reversed(&self) -> Self {
        let segments = self.segments.iter().rev().map(PathSeg::reverse).collect();
        Self {
            start: self.end(),
            segments,
            closed: self.closed,
        }
    }

    /// The contour under an affine map.
    pub fn transformed(&self, map: Affine) -> Self {
        self.mapped(|point| map * point)
    }

    pub(crate) fn at(start: Point) -> Self {
        Self {
            start,
            segments: Vec::new(),
            closed: false,
        }
    }

    pub(crate) fn with_capacity(start: Point, segments: usize) -> Self {
        Self {
            start,
            segments: Vec::with_capacity(segments),
            closed: false,
        }
    }

    pub(crate) fn from_segments(start: Point, segments: impl IntoIterator<Item = PathSeg>) -> Self {
        let mut contour = Self::at(start);
        contour.extend(segments);
        contour
    }

    /// Appends segments, each starting where the last one ended.
    pub(crate) fn extend(&mut self, segments: impl IntoIterator<Item = PathSeg>) {
        for segment in segments {
            match segment {
                PathSeg::Line(line) => self.line_to(line.p1),
                PathSeg::Quad(quad) => self.quad_to(quad.p1, quad.p2),
                PathSeg::Cubic(cubic) => self.curve_to(cubic.p1, cubic.p2, cubic.p3),
            }
        }
    }

    pub(crate) fn line_to(&mut self, end: Point) {
        self.segments.push(Line::new(self.end(), end).into());
    }

    pub(crate) fn quad_to(&mut self, control: Point, end: Point) {
        self.segments
            .push(QuadBez::new(self.end(), control, end).into());
    }

    pub(crate) fn curve_to(&mut self, first: Point, second: Point, end: Point) {
        self.segments
            .push(CubicBez::new(self.end(), first, second, end).into());
    }

    pub(crate) fn close(&mut self) {
        if self.end() != self.start {
            self.line_to(self.start);
        }
        self.closed = true;
    }

    pub(crate) fn closed_if(mut self, closed: bool) -> Self {
        if closed {
            self.close();
        }
        self
    }

    /// Opens the contour where it starts, or closes it by moving its end there and adding no line.
    pub(crate) fn closed_exactly(self, closed: bool) -> Self {
        let needs_moving = closed && self.end() != self.start;
        Self {
            closed,
            ..if needs_moving {
                self.with_ends([None, Some(self.start)])
            } else {
                self
            }
        }
    }

    /// The contour with either end moved. No other control point moves.
    pub(crate) fn with_ends(&self, [start, end]: [Option<Point>; 2]) -> Self {
        let mut moved = Self {
            closed: self.closed,
            ..Self::from_segments(start.unwrap_or(self.start), self.segments.iter().copied())
        };
        if let (Some(end), Some(last)) = (end, moved.segments.last_mut()) {
            match last {
                PathSeg::Line(line) => line.p1 = end,
                PathSeg::Quad(quad) => quad.p2 = end,
                PathSeg::Cubic(cubic) => cubic.p3 = end,
            }
        }
        moved
    }

    /// The point at which a segment starts, or the end if there is no such segment.
    pub(crate) fn vertex(&self, index: usize) -> Point {
        self.segments
            .get(index)
            .map_or(self.end(), ParamCurve::start)
    }

    /// The directions in which the contour reaches a vertex and leaves it, if it has both.
    pub(crate) fn tangents_at(&self, vertex: usize) -> Option<[Vec2; 2]> {
        let after = self.segments.get(vertex)?;
        let before = match vertex {
            0 if self.closed => self.segments.last()?,
            0 => return None,
            _ => &self.segments[vertex - 1],
        };
        Some([
            cubic::arriving(&cubic::raise(before))?,
            cubic::leaving(&cubic::raise(after))?,
        ])
    }

    pub(crate) fn has_cubics(&self) -> bool {
        self.segments
            .iter()
            .any(|segment| matches!(segment, PathSeg::Cubic(_)))
    }

    pub(crate) fn count_lines(&self) -> usize {
        let is_line = |segment: &&PathSeg| matches!(segment, PathSeg::Line(_));
        self.segments.iter().filter(is_line).count()
    }

    /// How many vertices turn enough to show, by two degrees, and by less than `corner_angle`.
    pub(crate) fn count_kinks(&self, corner_angle: f64) -> usize {
        let kinks = math::cos(corner_angle)..math::cos(2.0_f64.to_radians());
        let tangents = (0..self.segments.len()).filter_map(|vertex| self.tangents_at(vertex));
        tangents
            .filter(|[arriving, leaving]| kinks.contains(&arriving.dot(*leaving)))
            .count()
    }

    /// The length of the control polygon, which the contour's length never exceeds.
    pub(crate) fn polygon_length(&self) -> f64 {
        self.segments
            .iter()
            .map(|segment| cubic::polygon_length(&cubic::raise(segment)))
            .sum()
    }

    pub(crate) fn mapped(&self, map: impl Fn(Point) -> Point) -> Self {
        let segments = self.segments.iter().map(|segment| match *segment {
            PathSeg::Line(l) => PathSeg::Line(Line::new(map(l.p0), map(l.p1))),
            PathSeg::Quad(q) => PathSeg::Quad(QuadBez::new(map(q.p0), map(q.p1), map(q.p2))),
            PathSeg::Cubic(c) => {
                PathSeg::Cubic(CubicBez::new(map(c.p0), map(c.p1), map(c.p2), map(c.p3)))
            }
        });
        Self {
            start: map(self.start),
            segments: segments.collect(),
            closed: self.closed,
        }
    }

    /// The segments as cubics with the same parameterisation. A bare point gives one of no length.
    pub(crate) fn cubics(&self) -> Vec<CubicBez> {
        if self.segments.is_empty() {
            return vec![cubic::point(self.start)];
        }
        self.segments.iter().map(cubic::raise).collect()
    }

    /// The start, and then each segment's control points and end.
    pub(crate) fn points(&self) -> impl Iterator<Item = Point> + '_ {
        let rest = self
            .segments
            .iter()
            .flat_map(|segment| control_points(segment).skip(1));
        std::iter::once(self.start).chain(rest)
    }

    /// The box round all control points.
    pub(crate) fn control_box(&self) -> Rect {
        self.points().fold(
            Rect::from_points(self.start, self.start),
            |bounds, point| bounds.union_pt(point),
        )
    }

    /// The largest absolute coordinate, or infinity if one is not a number.
    pub(crate) fn magnitude(&self) -> f64 {
        // Without their signs, the bits of numbers are in the order of their sizes, with NaN last.
        let size = |point: Point| point.x.abs().to_bits().max(point.y.abs().to_bits());
        let mut largest = size(self.start);
        for segment in &self.segments {
            largest = largest.max(match *segment {
                PathSeg::Line(line) => size(line.p1),
                PathSeg::Quad(quad) => size(quad.p1).max(size(quad.p2)),
                PathSeg::Cubic(curve) => size(curve.p1).max(size(curve.p2)).max(size(curve.p3)),
            });
        }
        f64::from_bits(largest.min(f64::INFINITY.to_bits()))
    }

    /// The signed area inside the contour and the line from its end to its start.
    pub(crate) fn area(&self) -> f64 {
        let to_origin = Affine::translate(-self.start.to_vec2());
        self.segments
            .iter()
            .map(|&segment| (to_origin * segment).signed_area())
            .sum()
    }
}

impl From<&Contour> for BezPath {
    fn from(contour: &Contour) -> Self {
        contour.to_path()
    }
}

impl From<Contour> for BezPath {
    fn from(contour: Contour) -> Self {
        contour.to_path()
    }
}

/// The path has to have exactly one subpath. [`Contour::from_path`] takes any number.
///
/// ```
/// use bezfit::{Contour, kurbo::BezPath};
///
/// let path = BezPath::from_svg("M0 0Q5 9 10 0L0 0Z").unwrap();
/// let contour = Contour::try_from(&path)?;
/// assert_eq!(BezPath::from(contour), path);
/// assert!(Contour::try_from(BezPath::from_svg("M0 0H9M0 5H9").unwrap()).is_err());
/// # Ok::<(), bezfit::Error>(())
/// ```
impl TryFrom<&BezPath> for Contour {
    type Error = Error;

    fn try_from(path: &BezPath) -> Result<Self, Error> {
        match <[Self; 1]>::try_from(Self::from_path(path)) {
            Ok([contour]) => Ok(contour),
            Err(contours) => Err(Error::Argument(format!(
                "a contour is one subpath, and the path has {}",
                contours.len()
            ))),
        }
    }
}

/// The path has to have exactly one subpath.
impl TryFrom<BezPath> for Contour {
    type Error = Error;

    fn try_from(path: BezPath) -> Result<Self, Error> {
        Self::try_from(&path)
    }
}

/// The two, three or four points of a segment.
pub(crate) fn control_points(segment: &PathSeg) -> impl Iterator<Item = Point> + use<> {
    let (points, count) = match *segment {
        PathSeg::Line(l) => ([l.p0, l.p1, l.p1, l.p1], 2),
        PathSeg::Quad(q) => ([q.p0, q.p1, q.p2, q.p2], 3),
        PathSeg::Cubic(c) => ([c.p0, c.p1, c.p2, c.p3], 4),
    };
    points.into_iter().take(count)
}
