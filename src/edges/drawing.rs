//! The shapes of an image, as measured polygons in the order in which they are painted.

use foldhash::HashSet;
use kurbo::{Point, Size, Vec2};
use rayon::prelude::*;

use crate::edges::cover::Cover;
use crate::edges::cracks::Map;
use crate::edges::inks::{Colouring, inks};
use crate::edges::labels::Labelled;
use crate::edges::order::{self, Patch};
use crate::edges::palette::{CLEAR, Label};
use crate::edges::raster::{Pixel, Raster};
use crate::edges::regions::{Inks, Regions};
use crate::edges::segment::{Artwork, Evening, Segmented, segment};
use crate::edges::stretch::Stretch;
use crate::edges::{hidden, measure};

/// How the shapes are to be made.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Layering {
    pub(crate) colouring: Colouring,
    /// No shape overlaps another.
    pub(crate) is_cutout: bool,
    pub(crate) drops_background: bool,
}

#[derive(Debug)]
pub(crate) struct MeasuredDrawing {
    /// In the image's pixels, as all else is.
    pub(crate) size: Size,
    pub(crate) artwork: Artwork,
    /// The colour that is behind all the shapes, if there is one. In a cutout it may be shapes too.
    pub(crate) background: Option<Pixel>,
    /// The background is wanted, and is not among the shapes.
    pub(crate) has_backdrop: bool,
    pub(crate) shapes: Vec<MeasuredShape>,
    pub(crate) evening: Option<Evening>,
}

#[derive(Debug)]
pub(crate) struct MeasuredShape {
    pub(crate) colour: Pixel,
    /// Its outline, clockwise as it is shown, and then its holes.
    pub(crate) rings: Vec<MeasuredRing>,
    /// It abuts another shape, so the two have to be drawn exactly alike there.
    pub(crate) shares_borders: bool,
}

#[derive(Debug)]
pub(crate) struct MeasuredRing {
    pub(crate) points: Vec<Point>,
    /// How far they stray from what was drawn. It is about their standard deviation.
    pub(crate) noise: f64,
}

impl MeasuredDrawing {
    /// `is_lossy` says that the file's format adds noise.
    pub(crate) fn new(raster: Raster, is_lossy: bool, layering: &Layering) -> Self {
        let size = Size::new(raster.width as f64, raster.height as f64);
        let Segmented {
            mut image,
            artwork,
            pixel,
            evening,
        } = segment(raster, is_lossy);
        let (inks, colours) = inks(&image, &layering.colouring);
        let background = background(&image, &inks, &colours, artwork);
        let is_among_shapes = layering.is_cutout && !layering.drops_background;
        image.outside = background.filter(|_| !is_among_shapes).unwrap_or(CLEAR);

        let regions = Regions::new(&image, inks);
        let map = Map::new(&regions, inks[usize::from(image.outside)]);
        let edges = match artwork {
            Artwork::Stairs | Artwork::Blocks => measure::staircases(&map),
            Artwork::Smooth | Artwork::Shaded | Artwork::Photograph => measure::edges(&image, &map),
        };
        let mut patches = Vec::new();
        for (region, rings) in map
            .rings
            .iter()
            .enumerate()
            .filter(|(_, rings)| !rings.is_empty())
        {
            let ink = regions.all[region].ink;
            let stretches = |ring: &Vec<_>| {
                ring.iter()
                    .map(|&side| Stretch::new(side, &edges))
                    .collect()
            };
            let is_opaque = colours[usize::from(ink)][3] == u8::MAX;
            patches.push(Patch {
                region,
                ink,
                is_opaque,
                rings: rings.iter().map(stretches).collect(),
            });
        }
        // Blocks are drawn with no antialiasing, so they show no seams.
        let mut heights = vec![0; regions.all.len()];
        if layering.is_cutout || artwork == Artwork::Blocks {
            patches.sort_by_key(|patch| patch.ink);
        } else {
            order::sort(&mut patches, &map);
            for (index, patch) in patches
                .iter()
                .enumerate()
                .filter(|(_, patch)| patch.is_opaque)
            {
                heights[patch.region] = index + 1;
            }
        }
        let shape = |(index, patch): (usize, &Patch)| {
            let cover = Cover {
                regions: &regions,
                heights: &heights,
                region: patch.region,
                height: index + 1,
            };
            let rings = rings_of(patch, cover, pixel, artwork != Artwork::Blocks)?;
            Some(MeasuredShape {
                colour: colours[usize::from(patch.ink)],
                rings,
                shares_borders: patch
                    .rings
                    .iter()
                    .flatten()
                    .filter_map(|stretch| stretch.other)
                    .any(|other| cover.is_beside(other)),
            })
        };
        Self {
            size,
            artwork,
            background: background.map(|label| colours[usize::from(inks[usize::from(label)])]),
            has_backdrop: background.is_some() && !is_among_shapes && !layering.drops_background,
            shapes: patches.par_iter().enumerate().filter_map(shape).collect(),
            evening,
        }
    }

