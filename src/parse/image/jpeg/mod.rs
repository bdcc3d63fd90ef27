//! JPEG (ITU-T T.81): the markers from SOI to EOI, and the coded data between them.

mod application;
mod coded;
mod entropy;
mod frame;
mod huffman;
mod marker;
mod tables;

pub(crate) use application::Applications;
pub(crate) use frame::UNREFINED;
pub(super) use tables::Tables;

use self::frame::{Frame, Process, ScanHeader};
use super::{NOT_DECODED, Picture, report_trailing};
use crate::model::Depth;
use crate::source::{Bytes, Fault, Reader, Scan, Source, codes, general};

codes! {
    NO_START: Malformed(Lost) "jpeg.no-start" "The data does not begin with the marker that starts a JPEG image.";
    CUT_SHORT: Malformed(Lost) "jpeg.cut-short" "The data ends before the marker that ends the image.";
    NOT_A_MARKER: Malformed(Lost) "jpeg.not-a-marker" "Bytes that belong to no segment stand where a marker should.";
    PADDING: Warning "jpeg.padding" "Filler bytes stand before a marker.";
    BAD_MARKER: Malformed(Lost) "jpeg.bad-marker" "A marker is undefined, or out of place.";
    BAD_SEGMENT: Malformed(Lost) "jpeg.bad-segment" "A header or a table has a length or a value that JPEG does not allow.";
    NO_IMAGE: Malformed(Lost) "jpeg.no-image" "The frame header, or all the data of one colour component, is missing.";
}

/// Whether SOI is followed by a marker of T.81.
pub(crate) fn sniff(head: &[u8]) -> bool {
    matches!(
        head,
        [
            0xff,
            marker::SOI,
            0xff,
            marker::SOF0..=marker::APP15 | marker::COM | 0xff,
            ..
        ]
    )
}

pub(crate) fn read(
    source: Source,
    scan: &mut Scan,
    picture: &mut Picture,
    found: &mut Applications,
) -> Result<(), Fault> {
    let mut stream = Stream::new(source, Tables::default());
    let result = stream.run(scan, &mut |marker, body, scan| {
        found.read(marker, body, picture, scan)
    });
    found.finish(stream.frame.as_ref(), picture, scan);
    result?;
    if !scan.validate {
        return Ok(());
    }
    stream.check_complete(scan)?;
    let mut end = stream.reader.position();
    for image in found.further_images(source, end, scan) {
        scan.work(image.len(), image.absolute(0))?;
        let checked = check_embedded(image, Tables::default(), scan);
        scan.keep(checked);
        end = end.max(image.absolute(image.len()));
    }
    scan.reached(Depth::Decoded);
    report_trailing(source, end, scan);
    Ok(())
}

/// Reads a stream that holds only tables, for the abbreviated images that use them.
pub(super) fn read_tables(source: Source, scan: &mut Scan) -> Result<Tables, Fault> {
    let mut stream = Stream::new(source, Tables::default());
    stream.run(scan, &mut |_, _, _| Ok(()))?;
    Ok(stream.tables)
}

/// What a host's own header can be held against.
pub(super) struct Embedded {
    /// The width times the height times the components.
    pub samples: u64,
    /// The number of components and the bits of each, unless the image is lossless: camera makers
    /// arrange those as they please.
    pub pixel: Option<(usize, u64)>,
}

/// Checks an image inside another file.
pub(super) fn check_embedded(
    source: Source,
    tables: Tables,
    scan: &mut Scan,
) -> Result<Embedded, Fault> {
    let mut stream = Stream::new(source, tables);
    stream.run(scan, &mut |_, _, _| Ok(()))?;
    let frame = stream.check_complete(scan)?;
    let components = frame.components.len();
    Ok(Embedded {
        samples: frame.width * frame.height * components as u64,
        pixel: (frame.process != Process::Lossless).then_some((components, frame.precision.into())),
    })
}

