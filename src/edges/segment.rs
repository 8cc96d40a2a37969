//! From an image as it comes to one whose pixels are labelled with its true colours.

use kurbo::Vec2;

use crate::edges::flats::{self, Flatness};
use crate::edges::histogram::Histogram;
use crate::edges::labels::Labelled;
use crate::edges::palette::{MOST_COLOURS, Palette};
use crate::edges::quality::{Quality, shaded_share};
use crate::edges::raster::{Pixel, Raster};
use crate::edges::texture::{Texture, are_grain, hard_colours, has_stairs};
use crate::edges::{blends, enlargement, lighting, specks, thin};

/// An image with no more pixels than this along a side is an icon or a sprite, in which each one counts.
const TINY_SIDE: usize = 64;

/// What an image turns out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Artwork {
    /// Flat colours with antialiased edges.
    Smooth,
    /// Flat colours with none, so that slanting edges are stairs.
    Stairs,
    /// Squares that were meant as such.
    Blocks,
    /// Some of it is gradients, which become bands.
    Shaded,
    /// Most of it is gradients or texture.
    Photograph,
}

/// Why a background was uneven, before it was made one colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evening {
    /// It is paper with grain, under a lamp.
    Light,
    /// It is too clean for that, so somebody drew it.
    Gradient,
}

pub(super) struct Segmented {
    pub(super) image: Labelled,
    pub(super) artwork: Artwork,
    /// The size of its pixels, in those of the image as it came.
    pub(super) pixel: Vec2,
    pub(super) evening: Option<Evening>,
}

/// `is_lossy` says that the file's format adds noise.
pub(super) fn segment(mut raster: Raster, is_lossy: bool) -> Segmented {
    /// Any JPEG rings by about so many levels.
    const LOSSY_GRAIN: f32 = 2.5;
    /// More grain than this hides flat colour, so it is calmed.
    const MOST_GRAIN: f32 = 8.0;
    /// Two pixels of one colour seldom differ by more than so many grains.
    const GRAIN_REACH: f32 = 4.0;
    /// Wider edges than this hide their corners. They are narrower in a smaller image, which loses nothing.
    const MOST_BLUR: f64 = 3.6;
    let mut pixel = Vec2::new(1.0, 1.0);
    if let Some(small) = enlargement::undone(&raster) {
        pixel = Vec2::new(
            raster.width as f64 / small.width as f64,
            raster.height as f64 / small.height as f64,
        );
        raster = small;
    }
    let is_tiny = raster.width.max(raster.height) <= TINY_SIDE;
    let texture = (!is_tiny).then(|| Texture::of(&raster));
    let is_busy = texture.as_ref().is_some_and(Texture::is_busy);
    let hard_colours = (!is_lossy).then(|| hard_colours(&raster)).flatten();
    let hard_colours = hard_colours.filter(|colours| !is_busy || !are_grain(colours));
    if let Some(artwork) = artwork_by_texture(&raster, texture, hard_colours.as_deref()) {
        let image = match hard_colours {
            Some(colours) if artwork != Artwork::Photograph => label_hard(raster, colours, artwork),
            _ => label_photograph(raster.smoothed(), &mut pixel),
        };
        return Segmented {
            image,
            artwork,
            pixel,
            evening: None,
        };
    }
    let least_grain = if is_lossy { LOSSY_GRAIN } else { 0.0 };
    let mut quality = Quality::of(&raster, least_grain);
    if quality.grain > MOST_GRAIN && raster.width.min(raster.height) > TINY_SIDE {
        raster = raster.calmed((GRAIN_REACH * quality.grain) as u8);
        quality = Quality::of(&raster, quality.grain / 3.0);
    }
    while quality.blur > MOST_BLUR && raster.width.min(raster.height) > TINY_SIDE {
        raster = raster.halved();
        pixel *= 2.0;
        quality = Quality::of(&raster, quality.grain / 2.0);
    }
    let mut evening = None;
    if lighting::even_out(&mut raster, quality) {
        evening = Some(if quality.is_clean() {
            Evening::Gradient
        } else {
            Evening::Light
        });
        // The cells leave about a level of the unevenness.
        quality.grain = quality.grain.max(1.0);
    }
    let (image, artwork) = label_soft(raster, quality, &mut pixel);
    Segmented {
        image,
        artwork,
        pixel,
        evening,
    }
}

/// What an image is, if it is dithered or has no antialiasing, and so some `hard_colours`. A tiny one has no texture.
fn artwork_by_texture(
    raster: &Raster,
    texture: Option<Texture>,
    hard_colours: Option<&[Pixel]>,
) -> Option<Artwork> {
    /// Pixel art has up to so many pixels. An image with more that is as busy was a photograph.
    const LARGEST_SCENE: usize = 320 * 240;
    /// It has more colours than black-and-white work does.
    const FEW_COLOURS: usize = 4;
    let Some(texture) = texture else {
        return hard_colours.map(|_| Artwork::Blocks);
    };
    let is_busy =
        texture.is_busy() && hard_colours.is_some_and(|colours| colours.len() > FEW_COLOURS);
    if is_busy && raster.pixels.len() <= LARGEST_SCENE {
        Some(Artwork::Blocks)
    } else if is_busy || texture.is_dithered() {
        Some(Artwork::Photograph)
    } else {
        hard_colours.map(|_| {
            if has_stairs(raster) {
                Artwork::Stairs
            } else {
                Artwork::Blocks
            }
        })
    }
}

