//! Points, curve, knots and control polygon, drawn on axes.

use kurbo::{Affine, ParamCurve, Point, Rect, Size};

use crate::base::math::{log10, pow};
use crate::base::shown::distance;
use crate::formats::flat::markup::{document, escaped, path_data};
use crate::formats::points::fitted::Fitted;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;

const PAGE: Rect = Rect::new(0.0, 0.0, 900.0, 640.0);
const FRAME: Rect = Rect::new(84.0, 48.0, 876.0, 580.0);
/// A hundredth of a pixel is finer than any screen shows.
const PAGE_GRID: f64 = 0.01;
/// The frame shows this many times the data's extent, so that no point is on its edge.
const WITH_MARGIN: f64 = 1.08;
/// Data that is no flatter or taller than this is taken to be a shape, and keeps its proportions.
const SHAPELY: f64 = 5.0;
/// More points than this would only blot the page.
const MOST_DOTS: usize = 5000;
/// An axis is divided into at most this many steps.
const MOST_STEPS: u32 = 8;
/// Labels of a size outside this range get an exponent.
const PLAIN_LABELS: std::ops::Range<f64> = 1e-4..1e8;

impl Fitted {
    /// An SVG picture of the points, the curve, its knots and its control polygon, on axes with y up.
    pub fn plot(&self, labels: Option<&[String; 2]>) -> Vec<u8> {
        let mut data = self.contour.control_box();
        let controls = self.contours().flat_map(Contour::points);
        for point in controls.chain(self.points.iter().copied()) {
            data = data.union_pt(point);
        }
        let shown = range(data);
        let map = Affine::translate((-shown.x0, -shown.y1))
            .then_scale_non_uniform(
                FRAME.width() / shown.width(),
                -FRAME.height() / shown.height(),
            )
            .then_translate(FRAME.origin().to_vec2());
        let body = format!(
            "<rect width=\"900\" height=\"640\" fill=\"#fff\"/>\n\
             <g font-family=\"sans-serif\" font-size=\"13\" fill=\"#333\" text-anchor=\"middle\">\n\
             {}\n{}</g>\n{}",
            axes(shown, map),
            self.captions(labels),
            self.marks(map)
        );
        document(PAGE, &body)
    }

    fn captions(&self, labels: Option<&[String; 2]>) -> String {
        let [x_label, y_label] = match labels {
            Some([x, y]) => [escaped(x), escaped(y)],
            None => ["x".to_owned(), "y".to_owned()],
        };
        let title = format!(
            "{} points, {} segments, RMS error {}, largest {}",
            self.points.len(),
            self.report.after,
            distance(self.rms_error),
            distance(self.largest_error)
        );
        format!(
            "<text x=\"480\" y=\"28\" font-size=\"15\">{title}</text>\
             <text x=\"480\" y=\"626\">{x_label}</text>\n\
             <text transform=\"translate(20 314) rotate(-90)\">{y_label}</text>"
        )
    }

    fn marks(&self, map: Affine) -> String {
        let place = |point: Point| Decimals::at_most(PAGE_GRID).round_point(map * point);
        let curves: Vec<Contour> = self.contours().map(|curve| curve.mapped(place)).collect();
        let mut polygon = String::new();
        let mut controls = String::new();
        let mut knots = String::new();
        for curve in &curves {
            let own: Vec<Point> = curve.points().collect();
            polygon += &path_data(&Contour::polyline(&own, false));
            controls += &dots(own, 2.5);
            let ends = curve.segments().iter().map(ParamCurve::end);
            knots += &dots([curve.start()].into_iter().chain(ends), 4.5);
        }
        let thinned = self
            .points
            .iter()
            .step_by(self.points.len().div_ceil(MOST_DOTS));
        let points = dots(thinned.copied().map(place), 2.2);
        let curve = path_data(&curves);
        format!(
            "<path id=\"control-polygon\" fill=\"none\" stroke=\"#e69f00\" \
             stroke-dasharray=\"4 3\" d=\"{polygon}\"/>\n\
             <g id=\"control-points\" fill=\"#e69f00\">{controls}</g>\n\
             <g id=\"points\" fill=\"#555\">{points}</g>\n\
             <path id=\"curve\" fill=\"none\" stroke=\"#0072b2\" stroke-width=\"1.8\" d=\"{curve}\"/>\n\
             <g id=\"knots\" fill=\"#fff\" stroke=\"#d55e00\" stroke-width=\"2\">{knots}</g>\n"
        )
    }
}

fn dots(points: impl IntoIterator<Item = Point>, radius: f64) -> String {
    let dot = |Point { x, y }| format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"/>");
    points.into_iter().map(dot).collect()
}

/// The part of the plane to show.
fn range(data: Rect) -> Rect {
    let padded = |extent: f64| {
        if extent > 0.0 {
            extent * WITH_MARGIN
        } else {
            data.size().max_side()
        }
    };
    let mut size = Size::new(padded(data.width()), padded(data.height()));
    if size.max_side() < SHAPELY * size.min_side() {
        size = FRAME.size() * (size.width / FRAME.width()).max(size.height / FRAME.height());
    }
    Rect::from_center_size(data.center(), size)
}

fn axes(shown: Rect, map: Affine) -> String {
    let Rect {
        x0: left,
        y0: top,
        x1: right,
        y1: bottom,
    } = FRAME;
    let mut text = String::new();
    for tick in ticks(shown.x0, shown.x1) {
        let x = (map * Point::new(tick, 0.0)).x;
        text += &format!("<path stroke=\"#e4e4e4\" d=\"M{x:.1} {top}V{bottom}\"/>");
        text += &format!("<text x=\"{x:.1}\" y=\"600\">{}</text>\n", label(tick));
    }
    for tick in ticks(shown.y0, shown.y1) {
        let y = (map * Point::new(0.0, tick)).y;
        let baseline = y + 4.0;
        text += &format!("<path stroke=\"#e4e4e4\" d=\"M{left} {y:.1}H{right}\"/>");
        text += &format!(
            "<text x=\"78\" y=\"{baseline:.1}\" text-anchor=\"end\">{}</text>\n",
            label(tick)
        );
    }
    text + &format!("<path fill=\"none\" stroke=\"#333\" d=\"M{left} {top}V{bottom}H{right}\"/>")
}

/// The multiples of a round step that are in a range.
fn ticks(low: f64, high: f64) -> impl Iterator<Item = f64> {
    let least_step = (high - low) / f64::from(MOST_STEPS);
    let decade = pow(10.0, log10(least_step).floor());
    let factor = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|factor| factor * decade >= least_step);
    let step = factor.unwrap_or(10.0) * decade;
    let first = (low / step).ceil();
    let multiples = (0..=MOST_STEPS).map(move |index| (first + f64::from(index)) * step);
    multiples.filter(move |&tick| tick <= high)
}

fn label(tick: f64) -> String {
    // Twelve digits hide the rounding in a multiple of the step, and adding zero turns −0 into 0.
    let tick = format!("{tick:.11e}").parse().unwrap_or(tick) + 0.0;
    if tick == 0.0 || PLAIN_LABELS.contains(&tick.abs()) {
        tick.to_string()
    } else {
        format!("{tick:e}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_inside_the_range() {
        let labels: Vec<String> = ticks(-0.13, 0.55).map(label).collect();
        assert_eq!(labels, ["-0.1", "0", "0.1", "0.2", "0.3", "0.4", "0.5"]);
    }
}
