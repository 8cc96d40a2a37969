//! Dashes, cut from the source curve.
//!
//! A dash is a part of its line. If its ends are each within e along the line of where they belong, it
//! is within e of the exact dash.

use std::ops::Range;

use kurbo::ParamCurve;

use crate::base::limits::Limit;
use crate::geometry::contour::Contour;
use crate::proof::frechet::ARITHMETIC;
use crate::proof::measured::Measured;
use crate::proof::stroke::CentreLine;
use crate::proof::stroke::ruler::{Place, Ruler};

/// A dash is at least this many slips long, so that it keeps a direction when its ends move to vertices.
const SHORTEST_DASH: f64 = 3.0;

/// A cut moves by a slip to reach a vertex, and by what its dash is lengthened by.
const SLIPS_IN_CUT: f64 = 1.0 + SHORTEST_DASH;

#[derive(Clone, Debug)]
pub(crate) struct DashPattern {
    /// Dashes and gaps by turns. There is an even number, and their sum is over zero.
    pub(crate) lengths: Vec<f64>,
    /// How far into the pattern each line starts.
    pub(crate) offset: f64,
    /// The length of all the lines together in the pattern's units, if those are not the lines' own.
    pub(crate) path_length: Option<f64>,
}

/// The dashes of some lines. Each one's bound exceeds its line's by about `accuracy`.
pub(crate) fn dashes(
    lines: &[CentreLine],
    pattern: &DashPattern,
    accuracy: f64,
) -> Result<Vec<CentreLine>, Limit> {
    let slip = accuracy / (2.0 * SLIPS_IN_CUT);
    let mut rulers = Vec::new();
    for line in lines {
        rulers.push(Ruler::new(&line.line.outline, slip / lines.len() as f64)?);
    }
    let total: f64 = rulers.iter().map(|ruler| ruler.total).sum();
    if total == 0.0 {
        return Ok(lines.to_vec());
    }
    let scale = pattern.path_length.map_or(1.0, |stated| total / stated);
    let lengths: Vec<f64> = pattern
        .lengths
        .iter()
        .map(|length| length * scale)
        .collect();
    let offset = pattern.offset * scale;
    let period: f64 = lengths.iter().sum();
    if !(period.is_finite() && offset.is_finite()) {
        return Err(Limit::Range);
    }
    Limit::Segments.check((total / period + lines.len() as f64) * lengths.len() as f64)?;

    // No cut is further than this from where the pattern starts. A negative offset counts back from its end.
    let reach = total + offset.abs() + if offset < 0.0 { period } else { 0.0 };
    let mut pattern_error = ARITHMETIC * reach;
    if pattern.path_length.is_some() {
        let total_error: f64 = lines
            .iter()
            .zip(&rulers)
            .map(|(line, ruler)| line.length_error + ruler.error)
            .sum();
        pattern_error += total_error * (total + offset.abs()) / total;
    }
    let mut dashes = Vec::new();
    for (line, ruler) in lines.iter().zip(rulers) {
        let error = line.length_error + ruler.error + pattern_error + SLIPS_IN_CUT * slip;
        let cutter = Cutter {
            line,
            ruler,
            slip,
            error,
        };
        dashes.extend(cutter.cut(&cutter.spans(&lengths, offset)));
    }
    Ok(dashes)
}

struct Cutter<'a> {
    line: &'a CentreLine,
    ruler: Ruler,
    /// Lengths under this count as none.
    slip: f64,
    /// How far along the line a cut may be from the exact one.
    error: f64,
}

