//! All that the page can ask for, and what it posts for the terminal.

use std::sync::Arc;
use std::time::Duration;

use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::Value;
use tokio::sync::watch::Receiver;

use super::catalogue::Catalogue;
use crate::cli::browser::job::{Finding, Status};
use crate::cli::browser::summary::{Counts, describe, one_line};
use crate::cli::browser::web::{self, Guard};
use crate::cli::messages::terminal::{printable, write_stdout};

const PAGE: Html<&str> = Html(include_str!("../../../../js/src/viewer/preview.html"));
/// Room for a result with its log, and for the statuses of ten thousand pairs.
const MAX_POST_BYTES: usize = 256 << 10;
/// A request for changes is answered after this long anyway, before anything on the way gives up on it.
const LONG_POLL: Duration = Duration::from_secs(25);
/// More than the self-test's answers take.
const SELF_TEST_LINES: usize = 12;

type Current = Receiver<Arc<Catalogue>>;

pub fn app(catalogue: Current, guard: Guard) -> Router {
    let routes = web::viewer_routes()
        .route("/", get(PAGE))
        .route("/pairs", get(list))
        .route("/pairs/{id}", get(job))
        .route("/changes/{revision}", get(changes))
        .route("/images/{index}", get(image))
        .route("/results", post(results));
    guard.protect(routes.with_state(catalogue), MAX_POST_BYTES)
}

async fn list(State(current): State<Current>) -> Json<Value> {
    Json(current.borrow().to_json())
}

async fn changes(State(mut current): State<Current>, Path(known): Path<String>) -> Json<Value> {
    let changed = async {
        // With the watcher gone nothing will change, and an answer at once would make the page spin.
        if current.wait_for(|catalogue| catalogue.revision != known).await.is_err() {
            std::future::pending::<()>().await;
        }
    };
    let _ = tokio::time::timeout(LONG_POLL, changed).await;
    list(State(current)).await
}

async fn job(State(current): State<Current>, Path(id): Path<String>) -> Result<Response, StatusCode> {
    let catalogue = current.borrow();
    let job = catalogue.pair(&id).and_then(|pair| pair.job.as_ref().ok()).ok_or(StatusCode::NOT_FOUND)?;
    Ok(Json(job).into_response())
}

async fn image(State(current): State<Current>, Path(index): Path<usize>) -> Result<Bytes, StatusCode> {
    current.borrow().suite.images.get(index).map(|(_, bytes)| bytes.clone()).ok_or(StatusCode::NOT_FOUND)
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
enum Posted {
    Opened {
        renderer: String,
        path: String,
        #[serde(default, rename = "selfTest")]
        self_test: String,
    },
    Compared {
        id: String,
        result: Finding,
    },
    Finished(Vec<Status>),
    /// Milliseconds of CPU time per frame, in VR.
    Timed {
        id: String,
        draws: u32,
        multiview: Option<f32>,
        two_pass: Option<f32>,
    },
}

async fn results(State(current): State<Current>, Json(posted): Json<Posted>) -> Result<StatusCode, StatusCode> {
    let catalogue = Arc::clone(&current.borrow());
    let pair = |id: &str| catalogue.pair(id).ok_or(StatusCode::NOT_FOUND);
    let time = |milliseconds: Option<f32>| milliseconds.map_or("not measured".to_owned(), |it| format!("{it:.2} ms"));
    let text = match posted {
        Posted::Opened { renderer, path, self_test } => {
            let answers: String = self_test.lines().take(SELF_TEST_LINES).map(|it| one_line(it) + "\n").collect();
            format!("{answers}Opened on {}, with {}\n", one_line(&renderer), one_line(&path))
        }
        Posted::Compared { id, result } => describe(pair(&id)?, &result),
        Posted::Finished(statuses) => Counts(statuses).line(),
        Posted::Timed { id, draws, multiview, two_pass } => {
            let (name, multiview, two_pass) = (printable(&pair(&id)?.name), time(multiview), time(two_pass));
            format!("CPU per frame for {draws} draws of {name}: multiview {multiview}, two passes {two_pass}\n")
        }
    };
    write_stdout(text).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?;
    Ok(StatusCode::NO_CONTENT)
}
