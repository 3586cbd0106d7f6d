//! One client's connection, which ends if the client stalls.

use std::io;
use std::net::IpAddr;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{Sleep, sleep, timeout};
use tokio_rustls::TlsAcceptor;

const HEADER_BYTES: usize = 32_000;
const BUFFER_BYTES: usize = 128 << 10;
const LINGER: Duration = Duration::from_secs(2);

pub(crate) async fn serve(
    socket: TcpStream,
    from: IpAddr,
    tls: Option<TlsAcceptor>,
    routes: Router,
    patience: Duration,
) {
    // A failure here is ignored: without `TCP_NODELAY` events are delayed, but they still arrive.
    let _ = socket.set_nodelay(true);
    let socket = Impatient { socket, patience, stalled: None };
    let served = async {
        match tls {
            Some(tls) => http(timeout(patience, tls.accept(socket)).await??, from, routes, patience).await,
            None => http(socket, from, routes, patience).await,
        }
    };
    if let Err(error) = served.await {
        tracing::debug!("the connection from {from} ended: {error}");
    }
}

async fn http(
    mut stream: impl AsyncRead + AsyncWrite + Unpin,
    from: IpAddr,
    routes: Router,
    patience: Duration,
) -> io::Result<()> {
    let routes = TowerToHyperService::new(routes);
    let service = service_fn(move |mut request: hyper::Request<hyper::body::Incoming>| {
        request.extensions_mut().insert(from);
        routes.call(request)
    });
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new())
        .header_read_timeout(patience)
        .max_header_size(HEADER_BYTES)
        .max_buf_size(BUFFER_BYTES);
    http.serve_connection(TokioIo::new(&mut stream), service).await.map_err(io::Error::other)?;
    // Unread input is drained first. Closing a socket with unread bytes resets the connection, and a client that is
    // still sending would never see its refusal.
    timeout(LINGER, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await?.map(drop)
}

/// A socket whose writes fail once the client has taken nothing for too long.
struct Impatient {
    socket: TcpStream,
    patience: Duration,
    stalled: Option<Pin<Box<Sleep>>>,
}

impl AsyncRead for Impatient {
    fn poll_read(mut self: Pin<&mut Self>, cx: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.socket).poll_read(cx, buffer)
    }
}

impl AsyncWrite for Impatient {
    fn poll_write(mut self: Pin<&mut Self>, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.socket).poll_write(cx, bytes);
        if written.is_ready() {
            self.stalled = None;
            return written;
        }
        let patience = self.patience;
        let stalled = self.stalled.get_or_insert_with(|| Box::pin(sleep(patience)));
        stalled.as_mut().poll(cx).map(|()| Err(io::ErrorKind::TimedOut.into()))
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.socket).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.socket).poll_shutdown(cx)
    }
}
