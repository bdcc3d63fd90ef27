//! Values by ranges of codes, where a later range overrides an earlier one.

use std::collections::BTreeMap;

#[derive(Clone, Copy)]
struct Span<T> {
    /// Where the range began before others cut into it.
    origin: u64,
    last: u64,
    value: T,
}

pub(crate) struct Ranges<T>(BTreeMap<u64, Span<T>>);

impl<T> Default for Ranges<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T: Copy> Ranges<T> {
    pub(crate) fn insert(&mut self, first: u64, last: u64, value: T) {
        if first > last {
            return;
        }
        while let Some((&start, &span)) = self
            .0
            .range(..=last)
            .next_back()
            .filter(|(_, span)| span.last >= first)
        {
            self.0.remove(&start);
            if span.last > last {
                self.0.insert(last + 1, span);
            }
            if start < first {
                self.0.insert(
                    start,
                    Span {
                        last: first - 1,
                        ..span
                    },
                );
            }
        }
        self.0.insert(
            first,
            Span {
                origin: first,
                last,
                value,
            },
        );
    }

    /// The value of the range that holds `code`, and how far into the range it lies.
    pub(crate) fn get(&self, code: u64) -> Option<(T, u64)> {
        let (_, span) = self
            .0
            .range(..=code)
            .next_back()
            .filter(|(_, span)| span.last >= code)?;
        Some((span.value, code - span.origin))
    }

    /// About the memory that it takes.
    pub(crate) fn weight(&self) -> usize {
        2 * self.0.len() * size_of::<Span<T>>()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_later_range_cuts_into_earlier_ones() {
        let mut ranges = super::Ranges::default();
        for (first, last, value) in [(10, 20, 'a'), (12, 13, 'b'), (13, 15, 'c'), (9, 3, 'd')] {
            ranges.insert(first, last, value);
        }
        let found = [9, 11, 12, 13, 16, 21].map(|code| ranges.get(code));
        assert_eq!(
            found,
            [
                None,
                Some(('a', 1)),
                Some(('b', 0)),
                Some(('c', 0)),
                Some(('a', 6)),
                None
            ]
        );
    }
}
