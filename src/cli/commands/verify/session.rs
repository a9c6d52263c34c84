//! Hands pairs to a headless browser, one at a time, and replaces a browser that dies or hangs.
//!
//! The page posts each result to `next`, and the answer to that request is its next pair.

use std::path::{Path, PathBuf};
use std::time::Duration;

use axum::body::Bytes;
use axum::extract::{Path as UrlPath, State};
use axum::http::StatusCode;
use axum::routing::{get, post};
use axum::{Json, Router};
use glsl_multiview::Diagnostic;
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;
use tokio::time::sleep;

use crate::cli::browser::connections;
use crate::cli::browser::job::{Finding, Job, Status};
use crate::cli::browser::process::{self, Browser, START_TIMEOUT};
use crate::cli::browser::suite::Suite;
use crate::cli::browser::web::{self, Guard, Loopback};

/// Room for the pictures of four views of two attachments.
const MAX_RESULT_BYTES: usize = 16 << 20;
const BROWSER_DIED: &str = "browser-died";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
enum Message {
    Ready { renderer: String, max_views: u32 },
    Broken(String),
    Compared(Finding),
}

/// Why the page did not answer.
enum Silence {
    Exited(String),
    TimedOut,
}

pub struct Runner {
    program: PathBuf,
    images: Vec<Bytes>,
    timeout: Duration,
    pictures: bool,
    session: Option<Session>,
    renderer: Option<String>,
}

impl Runner {
    /// The browser is started when the first pair needs it.
    pub fn new(program: PathBuf, suite: &Suite, timeout: Duration, pictures: bool) -> Self {
        let images = suite.images.iter().map(|(_, bytes)| bytes.clone()).collect();
        Self { program, images, timeout, pictures, session: None, renderer: None }
    }

    pub async fn compare(&mut self, job: &Job) -> Result<Finding, Diagnostic> {
        let mut session = match self.session.take() {
            Some(session) => session,
            None => self.start(job).await?,
        };
        session.send(json!({ "job": job, "pictures": self.pictures }));
        let finding = match session.receive(self.timeout).await {
            Ok(Message::Compared(finding)) => finding,
            Err(Silence::TimedOut) => {
                let message = format!("it was not drawn within {} s; see --timeout", self.timeout.as_secs());
                return Ok(Finding::new(Status::Inconclusive, "timeout", message));
            }
            Ok(_) | Err(Silence::Exited(_)) => {
                Finding::new(Status::Inconclusive, BROWSER_DIED, "the browser died on this pair")
            }
        };
        if finding.reason.as_deref() != Some(BROWSER_DIED) {
            self.session = Some(session);
        }
        Ok(finding)
    }

    /// Ends the browser, and tells what it drew with.
    pub fn finish(self) -> Option<String> {
        self.renderer
    }

    async fn start(&mut self, job: &Job) -> Result<Session, Diagnostic> {
        let mut session = Session::start(&self.program, self.images.clone()).await?;
        let trouble = match session.receive(START_TIMEOUT).await {
            Ok(Message::Ready { max_views: 1, .. }) if job.views > 1 => "it has no OVR_multiview2".to_owned(),
            Ok(Message::Ready { renderer, .. }) => {
                self.renderer = Some(renderer);
                return Ok(session);
            }
            Ok(Message::Broken(cause)) | Err(Silence::Exited(cause)) => cause,
            Ok(Message::Compared(_)) | Err(Silence::TimedOut) => "it did not open the page".to_owned(),
        };
        Err(process::unusable(&self.program, &trouble))
    }
}

type Request = (Message, oneshot::Sender<Value>);

/// One browser and the server that only it knows the address of.
struct Session {
    browser: Browser,
    server: JoinHandle<()>,
    requests: mpsc::Receiver<Request>,
    /// Answers the request that the page is waiting on.
    answer: Option<oneshot::Sender<Value>>,
}

impl Session {
    async fn start(program: &Path, images: Vec<Bytes>) -> Result<Self, Diagnostic> {
        let Loopback { listener, address, secret } = Loopback::bind().await?;

        let (sender, requests) = mpsc::channel(1);
        let image = async move |UrlPath(index): UrlPath<usize>| images.get(index).cloned().ok_or(StatusCode::NOT_FOUND);
        let routes = web::viewer_routes().route("/next", post(next)).route("/images/{index}", get(image));
        let routes = routes.route("/verify.html", get(web::VERIFY_PAGE)).with_state(sender);
        let app = Guard::loopback().protect(Router::new().nest(&format!("/{secret}"), routes), MAX_RESULT_BYTES);

        let browser = Browser::launch(program, &format!("http://{address}/{secret}/verify.html"))?;
        let server = tokio::spawn(connections::serve(listener, None, app));
        Ok(Self { browser, server, requests, answer: None })
    }

    fn send(&mut self, value: Value) {
        // If the page has gone, `receive` will tell.
        drop(self.answer.take().map(|answer| answer.send(value)));
    }

    async fn receive(&mut self, limit: Duration) -> Result<Message, Silence> {
        tokio::select! {
            Some((message, answer)) = self.requests.recv() => {
                self.answer = Some(answer);
                Ok(message)
            }
            ending = self.browser.ending() => Err(Silence::Exited(ending)),
            () = sleep(limit) => Err(Silence::TimedOut),
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.server.abort();
    }
}

async fn next(
    State(requests): State<mpsc::Sender<Request>>,
    Json(message): Json<Message>,
) -> Result<Json<Value>, StatusCode> {
    let (answer, answered) = oneshot::channel();
    requests.send((message, answer)).await.map_err(|_| StatusCode::GONE)?;
    answered.await.map(Json).map_err(|_| StatusCode::GONE)
}
