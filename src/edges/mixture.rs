//! Which colours of the palette a pixel on an edge is made of.

use crate::edges::palette::{Label, Palette};
use crate::edges::tone::Tone;

/// No more colours than this meet near one pixel.
const MOST_CANDIDATES: usize = 6;
/// Sharpening and enlarging overshoot an edge by up to this share of its contrast.
const OVERSHOOT: f32 = 0.15;
/// Half way along, a mixture that was made in linear light strays by up to this share of its contrast.
const SAG: f32 = 0.12;

/// The colours that a pixel may have, each with the square of its distance from the pixel.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Candidates {
    entries: [(Label, u8); MOST_CANDIDATES],
    count: u8,
}

impl Candidates {
    /// Adds a colour, or brings it nearer. It takes the place of the furthest if there is no room.
    pub(super) fn offer(&mut self, label: Label, squared: u8) {
        let count = usize::from(self.count);
        let entries = &mut self.entries[..count];
        if let Some(entry) = entries.iter_mut().find(|entry| entry.0 == label) {
            entry.1 = entry.1.min(squared);
        } else if count < MOST_CANDIDATES {
            self.entries[count] = (label, squared);
            self.count += 1;
        } else if let Some(furthest) = entries.iter_mut().max_by_key(|entry| entry.1)
            && furthest.1 > squared
        {
            *furthest = (label, squared);
        }
    }

    pub(super) fn with(mut self, label: Label) -> Self {
        self.offer(label, 0);
        self
    }

    pub(super) fn count(&self) -> u8 {
        self.count
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mixture {
    /// The colour that covers most of the pixel, and the one that covers most of the rest.
    pub(super) major: Label,
    pub(super) minor: Label,
    /// How far the pixel is from the mixture, in levels. It is the whole range if there is no colour.
    pub(super) error: f32,
}

impl Mixture {
    /// The likeliest mixture of up to three candidates. Of two that fit alike, it has the nearer.
    pub(super) fn of(tone: Tone, candidates: &Candidates, palette: &Palette) -> Self {
        let entries = &candidates.entries[..usize::from(candidates.count)];
        let mut best = Self {
            major: 0,
            minor: 0,
            error: 255.0,
        };
        let mut least = f32::INFINITY;
        let mut consider = |mixture: Self, distances: &[u8]| {
            /// A colour that is further off than this, squared, is no less likely.
            const FAR: u8 = 16;
            let squared: u8 = distances.iter().map(|&squared| squared.min(FAR)).sum();
            let cost =
                palette.doubt * palette.doubt * f32::from(squared) + mixture.error * mixture.error;
            if cost < least {
                (best, least) = (mixture, cost);
            }
        };
        for (index, &(first, first_away)) in entries.iter().enumerate() {
            let error = tone.distance(palette.tone(first));
            consider(
                Self {
                    major: first,
                    minor: first,
                    error,
                },
                &[first_away],
            );
            for (other, &(second, second_away)) in entries[..index].iter().enumerate() {
                consider(
                    Self::of_two(tone, [first, second], palette),
                    &[first_away, second_away],
                );
                for &(third, third_away) in &entries[..other] {
                    if let Some(mixture) = Self::of_three(tone, [first, second, third], palette) {
                        consider(mixture, &[first_away, second_away, third_away]);
                    }
                }
            }
        }
        best
    }

    fn of_two(tone: Tone, labels: [Label; 2], palette: &Palette) -> Self {
        let tones = labels.map(|label| palette.tone(label));
        let share = tone
            .share_between(tones[0], tones[1])
            .clamp(-OVERSHOOT, 1.0 + OVERSHOOT);
        let major = usize::from(share > 0.5);
        Self {
            major: labels[major],
            minor: labels[1 - major],
            error: tone.distance(Tone::mixed(tones, [1.0 - share, share])),
        }
    }

    fn of_three(tone: Tone, labels: [Label; 3], palette: &Palette) -> Option<Self> {
        let tones = labels.map(|label| palette.tone(label));
        let shares = tone
            .shares_among(tones)
            .filter(|shares| shares.iter().all(|&share| share > 0.0))?;
        let mut order = [0, 1, 2];
        order.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
        Some(Self {
            major: labels[order[0]],
            minor: labels[order[1]],
            error: tone.distance(Tone::mixed(tones, shares)),
        })
    }

    /// The part of its error that no way of mixing its colours accounts for.
    pub(super) fn unexplained(&self, tone: Tone, palette: &Palette) -> f32 {
        let [major, minor] = [self.major, self.minor].map(|label| palette.tone(label));
        let share = tone.share_between(major, minor).clamp(0.0, 1.0);
        let sag = SAG * 4.0 * share * (1.0 - share) * major.distance(minor);
        (self.error - sag).max(0.0)
    }
}
