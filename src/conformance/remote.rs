//! A checker that `fits serve` offers on another machine.

use std::hash::{BuildHasher, RandomState};
use std::io::Read;
use std::time::Duration;

use ureq::http::Response;
use ureq::{Agent, Body, SendBody};

use super::address::Address;
use super::errors::unavailable;
use super::outside::{DEFAULT_TIMEOUT, DESCRIBE_TIMEOUT, LARGEST_ANSWER, describe_shell};
use super::render::{read_answer, read_error, read_report};
use super::{Checker, CheckerInfo, Progress, Report, Request};
use crate::model::Element;
use crate::{Error, ErrorKind};

/// A checker reached over plain HTTP. The file goes to the named host alone: no proxy, no redirection.
#[derive(Clone, Debug)]
#[must_use]
pub struct Remote {
    name: String,
    /// The URL of the list of checkers.
    list: String,
    /// Which of them to use; the server's choice if `None`.
    pub(super) target: Option<String>,
    timeout: Duration,
}

impl Remote {
    /// `location` is `HOST:PORT` or `http://HOST:PORT`. End it with `/checkers/NAME` for one of the server's checkers.
    pub fn new(name: impl Into<String>, location: &str) -> Result<Self, Error> {
        let Address { list, target } = Address::parse(location)?;
        Ok(Self {
            name: name.into(),
            list,
            target,
            timeout: DEFAULT_TIMEOUT,
        })
    }

    /// How long it may take over one file, with the upload. The default is ten minutes.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Whether a location is an address rather than a program.
    pub(super) fn is_address(location: &str) -> bool {
        let host = location.split('/').next().unwrap_or_default();
        location.contains("://")
            || host
                .rsplit_once(':')
                .is_some_and(|(_, port)| port.parse::<u16>().is_ok())
    }

    fn url(&self, checker: Option<&str>) -> String {
        checker.map_or_else(|| self.list.clone(), |name| format!("{}/{name}", self.list))
    }

    /// Asks for the list of its checkers, or for the description of one.
    pub(super) fn ask(&self, checker: Option<&str>) -> Result<Element, Error> {
        self.answer(agent(DESCRIBE_TIMEOUT).get(self.url(checker)).call())
    }

    fn answer(&self, response: Result<Response<Body>, ureq::Error>) -> Result<Element, Error> {
        let mut response = response.map_err(|error| self.trouble(error))?;
        let body = response
            .body_mut()
            .with_config()
            .limit(LARGEST_ANSWER)
            .read_to_vec();
        let answer = read_answer(&body.map_err(|error| self.trouble(error))?);
        match answer.as_ref().and_then(read_error) {
            Some(error) if error.kind() == ErrorKind::Invalid => Err(self.trouble(error)),
            Some(error) => Err(error),
            None if !response.status().is_success() => {
                Err(self.trouble(format!("it answers {}", response.status())))
            }
            None => answer.ok_or_else(|| self.trouble("its answer is not XML")),
        }
    }

    fn trouble(&self, cause: impl std::fmt::Display) -> Error {
        unavailable(&self.name, format!("{}: {cause}", self.list))
    }
}

fn agent(timeout: Duration) -> Agent {
    let config = Agent::config_builder()
        .proxy(None)
        .max_redirects(0)
        .http_status_as_error(false);
    config
        .timeout_connect(Some(DESCRIBE_TIMEOUT))
        .timeout_global(Some(timeout))
        .build()
        .new_agent()
}

impl Checker for Remote {
    fn name(&self) -> &str {
        &self.name
    }

    fn info(&self) -> Result<CheckerInfo, Error> {
        describe_shell(&self.name, self.target.as_deref(), |checker| {
            self.ask(checker)
        })
        .map(|(info, _)| info)
    }

    fn check(&self, request: &Request, _: &Progress) -> Result<Report, Error> {
        let (file, len) = request.open()?;
        // Random, so that no file can hold it.
        let boundary = format!(
            "fits-{:016x}{:016x}",
            RandomState::new().hash_one(0),
            RandomState::new().hash_one(1)
        );
        let head = format!(
            "--{boundary}\r\nContent-Disposition: form-data; name=\"datafile\"; filename=\"file\"\r\n\r\n"
        );
        let tail = format!("\r\n--{boundary}--\r\n");
        let mut body = head.as_bytes().chain(file.take(len)).chain(tail.as_bytes());
        let post = agent(self.timeout)
            .post(self.url(self.target.as_deref()))
            .query("name", request.file_name())
            .query_pairs(
                request
                    .configuration
                    .iter()
                    .map(|name| ("configuration", name)),
            )
            // So that a refusal arrives as an answer, not as a connection broken during the upload.
            .header("Expect", "100-continue")
            .header("Content-Length", len + (head.len() + tail.len()) as u64)
            .content_type(format!("multipart/form-data; boundary={boundary}"));
        let report = read_report(&self.answer(post.send(SendBody::from_reader(&mut body)))?)
            .ok_or_else(|| self.trouble("its answer is not a report"))?;
        Ok(Report {
            path: request.name.clone(),
            checker: self.name.clone(),
            ..report
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_location_gives_the_same_routes() {
        let url = |location| {
            Remote::new("", location)
                .map(|remote| remote.url(remote.target.as_deref()))
                .ok()
        };
        for location in [
            "127.0.0.1:8080",
            "http://127.0.0.1:8080/",
            "http://127.0.0.1:8080/checkers",
        ] {
            assert!(Remote::is_address(location));
            assert_eq!(url(location).unwrap(), "http://127.0.0.1:8080/checkers");
        }
        assert_eq!(
            url("[::1]:80/fits/checkers/Pdf").unwrap(),
            "http://[::1]:80/fits/checkers/Pdf"
        );
        assert_eq!(url("https://127.0.0.1"), None);
        assert!(!Remote::is_address("/opt/a:80") && !Remote::is_address(r"C:\tools\check.exe"));
    }
}
