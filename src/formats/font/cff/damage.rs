//! Looking for damage in a charstring that has been run.
//!
//! read-fonts passes over reserved operators and a missing `endchar`, and takes 0 for a missing operand.
//! That would turn a damaged glyph into a wrong or empty one in silence.
//!
//! <https://adobe-type-tools.github.io/font-tech-notes/pdfs/5177.Type2.pdf>, section 4 and appendix A

use std::slice;

use read_fonts::ps::cff::blend::BlendState;

/// What running a charstring has shown of it.
pub(super) struct Trail<'a> {
    /// Each subroutine, every time that it was called.
    pub(super) calls: slice::Iter<'a, &'a [u8]>,
    /// How many bytes followed each `hintmask` and `cntrmask`, in turn.
    pub(super) mask_lengths: slice::Iter<'a, usize>,
    pub(super) blend: Option<BlendState<'a>>,
}

/// Goes through a charstring as its run did, and says what is wrong with it.
pub(super) fn check(program: &[u8], trail: Trail<'_>, is_cff2: bool) -> Result<(), String> {
    let mut walk = Walk {
        trail,
        operands: Some(0),
        top: None,
    };
    if walk.reaches_end(program)? || is_cff2 {
        Ok(())
    } else {
        Err("its charstring has no endchar".to_owned())
    }
}

struct Walk<'a> {
    trail: Trail<'a>,
    /// How many are on the stack. They are not counted through arithmetic, which the format has given up.
    operands: Option<usize>,
    /// The last of them, if it is written out as a whole number that could be a count.
    top: Option<usize>,
}

impl Walk<'_> {
    /// Whether some code reaches `endchar`. This keeps in step with the run, which has limited the depth of calls.
    fn reaches_end(&mut self, code: &[u8]) -> Result<bool, String> {
        let mut at = 0;
        while let Some(&byte) = code.get(at) {
            if let Some((length, value)) = number(&code[at..]) {
                self.push(value);
                at += length;
                continue;
            }
            at += 1;
            match byte {
                // callsubr and callgsubr.
                10 | 29 => {
                    self.pop(Some(1))?;
                    let called = self.trail.calls.next().copied().unwrap_or_default();
                    if self.reaches_end(called)? {
                        return Ok(true);
                    }
                }
                // return and endchar.
                11 | 14 => return Ok(byte == 14),
                12 => {
                    self.escape(code.get(at).copied().unwrap_or(u8::MAX))?;
                    at += 1;
                }
                15 => self.choose_regions()?,
                16 => self.blend()?,
                // hintmask and cntrmask.
                19 | 20 => {
                    self.clear();
                    at += self.trail.mask_lengths.next().unwrap_or(&0);
                }
                0 | 2 | 9 | 13 | 17 => return Err(reserved(byte)),
                _ => self.draw(byte)?,
            }
        }
        Ok(false)
    }

    /// A stem, a move, or lines and curves. Operands to spare before a move do no harm, so they pass.
    fn draw(&mut self, operator: u8) -> Result<(), String> {
        let Some(count) = self.operands else {
            self.clear();
            return Ok(());
        };
        let (name, is_whole) = match operator {
            4 => ("vmoveto", count >= 1),
            5 => ("rlineto", count % 2 == 0),
            8 => ("rrcurveto", count % 6 == 0),
            21 => ("rmoveto", count >= 2),
            22 => ("hmoveto", count >= 1),
            24 => ("rcurveline", count % 6 == 2),
            25 => ("rlinecurve", count >= 6 && count % 2 == 0),
            26 => ("vvcurveto", are_short_curves(count)),
            27 => ("hhcurveto", are_short_curves(count)),
            30 => ("vhcurveto", are_short_curves(count)),
            31 => ("hvcurveto", are_short_curves(count)),
            // Level and upright lines take any number, and stems draw nothing.
            _ => ("", true),
        };
        self.clear();
        if is_whole {
            Ok(())
        } else {
            Err(miscounted(name, count))
        }
    }

    /// An operator of two bytes, by its second.
    fn escape(&mut self, operator: u8) -> Result<(), String> {
        let (name, needed) = match operator {
            34 => ("hflex", 7),
            35 => ("flex", 12),
            36 => ("hflex1", 9),
            37 => ("flex1", 11),
            // dotsection.
            0 => return Ok(()),
            3..=5 | 9..=12 | 14 | 15 | 18 | 20..=24 | 26..=30 => {
                (self.operands, self.top) = (None, None);
                return Ok(());
            }
            _ => return Err(reserved(12)),
        };
        if let Some(count) = self.operands.filter(|&count| count < needed) {
            return Err(miscounted(name, count));
        }
        self.clear();
        Ok(())
    }

    /// `vsindex`.
    fn choose_regions(&mut self) -> Result<(), String> {
        let index = self.top.and_then(|index| u16::try_from(index).ok());
        let blend = self.trail.blend.take();
        self.trail.blend = blend
            .zip(index)
            .and_then(|(mut blend, index)| blend.set_store_index(index).ok().map(|()| blend));
        self.pop(Some(1))
    }

    /// `blend` takes a count of values, and a delta for each of them in each region.
    fn blend(&mut self) -> Result<(), String> {
        let blend = self.trail.blend.as_ref();
        let regions = blend.and_then(|blend| blend.region_count().ok());
        let deltas = self.top.zip(regions).map(|(values, each)| values * each);
        self.pop(deltas.map(|deltas| deltas + 1))
    }

    fn push(&mut self, value: Option<usize>) {
        self.operands = self.operands.map(|count| count + 1);
        self.top = value;
    }

    /// Takes some operands, or with `None` a number of them that is not known.
    fn pop(&mut self, taken: Option<usize>) -> Result<(), String> {
        self.top = None;
        self.operands = match self.operands.zip(taken) {
            Some((count, taken)) if count < taken => {
                return Err("its charstring takes an operand that it has not given".to_owned());
            }
            Some((count, taken)) => Some(count - taken),
            None => None,
        };
        Ok(())
    }

    fn clear(&mut self) {
        (self.operands, self.top) = (Some(0), None);
    }
}

/// The bytes of the number that some code starts with, and its value if that could be a count.
fn number(code: &[u8]) -> Option<(usize, Option<usize>)> {
    Some(match *code {
        [byte @ 32..=246, ..] => (1, usize::from(byte).checked_sub(139)),
        [high @ 247..=250, low, ..] => (
            2,
            Some(108 + 256 * usize::from(high - 247) + usize::from(low)),
        ),
        [251..=254, ..] => (2, None),
        [28, high, low, ..] => (3, usize::try_from(i16::from_be_bytes([high, low])).ok()),
        [255, ..] => (5, None),
        _ => return None,
    })
}

/// Curves with a level or upright tangent take four operands each, and the first or the last may take a fifth.
fn are_short_curves(count: usize) -> bool {
    count != 1 && count % 4 <= 1
}

fn reserved(operator: u8) -> String {
    format!("its charstring has the reserved operator {operator}")
}

fn miscounted(operator: &str, count: usize) -> String {
    format!("its charstring gives {operator} the wrong number of operands, {count}")
}