fn label_hard(raster: Raster, colours: Vec<Pixel>, artwork: Artwork) -> Labelled {
    /// Smaller regions among stairs are dust, in pixels.
    const LEAST_AREA: usize = 3;
    let palette = Palette::new(colours, Quality::EXACT);
    let mut image = Labelled::new(raster, Quality::EXACT, palette, f32::INFINITY, |_| true);
    if artwork == Artwork::Stairs {
        specks::dissolve(&mut image, LEAST_AREA);
    }
    image
}

fn label_soft(raster: Raster, quality: Quality, pixel: &mut Vec2) -> (Labelled, Artwork) {
    /// Gradients count from this share of the image on, and make it a photograph from this.
    const SOME_SHADING: f64 = 0.005;
    const MOSTLY_SHADING: f64 = 0.4;
    /// So does this share with no flat colour at all. Dense line art has less.
    const MOSTLY_TEXTURE: f64 = 0.7;
    /// A gradient is no edge, and counts as flat where it changes no faster than this much grain would.
    const SLOPE_AS_GRAIN: f32 = 4.0;
    /// Under this blur, a stroke of three pixels has its true colour along its middle.
    const SHARP: f64 = 1.6;
    /// Bands of so many colours stand for gradients.
    const BANDS: usize = 24;
    let mut flatness = flats::flatness(&raster, quality);
    let (mut colours, in_gradients) =
        Histogram::new(&raster, &flatness, Flatness::Ample, quality).flat_colours(quality);
    let all = flatness.len() as f64;
    let rough = flatness
        .iter()
        .filter(|&&flatness| flatness == Flatness::None)
        .count() as f64
        / all;
    // A slow gradient looks flat, and a steep one shows in no flat colour.
    let shaded = (in_gradients as f64 / all).max(shaded_share(&raster, quality));
    let is_tiny = raster.width.max(raster.height) <= TINY_SIDE;
    let is_shaded = shaded > SOME_SHADING || colours.len() > MOST_COLOURS;
    if !is_tiny && (is_shaded && shaded + rough > MOSTLY_SHADING || rough > MOSTLY_TEXTURE) {
        return (label_photograph(raster, pixel), Artwork::Photograph);
    }
    if is_shaded {
        let sloping = Quality {
            grain: quality.grain.max(SLOPE_AS_GRAIN),
            ..quality
        };
        flatness = flats::flatness(&raster, sloping);
        colours =
            Histogram::new(&raster, &flatness, Flatness::Ample, quality).bands(BANDS, quality);
    } else if quality.is_clean() && quality.blur < SHARP {
        Histogram::of_strokes(&raster, &flatness).add_to(&mut colours);
    }
    let palette = Palette::new(colours, quality);
    // Any band is near enough for a gradient, but not for a thin line, which may have a colour of its own.
    let (furthest, least_flat) = if is_shaded {
        (f32::MAX, Flatness::Ample)
    } else {
        (1.0 + quality.spread(), Flatness::Some)
    };
    let mut image = Labelled::new(raster, quality, palette, furthest, |index| {
        flatness[index] >= least_flat
    });
    drop(flatness);
    let mut blends = blends::find(&image);
    thin::colour_lines(&mut image, &mut blends);
    blends::label(&mut image, &blends);
    drop(blends);
    specks::dissolve(&mut image, 0);
    (
        image,
        if is_shaded {
            Artwork::Shaded
        } else {
            Artwork::Smooth
        },
    )
}

/// A poster of an image: few colours, and no detail that would make the work on it unbounded.
fn label_photograph(mut raster: Raster, pixel: &mut Vec2) -> Labelled {
    const MOST_PIXELS: usize = 400_000;
    const COLOURS: usize = 16;
    /// In pixels.
    const LEAST_AREA: usize = 16;
    /// Each band has this much of the texture left in it, in levels.
    const QUALITY: Quality = Quality {
        grain: 6.0,
        blur: 3.0,
    };
    while raster.pixels.len() > MOST_PIXELS {
        raster = raster.halved();
        *pixel *= 2.0;
    }
    let raster = raster.smoothed();
    let flatness = vec![Flatness::None; raster.pixels.len()];
    let colours =
        Histogram::new(&raster, &flatness, Flatness::None, QUALITY).bands(COLOURS, QUALITY);
    let mut image = Labelled::new(
        raster,
        QUALITY,
        Palette::new(colours, QUALITY),
        f32::INFINITY,
        |_| true,
    );
    specks::dissolve(&mut image, LEAST_AREA);
    image
}
