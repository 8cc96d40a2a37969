//! No file of points may panic, in any dialect and under any goal.

#![no_main]

use bezfit::Options;
use bezfit::fit::Degree;
use bezfit::job::Job;
use bezfit::points::{Dialect, Goal, Settings, Split};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let dialect = match input.len() % 5 {
        0 => Dialect::default().with_split(Split::BlankLines),
        1 => Dialect::default().with_split(Split::Column("1".into())),
        _ => Dialect::default(),
    };
    let mut settings = Settings::default().with_closed(input.len() % 2 == 1);
    if input.len() % 3 == 1 {
        settings = settings.with_affine_invariant(true);
    }
    if input.len() % 7 == 1 {
        settings = settings.with_degree(Degree::Quadratic);
    }
    for goal in [Goal::Tolerance, Goal::Segments(2)] {
        let job = Job::new(Options::default())
            .with_point_settings(dialect.clone(), settings.clone().with_goal(goal));
        if let Ok(fit) = job.fit(input) {
            assert!(fit.fitted.report.bound <= fit.fitted.report.tolerance);
            fit.fitted.plot(fit.table.labels.as_ref());
        }
    }
});
