//! What a parser measured beyond the report, kept for policies.

use std::any::Any;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// A parser's own structure, whose type lies on a floor above the model. It is never written out,
/// and has no part in comparing reports.
#[derive(Clone, Default)]
pub(crate) struct Unreported(Option<Arc<dyn Any + Send + Sync + RefUnwindSafe>>);

impl Unreported {
    pub(crate) fn holding(facts: impl Any + Send + Sync + RefUnwindSafe) -> Self {
        Self(Some(Arc::new(facts)))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn get<T: Any>(&self) -> Option<&T> {
        let facts: &dyn Any = self.0.as_deref()?;
        facts.downcast_ref()
    }
}

impl PartialEq for Unreported {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Unreported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Unreported")
    }
}
