//! A preview on this computer only, which reloads its pages after each build.

use std::io::Cursor;
use std::net::Ipv4Addr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use percent_encoding::percent_decode_str;
use tiny_http::{Header, Method, Request, Response};

use crate::cli::Failure;
use crate::cli::messages::Messages;
use crate::includes::real;

/// A page asks here, with the number of the build that it shows, and is answered when there is a later one.
const WAITING_ROOM: &str = "/.mathc/after/";
const LONGEST_WAIT: Duration = Duration::from_secs(25);

const TYPES: &[(&str, &str)] = &[
    ("html", "text/html; charset=utf-8"),
    ("css", "text/css; charset=utf-8"),
    ("svg", "image/svg+xml"),
    ("png", "image/png"),
    ("jpg", "image/jpeg"),
    ("jpeg", "image/jpeg"),
    ("gif", "image/gif"),
    ("webp", "image/webp"),
    ("pdf", "application/pdf"),
    ("otf", "font/otf"),
];

#[derive(Clone)]
pub(super) struct Server {
    folder: Arc<PathBuf>,
    builds: Arc<(Mutex<u64>, Condvar)>,
}

type Answer = Response<Cursor<Vec<u8>>>;

/// Serves `folder` from other threads.
pub(super) fn start(folder: &Path, port: u16, messages: &Messages) -> Result<Server, Failure> {
    let listener = tiny_http::Server::http((Ipv4Addr::LOCALHOST, port));
    let listener = listener.map_err(|error| {
        Failure::Usage(format!("cannot serve on port {port}: {error}; choose another with `--port`"))
    })?;
    messages.status(&format!("Serving on http://{}/", listener.server_addr()));
    let server = Server { folder: Arc::new(real(folder)), builds: Arc::default() };
    let shared = server.clone();
    std::thread::spawn(move || {
        for request in listener.incoming_requests() {
            let server = shared.clone();
            // If there is no thread to be had, or the browser has gone, the request is dropped.
            let _ = std::thread::Builder::new().spawn(move || {
                let answer = server.answer(&request).unwrap_or_else(|status| {
                    Response::from_string(format!("{status}\n")).with_status_code(status)
                });
                request.respond(with_header(answer, "Cache-Control", "no-cache"))
            });
        }
    });
    Ok(server)
}

fn with_header(answer: Answer, name: &str, value: &str) -> Answer {
    Header::from_bytes(name, value).into_iter().fold(answer, Response::with_header)
}

/// Whether `request` was sent to this computer by name. A page elsewhere can point its own name here.
fn is_local(request: &Request) -> bool {
    let host = request
        .headers()
        .iter()
        .find(|header| header.field.equiv("Host"))
        .map(|header| header.value.as_str());
    host.is_none_or(|host| matches!(host.split(':').next(), Some("localhost" | "127.0.0.1")))
}

impl Server {
    pub fn announce_change(&self) {
        *self.builds.0.lock().unwrap_or_else(PoisonError::into_inner) += 1;
        self.builds.1.notify_all();
    }

    /// The number of the latest build, after waiting a while if that is `shown`.
    fn build_after(&self, shown: Option<u64>) -> u64 {
        let latest = self.builds.0.lock().unwrap_or_else(PoisonError::into_inner);
        *self
            .builds
            .1
            .wait_timeout_while(latest, LONGEST_WAIT, |latest| Some(*latest) == shown)
            .unwrap_or_else(PoisonError::into_inner)
            .0
    }

    fn answer(&self, request: &Request) -> Result<Answer, u16> {
        if !is_local(request) || !matches!(request.method(), Method::Get | Method::Head) {
            return Err(403);
        }
        let address = request.url().split('?').next().unwrap_or_default();
        if let Some(shown) = address.strip_prefix(WAITING_ROOM) {
            return Ok(Response::from_string(self.build_after(shown.parse().ok()).to_string()));
        }
        let build = self.build_after(None);
        let mut path =
            self.folder.join(percent_decode_str(address).decode_utf8_lossy().trim_start_matches('/'));
        if path.is_dir() {
            path.push("index.html");
        }
        let is_hidden = |within: &Path| within.iter().any(|name| name.to_string_lossy().starts_with('.'));
        let path = path
            .canonicalize()
            .ok()
            .filter(|path| {
                path.is_file() && path.strip_prefix(&*self.folder).is_ok_and(|within| !is_hidden(within))
            })
            .ok_or(404_u16)?;
        let mut bytes = std::fs::read(&path).map_err(|_| 404_u16)?;
        let kind = TYPES
            .iter()
            .find(|(extension, _)| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)));
        if let Some(("html", _)) = kind {
            let script = format!(
                "<script>(async()=>{{for(;;)try{{if(await(await fetch('{WAITING_ROOM}{build}')).text()!='{build}')return location.reload()}}\
                 catch{{await new Promise(go=>setTimeout(go,1000))}}}})()</script>\n"
            );
            bytes.extend(script.bytes());
        }
        Ok(with_header(
            Response::from_data(bytes),
            "Content-Type",
            kind.map_or("text/plain; charset=utf-8", |(_, kind)| kind),
        ))
    }
}
