//! A value that is kept for as long as the same key is asked for.

use std::sync::{Mutex, PoisonError};

/// A run comes back to one prime, or one set of directions, for throw after throw.
#[derive(Debug)]
pub(crate) struct Latest<K, V>(Mutex<Option<(K, V)>>);

impl<K: PartialEq, V: Clone> Latest<K, V> {
    pub fn new() -> Self {
        Self(Mutex::new(None))
    }

    /// Other threads wait for `make`, so it must not use the thread pool.
    pub fn get(&self, key: K, make: impl FnOnce(&K) -> V) -> V {
        let mut latest = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        latest.take_if(|(known, _)| *known != key);
        let make = || {
            let value = make(&key);
            (key, value)
        };
        latest.get_or_insert_with(make).1.clone()
    }
}
