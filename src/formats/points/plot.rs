//! Points, curve, knots and control polygon, drawn on axes.

use kurbo::{Affine, ParamCurve, Point, Rect};

use crate::formats::flat::markup::{document, escaped, path_data};
use crate::formats::points::fitted::Fitted;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;

const PAGE: Rect = Rect::new(0.0, 0.0, 900.0, 640.0);
const FRAME: Rect = Rect::new(84.0, 48.0, 876.0, 580.0);
/// Data that is no flatter or taller than this is taken to be a shape, and keeps its proportions.
const SHAPELY: f64 = 5.0;
/// More points than this would only blot the page.
const MOST_DOTS: usize = 5000;

impl Fitted {
    /// An SVG picture of the points, the curve, its knots and its control polygon, on axes with y up.
    pub fn plot(&self, labels: Option<&[String; 2]>) -> Vec<u8> {
        let data = self
            .points
            .iter()
            .fold(self.contour.control_box(), |bounds, &point| {
                bounds.union_pt(point)
            });
        let shown = range(data);
        let map = Affine::translate((-shown.x0, -shown.y1))
            .then_scale_non_uniform(
                FRAME.width() / shown.width(),
                -FRAME.height() / shown.height(),
            )
            .then_translate(FRAME.origin().to_vec2());
        let place = |point: Point| Decimals::at_most(0.01).round_point(map * point);
        let curve = self.contour.mapped(place);
        let polygon: Vec<Contour> = Contour::polyline(&curve.points().collect::<Vec<_>>(), false)
            .into_iter()
            .collect();
        let dots = |points: &mut dyn Iterator<Item = Point>, radius: f64| {
            points
                .map(|p| format!("<circle cx=\"{}\" cy=\"{}\" r=\"{radius}\"/>", p.x, p.y))
                .collect::<String>()
        };
        let samples = dots(
            &mut self
                .points
                .iter()
                .step_by(self.points.len().div_ceil(MOST_DOTS))
                .map(|&point| place(point)),
            2.2,
        );
        let knots = dots(
            &mut [curve.start()]
                .into_iter()
                .chain(curve.segments().iter().map(ParamCurve::end)),
            4.5,
        );
        let [x_label, y_label] = labels.map_or(["x".to_owned(), "y".to_owned()], |labels| {
            [escaped(&labels[0]), escaped(&labels[1])]
        });
        let title = format!(
            "{} points, {} segments, RMS error {:.3e}, largest {:.3e}",
            self.points.len(),
            curve.segments().len(),
            self.rms_error,
            self.largest_error
        );
        let body = [
            "<rect width=\"900\" height=\"640\" fill=\"#fff\"/>".to_owned(),
            "<g font-family=\"sans-serif\" font-size=\"13\" fill=\"#333\" text-anchor=\"middle\">"
                .to_owned(),
            axes(shown, map),
            format!(
                "<text x=\"480\" y=\"28\" font-size=\"15\">{title}</text><text x=\"480\" y=\"626\">{x_label}</text>"
            ),
            format!("<text transform=\"translate(20 314) rotate(-90)\">{y_label}</text></g>"),
            format!(
                "<path id=\"control-polygon\" fill=\"none\" stroke=\"#e69f00\" stroke-dasharray=\"4 3\" d=\"{}\"/>",
                path_data(&polygon)
            ),
            format!(
                "<g id=\"control-points\" fill=\"#e69f00\">{}</g>",
                dots(&mut curve.points(), 2.5)
            ),
            format!("<g id=\"points\" fill=\"#555\">{samples}</g>"),
            format!(
                "<path id=\"curve\" fill=\"none\" stroke=\"#0072b2\" stroke-width=\"1.8\" d=\"{}\"/>",
                path_data(&[curve])
            ),
            format!(
                "<g id=\"knots\" fill=\"#fff\" stroke=\"#d55e00\" stroke-width=\"2\">{knots}</g>\n"
            ),
        ];
        document(PAGE, &body.join("\n"))
    }
}

/// The part of the plane to show.
fn range(data: Rect) -> Rect {
    let side = data.size().max_side();
    let [width, height] =
        [data.width(), data.height()].map(|extent| if extent > 0.0 { extent * 1.08 } else { side });
    let scale = (width / FRAME.width()).max(height / FRAME.height());
    Rect::from_center_size(
        data.center(),
        if width.max(height) < SHAPELY * width.min(height) {
            FRAME.size() * scale
        } else {
            (width, height).into()
        },
    )
}

fn axes(shown: Rect, map: Affine) -> String {
    let mut text = String::new();
    for x in ticks(shown.x0, shown.x1) {
        let at = (map * Point::new(x, 0.0)).x;
        text += &format!(
            "<path stroke=\"#e4e4e4\" d=\"M{at:.1} {}V{}\"/><text x=\"{at:.1}\" y=\"600\">{}</text>\n",
            FRAME.y0,
            FRAME.y1,
            label(x)
        );
    }
    for y in ticks(shown.y0, shown.y1) {
        let at = (map * Point::new(0.0, y)).y;
        text += &format!(
            "<path stroke=\"#e4e4e4\" d=\"M{} {at:.1}H{}\"/><text x=\"78\" y=\"{:.1}\" text-anchor=\"end\">{}</text>\n",
            FRAME.x0,
            FRAME.x1,
            at + 4.0,
            label(y)
        );
    }
    text + &format!(
        "<path fill=\"none\" stroke=\"#333\" d=\"M{} {}V{}H{}\"/>",
        FRAME.x0, FRAME.y0, FRAME.y1, FRAME.x1
    )
}

/// About eight round numbers in a range.
fn ticks(low: f64, high: f64) -> impl Iterator<Item = f64> {
    let rough = (high - low) / 8.0;
    let power = 10f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|factor| factor * power >= rough)
        .unwrap_or(10.0)
        * power;
    (0..12)
        .map(move |i| ((low / step).ceil() + f64::from(i)) * step)
        .filter(move |&tick| tick <= high)
}

fn label(tick: f64) -> String {
    let tick = format!("{tick:.11e}").parse().unwrap_or(tick) + 0.0;
    if tick == 0.0 || (1e-4..1e8).contains(&tick.abs()) {
        tick.to_string()
    } else {
        format!("{tick:e}")
    }
}
