//! The bounds on what one file can make us do.

use crate::Error;
use crate::threads::stack;

macro_rules! limits {
    ($($(#[$doc:meta])* $name:ident = $default:expr;)*) => {
        /// Bounds on the work and memory that one file can demand. Past one, the file is "not checked".
        ///
        /// ```
        /// let mut limits = fits::Limits::default();
        /// limits.depth = 64;
        /// let fits = fits::Fits::builder().limits(limits).build()?;
        /// # Ok::<(), fits::Error>(())
        /// ```
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Limits {
            $($(#[$doc])* pub $name: u64,)*
        }

        impl Default for Limits {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }

        impl Limits {
            /// Sets a limit by the name of its field.
            pub fn set(&mut self, name: &str, value: u64) -> Result<(), Error> {
                match name.replace('-', "_").as_str() {
                    $(stringify!($name) => self.$name = value,)*
                    _ => {
                        let known = [$(stringify!($name)),*].join(", ");
                        return Err(Error::invalid(format!("there is no limit named '{name}'; the limits are {known}")));
                    }
                }
                Ok(())
            }
        }
    };
}

limits! {
    /// Levels of nesting in a binary structure: boxes, PDF objects, storages.
    depth = Self::USUAL_DEPTH;
    /// Levels of nesting in XML and RTF, which are read without recursion.
    markup_depth = 100_000;
    /// Rows of one table that is held in memory: PDF objects, archive entries, directories.
    entries = 4_000_000;
    /// Bytes of one structure that is held in memory.
    block_bytes = Self::USUAL_BLOCK_BYTES;
    /// Bytes of memory that a deep examination may take to decode one picture. A larger picture is
    /// checked without being decoded.
    picture_bytes = 1 << 30;
    /// Bytes of the dictionary or window that xz, LZMA, Zstandard or 7z may ask for.
    dictionary_bytes = 512 << 20;
    /// Bytes of a compressed file's content that are put in a temporary file to be validated. Larger
    /// content is only checked against its checksum, unless the examination is deep.
    content_bytes = 1 << 30;
    /// Bytes that any file may inflate to, in all.
    inflated_bytes = 2 << 30;
    /// Further inflated bytes allowed for each byte of the file.
    inflation_ratio = 200;
    /// Bytes that XML entities may expand to, beyond ten times the size of the file.
    entity_bytes = 16 << 20;
    /// Structures that may be visited in a file and its parts, beyond four for each byte of the file.
    work = 20_000_000;
    /// Levels of files inside files.
    part_depth = Self::USUAL_PART_DEPTH;
}

impl Limits {
    pub(crate) const USUAL_DEPTH: u64 = 100;
    pub(crate) const USUAL_PART_DEPTH: u64 = 8;
    pub(crate) const USUAL_BLOCK_BYTES: u64 = 32 << 20;

    /// Runs `work` on a stack that suits these limits. Any thread's suits the default ones.
    pub(crate) fn with_stack<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        // Generous, since a stack costs only the pages that are touched.
        const BYTES_PER_LEVEL: u64 = 16 << 10;
        if self.depth <= Self::USUAL_DEPTH && self.part_depth <= Self::USUAL_PART_DEPTH {
            return work();
        }
        let levels_per_part = self.depth.max(Self::USUAL_DEPTH);
        let levels = levels_per_part.saturating_mul(self.part_depth.saturating_add(1));
        stack::with_room(levels.saturating_mul(BYTES_PER_LEVEL), work)
    }
}
