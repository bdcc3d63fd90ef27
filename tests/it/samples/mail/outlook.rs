//! Outlook's messages.

use super::super::container::ole2::compound_file;

/// A stream or a storage: its path, and the bytes of a stream.
pub type Entry = (String, Option<Vec<u8>>);

pub const ATTACHMENT: &str = "__attach_version1.0_#00000000";
pub const PROPERTIES: &str = "__properties_version1.0";

/// The example of [MS-OXRTFCP] 3.1.1.
const COMPRESSED_RTF: &[u8] = b"\x2d\0\0\0\x2b\0\0\0LZFu\xf1\xc5\xc7\xa7\x03\0\x0a\0rcpg125\
    B2\x0a\xf3 hel\x09\0 bw\x05\xb0ld}\x0a\x80\x0f\xa0";

fn properties(header: &[u32], rows: &[(u32, u64)]) -> Vec<u8> {
    let mut bytes: Vec<u8> = header.iter().flat_map(|word| word.to_le_bytes()).collect();
    for (tag, value) in rows {
        bytes.extend([&tag.to_le_bytes()[..], &[6, 0, 0, 0], &value.to_le_bytes()].concat());
    }
    bytes
}

/// A message with one attachment.
pub fn entries(attachment: &[u8]) -> Vec<Entry> {
    const MARCH_2019: u64 = (1_551_690_000 + 11_644_473_600) * 10_000_000;
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let stream = |path: &str, bytes: Vec<u8>| (path.to_owned(), Some(bytes));
    let inside = |name: &str, bytes| stream(&format!("{ATTACHMENT}/{name}"), bytes);
    let message_rows = [(0x0039_0040, MARCH_2019), (0x3FFD_0003, 1251)];
    let data_row = [(0x3701_0102, attachment.len() as u64)];
    vec![
        ("__nameid_version1.0".to_owned(), None),
        stream(
            PROPERTIES,
            properties(&[0, 0, 0, 1, 0, 1, 0, 0], &message_rows),
        ),
        stream("__substg1.0_0037001F", wide("Minutes of the café")),
        stream("__substg1.0_0C1A001E", b"\xc7\xee\xff".to_vec()),
        stream("__substg1.0_0C1F001F", wide("zoe@example.org")),
        stream("__substg1.0_10090102", COMPRESSED_RTF.to_vec()),
        (ATTACHMENT.to_owned(), None),
        inside(PROPERTIES, properties(&[0, 0], &data_row)),
        inside("__substg1.0_3707001F", wide("letter.rtf")),
        inside("__substg1.0_37010102", attachment.to_vec()),
    ]
}

/// Writes the entries side by side, and then links them as their paths say.
pub fn file(entries: &[Entry]) -> Vec<u8> {
    fn split(path: &str) -> (&str, &str) {
        path.rsplit_once('/').unwrap_or(("", path))
    }
    let streams: Vec<_> = entries
        .iter()
        .map(|(path, bytes)| (split(path).1, bytes.as_deref().unwrap_or_default()))
        .collect();
    let mut file = compound_file(&streams);
    let directory = 512 * (1 + u32::from_le_bytes(file[48..52].try_into().unwrap()) as usize);
    let next_in = |storage: &str, from: usize| {
        let found = (from..entries.len()).find(|&index| split(&entries[index].0).0 == storage);
        found
            .map_or(u32::MAX, |index| index as u32 + 1)
            .to_le_bytes()
    };
    for (index, (path, bytes)) in entries.iter().enumerate() {
        let record = &mut file[directory + 128 * (index + 1)..];
        record[66] = if bytes.is_some() { 2 } else { 1 };
        record[72..76].copy_from_slice(&next_in(split(path).0, index + 1));
        record[76..80].copy_from_slice(&next_in(path, 0));
    }
    file
}
