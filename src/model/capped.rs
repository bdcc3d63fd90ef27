//! A list that keeps the first few items of each code, so that a file with a million bad entries
//! gets a readable report.

use super::Impact;

/// Enough to show whether a fault has a pattern, and few enough to read.
const KEPT_PER_CODE: u64 = 5;

/// An item of a [`Capped`] list.
pub(crate) trait Coded: PartialEq {
    /// A code can have both impacts. They are counted apart, so that broken rules never crowd out
    /// a loss.
    fn kind(&self) -> (&str, Option<Impact>);

    /// The item that stands for `count` more with the code of this one.
    fn and_more(&self, count: u64) -> Self;
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Capped<T> {
    kept: Vec<T>,
    /// For each kind, the index of its last kept item, and how many were offered.
    counts: Vec<(usize, u64)>,
}

impl<T> Default for Capped<T> {
    fn default() -> Self {
        Self {
            kept: Vec::new(),
            counts: Vec::new(),
        }
    }
}

impl<T: Coded> Capped<T> {
    pub(crate) fn push(&mut self, item: T) {
        if self.kept.contains(&item) {
            return;
        }
        let is_of_kind = |(last, _): &&mut (usize, u64)| self.kept[*last].kind() == item.kind();
        match self.counts.iter_mut().find(is_of_kind) {
            Some((_, count)) if *count >= KEPT_PER_CODE => {
                *count += 1;
                return;
            }
            Some((last, count)) => (*last, *count) = (self.kept.len(), *count + 1),
            None => self.counts.push((self.kept.len(), 1)),
        }
        self.kept.push(item);
    }

    /// As if the items of `other` were offered here, those that it only counted too.
    pub(crate) fn append(&mut self, other: Self)
    where
        T: Clone,
    {
        other.kept.iter().for_each(|item| self.push(item.clone()));
        for (last, count) in other.counts {
            let kind = other.kept[last].kind();
            let mut counts = self.counts.iter_mut();
            if let Some((_, total)) = counts.find(|(last, _)| self.kept[*last].kind() == kind) {
                *total += count.saturating_sub(KEPT_PER_CODE);
            }
        }
    }

    pub(crate) fn kept(&self) -> &[T] {
        &self.kept
    }

    pub(crate) fn into_kept(self) -> Vec<T> {
        self.kept
    }

    /// The kept items, then one for each code that has more.
    pub(crate) fn into_list(mut self) -> Vec<T> {
        for (last, count) in self.counts {
            if count > KEPT_PER_CODE {
                self.kept
                    .push(self.kept[last].and_more(count - KEPT_PER_CODE));
            }
        }
        self.kept
    }
}
