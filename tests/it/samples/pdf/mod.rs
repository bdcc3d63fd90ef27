//! PDFs, in each of the ways that a file can list its objects.

pub mod accessible;
pub mod archival;
pub mod codings;
pub mod fonts;

use std::collections::BTreeMap;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;

use super::Sample;

pub const CATALOG: u32 = 1;
pub const PAGES: u32 = 2;
pub const PAGE: u32 = 3;
pub const CONTENTS: u32 = 4;
pub const FONT: u32 = 5;
pub const INFO: u32 = 6;
pub const TEXT: &[u8] = b"BT /F1 12 Tf 72 720 Td (Minutes of the meeting of the governors) Tj ET";

pub fn all() -> Vec<Sample> {
    vec![
        ("table.pdf", Pdf::furnished().with_table()),
        ("packed.pdf", Pdf::furnished().with_streams()),
        ("hybrid.pdf", Pdf::one_page().hybrid()),
        ("codings.pdf", Pdf::with_every_coding().with_table()),
        ("accessible.pdf", accessible::furnished().with_table()),
        ("artwork.ai", Pdf::artwork().with_table()),
        (
            "archival.pdf",
            archival::Archival::new("2u")
                .with_every_font()
                .pdf()
                .with_table(),
        ),
    ]
}

pub fn deflate(data: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

pub fn stream(entries: &str, data: &[u8]) -> Vec<u8> {
    [
        format!("<<{entries}/Length {}>>\nstream\n", data.len()).as_bytes(),
        data,
        b"\nendstream",
    ]
    .concat()
}

/// Objects by number, as text.
#[derive(Clone, Default)]
pub struct Pdf {
    objects: BTreeMap<u32, Vec<u8>>,
    trailer: String,
    version: Option<&'static str>,
}

/// The three fields of each object's row in a cross-reference stream.
type Rows = BTreeMap<u32, (u8, u32, u16)>;

impl Pdf {
    pub fn one_page() -> Self {
        Self::default()
            .set(CATALOG, "<</Type/Catalog/Pages 2 0 R>>")
            .set(PAGES, "<</Type/Pages/Kids[3 0 R]/Count 1/MediaBox[0 0 612 792]>>")
            .set(PAGE, "<</Type/Page/Parent 2 0 R/Contents 4 0 R/Resources<</Font<</F1 5 0 R>>>>>>")
            .set(CONTENTS, stream("/Filter/FlateDecode", &deflate(TEXT)))
            .set(FONT, "<</Type/Font/Subtype/Type1/BaseFont/ABCDEF+Gill#20Sans>>")
            .set(INFO, "<</Title(Minutes)/Author<FEFF005A006F00EB>/Subject(Governors)/Producer(Press)/Creator(Quill)>>")
            .add(INFO, "/CreationDate(D:20010203040506+01'00')/ModDate(D:20020304050607Z)")
            .trailer("/Root 1 0 R/Info 6 0 R/ID[<0123456789abcdef><0123456789abcdef>]")
    }

    /// With bookmarks, a link, a form, a layer, an attachment, a thumbnail, an image and a second font.
    pub fn furnished() -> Self {
        Self::one_page()
            .add(CATALOG, "/Lang(en-GB)/MarkInfo<</Marked true>>/Outlines 7 0 R/AcroForm<</Fields[<</T(Name)>>]>>")
            .add(CATALOG, "/OCProperties<</OCGs[<</Type/OCG/Name(Notes)>>]>>/PageLabels<</Nums[0<</S/r>>]>>")
            .add(CATALOG, "/Names<</Dests<</Kids[9 0 R]>>/EmbeddedFiles<</Names[(a.txt)<</F(a.txt)>>]>>>>")
            .add(PAGE, "/Thumb 12 0 R/Annots[<</Subtype/Link/Rect[0 0 9 9]/A<</S/GoTo/D(top)>>>>]")
            .change(PAGE, "/Resources<<", "/Resources<</XObject<</Form 10 0 R>>")
            .set(7, "<</First 8 0 R/Last 8 0 R/Count 1>>")
            .set(8, "<</Title(Start)/Parent 7 0 R/Dest[3 0 R/Fit]>>")
            .set(9, "<</Limits[(top)(top)]/Names[(top)[3 0 R/Fit]]>>")
            .set(
                10,
                stream(
                    "/Subtype/Form/BBox[0 0 9 9]/Resources<</Font<</F 11 0 R>>/XObject<</I 12 0 R/Self 10 0 R>>>>",
                    b"",
                ),
            )
            .set(11, "<</Type/Font/Subtype/Type0/BaseFont/Mincho-Identity-H/DescendantFonts[<</BaseFont/Mincho>>]>>")
            .set(12, stream("/Subtype/Image/Width 1/Height 1/BitsPerComponent 8/ColorSpace/DeviceGray", b"\x80"))
    }

    pub fn artwork() -> Self {
        Self::one_page()
            .add(
                PAGE,
                "/PieceInfo<</Illustrator<</Private<</RoundtripVersion 11/AIMetaData 7 0 R>>>>>>",
            )
            .set(
                7,
                stream("", b"%%Title: (Plan)\r%%BoundingBox: -10 20 290 420\r"),
            )
    }

    /// `count` pages under one node, with their resources inherited.
    pub fn many_pages(count: u32) -> Self {
        let numbers = 10..10 + count;
        let kids: String = numbers
            .clone()
            .map(|number| format!("{number} 0 R "))
            .collect();
        let shared = "/MediaBox[0 0 612 792]/Resources<</Font<</F1 5 0 R>>>>";
        let pdf = Self::one_page().set(
            PAGES,
            format!("<</Type/Pages/Kids[{kids}]/Count {count}{shared}>>"),
        );
        numbers.fold(pdf, |pdf, number| {
            pdf.set(number, "<</Type/Page/Parent 2 0 R/Contents 4 0 R>>")
        })
    }

    pub fn set(mut self, number: u32, body: impl Into<Vec<u8>>) -> Self {
        self.objects.insert(number, body.into());
        self
    }

    /// Adds entries to a dictionary.
    pub fn add(mut self, number: u32, entries: &str) -> Self {
        self.objects
            .get_mut(&number)
            .unwrap()
            .splice(2..2, entries.bytes());
        self
    }

    #[track_caller]
    pub fn change(self, number: u32, old: &str, new: &str) -> Self {
        let body = replace(&self.objects[&number], old, new);
        self.set(number, body)
    }

    /// Sets the trailer's entries, other than `Size`.
    pub fn trailer(self, entries: &str) -> Self {
        Self {
            trailer: entries.into(),
            ..self
        }
    }

    pub fn version(self, version: &'static str) -> Self {
        Self {
            version: Some(version),
            ..self
        }
    }

    fn header(&self) -> Vec<u8> {
        let version = self.version.unwrap_or("1.5");
        [b"%PDF-", version.as_bytes(), b"\n%\xe2\xe3\xcf\xd3\n"].concat()
    }

    pub fn with_xmp(self, properties: &str) -> Self {
        let packet = format!(
            "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><rdf:Description rdf:about='' \
             xmlns:dc='http://purl.org/dc/elements/1.1/' xmlns:xmp='http://ns.adobe.com/xap/1.0/' \
             xmlns:pdfaid='http://www.aiim.org/pdfa/ns/id/'>{properties}</rdf:Description></rdf:RDF>"
        );
        let number = self.size();
        self.set(
            number,
            stream(
                "/Type/Metadata/Subtype/XML/Filter/FlateDecode",
                &deflate(packet.as_bytes()),
            ),
        )
        .add(CATALOG, &format!("/Metadata {number} 0 R"))
    }

    pub fn with_table(&self) -> Vec<u8> {
        self.appended_to(&self.header(), "")
    }

    /// These objects as an incremental update of `older`.
    pub fn as_update_of(&self, older: &[u8]) -> Vec<u8> {
        let text = String::from_utf8_lossy(older);
        let previous = text
            .rsplit("startxref")
            .next()
            .unwrap()
            .split_whitespace()
            .next()
            .unwrap();
        self.appended_to(&[older, b"\n"].concat(), &format!("/Prev {previous}"))
    }

    /// With a cross-reference stream, and every object that can be in an object stream.
    pub fn with_streams(&self) -> Vec<u8> {
        self.with_streams_short_by(0)
    }

    /// With so many bytes missing from the end of the cross-reference.
    pub fn with_streams_short_by(&self, missing: usize) -> Vec<u8> {
        let (mut file, rows) = self.packed();
        let start = file.len();
        self.write_xref_stream(&mut file, rows, missing);
        finish(file, start)
    }

    /// With a table that calls the packed objects free, and a stream that lists them.
    pub fn hybrid(&self) -> Vec<u8> {
        let (mut file, rows) = self.packed();
        let hidden = file.len();
        self.write_xref_stream(&mut file, rows.clone(), 0);
        let start = file.len();
        file.extend(table(
            &rows,
            &format!("/Size {}/XRefStm {hidden}{}", self.size() + 2, self.trailer),
        ));
        finish(file, start)
    }

    /// With the first section at the start of the file, as a linearized file has it.
    pub fn linearized(&self) -> Vec<u8> {
        let number = self.size();
        let front = |main: usize| {
            let mut file = self.header();
            let rows = Rows::from([(
                number,
                write_object(&mut file, number, b"<</Linearized 1/L 000000/N 1>>"),
            )]);
            let start = file.len();
            file.extend(table(
                &rows,
                &format!("/Size {}/Prev {main:010}{}", number + 1, self.trailer),
            ));
            ([finish(file, 0), b"\n".to_vec()].concat(), start)
        };
        let (mut file, start) = front(0);
        let rows = self.write_objects(&mut file);
        let (head, _) = front(file.len());
        file[..head.len()].copy_from_slice(&head);
        file.extend(table(&rows, &format!("/Size {number}")));
        finish(file, start)
    }

    fn size(&self) -> u32 {
        self.objects
            .last_key_value()
            .map_or(1, |(number, _)| number + 1)
    }

    fn write_objects(&self, file: &mut Vec<u8>) -> Rows {
        self.objects
            .iter()
            .map(|(&number, body)| (number, write_object(file, number, body)))
            .collect()
    }

    fn appended_to(&self, before: &[u8], link: &str) -> Vec<u8> {
        let mut file = before.to_vec();
        let rows = self.write_objects(&mut file);
        let start = file.len();
        file.extend(table(
            &rows,
            &format!("/Size {}{link}{}", self.size(), self.trailer),
        ));
        finish(file, start)
    }

    fn packed(&self) -> (Vec<u8>, Rows) {
        let (mut file, mut rows, holder) = (self.header(), Rows::new(), self.size());
        let (mut index, mut bodies, mut count) = (String::new(), Vec::new(), 0);
        for (&number, body) in &self.objects {
            if body.ends_with(b"endstream") {
                rows.insert(number, write_object(&mut file, number, body));
            } else {
                rows.insert(number, (2, holder, count));
                index += &format!("{number} {} ", bodies.len());
                bodies.extend([body, &b" "[..]].concat());
                count += 1;
            }
        }
        let entries = format!(
            "/Type/ObjStm/N {count}/First {}/Filter/FlateDecode",
            index.len()
        );
        let body = stream(&entries, &deflate(&[index.as_bytes(), &bodies].concat()));
        rows.insert(holder, write_object(&mut file, holder, &body));
        (file, rows)
    }

    fn write_xref_stream(&self, file: &mut Vec<u8>, mut rows: Rows, missing: usize) {
        const PNG_UP: u8 = 2;
        let number = self.size() + 1;
        rows.insert(number, (1, file.len() as u32, 0));
        let (mut data, mut above) = (Vec::new(), vec![0; 7]);
        for (kind, first, second) in
            (0..=number).map(|number| rows.get(&number).copied().unwrap_or_default())
        {
            let row = [&[kind][..], &first.to_be_bytes(), &second.to_be_bytes()].concat();
            data.push(PNG_UP);
            data.extend(
                row.iter()
                    .zip(&above)
                    .map(|(byte, above)| byte.wrapping_sub(*above)),
            );
            above = row;
        }
        data.truncate(data.len() - missing);
        let filter = "/Filter/FlateDecode/DecodeParms<</Predictor 12/Columns 7>>";
        let entries = format!(
            "/Type/XRef/W[1 4 2]/Size {}{filter}{}",
            number + 1,
            self.trailer
        );
        write_object(file, number, &stream(&entries, &deflate(&data)));
    }
}

fn write_object(file: &mut Vec<u8>, number: u32, body: &[u8]) -> (u8, u32, u16) {
    let offset = file.len() as u32;
    file.extend([format!("{number} 0 obj\n").as_bytes(), body, b"\nendobj\n"].concat());
    (1, offset, 0)
}

fn table(rows: &Rows, trailer: &str) -> Vec<u8> {
    let (mut text, mut last) = (String::from("xref\n0 1\n0000000000 65535 f \n"), None);
    for (&number, &(kind, offset, _)) in rows {
        if last.replace(number) != Some(number - 1) {
            text += &format!(
                "{number} {}\n",
                (number..)
                    .take_while(|next| rows.contains_key(next))
                    .count()
            );
        }
        text += &if kind == 1 {
            format!("{offset:010} 00000 n \n")
        } else {
            "0000000000 00001 f \n".into()
        };
    }
    format!("{text}trailer\n<<{trailer}>>\n").into_bytes()
}

fn finish(mut file: Vec<u8>, startxref: usize) -> Vec<u8> {
    file.extend(format!("startxref\n{startxref}\n%%EOF").bytes());
    file
}

/// Replaces the first `old`, which must be there.
#[track_caller]
pub fn replace(bytes: &[u8], old: &str, new: &str) -> Vec<u8> {
    let at = memchr::memmem::find(bytes, old.as_bytes()).expect(old);
    [&bytes[..at], new.as_bytes(), &bytes[at + old.len()..]].concat()
}
