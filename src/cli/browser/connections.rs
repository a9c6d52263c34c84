//! Serves an app over HTTP or HTTPS. Both are one type of connection, so the HTTP server is compiled once.

use std::io;
use std::net::SocketAddr;

use axum::Router;
use axum::serve::Listener;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpListener;
use tokio::task::JoinSet;
use tokio::time::{Duration, timeout};
use tokio_rustls::TlsAcceptor;

const HANDSHAKE_TIME: Duration = Duration::from_secs(10);

/// Runs until it is dropped.
pub async fn serve(listener: TcpListener, tls: Option<TlsAcceptor>, app: Router) {
    // axum retries after an error, and so never gives one.
    drop(axum::serve(Connections { listener, tls, handshakes: JoinSet::new() }, app).await);
}

trait Stream: AsyncRead + AsyncWrite + Send + Unpin {}
impl<T: AsyncRead + AsyncWrite + Send + Unpin> Stream for T {}

type Connection = (Box<dyn Stream>, SocketAddr);

struct Connections {
    listener: TcpListener,
    tls: Option<TlsAcceptor>,
    /// Each is a task, so that a client that says nothing holds up no other.
    handshakes: JoinSet<Option<Connection>>,
}

impl Listener for Connections {
    type Io = Box<dyn Stream>;
    type Addr = SocketAddr;

    async fn accept(&mut self) -> Connection {
        loop {
            tokio::select! {
                (stream, peer) = Listener::accept(&mut self.listener) => {
                    let Some(tls) = &self.tls else { return (Box::new(stream), peer) };
                    let handshake = timeout(HANDSHAKE_TIME, tls.accept(stream));
                    self.handshakes.spawn(async move { Some((Box::new(handshake.await.ok()?.ok()?) as Self::Io, peer)) });
                }
                Some(ended) = self.handshakes.join_next() => {
                    if let Ok(Some(connection)) = ended {
                        return connection;
                    }
                }
            }
        }
    }

    fn local_addr(&self) -> io::Result<SocketAddr> {
        self.listener.local_addr()
    }
}
