//! The lists and the glyphs of a program in the Compact Font Format (Adobe Technical Note 5176).

use super::{CUT_SHORT, DAMAGED_GLYPHS, Flaw, number};

const CHAR_STRINGS: u8 = 17;
const PRIVATE: u8 = 18;
/// callsubr, return, endchar and callgsubr: a glyph ends with one of them.
const LAST_OPERATORS: [u8; 4] = [10, 11, 14, 29];
/// A subset leaves a few arbitrary bytes in place of each glyph that it drops.
const LONGEST_STUB: usize = 8;

/// A list of items of any length (section 5).
struct Index<'a> {
    data: &'a [u8],
    count: usize,
    offsets_at: usize,
    offset_len: usize,
    /// Where the list ends in the program.
    end: usize,
}

impl<'a> Index<'a> {
    fn read(data: &'a [u8], at: usize) -> Option<Self> {
        let count = number(data, at, 2)?;
        let mut index = Self {
            data,
            count,
            offsets_at: at + 3,
            offset_len: 0,
            end: at + 2,
        };
        if count > 0 {
            index.offset_len = number(data, at + 2, 1).filter(|len| (1..=4).contains(len))?;
            index.end = index.start_of(count).filter(|&end| end <= data.len())?;
        }
        Some(index)
    }

    /// Offsets count from the byte before the first item.
    fn start_of(&self, item: usize) -> Option<usize> {
        let base = self.offsets_at + (self.count + 1) * self.offset_len - 1;
        base.checked_add(number(
            self.data,
            self.offsets_at + item * self.offset_len,
            self.offset_len,
        )?)
    }

    fn get(&self, item: usize) -> Option<&'a [u8]> {
        self.data
            .get(self.start_of(item)?..self.start_of(item + 1)?)
    }
}

pub(super) fn check(data: &[u8]) -> Result<(), Flaw> {
    let glyphs = find_glyphs(data).ok_or(CUT_SHORT)?;
    let is_bad = |glyph: usize| match glyphs.get(glyph) {
        Some(code @ [.., last]) => code.len() > LONGEST_STUB && !LAST_OPERATORS.contains(last),
        Some([]) => false,
        None => true,
    };
    // Some programs end no glyph properly, or slip once. Damage takes a few neighbours.
    let bad_count = (0..glyphs.count).filter(|&glyph| is_bad(glyph)).count();
    let has_bad_pair = (1..glyphs.count).any(|glyph| is_bad(glyph - 1) && is_bad(glyph));
    let is_wiped = |glyph| {
        glyphs
            .get(glyph)
            .is_some_and(|code| code.len() > LONGEST_STUB && code.ends_with(&[0; 4]))
    };
    if has_bad_pair && (2 * bad_count < glyphs.count || (0..glyphs.count).any(is_wiped)) {
        Err(DAMAGED_GLYPHS)
    } else if bad_count > 0 {
        Err(Flaw::Odd("has glyphs that do not end as they should"))
    } else {
        Ok(())
    }
}

/// `None` if a structure that every program has does not lie inside the data.
fn find_glyphs(data: &[u8]) -> Option<Index<'_>> {
    let names = Index::read(data, number(data, 2, 1)?)?;
    let dictionaries = Index::read(data, names.end)?;
    let strings = Index::read(data, dictionaries.end)?;
    let _subroutines = Index::read(data, strings.end)?;
    let top = dictionaries.get(0)?;
    if let Some([len @ 1..=usize::MAX, offset]) = operands(top, PRIVATE) {
        data.get(offset..)?.get(..len)?;
    }
    let [_, offset] = operands(top, CHAR_STRINGS)?;
    Index::read(data, offset)
}

/// The last two operands of `key` in a dictionary (section 4). All but counts read as zero.
fn operands(dictionary: &[u8], key: u8) -> Option<[usize; 2]> {
    let (mut at, mut last) = (0, [0; 2]);
    loop {
        let (len, value) = match *dictionary.get(at)? {
            operator if operator == key => return Some(last),
            // An operator of two bytes, or a negative number.
            12 | 251..=254 => (2, 0),
            28 => (3, number(dictionary, at + 1, 2)?),
            29 => (5, number(dictionary, at + 1, 4)?),
            // A real number, which a half byte of ones ends.
            30 => (
                2 + dictionary[at + 1..]
                    .iter()
                    .position(|byte| byte & 0xf == 0xf || byte >> 4 == 0xf)?,
                0,
            ),
            byte @ 139..=246 => (1, usize::from(byte - 139)),
            byte @ 247..=250 => (
                2,
                usize::from(byte - 247) * 256 + number(dictionary, at + 1, 1)? + 108,
            ),
            _ => (1, 0),
        };
        (at, last) = (at + len, [last[1], value]);
    }
}
