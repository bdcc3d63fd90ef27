//! Examines one file and reads the typed report: `cargo run --example examine -- FILE`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("name a file to examine")?;
    let report = fits::examine(path)?;

    let identity = report.identity();
    println!(
        "{} ({}, {})",
        identity.format(),
        identity.mime_type(),
        identity.puid().unwrap_or("no PUID")
    );
    if let Some((width, height)) = report
        .image()
        .and_then(|image| image.image_width.value().zip(image.image_height.value()))
    {
        println!("{width} by {height} pixels");
    }
    if let Some(pages) = report
        .document()
        .and_then(|document| document.page_count.value())
    {
        println!("{pages} pages");
    }
    println!("{}", report.verdict().name());
    for finding in report.findings() {
        println!("  {finding}");
    }
    Ok(())
}
