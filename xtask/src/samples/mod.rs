//! The files in `samples/`.

mod badge;
mod icons;
#[path = "../../../tests/suite/support/otf/mod.rs"]
mod otf;
mod pebble;

use std::f64::consts::TAU;

use anyhow::Result;

use crate::save;

pub(crate) fn remake() -> Result<()> {
    for (name, icon) in icons::traced()? {
        save(&format!("samples/icons/{name}.svg"), icon)?;
    }
    save("samples/badge.png", badge::png()?)?;
    save("samples/Pebble.otf", pebble::font()?)?;
    save("samples/stroke.csv", stroke())
}

/// Three loops of a shaky pen.
fn stroke() -> String {
    let mut chance = fastrand::Rng::with_seed(1);
    let row = |i: u32| {
        let share = f64::from(i) / 240.0;
        let angle = f64::from(i) / 80.0 * TAU;
        let x = 20.0 + 300.0 * share + 45.0 * angle.sin();
        let y = 100.0 + (70.0 - 35.0 * share) * angle.cos();
        format!(
            "{:.1},{:.1}\n",
            x + chance.f64() - 0.5,
            y + chance.f64() - 0.5
        )
    };
    std::iter::once("x,y\n".to_owned())
        .chain((0..=240).map(row))
        .collect()
}
