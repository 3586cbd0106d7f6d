//! Downloads from a job's folder. They are streamed, and no lock is held meanwhile.

use std::future::ready;
use std::io;
use std::net::IpAddr;

use axum::Extension;
use axum::body::Body;
use axum::extract::State;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_LENGTH, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::response::IntoResponse;
use futures_util::{StreamExt, stream};
use tokio::io::AsyncReadExt;
use tokio_util::io::{ReaderStream, SyncIoBridge};

use super::jobs::JobId;
use super::{Binary, Shared};
use crate::Denied;
use crate::input::InPath;
use crate::refusal::{Refusal, blocking};

const CHUNK: usize = 64 << 10;
/// The content security policy of downloads. A report quotes users' text. Should that text ever be read as markup, this
/// policy lets it run nothing and reach nothing.
const SANDBOX: &str = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'";

/// A file of a job. A browser shows `report.html`, and saves the others.
#[utoipa::path(
    get,
    path = "/api/jobs/{id}/files/{name}",
    params(JobId, ("name" = String, Path, description = "The name of a file in the job's folder")),
    responses((status = 200, description = "The file", body = Binary, content_type = "*/*"))
)]
pub(super) async fn file(
    State(app): Shared,
    InPath((id, name)): InPath<(i64, String)>,
) -> Result<impl IntoResponse, Refusal> {
    let (content_type, disposition) = match name.as_str() {
        "report.html" => ("text/html; charset=utf-8", "inline".into()),
        name if name.ends_with(".json") => ("application/json", attachment(name)),
        name => ("application/octet-stream", attachment(name)),
    };
    let open = move || {
        let file = app.records.file(id, &name)?;
        let unreadable = |error| Denied::Failed(format!("{name} of job {id}: {error}; check the disk"));
        Ok::<_, Denied>((file.metadata().map_err(unreadable)?.len(), file))
    };
    let (bytes, file) = blocking(open).await?;
    // A recording may grow during the download, so only the announced length is sent.
    let body = Body::from_stream(ReaderStream::with_capacity(tokio::fs::File::from_std(file).take(bytes), CHUNK));
    let kind = [(CONTENT_TYPE, content_type), (CONTENT_SECURITY_POLICY, SANDBOX)];
    Ok((kind, [(CONTENT_DISPOSITION, disposition), (CONTENT_LENGTH, bytes.to_string())], body))
}

/// A job's whole folder and its record.
#[utoipa::path(get, path = "/api/jobs/{id}/archive", params(JobId), responses(
    (status = 200, description = "A tar archive", body = Binary, content_type = "application/x-tar")
))]
pub(super) async fn archive(
    State(app): Shared,
    Extension(from): Extension<IpAddr>,
    InPath(JobId { id }): InPath<JobId>,
) -> Result<impl IntoResponse, Refusal> {
    let slot = app.archives.take(from).ok_or_else(|| Refusal::busy("downloads of archives"))?;
    let records = app.records.clone();
    let lost = move || Denied::Missing(format!("the folder of job {id} was deleted; look for its copy"));
    blocking(move || records.folder(records.job(id)?.id).is_dir().then_some(()).ok_or_else(lost)).await?;
    let (writer, reader) = tokio::io::duplex(CHUNK);
    let writer = SyncIoBridge::new(writer);
    let export = tokio::task::spawn_blocking(move || {
        let _held = slot;
        app.records.export(id, writer).map_err(io::Error::other)
    });
    // A failure breaks the connection, so that half an archive cannot pass for a whole one.
    let failure = stream::once(export).filter_map(move |done| {
        let error = done.map_err(io::Error::other).flatten().err();
        ready(error.inspect(|error| tracing::error!("the archive of job {id} failed: {error}")).map(Err))
    });
    let body = Body::from_stream(ReaderStream::with_capacity(reader, CHUNK).chain(failure));
    Ok(([(CONTENT_TYPE, "application/x-tar")], [(CONTENT_DISPOSITION, attachment(&format!("job-{id:06}.tar")))], body))
}

/// Builds the `Content-Disposition` value of a download. It gives the file's name in plain ASCII for simple clients,
/// and exactly for the others (RFC 6266).
fn attachment(name: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-._".contains(c);
    let plain = name.replace(|c| !is_plain(c), "_");
    let encode = |byte: u8| if is_plain(byte.into()) { char::from(byte).into() } else { format!("%{byte:02X}") };
    format!("attachment; filename=\"{plain}\"; filename*=UTF-8''{}", name.bytes().map(encode).collect::<String>())
}
