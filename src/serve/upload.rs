//! Files from a multipart body, within the limits of size and idle time.

use std::fs::File;
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use axum::body::{Body, BodyDataStream, Bytes};
use axum::extract::{FromRequest, Multipart, Request};
use axum::http::header;
use futures_util::{StreamExt, stream};
use tokio::sync::Mutex;
use tokio::time::timeout;

use super::Server;
use super::disposition::Disposition;
use super::refusal::Refusal;

/// The multipart parser holds all that is not a part's content, so that must have a bound.
const LARGEST_UNPARSED: u64 = 8 << 20;
/// Their reports are held until the last is done.
const MOST_FILES: u32 = 1000;
/// Many clients read no answer until they have sent everything; closing at once would reset them.
const DRAIN_TIME: Duration = Duration::from_secs(5);

pub(super) struct Upload {
    /// The last segment of the client's name for it. It is only ever text.
    pub name: String,
    /// Private, and nameless from the start: it is gone however the process ends.
    pub file: File,
}

pub(super) struct Form {
    /// `None` once the request is refused.
    parts: Option<Multipart>,
    intake: Arc<Mutex<Intake>>,
    /// Bytes received since the parser last gave any content.
    unparsed: Arc<AtomicU64>,
    files: u32,
}

/// The raw body, counted.
struct Intake {
    body: BodyDataStream,
    idle: Duration,
    max_upload: u64,
    received: u64,
    unparsed: Arc<AtomicU64>,
    breach: Option<String>,
}

impl Intake {
    async fn next(&mut self) -> Option<Result<Bytes, String>> {
        let chunk = match timeout(self.idle, self.body.next()).await {
            Ok(chunk) => chunk?.map_err(|error| format!("The upload broke off: {error}.")),
            Err(_) => Err(format!(
                "Nothing arrived for {} seconds.",
                self.idle.as_secs()
            )),
        };
        let checked = chunk.and_then(|chunk| {
            self.received += chunk.len() as u64;
            let unparsed = self.unparsed.fetch_add(chunk.len() as u64, Relaxed);
            if self.received > self.max_upload {
                Err(too_large(self.max_upload))
            } else if unparsed > LARGEST_UNPARSED {
                Err("The multipart body is malformed: its boundary or the end of a header is missing.".into())
            } else {
                Ok(chunk)
            }
        });
        Some(checked.inspect_err(|breach| self.breach = Some(breach.clone())))
    }

    async fn drain(&mut self) {
        let rest = async { while let Some(Ok(_)) = self.body.next().await {} };
        timeout(DRAIN_TIME.min(self.idle), rest).await.ok();
    }
}

fn too_large(max_upload: u64) -> String {
    format!("The request is larger than this server's limit of {max_upload} bytes.")
}

impl Form {
    pub(super) async fn open(request: Request, settings: &Server) -> Result<Self, Refusal> {
        let (head, body) = request.into_parts();
        let (idle, max_upload) = (settings.idle, settings.max_upload);
        let unparsed = Arc::new(AtomicU64::new(0));
        let mut intake = Intake {
            body: body.into_data_stream(),
            idle,
            max_upload,
            received: 0,
            unparsed: Arc::clone(&unparsed),
            breach: None,
        };
        let stated = head
            .headers
            .get(header::CONTENT_LENGTH)
            .and_then(|length| length.to_str().ok()?.parse::<u64>().ok());
        if stated.is_some_and(|length| length > max_upload) {
            // A client that waits for "100 Continue" has sent nothing yet.
            if !head.headers.contains_key(header::EXPECT) {
                intake.drain().await;
            }
            return Err(Refusal::failure(too_large(max_upload)));
        }
        let intake = Arc::new(Mutex::new(intake));
        let chunks = stream::unfold(Arc::clone(&intake), |intake| async move {
            // The parser takes all that is ready before it parses any; this hands it one chunk at a time.
            tokio::task::yield_now().await;
            let chunk = intake.lock().await.next().await?;
            Some((chunk, intake))
        });
        match Multipart::from_request(Request::from_parts(head, Body::from_stream(chunks)), &())
            .await
        {
            Ok(parts) => Ok(Self {
                parts: Some(parts),
                intake,
                unparsed,
                files: 0,
            }),
            Err(_) => {
                intake.lock().await.drain().await;
                Err(Refusal::bad_request(
                    "The request must be multipart/form-data.",
                ))
            }
        }
    }

    /// The next part, which must be a file under the name `field`.
    pub(super) async fn next_file(&mut self, field: &str) -> Result<Option<Upload>, Refusal> {
        match self.spool(field).await {
            Ok(upload) => Ok(upload),
            Err(refusal) => {
                // The parser may be in the middle of a read, which holds the intake.
                self.parts = None;
                let mut intake = self.intake.lock().await;
                intake.drain().await;
                Err(intake.breach.take().map_or(refusal, Refusal::failure))
            }
        }
    }

    async fn spool(&mut self, field: &str) -> Result<Option<Upload>, Refusal> {
        let malformed = |error: axum::extract::multipart::MultipartError| {
            Refusal::failure(format!(
                "The multipart body is malformed: {}.",
                error.body_text()
            ))
        };
        let unstorable =
            |error| Refusal::failure(format!("The upload could not be stored: {error}."));
        let Some(parts) = &mut self.parts else {
            return Ok(None);
        };
        let Some(mut part) = parts.next_field().await.map_err(malformed)? else {
            return Ok(None);
        };
        let disposition = part.headers().get(header::CONTENT_DISPOSITION);
        let disposition = Disposition::parse(disposition.map_or(&[], |value| value.as_bytes()));
        let is_in_field = disposition.get("name") == Some(field.as_bytes());
        let (Some(name), true) = (disposition.file_name(), is_in_field) else {
            return Err(Refusal::bad_request(format!(
                "Each part must be a file in the field '{field}'."
            )));
        };
        let name = name
            .rsplit(['/', '\\'])
            .next()
            .unwrap_or_default()
            .to_owned();
        if name.is_empty() {
            return Err(Refusal::bad_request("The file has no name."));
        }
        self.files += 1;
        if self.files > MOST_FILES {
            return Err(Refusal::failure(format!(
                "One request may hold {MOST_FILES} files at most."
            )));
        }
        let mut file = tempfile::tempfile().map_err(unstorable)?;
        while let Some(chunk) = part.chunk().await.map_err(malformed)? {
            // The page cache takes a chunk at once; a thread for each upload would cost more memory than it saves time.
            file.write_all(&chunk).map_err(unstorable)?;
            self.unparsed.store(0, Relaxed);
        }
        Ok(Some(Upload { name, file }))
    }
}
