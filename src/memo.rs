//! Remembers the results of an expensive, pure function, within a fixed amount of memory.

use rustc_hash::FxHashMap;

pub struct Memo<T> {
    results: FxHashMap<Box<[u8]>, T>,
    /// The bytes of all keys, and their most. Past that it starts afresh.
    held: usize,
    capacity: usize,
}

impl<T: Clone> Memo<T> {
    pub fn new(capacity: usize) -> Self {
        Self { results: FxHashMap::default(), held: 0, capacity }
    }

    /// Errors are not remembered.
    pub fn get_or_try<E>(&mut self, key: &[u8], compute: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        if let Some(known) = self.results.get(key) {
            return Ok(known.clone());
        }
        let result = compute()?;
        if key.len() <= self.capacity {
            if self.held + key.len() > self.capacity {
                *self = Self::new(self.capacity);
            }
            self.held += key.len();
            self.results.insert(key.into(), result.clone());
        }
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use super::Memo;

    #[test]
    fn it_remembers_until_it_is_full() {
        let mut memo = Memo::new(4);
        let mut ask = |key: &str, fresh| memo.get_or_try(key.as_bytes(), || Ok::<_, ()>(fresh)).unwrap();
        assert_eq!(
            [ask("ab", 1), ask("ab", 2), ask("too long", 3), ask("ab", 4), ask("cde", 5), ask("ab", 6)],
            [1, 1, 3, 1, 5, 6]
        );
    }
}
