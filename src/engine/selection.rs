//! Which tools run, on which files, and in what order of precedence.

/// The extensions that a tool is offered.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extensions {
    /// When there are any, no others are admitted.
    pub include: Vec<String>,
    pub exclude: Vec<String>,
}

impl Extensions {
    /// In lower case, without dots, spaces or blanks.
    pub(crate) fn normal(list: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
        let normal = list.into_iter().map(|listed| {
            listed
                .as_ref()
                .trim()
                .trim_start_matches(['*', '.'])
                .to_lowercase()
        });
        normal.filter(|extension| !extension.is_empty()).collect()
    }

    #[inline]
    pub(super) fn admit(&self, extension: &str) -> bool {
        let lists = |list: &[String]| list.iter().any(|listed| listed == extension);
        (self.include.is_empty() || lists(&self.include)) && !lists(&self.exclude)
    }
}

/// Choices by tool name. A tool that is not named runs on every file, after those that are.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub order: Vec<String>,
    /// A tool is offered the files that any of its entries admits; with no entry left, it is off.
    pub extensions: Vec<(String, Vec<Extensions>)>,
}

impl Selection {
    pub(super) fn names(&self) -> impl Iterator<Item = &String> {
        self.order
            .iter()
            .chain(self.extensions.iter().map(|(name, _)| name))
    }

    pub(super) fn rank(&self, tool: &str) -> usize {
        self.order
            .iter()
            .position(|name| name == tool)
            .unwrap_or(usize::MAX)
    }

    pub(super) fn extensions_of(&self, tool: &str) -> Vec<Extensions> {
        let chosen = self.extensions.iter().rfind(|(name, _)| name == tool);
        chosen.map_or_else(
            || vec![Extensions::default()],
            |(_, extensions)| extensions.clone(),
        )
    }
}
