//! Builds a TIFF file from a line of words. A later word overrides an earlier one.
//!
//! | Word | Meaning |
//! |---|---|
//! | `274=1`, `258=8,8,8`, `320=0*48` | A tag of SHORT values |
//! | `254=L:1` | The same with a type: `B`yte, `L`ong, `R`ational, `U`ndefined, `S`igned short |
//! | `271=A:a_b`, `271=a:x` | ASCII with and without the last NUL; `_` is a space and `~` a NUL |
//! | `-282` | Without this tag |
//! | `data=1,2` | The bytes of each strip or tile, in place of zeros enough for the image |
//! | `page`, `sub`, `gps` | Starts a further directory; `first` goes back to the first |
//! | A name in [`KINDS`] | The words of that kind of image |
//! | A name in [`TWISTS`] | Something wrong with the file's structure |

use std::collections::BTreeMap;

const KINDS: &[(&str, &str)] = &[
    ("bilevel", "256=8 257=4 262=0 282=R:300,1 283=R:300,1"),
    ("gray", "bilevel 258=8"),
    ("palette", "bilevel 262=3 258=4 320=0*48"),
    ("mask", "bilevel 262=4 254=L:4"),
    ("rgb", "bilevel 262=2 277=3 258=8,8,8"),
    ("lab", "rgb 262=8"),
    ("ycbcr", "rgb 262=6 530=1,1 532=R:1*12"),
    ("cmyk", "bilevel 262=5 277=4 258=8*4"),
    ("tiled", "gray 322=16 323=16"),
    ("old-jpeg", "gray 262=1 259=6 512=1 519=L:8 520=L:8 521=L:8"),
    ("ep-image", "rgb 254=L:0 259=1 278=4 284=1 296=2"),
    (
        "ep-dates",
        "306=A:2001:02:03_04:05:06 36867=A:0000:00:00_00:00:00",
    ),
    (
        "ep",
        "ep-image ep-dates 37398=B:1,0,0,0 270=A:a 271=A:b 272=A:c 305=A:d 33432=A:e 37399=2",
    ),
    ("cfa", "262=32803 277=1 258=16 33421=2,2 33422=B:0,1,1,2"),
    ("thumbnailed", "ep 254=L:1 256=4 257=2 sub ep-image"),
    ("lw", "gray 262=5 259=32896 34022=B:0*40"),
    ("hc", "cmyk 259=32897"),
    ("bl", "bilevel 259=32898"),
    ("sd", "cmyk 258=1*4 284=2"),
    ("fp", "cmyk 254=L:8 270=A:page"),
];
const TWISTS: &[&str] = &[
    "odd-directory",
    "odd-values",
    "descending",
    "loop",
    "no-directory",
    "bad-magic",
    "big",
    "cut",
];

const BYTE: u16 = 1;
const ASCII: u16 = 2;
const SHORT: u16 = 3;
const LONG: u16 = 4;
const RATIONAL: u16 = 5;
const UNDEFINED: u16 = 7;
const SSHORT: u16 = 8;

#[derive(Clone)]
struct Value(u16, Vec<i64>);

#[derive(Clone, Default)]
struct Directory {
    /// The tag of the first directory that points here; none in the main chain.
    parent_tag: Option<u16>,
    /// `None` keeps the builder from adding the tag itself.
    tags: BTreeMap<u16, Option<Value>>,
    data: Option<Vec<u8>>,
}

#[derive(Default)]
struct Plan {
    directories: Vec<Directory>,
    current: usize,
    twists: Vec<String>,
}

fn numbers(list: &str) -> Vec<i64> {
    let runs = list
        .split(',')
        .map(|run| run.split_once('*').unwrap_or((run, "1")));
    runs.flat_map(|(value, times)| vec![value.parse().unwrap(); times.parse().unwrap()])
        .collect()
}

fn value(text: &str) -> Value {
    let ascii = |text: &str| {
        Value(
            ASCII,
            text.replace('_', " ")
                .replace('~', "\0")
                .bytes()
                .map(i64::from)
                .collect(),
        )
    };
    match text.split_once(':').unwrap_or(("", text)) {
        ("A", text) => ascii(&format!("{text}~")),
        ("a", text) => ascii(text),
        ("B", list) => Value(BYTE, numbers(list)),
        ("L", list) => Value(LONG, numbers(list)),
        ("R", list) => Value(RATIONAL, numbers(list)),
        ("U", list) => Value(UNDEFINED, numbers(list)),
        ("S", list) => Value(SSHORT, numbers(list)),
        _ => Value(SHORT, numbers(text)),
    }
}

impl Plan {
    fn take(&mut self, words: &str) {
        for word in words.split_whitespace() {
            let directory = &mut self.directories[self.current];
            match (word, word.split_once('=')) {
                ("first", _) => self.current = 0,
                ("page", _) => self.start(None),
                ("sub", _) => self.start(Some(330)),
                ("gps", _) => self.start(Some(34853)),
                (_, Some(("data", list))) => {
                    directory.data = Some(numbers(list).iter().map(|n| *n as u8).collect())
                }
                (_, Some((tag, text))) => drop(
                    directory
                        .tags
                        .insert(tag.parse().unwrap(), Some(value(text))),
                ),
                _ if word.starts_with('-') => {
                    drop(directory.tags.insert(word[1..].parse().unwrap(), None))
                }
                _ if TWISTS.contains(&word) => self.twists.push(word.into()),
                _ => self.take(KINDS.iter().find(|(name, _)| *name == word).expect(word).1),
            }
        }
    }

