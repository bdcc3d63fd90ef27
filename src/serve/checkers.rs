//! `/checkers`: the built-in conformance checkers, as another shell's remote ones.
//!
//! The server's own modules are not offered, so no request can start a program.

use std::sync::Arc;

use axum::Router;
use axum::extract::{Path, Request, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::routing::get;

use super::Service;
use super::examine::{FIELD, Parameters, parameter};
use super::refusal::{Refusal, xml_response};
use super::upload::Form;
use crate::conformance::{self, Module, ReportFormat, Shell, error_xml};
use crate::{Error, ErrorKind};

pub(super) fn routes() -> Router<Arc<Service>> {
    Router::new()
        .route("/checkers", get(list).post(check))
        .route("/checkers/{name}", get(info).post(check))
}

fn shell(service: &Service) -> Shell {
    Shell::new(service.settings.fits.clone())
}

fn answer(result: Result<String, Error>) -> Response {
    result.map_or_else(
        |error| {
            let status = match error.kind() {
                ErrorKind::NoChecker => StatusCode::UNSUPPORTED_MEDIA_TYPE,
                ErrorKind::CheckerUnavailable => StatusCode::NOT_FOUND,
                ErrorKind::UnknownConfiguration => StatusCode::BAD_REQUEST,
                _ => StatusCode::INTERNAL_SERVER_ERROR,
            };
            (status, xml_response(error_xml(&error))).into_response()
        },
        xml_response,
    )
}

async fn list(State(service): State<Arc<Service>>) -> Response {
    answer(
        shell(&service)
            .modules()
            .map(|modules| Module::list_xml(&modules)),
    )
}

async fn info(State(service): State<Arc<Service>>, Path(name): Path<String>) -> Response {
    answer(shell(&service).module_info(&name).map(|info| info.to_xml()))
}

async fn check(
    State(service): State<Arc<Service>>,
    checker: Option<Path<String>>,
    parameters: Parameters,
    request: Request,
) -> Result<Response, Refusal> {
    let mut form = Form::open(request, &service.settings).await?;
    let not_one = || Refusal::bad_request(format!("Send one file, in the field '{FIELD}'."));
    let upload = form.next_file(FIELD).await?.ok_or_else(not_one)?;
    if form.next_file(FIELD).await?.is_some() {
        return Err(not_one());
    }
    let mut request =
        conformance::Request::new(parameter(&parameters, "name").unwrap_or(&upload.name));
    request.file = Some(Arc::new(upload.file));
    request.checker = checker.map(|Path(name)| name);
    request.configuration = parameter(&parameters, "configuration").map(str::to_owned);
    service
        .work(move |fits| {
            Shell::new(fits)
                .check(&request)
                .map(|report| report.render(ReportFormat::Xml))
        })
        .await
        .map(answer)
}
