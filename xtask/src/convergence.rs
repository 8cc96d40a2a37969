//! The error per iteration of each way to fit one cubic, and a table that ranks the defaults.

use std::time::Instant;

use anyhow::Result;
use bezfit::{
    fit::{Method, Parameterisation, SegmentFitter},
    kurbo::{CubicBez, ParamCurve, Point, Vec2},
};

use crate::save;

const METHODS: [(Method, &str, &str); 4] = [
    (Method::NearestPoint, "nearest point", "#d55e00"),
    (Method::GaussNewton, "Gauss–Newton", "#e69f00"),
    (
        Method::WeakVariableProjection,
        "weak variable projection",
        "#009e73",
    ),
    (Method::VariableProjection, "variable projection", "#0072b2"),
];
const PARAMETERISATIONS: [Parameterisation; 3] = [
    Parameterisation::Uniform,
    Parameterisation::ChordLength,
    Parameterisation::Centripetal,
];
const ITERATIONS: usize = 50;
const CURVES: usize = 200;

/// Uneven, slightly noisy samples of random cubics about 100 units long.
fn point_sets() -> Vec<Vec<Point>> {
    let mut chance = fastrand::Rng::with_seed(1);
    let set = |_| {
        let mut handle = |x: f64| {
            (
                x + 50.0 * (chance.f64() - 0.5),
                140.0 * (chance.f64() - 0.5),
            )
        };
        let curve = CubicBez::new((0.0, 0.0), handle(30.0), handle(70.0), (100.0, 0.0));
        let mut parameters: Vec<f64> = (0..38).map(|_| chance.f64()).chain([0.0, 1.0]).collect();
        parameters.sort_by(f64::total_cmp);
        parameters
            .into_iter()
            .map(|t| curve.eval(t) + Vec2::new(chance.f64() - 0.5, chance.f64() - 0.5) * 0.02)
            .collect()
    };
    (0..CURVES).map(set).collect()
}

/// The geometric mean of the RMS error over the sets, after each iteration.
fn errors(fitter: SegmentFitter, sets: &[Vec<Point>]) -> Result<Vec<f64>> {
    let fits = sets
        .iter()
        .map(|points| fitter.with_iterations(ITERATIONS).fit(points))
        .collect::<Result<Vec<_>, _>>()?;
    let mean = |i: usize| {
        fits.iter()
            .map(|fit| fit.errors[i.min(fit.errors.len() - 1)].ln())
            .sum::<f64>()
            / CURVES as f64
    };
    Ok((0..=ITERATIONS).map(|i| mean(i).exp()).collect())
}

pub(crate) fn plot() -> Result<()> {
    let sets = point_sets();
    let place = |iteration: usize, error: f64| {
        Point::new(
            70.0 + 12.0 * iteration as f64,
            130.0 - 100.0 * error.log10(),
        )
    };
    let mut body = String::new();
    for error in [10.0, 1.0, 0.1, 0.01, 0.001] {
        let y = place(0, error).y;
        body += &format!(
            "<path stroke=\"#ddd\" d=\"M70 {y}H670\"/><text x=\"62\" y=\"{}\" text-anchor=\"end\">{error}</text>\n",
            y + 4.0
        );
    }
    for iteration in (0..=ITERATIONS).step_by(10) {
        body += &format!(
            "<text x=\"{}\" y=\"450\" text-anchor=\"middle\">{iteration}</text>\n",
            place(iteration, 1.0).x
        );
    }
    println!("| Method | Uniform | Chord length | Centripetal | µs a fit |\n|---|--:|--:|--:|--:|");
    let linear = |&first| {
        errors(
            SegmentFitter::default()
                .with_method(Method::Linear)
                .with_parameterisation(first),
            &sets,
        )
    };
    let first_fits = PARAMETERISATIONS
        .iter()
        .map(|first| Ok(format!(" {:.4} |", linear(first)?[0])))
        .collect::<Result<String>>()?;
    println!("| linear |{first_fits} |");
    for (row, (method, name, colour)) in METHODS.into_iter().enumerate() {
        let fitter = SegmentFitter::default().with_method(method);
        let start = Instant::now();
        let runs = PARAMETERISATIONS
            .iter()
            .map(|&first| errors(fitter.with_parameterisation(first), &sets));
        let runs = runs.collect::<Result<Vec<_>>>()?;
        let cells: String = runs
            .iter()
            .map(|run| format!(" {:.4} |", run[ITERATIONS]))
            .collect();
        println!(
            "| {name} |{cells} {} |",
            start.elapsed().as_micros() as usize / (runs.len() * CURVES)
        );
        for (run, dashes) in runs.iter().zip(["1 4", "none", "7 4"]) {
            let points = run.iter().enumerate().map(|(i, &error)| place(i, error));
            let points: String = points
                .map(|point| format!("{:.0},{:.1} ", point.x, point.y))
                .collect();
            body += &format!(
                "<polyline fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.8\" stroke-dasharray=\"{dashes}\" points=\"{points}\"/>\n"
            );
        }
        body += &format!(
            "<text x=\"490\" y=\"{}\" fill=\"{colour}\">{name}</text>\n",
            50 + 18 * row
        );
    }
    save(
        "docs/convergence.svg",
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 700 480\" width=\"700\" font-family=\"sans-serif\" font-size=\"13\">\n\
             <path fill=\"#fff\" d=\"M0 0h700v480H0z\"/>\n{body}\
             <text x=\"370\" y=\"470\" text-anchor=\"middle\">iteration (solid: chord length; dashed: centripetal; dotted: uniform)</text>\n\
             <text transform=\"translate(18 230) rotate(-90)\" text-anchor=\"middle\">RMS error</text></svg>\n"
        ),
    )
}
