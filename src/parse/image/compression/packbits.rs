//! PackBits run lengths (TIFF 6.0, section 9), which Photoshop uses too.

const NO_OPERATION: u8 = 128;

/// Counts bytes until it has as many as are wanted; what follows them is padding.
pub(crate) struct PackBits {
    pub crosses_rows: bool,
    row_len: u64,
    row_end: u64,
    wanted: u64,
    announced: u64,
    /// Bytes of the current run that have not been fed yet.
    owed: usize,
}

impl PackBits {
    pub(crate) fn new(wanted: u64) -> Self {
        Self {
            crosses_rows: false,
            row_len: wanted,
            row_end: wanted,
            wanted,
            announced: 0,
            owed: 0,
        }
    }

    /// Each row should be packed by itself.
    pub(crate) fn in_rows_of(self, row_len: u64) -> Self {
        Self {
            row_len,
            row_end: row_len,
            ..self
        }
    }

    pub(crate) fn feed(&mut self, data: &[u8]) {
        let mut position = self.owed;
        while self.announced < self.wanted
            && let Some(&control) = data.get(position)
        {
            let (stored, produced) = match control {
                NO_OPERATION => (0, 0),
                ..NO_OPERATION => (usize::from(control) + 1, u64::from(control) + 1),
                _ => (1, 257 - u64::from(control)),
            };
            position += 1 + stored;
            self.announced += produced;
            if self.announced >= self.row_end {
                self.crosses_rows |= self.announced > self.row_end;
                self.row_end = self.row_end.saturating_add(self.row_len);
            }
        }
        self.owed = position.saturating_sub(data.len());
    }

    pub(crate) fn produced(&self) -> u64 {
        self.announced - self.owed as u64
    }
}