    fn start(&mut self, parent_tag: Option<u16>) {
        self.current = self.directories.len();
        self.directories.push(Directory {
            parent_tag,
            ..Directory::default()
        });
    }
}

impl Directory {
    fn number(&self, tag: u16) -> Option<usize> {
        Some(self.tags.get(&tag)?.as_ref()?.1[0] as usize)
    }

    fn offer(&mut self, tag: u16, values: Vec<i64>) {
        self.tags.entry(tag).or_insert(Some(Value(LONG, values)));
    }

    /// Appends the strips, or one tile for each plane.
    fn write_pixels(&mut self, file: &mut Vec<u8>) {
        let (Some(width), Some(length)) = (self.number(322).or(self.number(256)), self.number(257))
        else {
            return;
        };
        let (samples, bits) = (self.number(277).unwrap_or(1), self.number(258).unwrap_or(1));
        let planes = if self.number(284) == Some(2) {
            samples
        } else {
            1
        };
        let rows = self
            .number(323)
            .or(self.number(278))
            .unwrap_or(length)
            .max(1);
        let zeros = || vec![0; (width * bits * samples / planes).div_ceil(8) * rows];
        let (data, parts) = (
            self.data.clone().unwrap_or_else(zeros),
            planes * length.div_ceil(rows).max(1),
        );
        let offsets = (0..parts)
            .map(|index| (file.len() + index * data.len()) as i64)
            .collect();
        file.extend(data.repeat(parts));
        let [offsets_tag, counts_tag] = if self.number(322).is_some() {
            [324, 325]
        } else {
            [273, 279]
        };
        self.offer(offsets_tag, offsets);
        self.offer(counts_tag, vec![data.len() as i64; parts]);
    }
}

struct Writer {
    file: Vec<u8>,
    big_endian: bool,
    twists: Vec<String>,
}

impl Writer {
    fn has(&self, twist: &str) -> bool {
        self.twists.iter().any(|listed| listed == twist)
    }

    fn word(&self) -> usize {
        if self.has("big") { 8 } else { 4 }
    }

    fn bytes(&self, number: i64, len: usize) -> Vec<u8> {
        if self.big_endian {
            number.to_be_bytes()[8 - len..].to_vec()
        } else {
            number.to_le_bytes()[..len].to_vec()
        }
    }

    /// Pads to an even offset, or to an odd one under `twist`.
    fn align(&mut self, twist: &str) -> i64 {
        if (self.file.len() % 2 == 1) != self.has(twist) {
            self.file.push(0);
        }
        self.file.len() as i64
    }

    fn entry(&mut self, tag: u16, Value(kind, numbers): &Value) -> Vec<u8> {
        let len = match *kind {
            SHORT | SSHORT => 2,
            LONG | RATIONAL => 4,
            _ => 1,
        };
        let count = numbers.len() / if *kind == RATIONAL { 2 } else { 1 };
        let mut data: Vec<u8> = numbers
            .iter()
            .flat_map(|number| self.bytes(*number, len))
            .collect();
        if data.len() > self.word() {
            let offset = self.align("odd-values");
            self.file.append(&mut data);
            data = self.bytes(offset, self.word());
        }
        data.resize(self.word(), 0);
        [
            self.bytes(tag.into(), 2),
            self.bytes((*kind).into(), 2),
            self.bytes(count as i64, self.word()),
            data,
        ]
        .concat()
    }

    fn directory(&mut self, mut directory: Directory, next: i64) -> i64 {
        directory.write_pixels(&mut self.file);
        let tags = directory
            .tags
            .iter()
            .filter_map(|(tag, value)| Some((*tag, value.as_ref()?)));
        let mut entries: Vec<_> = tags.map(|(tag, value)| self.entry(tag, value)).collect();
        if self.has("descending") {
            entries.reverse();
        }
        let offset = self.align("odd-directory");
        let count = self.bytes(entries.len() as i64, if self.has("big") { 8 } else { 2 });
        let next = self.bytes(if self.has("loop") { offset } else { next }, self.word());
        self.file.extend([count, entries.concat(), next].concat());
        offset
    }

    fn header(&self, first: i64) -> Vec<u8> {
        let magic: &[i64] = match (self.has("big"), self.has("bad-magic")) {
            (true, _) => &[43, 8, 0],
            (_, true) => &[41],
            _ => &[42],
        };
        let order = if self.big_endian { b"MM" } else { b"II" };
        let magic = magic
            .iter()
            .flat_map(|number| self.bytes(*number, 2))
            .collect();
        [
            order.to_vec(),
            magic,
            self.bytes(
                if self.has("no-directory") { 0 } else { first },
                self.word(),
            ),
        ]
        .concat()
    }
}

pub fn build(words: &str, big_endian: bool) -> Vec<u8> {
    let mut plan = Plan::default();
    plan.start(None);
    plan.take(words);
    let mut writer = Writer {
        file: Vec::new(),
        big_endian,
        twists: plan.twists,
    };
    writer.file = writer.header(0);
    // The last directory is written first, so that every pointer is known.
    let mut next = 0;
    while let Some(directory) = plan.directories.pop() {
        match directory.parent_tag {
            Some(tag) => plan.directories[0].offer(tag, vec![writer.directory(directory, 0)]),
            None => next = writer.directory(directory, next),
        }
    }
    let header = writer.header(next);
    writer.file[..header.len()].copy_from_slice(&header);
    if writer.has("cut") {
        // The first directory's last entry now points past the end.
        let at = writer.file.len() - 8;
        let end = writer.bytes(writer.file.len() as i64 - 2, 4);
        writer.file[at..at + 4].copy_from_slice(&end);
    }
    writer.file
}
