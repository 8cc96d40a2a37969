//! Running one charstring, with its work counted and its operators checked.

use std::cell::{Cell, RefCell};

use kurbo::{Affine, Point};
use read_fonts::model::Error;
use read_fonts::ps::cff::blend::BlendState;
use read_fonts::ps::cff::index::Index;
use read_fonts::ps::charstring::{self, CharstringContext, CharstringKind, CommandSink};
use read_fonts::types::Fixed;

use crate::formats::font::cff::damage::{self, Trail};
use crate::formats::font::cff::stems::{HintedOutline, StemSink};
use crate::geometry::contour::Contour;

/// No glyph that TrueType could hold runs nearly this many bytes.
const MOST_BYTES: usize = 4 << 20;
/// Room for the segments of most contours.
const USUAL_SEGMENTS: usize = 16;

/// The table, and its charstrings, global subroutines and local subroutines.
pub(super) type Code<'a> = (&'a [u8], &'a Index<'a>, &'a Index<'a>, &'a Index<'a>);

pub(super) struct Execution {
    /// The glyph's contours, still open, or what is wrong with it.
    pub(super) contours: Result<Vec<Contour>, String>,
    /// How many bytes were run.
    pub(super) bytes: usize,
    pub(super) has_level_stems: bool,
}

/// `blend` gives the state at the start, which a run uses up.
pub(super) fn run<'a>(
    code: Code<'_>,
    program: &[u8],
    blend: impl Fn() -> Option<BlendState<'a>>,
    matrix: Affine,
    is_cff2: bool,
) -> Execution {
    let calls = Calls::new(code, program);
    let mut pen = ContourSink {
        contours: Vec::new(),
        matrix,
        mask_lengths: Vec::new(),
        has_level_stems: false,
    };
    let checked = match charstring::evaluate(&calls, blend(), program, &mut pen) {
        Err(error) => Err(format!("its charstring cannot be run: {error}")),
        // The two halves of an accented glyph are checked as themselves.
        Ok(_) if calls.accent.get().is_some() => Ok(()),
        Ok(_) => {
            let called = calls.called.borrow();
            let trail = Trail {
                calls: called.iter(),
                mask_lengths: pen.mask_lengths.iter(),
                blend: blend(),
            };
            damage::check(program, trail, is_cff2)
        }
    };
    Execution {
        contours: checked.map(|()| pen.contours),
        bytes: calls.bytes.get(),
        has_level_stems: pen.has_level_stems,
    }
}

/// The hints of a charstring that has been [`run`] without an error, so that this costs as much as that did.
pub(super) fn hints(
    code: Code<'_>,
    program: &[u8],
    blend: Option<BlendState<'_>>,
    matrix: Affine,
) -> Option<Vec<HintedOutline>> {
    let calls = Calls::new(code, program);
    let mut sink = StemSink::new(matrix);
    charstring::evaluate(&calls, blend, program, &mut sink).ok()?;
    // An accent is drawn after the glyph's own contours and before the base. It is moved, but its stems are not.
    if let Some([base, accent]) = calls.accent.get() {
        let [_, accent] = code.seac_components(base, accent).ok()?;
        let mut alone = StemSink::new(matrix);
        charstring::evaluate(&Calls::new(code, accent), None, accent, &mut alone).ok()?;
        if let (Some(moved), Some(start)) = (*sink.starts.get(1)?, alone.starts[0]) {
            for height in sink.outlines[1].stems.as_flattened_mut() {
                *height += moved.y - start.y;
            }
        }
    }
    sink.outlines.retain(|outline| !outline.contours.is_empty());
    Some(sink.outlines)
}

struct Calls<'a> {
    code: Code<'a>,
    called: RefCell<Vec<&'a [u8]>>,
    bytes: Cell<usize>,
    /// The codes of the base and the accent, if it has those.
    accent: Cell<Option<[i32; 2]>>,
}

impl<'a> Calls<'a> {
    fn new(code: Code<'a>, program: &[u8]) -> Self {
        Self {
            code,
            called: RefCell::default(),
            bytes: Cell::new(program.len()),
            accent: Cell::new(None),
        }
    }

    fn call(&self, subroutines: &Index<'a>, index: i32) -> Result<&[u8], Error> {
        let index = usize::try_from(index.saturating_add(subroutines.subr_bias()))
            .map_err(|_| Error::Malformed)?;
        let code = subroutines.get(index).ok_or(Error::Malformed)?;
        self.bytes.set(self.bytes.get() + code.len() + 1);
        self.called.borrow_mut().push(code);

        if self.bytes.get() > MOST_BYTES {
            Err(Error::LimitExceeded)
        } else {
            Ok(code)
        }
    }
}

impl CharstringContext for Calls<'_> {
    fn kind(&self) -> CharstringKind {
        CharstringKind::Type2
    }

    fn seac_components(&self, base: i32, accent: i32) -> Result<[&[u8]; 2], Error> {
        self.accent.set(Some([base, accent]));
        let parts = self.code.seac_components(base, accent)?;
        self.bytes
            .set(self.bytes.get() + parts[0].len() + parts[1].len());
        Ok(parts)
    }

    fn global_subr(&self, index: i32) -> Result<&[u8], Error> {
        self.call(self.code.2, index)
    }

    fn subr(&self, index: i32) -> Result<&[u8], Error> {
        self.call(self.code.3, index)
    }
}

struct ContourSink {
    contours: Vec<Contour>,
    matrix: Affine,
    mask_lengths: Vec<usize>,
    has_level_stems: bool,
}

impl ContourSink {
    fn point(&self, x: Fixed, y: Fixed) -> Point {
        self.matrix * Point::new(x.to_f64(), y.to_f64())
    }
}

impl CommandSink for ContourSink {
    fn move_to(&mut self, x: Fixed, y: Fixed) {
        self.contours
            .pop_if(|contour| contour.segments().is_empty());
        self.contours
            .push(Contour::with_capacity(self.point(x, y), USUAL_SEGMENTS));
    }

    fn line_to(&mut self, x: Fixed, y: Fixed) {
        let end = self.point(x, y);
        if let Some(contour) = self.contours.last_mut() {
            contour.line_to(end);
        }
    }

    fn curve_to(&mut self, x1: Fixed, y1: Fixed, x2: Fixed, y2: Fixed, x: Fixed, y: Fixed) {
        let first = self.point(x1, y1);
        let second = self.point(x2, y2);
        let end = self.point(x, y);
        if let Some(contour) = self.contours.last_mut() {
            contour.curve_to(first, second, end);
        }
    }

    fn close(&mut self) {}

    fn hstem(&mut self, _: Fixed, _: Fixed) {
        self.has_level_stems = true;
    }

    fn hint_mask(&mut self, mask: &[u8]) {
        self.mask_lengths.push(mask.len());
    }

    fn counter_mask(&mut self, mask: &[u8]) {
        self.mask_lengths.push(mask.len());
    }

    fn finish(&mut self) {
        self.contours
            .pop_if(|contour| contour.segments().is_empty());
    }
}
