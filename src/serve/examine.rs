//! `/fits/examine`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use axum::extract::rejection::QueryRejection;
use axum::extract::{Query, Request, State};
use axum::http::StatusCode;
use axum::response::Response;

use super::Service;
use super::refusal::{Refusal, xml_response};
use super::upload::Form;
use crate::{Fits, FitsOutput};

pub(super) const FIELD: &str = "datafile";

pub(super) type Parameters = Result<Query<Vec<(String, String)>>, QueryRejection>;

pub(super) fn parameter<'a>(parameters: &'a Parameters, name: &str) -> Option<&'a str> {
    parameters
        .as_ref()
        .ok()?
        .iter()
        .find(|(key, _)| key == name)
        .map(|(_, value)| value.as_str())
}

/// Only the word `false` turns the standard metadata off.
fn writer(parameters: &Parameters) -> fn(&FitsOutput) -> String {
    let plain = parameter(parameters, "includeStandardOutput")
        .is_some_and(|value| value.eq_ignore_ascii_case("false"));
    if plain {
        FitsOutput::to_xml
    } else {
        FitsOutput::to_combined_xml
    }
}

pub(super) async fn path(
    State(service): State<Arc<Service>>,
    parameters: Parameters,
) -> Result<Response, Refusal> {
    let named = parameter(&parameters, "file").filter(|file| !file.is_empty());
    let named = PathBuf::from(
        named.ok_or_else(|| Refusal::bad_request("The parameter 'file' is missing."))?,
    );
    let (write, shared) = (writer(&parameters), Arc::clone(&service));
    let examine = move |fits: Fits| {
        let path = allowed(&named, &shared.settings.allowed)?;
        fits.examine(path)
            .map(|report| write(&report))
            .map_err(Refusal::failure)
    };
    service.work(examine).await?.map(xml_response)
}

/// The path with links resolved. Outside the allowed folders, the answer does not tell whether it exists.
fn allowed(named: &Path, folders: &[PathBuf]) -> Result<PathBuf, Refusal> {
    let nearest = named
        .ancestors()
        .find_map(|ancestor| Some((ancestor == named, ancestor.canonicalize().ok()?)));
    match nearest.filter(|(_, real)| folders.iter().any(|folder| real.starts_with(folder))) {
        Some((true, real)) if real.is_file() => Ok(real),
        Some(_) => Err(Refusal::bad_request(format!(
            "There is no regular file at {}.",
            named.display()
        ))),
        None => Err(Refusal::new(
            StatusCode::FORBIDDEN,
            "The path is not under a folder that this server may read (--allow-path).",
        )),
    }
}

pub(super) async fn uploads(
    State(service): State<Arc<Service>>,
    parameters: Parameters,
    request: Request,
) -> Result<Response, Refusal> {
    let write = writer(&parameters);
    let mut form = Form::open(request, &service.settings).await?;
    let mut reports = String::new();
    while let Some(upload) = form.next_file(FIELD).await? {
        let examine = move |fits: Fits| {
            let mut report = fits
                .examine_file(&upload.name, upload.file)
                .map_err(|error| error.in_file(&upload.name))?;
            // fitsinn tells files apart by `filepath`.
            report.file_info.file_path = report.file_info.file_name.clone();
            Ok::<_, crate::Error>(write(&report))
        };
        reports += &service.work(examine).await?.map_err(Refusal::failure)?;
    }
    Ok(xml_response(reports))
}
