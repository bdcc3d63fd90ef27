//! Where a remote checker is.

use ureq::http::Uri;

use crate::Error;

const ROUTE: &str = "/checkers";

pub(super) struct Address {
    /// The URL of the list of checkers.
    pub list: String,
    /// The one of them that the location names.
    pub target: Option<String>,
}

impl Address {
    /// Reads `HOST:PORT` or `http://HOST:PORT`, with or without `/checkers/NAME`.
    pub(super) fn parse(location: &str) -> Result<Self, Error> {
        let refusal =
            |why: &str| Error::invalid(format!("'{location}' cannot be a remote checker: {why}"));
        let url = if location.contains("://") {
            location.to_owned()
        } else {
            format!("http://{location}")
        };
        let uri: Uri = url.parse().map_err(|_| refusal("it is not a URL"))?;
        let (Some("http"), Some(authority), None) =
            (uri.scheme_str(), uri.authority(), uri.query())
        else {
            return Err(refusal("only http:// with no query is spoken"));
        };
        let path = uri.path().trim_end_matches('/');
        let (prefix, target) = match path.rsplit_once('/') {
            Some((before, target)) if before.ends_with(ROUTE) => (before, Some(target.to_owned())),
            _ => (path, None),
        };
        let list = format!(
            "http://{authority}{}{ROUTE}",
            prefix.strip_suffix(ROUTE).unwrap_or(prefix)
        );
        Ok(Self { list, target })
    }
}
