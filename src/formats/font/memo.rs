//! Results that threads share, so that a contour which many glyphs repeat is converted once.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, RwLock};

use kurbo::Point;

use crate::geometry::contour::{Contour, control_points};

/// Remembers the values of a pure function, so what it holds never changes a result.
pub(super) struct Memo<K, V> {
    known: RwLock<HashMap<K, Arc<V>>>,
    capacity: usize,
}

impl<K: Eq + Hash, V> Memo<K, V> {
    /// `capacity` bounds the memory for the largest fonts.
    pub(super) fn new(capacity: usize) -> Self {
        Self {
            known: RwLock::default(),
            capacity,
        }
    }

    pub(super) fn get(&self, key: K, compute: impl FnOnce() -> V) -> Arc<V> {
        if let Ok(known) = self.known.read()
            && let Some(value) = known.get(&key)
        {
            return value.clone();
        }
        let value = Arc::new(compute());
        if let Ok(mut known) = self.known.write()
            && known.len() < self.capacity
        {
            known.insert(key, value.clone());
        }
        value
    }
}

pub(super) fn hash_point(point: Point, hasher: &mut DefaultHasher) {
    // Adding zero turns −0 into 0.
    hasher.write_u64((point.x + 0.0).to_bits());
    hasher.write_u64((point.y + 0.0).to_bits());
}

pub(super) fn hash_contour(contour: &Contour, hasher: &mut DefaultHasher) {
    for segment in contour.segments() {
        hasher.write_usize(control_points(segment).count());
    }
    for point in contour.points() {
        hash_point(point, hasher);
    }
}