    pub(crate) fn count_points(&self) -> usize {
        let rings = self.shapes.iter().flat_map(|shape| &shape.rings);
        rings.map(|ring| ring.points.len()).sum()
    }
}

/// The label of the colour that most of the frame has, if the image is opaque and there is one.
fn background(image: &Labelled, inks: &Inks, colours: &[Pixel], artwork: Artwork) -> Option<Label> {
    let areas = image.areas();
    if (0..areas.len()).any(|label| areas[label] > 0 && colours[label][3] < u8::MAX) {
        return None;
    }
    let mut counts = vec![0_usize; areas.len()];
    for label in image.frame() {
        counts[usize::from(label)] += 1;
    }
    let commonest = (0..counts.len()).max_by_key(|&label| counts[label])?;
    let alike: usize = (0..counts.len())
        .filter(|&label| inks[label] == inks[commonest])
        .map(|label| counts[label])
        .sum();
    // Artwork may be cropped so closely that it has more of the frame, but not its corners.
    let [right, bottom] = [image.raster.width, image.raster.height].map(|side| side as i32 - 1);
    let corners =
        [[0, 0], [right, 0], [0, bottom], [right, bottom]].map(|place| image.label(place));
    if corners
        .iter()
        .all(|&label| inks[usize::from(label)] == inks[usize::from(corners[0])])
    {
        return Some(corners[0]);
    }
    // The patches of a photograph are coarse, and need something behind them.
    (2 * alike > counts.iter().sum() || artwork == Artwork::Photograph)
        .then_some(commonest as Label)
}

/// The rings of a patch in the image's own pixels, unless it is too small to have any.
fn rings_of(
    patch: &Patch,
    cover: Cover<'_>,
    pixel: Vec2,
    keeps_junctions: bool,
) -> Option<Vec<MeasuredRing>> {
    /// Points are kept to this part of a pixel, as junctions are written with all their digits.
    const STEPS: f64 = 100.0;
    let Raster { width, height, .. } = cover.regions.image.raster;
    let steps = |point: &Point| {
        let inside = [
            point.x.clamp(0.0, width as f64) * pixel.x,
            point.y.clamp(0.0, height as f64) * pixel.y,
        ];
        inside.map(|value| (value * STEPS).round() as i64)
    };
    let mut rings = Vec::new();
    for (number, ring) in patch.rings.iter().enumerate() {
        let points = hidden::run_under(ring, number > 0, cover).unwrap_or_default();
        // The two sides of a border that is not covered are fitted as one, between the same junctions.
        let shared = ring
            .iter()
            .filter(|stretch| stretch.other.is_some_and(|other| cover.is_beside(other)));
        let ends = shared
            .flat_map(|stretch| [stretch.points.first(), stretch.points.last()])
            .flatten();
        let junctions = ends.filter(|_| keeps_junctions).map(steps).collect();
        let points = without_needless(points.iter().map(steps).collect(), &junctions);
        let points: Vec<Point> = points
            .into_iter()
            .map(|[x, y]| Point::new(x as f64 / STEPS, y as f64 / STEPS))
            .collect();
        if points.len() >= 3 {
            rings.push(MeasuredRing {
                points,
                noise: noise_of(ring, cover) * pixel.x.max(pixel.y),
            });
        } else if number == 0 {
            return None;
        }
    }
    Some(rings)
}

/// The mean noise of the stretches of a ring, by their lengths. Those that are covered hardly count.
fn noise_of(ring: &[Stretch], cover: Cover<'_>) -> f64 {
    let weight = |stretch: &Stretch| {
        let is_covered = stretch.other.is_some_and(|other| cover.includes(other));
        if is_covered {
            0.01
        } else {
            1.0 + stretch.points.len() as f64
        }
    };
    let all: f64 = ring.iter().map(weight).sum();
    ring.iter()
        .map(|stretch| weight(stretch) * stretch.noise)
        .sum::<f64>()
        / all
}

/// A ring without repeated points, or those in the middle of a level or upright line that are no junctions.
fn without_needless(mut ring: Vec<[i64; 2]>, junctions: &HashSet<[i64; 2]>) -> Vec<[i64; 2]> {
    ring.dedup();
    if ring.len() > 1 && ring.first() == ring.last() {
        ring.pop();
    }
    let count = ring.len();
    let is_needed = |&index: &usize| {
        let [before, own, after] = [count - 1, 0, 1].map(|offset| ring[(index + offset) % count]);
        let heading =
            |from: [i64; 2], to: [i64; 2]| [0, 1].map(|axis| (to[axis] - from[axis]).signum());
        let arriving = heading(before, own);
        !arriving.contains(&0) || arriving != heading(own, after) || junctions.contains(&own)
    };
    (0..count)
        .filter(is_needed)
        .map(|index| ring[index])
        .collect()
}
