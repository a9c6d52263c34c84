//! Serves the page's folder, byte for byte, and nothing outside it.

use std::fmt::Write;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use axum::Router;
use axum::extract::Path as UrlPath;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use glsl_multiview::project::{io_error, real_path};
use glsl_multiview::{Code, Diagnostic};
use tokio::sync::mpsc::Sender;

use crate::cli::browser::connections;
use crate::cli::browser::summary::one_line;
use crate::cli::browser::web::Loopback;

/// A file is read whole.
const MAX_FILE_BYTES: u64 = 1 << 30;
const PAGE_EXTENSIONS: &[&str] = &["html", "htm", "xhtml"];
/// Those that a browser insists on. It tells pictures, sound and fonts by their bytes.
const CONTENT_TYPES: &[(&[&str], &str)] = &[
    (&["html", "htm"], "text/html"),
    (&["xhtml"], "application/xhtml+xml"),
    (&["js", "mjs", "cjs"], "text/javascript"),
    (&["css"], "text/css"),
    (&["json", "gltf"], "application/json"),
    (&["wasm"], "application/wasm"),
    (&["svg"], "image/svg+xml"),
    (&["xml", "dae"], "application/xml"),
];
/// Engines with threads need `SharedArrayBuffer`, which only an isolated page has.
const ISOLATION: [(&str, &str); 2] =
    [("cross-origin-opener-policy", "same-origin"), ("cross-origin-embedder-policy", "credentialless")];

pub struct Site {
    /// With its links resolved.
    root: PathBuf,
    shown_root: PathBuf,
    /// The way from the root to the page.
    page: PathBuf,
    /// The `?query` and `#fragment`, or nothing.
    suffix: String,
}

impl Site {
    pub fn open(typed: &Path, root: Option<&Path>) -> Result<Self, Diagnostic> {
        let (page, suffix) = split_suffix(typed);
        require_page(page)?;
        let folder = page.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let shown_root = root.unwrap_or(folder).to_owned();
        let (root, location) = (real_path(&shown_root), real_path(folder).join(page.file_name().unwrap_or_default()));
        match location.strip_prefix(&root) {
            Ok(inside) if root.is_dir() => {
                Ok(Self { page: inside.to_owned(), root, shown_root, suffix: suffix.into() })
            }
            _ => {
                let message = format!("--root {} is not a folder that holds {}", shown_root.display(), page.display());
                Err(Diagnostic::error(Code::Config, message))
            }
        }
    }

    /// Serves until the runtime ends, and gives the origin and the page's URL. Files that cannot be had go to `misses`.
    pub async fn serve(self, misses: Sender<Diagnostic>) -> Result<(String, String), Diagnostic> {
        let Loopback { listener, address, secret } = Loopback::bind().await?;
        // The secret is in the host's name, since a page may load `/lib/engine.js`.
        let host = format!("{secret}.localhost:{}", address.port());
        let origin = format!("http://{host}");
        let url = format!("{origin}{}{}", url_path(&self.page), self.suffix);

        let site = Arc::new(self);
        let answer = async move |headers: HeaderMap, path: Option<UrlPath<String>>| {
            if headers.get(header::HOST).is_none_or(|asked| *asked != *host) {
                return Err(StatusCode::FORBIDDEN);
            }
            let path = path.map(|path| path.0).unwrap_or_default();
            let respond = move || site.respond(&path).map_err(|error| site.report(&path, &error, &misses));
            tokio::task::spawn_blocking(respond).await.ok().and_then(Result::ok).ok_or(StatusCode::NOT_FOUND)
        };
        let app = Router::new().route("/", get(answer.clone())).route("/{*path}", get(answer));
        tokio::spawn(connections::serve(listener, None, app));
        Ok((origin, url))
    }

    fn respond(&self, path: &str) -> io::Result<Response> {
        let mut file = self.root.clone();
        for component in Path::new(path.trim_start_matches('/')).components() {
            let Component::Normal(name) = component else { return Err(io::Error::other("it leads out of the folder")) };
            file.push(name);
        }
        if file.is_dir() {
            file.push("index.html");
        }
        let bytes = self.read(&file)?;
        Ok((ISOLATION, [(header::CONTENT_TYPE, content_type(&file, &bytes))], bytes).into_response())
    }

    fn read(&self, file: &Path) -> io::Result<Vec<u8>> {
        let location = real_path(file);
        // The user named the page, wherever it is a link to.
        if !location.starts_with(&self.root) && file != self.root.join(&self.page) {
            return Err(io::Error::other("it is a link that leads out of the folder"));
        }
        let metadata = fs::metadata(&location)?;
        if !metadata.is_file() || metadata.len() > MAX_FILE_BYTES {
            return Err(io::Error::other(format!("it is not a file of at most {} megabytes", MAX_FILE_BYTES >> 20)));
        }
        fs::read(location)
    }

    fn report(&self, path: &str, error: &io::Error, misses: &Sender<Diagnostic>) {
        // The browser asks for this one by itself.
        if path == "favicon.ico" {
            return;
        }
        let message = io_error("give the page", Path::new(&format!("/{}", one_line(path))), error).message;
        let help = format!("only the folder `{}` is served; --root can name one above it", self.shown_root.display());
        drop(misses.try_send(Diagnostic::warning(Code::Capture, message).with_help(help)));
    }
}

/// `a.html` and `?b=1` for `a.html?b=1`, unless a file has that whole name.
fn split_suffix(typed: &Path) -> (&Path, &str) {
    let Some(text) = typed.to_str().filter(|_| !typed.exists()) else { return (typed, "") };
    let mut splits = text.match_indices(['?', '#']).map(|(at, _)| (Path::new(&text[..at]), &text[at..]));
    splits.find(|(page, _)| page.is_file()).unwrap_or((typed, ""))
}

fn require_page(page: &Path) -> Result<(), Diagnostic> {
    let help = "name an HTML file on this disk; for an app with a bundler, the one that its build writes";
    let metadata = fs::metadata(page).map_err(|error| io_error("read the page", page, &error).with_help(help))?;
    if !metadata.is_file() || !PAGE_EXTENSIONS.contains(&extension_of(page).as_str()) {
        return Err(Diagnostic::error(Code::Config, format!("{} is not an .html file", page.display())).with_help(help));
    }
    Ok(())
}

fn extension_of(file: &Path) -> String {
    file.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Text that is not UTF-8 is left to its byte-order mark or its `<meta charset>`.
fn content_type(file: &Path, bytes: &[u8]) -> String {
    let extension = extension_of(file);
    match CONTENT_TYPES.iter().find(|(extensions, _)| extensions.contains(&extension.as_str())) {
        Some((_, kind)) if kind.starts_with("text/") && str::from_utf8(bytes).is_ok() => {
            format!("{kind}; charset=utf-8")
        }
        Some((_, kind)) => (*kind).to_owned(),
        None => "application/octet-stream".to_owned(),
    }
}

fn url_path(path: &Path) -> String {
    let mut url = String::new();
    for name in path {
        url.push('/');
        for &byte in name.as_encoded_bytes() {
            if byte.is_ascii_alphanumeric() || b"-._~@".contains(&byte) {
                url.push(byte.into());
            } else {
                let _ = write!(url, "%{byte:02X}");
            }
        }
    }
    url
}
