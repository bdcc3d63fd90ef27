//! A path in MediaTrace's tree of blocks and values.

/// What precedes the code of a box, as in `m:moov`.
pub(super) const BY_CODE: &str = "m:";

pub(super) struct Path<'a> {
    pub blocks: Vec<&'a str>,
    /// `None` where the path means the last block itself.
    pub value: Option<&'a str>,
}

impl<'a> Path<'a> {
    /// The last step names a value, unless it is a box's code or a slash follows it.
    pub(super) fn new(text: &'a str) -> Self {
        let mut blocks = Vec::from_iter(text.split('/'));
        let value = blocks.pop_if(|last| !last.starts_with(BY_CODE));
        Self {
            blocks,
            value: value.filter(|name| !name.is_empty()),
        }
    }
}
