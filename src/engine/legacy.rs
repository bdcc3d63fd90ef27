//! The tool name that Samvera's selectors ask for.

use crate::model::{Field, FitsOutput, Metadata, ToolId};

/// Credits to `Exiftool` the four values that Samvera reads under that name alone. `toolversion` still names us.
pub(super) fn credit_exiftool(report: &mut FitsOutput) {
    rename_all(&mut report.file_info.created);
    rename_all(&mut report.file_info.last_modified);
    if let Some(Metadata::Image(image)) = &mut report.metadata {
        rename_all(&mut image.exif_version);
    }
    report.identities[0]
        .tools
        .last_mut()
        .into_iter()
        .for_each(rename);
}

fn rename_all<T>(field: &mut Field<T>) {
    field
        .reports
        .iter_mut()
        .filter_map(|report| report.tools.first_mut())
        .for_each(rename);
}

fn rename(tool: &mut ToolId) {
    *tool = ToolId::new("Exiftool", format!("{} {}", tool.name(), tool.version()));
}