/// Receives each APPn segment.
type OnApplication<'f> = dyn FnMut(u8, Source, &mut Scan) -> Result<(), Fault> + 'f;

struct Stream<'a> {
    source: Source<'a>,
    reader: Reader<'a>,
    tables: Tables,
    restart_interval: u64,
    frame: Option<Frame>,
}

impl<'a> Stream<'a> {
    fn new(source: Source<'a>, tables: Tables) -> Self {
        Self {
            source,
            reader: source.reader_at(2),
            tables,
            restart_interval: 0,
            frame: None,
        }
    }

    fn offset(&self) -> u64 {
        self.source.absolute(self.reader.position())
    }

    /// Reads up to EOI, or up to the first scan when not validating.
    fn run(&mut self, scan: &mut Scan, on_application: &mut OnApplication) -> Result<(), Fault> {
        let start = self.source.up_to(0, 2)?;
        if *start != [marker::PREFIX, marker::SOI] {
            let text = "The data does not start with the marker that opens a JPEG image.";
            return Err(NO_START.at(self.source.absolute(0), text));
        }
        loop {
            let marker = self.next_marker(scan)?;
            let offset = self.offset() - 2;
            scan.work(1, offset)?;
            match marker {
                marker::EOI => return Ok(()),
                marker::TEM => {}
                marker::RST0..=marker::RST7 => {
                    scan.report(
                        PADDING.at(offset, "A restart marker stands outside the coded data."),
                    );
                }
                ..marker::SOF0 | marker::SOI => {
                    return Err(BAD_MARKER.at(
                        offset,
                        format!("The {} cannot stand here.", marker::name(marker)),
                    ));
                }
                marker::APP0..=marker::APP15 => {
                    on_application(marker, self.segment(marker)?, scan)?
                }
                _ => {
                    let body = self.segment(marker)?;
                    let data = body.up_to(0, u16::MAX.into())?;
                    self.interpret(marker, Bytes::big(&data, body.absolute(0)), scan)
                        .map_err(|fault| {
                            fault.cut_short(
                                &BAD_SEGMENT,
                                format!(
                                    "The {} is too short for its content.",
                                    marker::name(marker)
                                ),
                            )
                        })?;
                    if marker == marker::SOS && !scan.validate {
                        return Ok(());
                    }
                }
            }
        }
    }

    /// Passes the next marker, and reports whatever stands before it.
    fn next_marker(&mut self, scan: &mut Scan) -> Result<u8, Fault> {
        let start = self.offset();
        let skipped = entropy::skip_to_marker(&mut self.reader)?;
        let Some(marker) = skipped.marker else {
            return Err(cut_short(self.source));
        };
        if skipped.len > 0 {
            let code = if skipped.is_filler {
                &PADDING
            } else {
                &NOT_A_MARKER
            };
            scan.report(code.at(
                start,
                format!(
                    "{} stray bytes stand before the {}.",
                    skipped.len,
                    marker::name(marker)
                ),
            ));
        }
        self.reader.advance(2);
        Ok(marker)
    }

