//! The colours that the result is painted in, where the user wants fewer or others than the image has.

use crate::edges::labels::Labelled;
use crate::edges::palette::{CLEAR, Label};
use crate::edges::raster::Pixel;
use crate::edges::regions::{Inks, own_inks};
use crate::edges::tone::Tone;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Colouring {
    /// The colours that the image has.
    #[default]
    Found,
    /// At most so many of those.
    AtMost(usize),
    /// The nearest of these to each.
    Given(Vec<Pixel>),
}

/// The ink of each label, and the colour of each ink. Transparency always stays as it is.
pub(super) fn inks(image: &Labelled, colouring: &Colouring) -> (Inks, Vec<Pixel>) {
    let mut colours = image.palette.colours.clone();
    let mut inks = own_inks();
    match colouring {
        Colouring::Found => {}
        Colouring::AtMost(most) => merge(image, *most, &mut inks),
        Colouring::Given(given) => {
            for label in usize::from(CLEAR) + 1..colours.len() {
                let own = Tone::of(colours[label], 1.0);
                let distance = |colour: &&Pixel| Tone::of(**colour, 1.0).distance(own);
                let nearest = given
                    .iter()
                    .min_by(|a, b| distance(a).total_cmp(&distance(b)));
                colours[label] = *nearest.unwrap_or(&colours[label]);
                inks[label] = colours
                    .iter()
                    .position(|&colour| colour == colours[label])
                    .unwrap_or(label) as Label;
            }
        }
    }
    (inks, colours)
}

/// Paints one colour after another as the one that changes the image least, until so many are left.
fn merge(image: &Labelled, most: usize, inks: &mut Inks) {
    let mut areas = image.areas();
    areas[usize::from(CLEAR)] = 0;
    loop {
        let left: Vec<usize> = (0..areas.len()).filter(|&label| areas[label] > 0).collect();
        let pairs = left
            .iter()
            .flat_map(|&gone| left.iter().map(move |&kept| (gone, kept)));
        let cost = |&(gone, kept): &(usize, usize)| {
            let [from, to] = [gone, kept].map(|label| image.palette.tone(label as Label));
            areas[gone] as f32 * from.distance_squared(to)
        };
        let cheapest = pairs
            .filter(|(gone, kept)| gone != kept)
            .min_by(|a, b| cost(a).total_cmp(&cost(b)));
        let Some((gone, kept)) = cheapest.filter(|_| left.len() > most) else {
            return;
        };
        areas[kept] += std::mem::take(&mut areas[gone]);
        for ink in inks.iter_mut().filter(|ink| usize::from(**ink) == gone) {
            *ink = kept as Label;
        }
    }
}
