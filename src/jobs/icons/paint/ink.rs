//! What a person sees as an icon's ink, on white paper.

use crate::base::error::Result;
use crate::jobs::icons::paint::canvas::{Area, Canvas};
use crate::jobs::icons::paint::layers::Layer;
use crate::jobs::icons::paint::tint::Tint;

/// Paint with no more opacity than this is not seen, and a colour that is no deeper is white. It is
/// 5 %, as eight bits hold that.
const FAINT: f64 = 13.0 / 255.0;

/// Ink has at least this share of the strength of the icon's strongest paint. That is more than the washes
/// inside outlines have, which are at a fifth to a third, and less than the second tone of a solid icon.
const LEAST_STRENGTH: f64 = 0.375;

pub(in crate::jobs::icons) struct Ink {
    pub(in crate::jobs::icons) area: Area,
    /// The icon has several colours, other than the paper's.
    pub(in crate::jobs::icons) loses_colours: bool,
    pub(in crate::jobs::icons) loses_opacity: bool,
}

/// What a layer does to the ink under it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Ink,
    /// It is pale, and hides what is under it.
    Paper,
    /// It is pale, and ink shows through it.
    Wash,
}

impl Ink {
    pub(in crate::jobs::icons) fn of(layers: &[Layer], canvas: &mut Canvas) -> Result<Self> {
        let seen: Vec<&Layer> = layers
            .iter()
            .filter(|layer| layer.tint.opacity() > FAINT)
            .collect();
        let tints: Vec<Tint> = seen.iter().map(|layer| layer.tint).collect();
        let contrast = Contrast::of(&tints);

        let mut area = Area::default();
        for run in seen.chunk_by(|a, b| contrast.role(a.tint) == contrast.role(b.tint)) {
            let role = contrast.role(run[0].tint);
            if role == Role::Wash {
                continue;
            }
            let painted = canvas.union(run.iter().map(|layer| layer.area.clone()).collect())?;
            if role == Role::Ink {
                canvas.add(&mut area, painted)?;
            } else {
                canvas.subtract(&mut area, &painted)?;
            }
        }

        let mut colours = tints
            .iter()
            .filter(|&&tint| contrast.depth(tint) > FAINT)
            .map(|tint| tint.colour.hex());
        let first = colours.next();
        Ok(Self {
            area,
            loses_colours: colours.any(|colour| Some(colour) != first),
            loses_opacity: tints.iter().any(|tint| !tint.is_opaque()),
        })
    }
}

/// How the paints of one icon stand out from its paper.
struct Contrast {
    /// The icon is drawn for dark paper, so white is its ink.
    is_white: bool,
    strongest: f64,
}

impl Contrast {
    fn of(tints: &[Tint]) -> Self {
        let greatest = |measure: &dyn Fn(Tint) -> f64| {
            tints.iter().map(|&tint| measure(tint)).fold(0.0, f64::max)
        };
        // A faint shadow does not make a white icon a dark one.
        let solid = LEAST_STRENGTH * greatest(&Tint::opacity);
        let is_white = tints
            .iter()
            .all(|tint| tint.depth() <= FAINT || tint.opacity() < solid);
        let unscaled = Self {
            is_white,
            strongest: 1.0,
        };
        Self {
            is_white,
            strongest: greatest(&|tint| unscaled.strength(tint)),
        }
    }

    fn depth(&self, tint: Tint) -> f64 {
        if self.is_white { 1.0 } else { tint.depth() }
    }

    /// That of a paint on bare paper, as a share of the strongest.
    fn strength(&self, tint: Tint) -> f64 {
        tint.opacity() * self.depth(tint) / self.strongest
    }

    fn role(&self, tint: Tint) -> Role {
        let on_paper = self.strength(tint);
        let on_ink = on_paper + (1.0 - tint.opacity());
        if on_paper >= LEAST_STRENGTH {
            Role::Ink
        } else if on_ink < LEAST_STRENGTH {
            Role::Paper
        } else {
            Role::Wash
        }
    }
}
