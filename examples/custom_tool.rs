//! Teaches fits a format of one's own: `cargo run --example custom_tool`.
//!
//! A "slide show" is the word `SLIDES`, a zero byte, and then its pictures. Each picture is a file
//! of any image format, behind its length in four bytes.

use std::io::Read;

use fits::{
    Depth, Error, Finding, Fits, Identity, Impact, Input, Part, Severity, Tool, ToolOutput,
};

const MAGIC: &[u8] = b"SLIDES\0";

struct SlideShow;

impl Tool for SlideShow {
    fn name(&self) -> &str {
        "slide-show"
    }

    fn version(&self) -> &str {
        "1.0"
    }

    fn accepts(&self, input: &Input) -> bool {
        input.head().starts_with(MAGIC)
    }

    fn examine(&self, input: &Input) -> Result<ToolOutput, Error> {
        let mut output = ToolOutput::default();
        output.identity = Some(Identity::new("Slide show", "application/x-slide-show"));

        let (source, mut offset, mut slides) = (input.source(), MAGIC.len() as u64, 0u64);
        while offset < source.len() {
            // Past a limit or the deadline, the engine makes the file "not checked" and says why.
            if input.charge_work(1).is_err() {
                return Ok(output);
            }
            slides += 1;
            let mut field = [0; 4];
            let has_length = source
                .slice(offset, 4)
                .reader()
                .read_exact(&mut field)
                .is_ok();
            let length = u64::from(u32::from_be_bytes(field));
            let picture = source.slice(offset + 4, length);
            if !has_length || picture.len() < length {
                let finding = Finding::new(
                    "slides.cut",
                    Severity::Error,
                    format!("Slide {slides} is cut short."),
                );
                output
                    .findings
                    .push(finding.at(offset).with_impact(Impact::Lost));
                output.file_status.well_formed.set(false);
                return Ok(output);
            }
            // The engine identifies and validates the picture. Its damage becomes the show's.
            input.examine_part(
                &Part::component(format!("slide {slides}")),
                picture,
                &mut output,
            );
            offset += 4 + length;
        }
        output.document().page_count.set(slides);
        // Every byte of our own has been read. A picture that was checked less deeply lowers this.
        output.depth = Some(Depth::Decoded);
        Ok(output)
    }
}

fn slide_show(pictures: &[&[u8]]) -> Vec<u8> {
    let mut bytes = MAGIC.to_vec();
    for picture in pictures {
        bytes.extend((picture.len() as u32).to_be_bytes());
        bytes.extend(*picture);
    }
    bytes
}

fn main() -> Result<(), Error> {
    const DOT: &[u8] =
        b"GIF89a\x01\0\x01\0\x80\0\0\0\0\0\xff\xff\xff,\0\0\0\0\x01\0\x01\0\0\x02\x02D\x01\0;";
    let fits = Fits::builder().tool(SlideShow).build()?;
    for (name, second) in [("whole.slides", DOT), ("damaged.slides", &DOT[..30])] {
        let report = fits.examine_bytes(name, &slide_show(&[DOT, second]))?;
        let depth = report.depth().map_or("none", Depth::name);
        println!("{name}: {}, depth {depth}", report.verdict().name());
        for finding in report.findings() {
            println!("  {finding}");
        }
    }
    Ok(())
}
