//! A stretch that two outlines share.

/// Two sides of a border are at most this far apart, in tolerances.
pub(crate) const MISMATCH: f64 = 0.2;

/// A vertex of each of two contours, at one place. Round a ring, they go on counting.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    pub(crate) follower: isize,
    pub(crate) leader: isize,
}

/// A stretch of one contour that follows a stretch of an earlier one.
#[derive(Clone, Debug)]
pub(crate) struct Border {
    pub(crate) follower: usize,
    pub(crate) leader: usize,
    /// Two or more, in the follower's order.
    pub(crate) matches: Vec<Match>,
    /// A bound on the distance between the two stretches, in the drawing's units.
    pub(crate) mismatch: f64,
    /// How many of the steps between matches start and end exactly together.
    pub(crate) exact_steps: usize,
    /// The length of the follower's control polygon, in the drawing's units.
    pub(crate) length: f64,
}

impl Border {
    pub(crate) fn first(&self) -> Match {
        self.matches[0]
    }

    pub(crate) fn last(&self) -> Match {
        self.matches[self.matches.len() - 1]
    }

    /// Whether the two contours run opposite ways along it.
    pub(crate) fn is_reversed(&self) -> bool {
        self.last().leader < self.first().leader
    }

    pub(crate) fn follower_steps(&self) -> usize {
        self.first().follower.abs_diff(self.last().follower)
    }

    pub(crate) fn leader_steps(&self) -> usize {
        self.first().leader.abs_diff(self.last().leader)
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.exact_steps + 1 == self.matches.len()
    }

    /// A longer border is the better reading of a stretch, and of two as long, the closer one.
    pub(crate) fn is_better_than(&self, other: &Self) -> bool {
        let by_length = self.matches.len().cmp(&other.matches.len());
        by_length
            .then(other.mismatch.total_cmp(&self.mismatch))
            .is_gt()
    }
}
