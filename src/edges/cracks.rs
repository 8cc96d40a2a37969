//! The map of borders between regions, as steps between pixels.

use foldhash::{HashMap, HashSet};
use kurbo::{Point, Vec2};

use crate::edges::labels::Place;
use crate::edges::palette::Label;
use crate::edges::regions::Regions;

/// One side of a pixel, travelled from a corner. Right and left are as the image is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Crack {
    pub(super) from: Place,
    pub(super) step: [i32; 2],
}

impl Crack {
    pub(super) fn to(self) -> Place {
        [self.from[0] + self.step[0], self.from[1] + self.step[1]]
    }

    /// The step from the pixel on its left to the one on its right.
    pub(super) fn across(self) -> [i32; 2] {
        [-self.step[1], self.step[0]]
    }

    pub(super) fn right(self) -> Place {
        let across = self.across();
        [0, 1].map(|axis| self.from[axis] + (self.step[axis] + across[axis] - 1) / 2)
    }

    pub(super) fn left(self) -> Place {
        self.reversed().right()
    }

    pub(super) fn middle(self) -> Point {
        corner(self.from).midpoint(corner(self.to()))
    }

    fn reversed(self) -> Self {
        Self {
            from: self.to(),
            step: self.step.map(|part| -part),
        }
    }

    /// The next crack of the region on its right.
    fn next(self, regions: &Regions<'_>) -> Self {
        let ink = regions.ink(self.right());
        let ahead = Self {
            from: self.to(),
            ..self
        };
        let is_ahead = regions.ink(ahead.right()) == ink;
        let turns_left = regions.ink(ahead.left()) == ink
            && (is_ahead || regions.are_linked(self.right(), ahead.left()));
        let step = match (turns_left, is_ahead) {
            (true, _) => self.across().map(|part| -part),
            (false, true) => self.step,
            (false, false) => self.across(),
        };
        Self { step, ..ahead }
    }
}

/// The top left corner of a pixel.
pub(super) fn corner([x, y]: Place) -> Point {
    Point::new(f64::from(x), f64::from(y))
}

pub(super) fn vector(step: [i32; 2]) -> Vec2 {
    corner(step).to_vec2()
}

/// All that two regions share between two junctions, or a whole ring that has none.
#[derive(Debug)]
pub(super) struct Border {
    pub(super) cracks: Vec<Crack>,
    pub(super) is_ring: bool,
    /// The region on its left, if that is painted. The one on its right always is.
    pub(super) left: Option<usize>,
}

/// A border as a region travels it, with itself on the right.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    pub(super) border: usize,
    pub(super) is_reversed: bool,
    /// The painted region across it.
    pub(super) other: Option<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Map {
    pub(super) borders: Vec<Border>,
    /// For each region, its outer ring and then its holes. One that is not painted has none.
    pub(super) rings: Vec<Vec<Vec<Side>>>,
}

impl Map {
    /// The map of the regions whose ink is not `unpainted`, as that of the image's outside must be.
    pub(super) fn new(regions: &Regions<'_>, unpainted: Label) -> Self {
        let mut map = Self {
            borders: Vec::new(),
            rings: vec![Vec::new(); regions.all.len()],
        };
        // Every ring goes up the left end of some run.
        let mut walked: HashSet<Place> = HashSet::default();
        let mut waiting = HashMap::default();
        for (region, y, columns) in regions.runs() {
            let first = Crack {
                from: [columns.start, y + 1],
                step: [0, -1],
            };
            if regions.all[region].ink == unpainted || walked.contains(&first.from) {
                continue;
            }
            let next = |crack: &Crack| Some(crack.next(regions)).filter(|&next| next != first);
            let mut cracks: Vec<Crack> = std::iter::successors(Some(first), next).collect();
            walked.extend(
                cracks
                    .iter()
                    .filter(|crack| crack.step == first.step)
                    .map(|crack| crack.from),
            );

            let same_neighbour =
                |a: &Crack, b: &Crack| regions.ink(a.left()) == regions.ink(b.left());
            let junction = cracks
                .windows(2)
                .position(|pair| !same_neighbour(&pair[0], &pair[1]));
            cracks.rotate_left(junction.map_or(0, |last| last + 1));
            let mut ring = Vec::new();
            for cracks in cracks.chunk_by(same_neighbour) {
                let other = regions
                    .at(cracks[0].left())
                    .filter(|&other| regions.all[other].ink != unpainted);
                let border = Border {
                    cracks: cracks.to_vec(),
                    is_ring: junction.is_none(),
                    left: other,
                };
                ring.push(map.side_of(border, &mut waiting));
            }
            map.rings[region].push(ring);
        }
        map
    }

    /// Adds a border, unless its other side has. `waiting` has those whose other side is still to come.
    fn side_of(&mut self, border: Border, waiting: &mut HashMap<Crack, usize>) -> Side {
        let other = border.left;
        let known = border
            .cracks
            .iter()
            .min()
            .and_then(|least| waiting.remove(least));
        if let Some(border) = known {
            return Side {
                border,
                is_reversed: true,
                other,
            };
        }
        let index = self.borders.len();
        if other.is_some() {
            let least = border.cracks.iter().map(|crack| crack.reversed()).min();
            waiting.extend(least.map(|least| (least, index)));
        }
        self.borders.push(border);
        Side {
            border: index,
            is_reversed: false,
            other,
        }
    }
}
