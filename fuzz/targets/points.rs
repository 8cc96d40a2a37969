//! No file of points may panic, under any goal.

#![no_main]

use bezfit::{
    CurveFormat, Options,
    points::{self, Dialect, Goal, Settings},
};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(table) = points::read(input, &Dialect::default()) else {
        return;
    };
    let settings = Settings::default()
        .with_closed(input.len() % 2 == 1)
        .with_affine_invariant(input.len() % 3 == 1);
    for goal in [Goal::Tolerance, Goal::Segments(2)] {
        if let Ok(fitted) = points::fit(
            &table.points,
            &Options::default(),
            &settings.clone().with_goal(goal),
        ) {
            assert!(fitted.report.bound <= fitted.report.tolerance);
            fitted.write(CurveFormat::Svg);
            fitted.plot(table.labels.as_ref());
        }
    }
});
