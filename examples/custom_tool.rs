//! Teaches fits a format of one's own: `cargo run --example custom_tool`.
//!
//! Farbfeld is eight magic bytes, a width, a height, and eight bytes for each pixel.

use std::io::Read;

use fits::{Error, Finding, Fits, Identity, Input, Severity, Tool, ToolOutput};

struct Farbfeld;

impl Tool for Farbfeld {
    fn name(&self) -> &str {
        "farbfeld"
    }

    fn version(&self) -> &str {
        "1.0"
    }

    fn accepts(&self, input: &Input) -> bool {
        input.head().starts_with(b"farbfeld") && input.source().len() >= 16
    }

    fn examine(&self, input: &Input) -> Result<ToolOutput, Error> {
        let mut reader = input.source().slice(8, 8).reader();
        let mut dimension = || -> Result<u32, Error> {
            let mut bytes = [0; 4];
            reader.read_exact(&mut bytes)?;
            Ok(u32::from_be_bytes(bytes))
        };
        let (width, height) = (dimension()?, dimension()?);

        let mut output = ToolOutput::default();
        output.identity = Some(Identity::new("Farbfeld", "image/x-farbfeld"));
        output.image().image_width.set(width);
        output.image().image_height.set(height);

        let (needed, found) = (
            16 + 8 * u128::from(width) * u128::from(height),
            input.source().len(),
        );
        let whole = needed == found.into();
        output.file_status.well_formed.set(whole);
        output.file_status.valid.set(whole);
        if !whole {
            let text = format!("The picture needs {needed} bytes, but the file has {found}.");
            output
                .findings
                .push(Finding::new("farbfeld.size", Severity::Error, text).at(found));
        }
        Ok(output)
    }
}

fn main() -> Result<(), Error> {
    let fits = Fits::builder().tool(Farbfeld).build()?;
    let one_red_pixel = b"farbfeld\0\0\0\x01\0\0\0\x01\xff\xff\0\0\0\0\xff\xff";
    print!("{}", fits.examine_bytes("red.ff", one_red_pixel)?.to_xml());
    Ok(())
}