impl Cutter<'_> {
    /// The lengths from the line's start at which each dash begins and ends.
    fn spans(&self, lengths: &[f64], offset: f64) -> Vec<Range<f64>> {
        let total = self.ruler.total;
        let period: f64 = lengths.iter().sum();
        let phase = offset.rem_euclid(period);
        let mut spans = Vec::new();
        for repeat in 0..=((total + phase) / period) as usize {
            let mut start = repeat as f64 * period - phase;
            for pair in lengths.chunks_exact(2) {
                let end = start + pair[0];
                // One that only touches an end of the line is not drawn, unless it is a dot at the start.
                let has_begun = end > self.slip || start >= -self.slip;
                if has_begun && (start < total - self.slip || start <= 0.0) {
                    spans.push(start.max(0.0)..end.clamp(0.0, total));
                }
                start = end + pair[1];
            }
        }
        spans
    }

    fn cut(&self, spans: &[Range<f64>]) -> Vec<CentreLine> {
        // A dash that goes right round a ring has no ends.
        if let [only] = spans
            && self.line.line.outline.is_closed()
            && only.start <= self.slip
            && only.end >= self.ruler.total - self.slip
        {
            let mut ring = self.line.clone();
            ring.line.bound += self.error;
            return vec![ring];
        }
        let mut dashes: Vec<CentreLine> = spans.iter().map(|span| self.dash(span)).collect();
        // A dash runs on through the start of a closed line.
        if let [first, .., last] = spans
            && self.line.line.outline.is_closed()
            && first.start <= self.slip
            && last.end >= self.ruler.total - self.slip
        {
            let head = dashes.remove(0);
            if let Some(tail) = dashes.last_mut() {
                tail.line
                    .outline
                    .extend(head.line.outline.segments().iter().copied());
                tail.swing = tail.swing.max(head.swing);
            }
        }
        dashes
    }

    fn dash(&self, span: &Range<f64>) -> CentreLine {
        let shortest = SHORTEST_DASH * self.slip;
        let start = span.start.min(self.ruler.total - shortest).max(0.0);
        let end = span.end.max(start + shortest).min(self.ruler.total);
        let from = self.place(start);
        let to = self.place(end);
        let source = &self.line.line.outline;
        let mut parts = Vec::new();
        for (index, segment) in source
            .segments()
            .iter()
            .enumerate()
            .skip(from.segment)
            .take_while(|(index, _)| *index <= to.segment)
        {
            let first = if index == from.segment { from.t } else { 0.0 };
            let last = if index == to.segment { to.t } else { 1.0 };
            if first == 0.0 && last == 1.0 {
                parts.push(*segment);
            } else if first < last {
                parts.push(segment.subsegment(first..last));
            }
        }
        let first_point = source
            .segments()
            .get(from.segment)
            .map_or(source.start(), |segment| segment.eval(from.t));
        let rounding = ARITHMETIC * first_point.to_vec2().length();
        CentreLine {
            line: Measured {
                outline: Contour::from_segments(first_point, parts),
                bound: self.line.line.bound + self.error + rounding,
            },
            length_error: self.line.length_error + 2.0 * self.error,
            swing: self.line.swing
                + self.swing(start, from).max(self.swing(end, to))
                + rounding / self.slip,
        }
    }

    /// The place of a cut. One close to a vertex is moved there, as a sliver would have no sure direction.
    fn place(&self, along: f64) -> Place {
        let place = self.ruler.locate(along);
        if along - self.ruler.vertices[place.segment] <= self.slip {
            Place { t: 0.0, ..place }
        } else if self.ruler.vertices[place.segment + 1] - along <= self.slip {
            Place { t: 1.0, ..place }
        } else {
            place
        }
    }

    /// How far the segment of a cut turns over the stretch where the exact cut may be.
    fn swing(&self, along: f64, cut: Place) -> f64 {
        if along <= 0.0 || along >= self.ruler.total {
            return 0.0;
        }
        let before = self.ruler.locate(along - self.error);
        let after = self.ruler.locate(along + self.error);
        let first = if before.segment == cut.segment {
            before.t
        } else {
            0.0
        };
        let last = if after.segment == cut.segment {
            after.t
        } else {
            1.0
        };
        self.ruler.velocities[cut.segment]
            .part(&(first..last))
            .spread()
            .min(std::f64::consts::PI)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The vertices of each dash, to three places.
    fn dashed(data: &str, lengths: &[f64], offset: f64, path_length: Option<f64>) -> Vec<String> {
        let lines = crate::proof::stroke::lines_of(data);
        let pattern = DashPattern {
            lengths: lengths.to_vec(),
            offset,
            path_length,
        };
        let text = |dash: &CentreLine| {
            dash.line
                .outline
                .mapped(|point| ((point.to_vec2() * 1e3).round() / 1e3).to_point())
                .to_path()
                .to_svg()
        };
        dashes(&lines, &pattern, 1e-6)
            .unwrap()
            .iter()
            .map(text)
            .collect()
    }

    #[test]
    fn each_subpath_starts_the_pattern_anew() {
        assert_eq!(
            dashed("M0 0H7M0 1H3", &[3.0, 2.0], 1.0, None),
            ["M0,0 L2,0", "M4,0 L7,0", "M0,1 L2,1"]
        );
    }

    #[test]
    fn a_dash_turns_the_corner_at_which_a_ring_starts() {
        assert_eq!(
            dashed("M0 0H4V4H0z", &[2.0, 6.0], 1.0, None),
            ["M4,3 L4,4 L3,4", "M0,1 L0,0 L1,0"]
        );
    }

    #[test]
    fn a_stated_length_scales_the_pattern_and_dots_are_kept() {
        assert_eq!(
            dashed("M0 0H8", &[0.25, 0.25, 0.0, 0.5], 0.0, Some(1.0)),
            ["M0,0 L2,0", "M4,0 L4,0"]
        );
    }
}