    /// Passes a segment, and gives what follows its length.
    fn segment(&mut self, marker: u8) -> Result<Source<'a>, Fault> {
        let start = self.reader.position();
        let cut = |fault: Fault| {
            fault.cut_short(
                &CUT_SHORT,
                format!("The data ends inside the {}.", marker::name(marker)),
            )
        };
        let len = u16::from_be_bytes(self.source.array(start).map_err(cut)?);
        let Some(body_len) = len.checked_sub(2) else {
            return Err(BAD_SEGMENT.at(
                self.offset(),
                format!("The {} states a length of {len}.", marker::name(marker)),
            ));
        };
        self.reader.advance(len.into());
        self.source.part(start + 2, body_len.into()).map_err(cut)
    }

    fn interpret(&mut self, marker: u8, mut body: Bytes, scan: &mut Scan) -> Result<(), Fault> {
        let offset = body.offset() - 4;
        match marker {
            marker::DQT => self.tables.read_quantization(&mut body)?,
            marker::DHT => self.tables.read_huffman(&mut body, scan)?,
            marker::DRI => self.restart_interval = body.u16()?.into(),
            marker::DNL => body.skip(2)?,
            marker::COM | marker::DAC => return Ok(()),
            marker::SOS => return self.read_scan(body, scan),
            marker::DHP | marker::SOF55 | marker::JPG => {
                let text = "Not checked: the image is hierarchical JPEG, JPEG-LS or another extension of JPEG.";
                return Err(general::UNSUPPORTED.at(offset, text));
            }
            marker::SOF0..=marker::SOF15 if self.frame.is_none() => {
                self.frame = Some(Frame::read(marker, &mut body, scan)?);
            }
            _ => {
                return Err(BAD_MARKER.at(
                    offset,
                    format!("The {} cannot stand here.", marker::name(marker)),
                ));
            }
        }
        if !body.is_empty() {
            let text = format!(
                "The {} has {} bytes more than its content.",
                marker::name(marker),
                body.rest().len()
            );
            scan.report(BAD_SEGMENT.at(offset, text));
        }
        Ok(())
    }

    fn read_scan(&mut self, body: Bytes, scan: &mut Scan) -> Result<(), Fault> {
        let offset = body.offset() - 4;
        let frame = self
            .frame
            .as_mut()
            .ok_or_else(|| NO_IMAGE.at(offset, "A scan comes before any frame header."))?;
        let header = ScanHeader::read(body, frame, scan)?;
        if frame.height == 0 {
            frame.height = stated_lines(self.source, self.reader.position())?;
        }
        if !scan.validate {
            return Ok(());
        }
        let data = coded::Data {
            source: self.source,
            reader: &mut self.reader,
            interval: self.restart_interval,
        };
        let result = self
            .tables
            .check_quantization(frame, &header, offset)
            .and_then(|()| {
                if frame.arithmetic {
                    scan.report(
                        NOT_DECODED.at(0, "Not checked: arithmetic-coded data is not decoded."),
                    );
                }
                coded::check(data, frame, &header, &self.tables, scan)
            });
        // The markers still lead to the next scan, and to the end of the image.
        if let Err(fault) = result {
            if fault.code == &CUT_SHORT || !fault.is_damage() {
                return Err(fault);
            }
            scan.report(fault);
            frame.damaged = true;
            entropy::skip_scan(&mut self.reader)?;
        }
        Ok(())
    }

    fn check_complete(&self, scan: &mut Scan) -> Result<&Frame, Fault> {
        let frame = self
            .frame
            .as_ref()
            .ok_or_else(|| NO_IMAGE.at(self.offset(), "The image has no frame header."))?;
        if let Some(component) = frame
            .components
            .iter()
            .find(|component| !component.is_scanned())
        {
            return Err(NO_IMAGE.at(
                self.offset(),
                format!("The image ends with no scan of component {}.", component.id),
            ));
        }
        if frame.process == Process::Progressive {
            frame.check_refined(self.offset(), scan);
        }
        Ok(frame)
    }
}

/// The height in the DNL segment after the first scan, for a frame header that leaves it open.
fn stated_lines(source: Source, scan_start: u64) -> Result<u64, Fault> {
    let mut reader = source.reader_at(scan_start);
    entropy::skip_scan(&mut reader)?;
    match *source.up_to(reader.position(), 6)? {
        [_, marker::DNL, _, _, high, low] if [high, low] != [0, 0] => {
            Ok(u16::from_be_bytes([high, low]).into())
        }
        [] => Err(cut_short(source)),
        _ => Err(BAD_SEGMENT.at(
            source.absolute(scan_start),
            "The frame header leaves the height open, and nothing later states it.",
        )),
    }
}

fn cut_short(source: Source) -> Fault {
    let end = source.absolute(source.len());
    CUT_SHORT.at(
        end,
        format!("The image is cut short: its data ends at byte {end}, before its end marker."),
    )
}
