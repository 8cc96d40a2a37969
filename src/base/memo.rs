//! Results that threads share, so that what a font repeats is worked out once.

use std::hash::{BuildHasher, Hash};
use std::sync::{Arc, RwLock};

use foldhash::HashMap;
use foldhash::fast::FixedState;

/// The keys are spread over this many locks, so that threads seldom wait for one another.
const SHELVES: usize = 16;

/// Remembers the values of a pure function, so what it holds never changes a result.
pub(crate) struct Memo<K, V: ?Sized> {
    shelves: [RwLock<HashMap<K, Arc<V>>>; SHELVES],
    shelf_capacity: usize,
}

impl<K: Eq + Hash, V: ?Sized> Memo<K, V> {
    /// `capacity` bounds the memory for the largest fonts.
    #[cfg_attr(not(feature = "font"), allow(dead_code))]
    pub(crate) fn new(capacity: usize) -> Self {
        Self {
            shelves: Default::default(),
            shelf_capacity: capacity.div_ceil(SHELVES),
        }
    }

    pub(crate) fn get<T: Into<Arc<V>>>(&self, key: K, compute: impl FnOnce() -> T) -> Arc<V> {
        let shelf = &self.shelves[FixedState::default().hash_one(&key) as usize % SHELVES];
        if let Ok(known) = shelf.read()
            && let Some(value) = known.get(&key)
        {
            return value.clone();
        }
        let value = compute().into();
        if let Ok(mut known) = shelf.write()
            && known.len() < self.shelf_capacity
        {
            known.insert(key, value.clone());
        }
        value
    }
}
