//! FITSservlet's error document.

use axum::extract::Request;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use crate::Element;
use crate::write::xml;

/// Why a request got no report.
#[derive(Clone, Debug)]
pub(super) struct Refusal {
    status: StatusCode,
    message: String,
}

impl Refusal {
    pub(super) fn new(status: StatusCode, message: impl ToString) -> Self {
        Self {
            status,
            message: message.to_string(),
        }
    }

    pub(super) fn bad_request(message: impl ToString) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    /// FITSservlet answers 500 to a body that is malformed or too large, too, and its clients expect that.
    pub(super) fn failure(message: impl ToString) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, message)
    }
}

/// The body is written by [`render`], which knows the request.
impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.status, axum::Extension(self)).into_response()
    }
}

pub(super) fn xml_response(document: String) -> Response {
    ([(header::CONTENT_TYPE, "text/xml;charset=UTF-8")], document).into_response()
}

pub(super) async fn render(request: Request, next: Next) -> Response {
    let host = request
        .headers()
        .get(header::HOST)
        .and_then(|host| host.to_str().ok())
        .unwrap_or("localhost");
    let prefix = super::prefix(&request).trim_end_matches('/');
    let url = format!("http://{host}{prefix}{}", request.uri().path());
    let mut response = next.run(request).await;
    if let Some(Refusal { status, message }) = response.extensions_mut().remove() {
        let error = Element::new("error")
            .child(Element::new("statusCode").text(status.as_u16()))
            .child(Element::new("message").text(message))
            .child(Element::new("request").text(url));
        response = (status, xml_response(xml::document(&error))).into_response();
    }
    response.headers_mut().insert(
        header::X_CONTENT_TYPE_OPTIONS,
        HeaderValue::from_static("nosniff"),
    );
    response
}
