//! Lines for standard error, where a command is allowed but is probably not what was meant.

use std::fs;
use std::path::Path;

use fits::batch::Format;

/// For a folder that is examined without `-r`. The output folder is no loss.
pub fn subfolders_left_out(folder: &Path, output: Option<&Path>) -> Option<String> {
    let output = output.and_then(|output| output.canonicalize().ok());
    let count = fs::read_dir(folder)
        .ok()?
        .flatten()
        .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
        .filter(|entry| output.is_none() || entry.path().canonicalize().ok() != output)
        .count();
    let subfolders = match count {
        0 => return None,
        1 => "1 subfolder was".to_owned(),
        _ => format!("{count} subfolders were"),
    };
    Some(format!(
        "{folder:?}: {subfolders} not entered; add -r to examine all that is inside"
    ))
}

/// For an output whose extension names another format than the one that is written.
pub fn misleading_extension(output: &Path, format: Format) -> Option<String> {
    use Format::*;
    let extension = output.extension()?.to_str()?.to_ascii_lowercase();
    let (fitting, option): (&[Format], _) = match extension.as_str() {
        "xml" => (&[Xml, StandardXml, CombinedXml], "--format xml"),
        "json" => (&[Json, Archivematica], "--format json"),
        "jsonl" | "ndjson" => (&[JsonLines, Archivematica], "--format jsonl"),
        "csv" => (&[Csv, Droid, SiegfriedCsv], "--format csv"),
        "txt" => (&[Text, Puid, Archivematica], "--format text"),
        "html" | "htm" => (&[], "--summary"),
        _ => return None,
    };
    (!fitting.contains(&format) && !output.is_dir()).then(|| {
        format!("{output:?}: the name ends in .{extension}, but the format is {format}; did you mean {option}?")
    })
}
