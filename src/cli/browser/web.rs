//! What the servers share: a port on loopback, the embedded viewer, and who may ask for it.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::sync::Arc;

use axum::Router;
use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderName, HeaderValue, Method, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use glsl_multiview::{Code, Diagnostic};
use tokio::net::TcpListener;

macro_rules! embed {
    ($($path:literal,)*) => {
        &[$((concat!("/", $path), include_str!(concat!("../../../js/src/", $path))),)*]
    };
}

/// By URL, which is the path in `js/src/`, so that the modules' own imports work.
const FILES: &[(&str, &str)] = embed![
    "platform/self-test.js",
    "platform/support.js",
    "runtime.js",
    "viewer/compare.js",
    "viewer/gl/buffers.js",
    "viewer/gl/device.js",
    "viewer/gl/extensions.js",
    "viewer/gl/program.js",
    "viewer/gl/render.js",
    "viewer/gl/textures.js",
    "viewer/host-names.js",
    "viewer/inputs/cameras.js",
    "viewer/inputs/matrix.js",
    "viewer/inputs/mesh.js",
    "viewer/inputs/names.js",
    "viewer/inputs/random.js",
    "viewer/inputs/scene.js",
    "viewer/inputs/shapes.js",
    "viewer/inputs/uniforms.js",
    "viewer/job.js",
    "viewer/pictures.js",
    "viewer/pixels.js",
    "viewer/preview/checks.js",
    "viewer/preview/dom.js",
    "viewer/preview/main.js",
    "viewer/preview/model.js",
    "viewer/preview/page.css",
    "viewer/preview/sign.js",
    "viewer/preview/stage.js",
    "viewer/shortfalls.js",
    "viewer/source.js",
    "viewer/style.css",
    "viewer/verify.js",
];

pub const VERIFY_PAGE: Html<&str> = Html(include_str!("../../../js/src/viewer/verify.html"));

const RESPONSE_HEADERS: &[(&str, &str)] = &[
    ("content-security-policy", "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'"),
    ("cross-origin-resource-policy", "same-origin"),
    // With the policy above, these two give the page a clock that is fine enough to time one frame.
    ("cross-origin-opener-policy", "same-origin"),
    ("cross-origin-embedder-policy", "require-corp"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
];

/// A route for each embedded file. Nothing is ever looked up on disk by URL.
pub fn viewer_routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    FILES.iter().fold(Router::new(), |router, &(path, text)| {
        let kind = if path.ends_with(".css") { "text/css; charset=utf-8" } else { "text/javascript; charset=utf-8" };
        router.route(path, get(([(header::CONTENT_TYPE, kind)], text)))
    })
}

/// A free port for a server that only our own browser is to use.
pub struct Loopback {
    pub listener: TcpListener,
    pub address: SocketAddr,
    /// Anything on this machine can reach the port, so the server answers only to URLs that hold this.
    pub secret: String,
}

impl Loopback {
    pub async fn bind() -> Result<Self, Diagnostic> {
        let cannot = |error: &dyn std::fmt::Display| {
            Diagnostic::error(Code::Io, format!("cannot serve the page on loopback: {error}"))
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.map_err(|it| cannot(&it))?;
        let address = listener.local_addr().map_err(|it| cannot(&it))?;
        let secret = format!("{:016x}", getrandom::u64().map_err(|it| cannot(&it))?);
        Ok(Self { listener, address, secret })
    }
}

/// Turns away requests that another web site made the user's browser send.
pub struct Guard {
    pub scheme: &'static str,
    /// Host names and addresses to answer to, besides loopback.
    pub names: Vec<String>,
}

impl Guard {
    pub fn loopback() -> Self {
        Self { scheme: "http", names: Vec::new() }
    }

    pub fn protect(self, app: Router, max_body_bytes: usize) -> Router {
        app.layer(DefaultBodyLimit::max(max_body_bytes)).layer(middleware::from_fn_with_state(Arc::new(self), guard))
    }

    /// A site can point a name of its own at this machine, so only our names will do. Any port
    /// will: `adb reverse` and tunnels may change it.
    fn knows(&self, host: &str) -> bool {
        let Some(authority) = host.parse::<Authority>().ok().filter(|_| !host.contains('@')) else { return false };
        let name = authority.host().trim_matches(['[', ']']);
        name.eq_ignore_ascii_case("localhost")
            || name.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
            || self.names.iter().any(|known| known.eq_ignore_ascii_case(name))
    }

    fn check(&self, request: &Request) -> Result<(), &'static str> {
        let host = request.headers().get(header::HOST).and_then(|host| host.to_str().ok());
        let host = host.filter(|host| self.knows(host)).ok_or("this server does not answer to that Host\n")?;
        let is_allowed = match request.headers().get(header::ORIGIN) {
            Some(origin) => origin.as_bytes().eq_ignore_ascii_case(format!("{}://{host}", self.scheme).as_bytes()),
            None => matches!(*request.method(), Method::GET | Method::HEAD),
        };
        if is_allowed { Ok(()) } else { Err("this server answers only its own page: wrong Origin\n") }
    }
}

async fn guard(State(guard): State<Arc<Guard>>, request: Request, next: Next) -> Response {
    let mut response = match guard.check(&request) {
        Ok(()) => next.run(request).await,
        Err(reason) => (StatusCode::FORBIDDEN, reason).into_response(),
    };
    for (name, value) in RESPONSE_HEADERS {
        response.headers_mut().insert(HeaderName::from_static(name), HeaderValue::from_static(value));
    }
    response
}

/// Runs `work` to its end, or drops it and gives `None` when the user stops the process.
pub fn until_interrupted<T>(work: impl Future<Output = T>) -> Result<Option<T>, Diagnostic> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(|error| Diagnostic::error(Code::Io, format!("cannot start a server: {error}")))?;
    Ok(runtime.block_on(async {
        tokio::select! {
            // The handlers must be in place before the work makes anything that needs cleaning up.
            biased;
            Ok(()) = tokio::signal::ctrl_c() => None,
            Some(()) = terminated() => None,
            result = work => Some(result),
        }
    }))
}

#[cfg(unix)]
async fn terminated() -> Option<()> {
    use tokio::signal::unix::{SignalKind, signal};
    signal(SignalKind::terminate()).ok()?.recv().await
}

#[cfg(not(unix))]
async fn terminated() -> Option<()> {
    tokio::signal::windows::ctrl_close().ok()?.recv().await
}
