//! The TrueType instructions that are used, all of them from the first version of the format.
//!
//! <https://learn.microsoft.com/typography/opentype/spec/tt_instructions>

pub(super) const SVTCA_Y: u8 = 0x00;
pub(super) const ELSE: u8 = 0x1b;
pub(super) const JMPR: u8 = 0x1c;
pub(super) const SWAP: u8 = 0x23;
pub(super) const DEPTH: u8 = 0x24;
pub(super) const CALL: u8 = 0x2b;
pub(super) const FDEF: u8 = 0x2c;
pub(super) const ENDF: u8 = 0x2d;
pub(super) const NPUSHB: u8 = 0x40;
pub(super) const NPUSHW: u8 = 0x41;
pub(super) const WS: u8 = 0x42;
pub(super) const RS: u8 = 0x43;
pub(super) const RCVT: u8 = 0x45;
pub(super) const GC: u8 = 0x46;
pub(super) const SCFS: u8 = 0x48;
pub(super) const MPPEM: u8 = 0x4b;
pub(super) const LT: u8 = 0x50;
pub(super) const LTEQ: u8 = 0x51;
pub(super) const IF: u8 = 0x58;
pub(super) const EIF: u8 = 0x59;
pub(super) const AND: u8 = 0x5a;
pub(super) const OR: u8 = 0x5b;
pub(super) const NOT: u8 = 0x5c;
pub(super) const ADD: u8 = 0x60;
pub(super) const SUB: u8 = 0x61;
pub(super) const DIV: u8 = 0x62;
pub(super) const MUL: u8 = 0x63;
pub(super) const ABS: u8 = 0x64;
pub(super) const FLOOR: u8 = 0x66;
pub(super) const WCVTF: u8 = 0x70;
pub(super) const SCANCTRL: u8 = 0x85;
pub(super) const MAX: u8 = 0x8b;
pub(super) const MIN: u8 = 0x8c;
pub(super) const SCANTYPE: u8 = 0x8d;
pub(super) const INSTCTRL: u8 = 0x8e;
pub(super) const PUSHB: u8 = 0xb0;
pub(super) const PUSHW: u8 = 0xb8;
/// `PUSHB` and `PUSHW` hold counts up to this in their own byte.
const SHORT_PUSH: usize = 8;

/// Adds the instructions that push `numbers`, so that the last is on top.
pub(super) fn add_pushes(numbers: &[i16], bytes: &mut Vec<u8>) {
    let is_byte = |number: &i16| u8::try_from(*number).is_ok();
    let runs = numbers.chunk_by(|a, b| is_byte(a) == is_byte(b));
    for run in runs.flat_map(|run| run.chunks(u8::MAX.into())) {
        let (short, long, width) = if is_byte(&run[0]) {
            (PUSHB, NPUSHB, 1)
        } else {
            (PUSHW, NPUSHW, 2)
        };
        if run.len() <= SHORT_PUSH {
            bytes.push(short + run.len() as u8 - 1);
        } else {
            bytes.extend([long, run.len() as u8]);
        }
        for number in run {
            bytes.extend(&number.to_be_bytes()[2 - width..]);
        }
    }
}
