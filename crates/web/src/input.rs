//! Reads a request's path, query and body, within bounds, and fails with a [`Refusal`].

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, Bytes, HttpBody};
use axum::extract::{self, FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use axum::http::{StatusCode, Uri};
use futures_util::{Stream, StreamExt, stream};
use serde::de::DeserializeOwned;
use tokio::time::{Instant, timeout_at};

use crate::refusal::Refusal;
use crate::routes::App;

/// Extracts the variable parts of a request's path.
pub(crate) struct InPath<T>(pub T);

impl<S: Send + Sync, T: DeserializeOwned + Send> FromRequestParts<S> for InPath<T> {
    type Rejection = Refusal;

    async fn from_request_parts(head: &mut Parts, state: &S) -> Result<Self, Refusal> {
        let missing = |_| Refusal::new(StatusCode::NOT_FOUND, "there is no such job or file; see the list of jobs");
        extract::Path::from_request_parts(head, state).await.map(|path| Self(path.0)).map_err(missing)
    }
}

/// Extracts a request's query. A parameter with an empty value, as a form sends it, counts as absent.
pub(crate) struct InQuery<T>(pub T);

impl<S: Sync, T: DeserializeOwned> FromRequestParts<S> for InQuery<T> {
    type Rejection = Refusal;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self, Refusal> {
        let pairs = head.uri.query().unwrap_or_default().split('&');
        let given: Vec<_> = pairs.filter(|pair| pair.split_once('=').is_some_and(|pair| !pair.1.is_empty())).collect();
        let uri = Uri::try_from(format!("/?{}", given.join("&"))).map_err(|error| error.to_string());
        let query = uri.and_then(|uri| extract::Query::try_from_uri(&uri).map_err(|error| error.body_text()));
        query.map(|query| Self(query.0)).map_err(|cause| Refusal::invalid(format!("{cause}; see /api/openapi.json")))
    }
}

/// Extracts a JSON body. Its `Content-Type` is not checked, because the guard is what keeps other sites out. An empty
/// body counts as `{}`.
pub(crate) struct InBody<T>(pub T);

impl<T: DeserializeOwned> FromRequest<Arc<App>> for InBody<T> {
    type Rejection = Refusal;

    async fn from_request(request: Request, app: &Arc<App>) -> Result<Self, Refusal> {
        let limits = app.limits;
        let mut bytes = Vec::new();
        let mut chunks = pin!(bounded(request.into_body(), limits.json_bytes, limits.patience, limits.patience)?);
        while let Some(chunk) = chunks.next().await {
            bytes.extend_from_slice(&chunk?);
        }
        let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes).trim_ascii_end();
        serde_json::from_slice(if json.is_empty() { b"{}" } else { json }).map(Self).map_err(|error| {
            Refusal::invalid(format!("the request's body: {error}; send JSON as /api/openapi.json describes it"))
        })
    }
}

pub(crate) fn too_large(what: &str, most: u64) -> Refusal {
    Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, format!("{what} has more than {most} bytes; send a smaller one"))
}

/// Streams a body's chunks. The stream ends in an error if the body exceeds `most` bytes, if a chunk takes longer than
/// `pause`, or if the whole body takes longer than `whole`.
pub(crate) fn bounded(
    body: Body,
    most: u64,
    pause: Duration,
    whole: Duration,
) -> Result<impl Stream<Item = Result<Bytes, Refusal>>, Refusal> {
    if body.size_hint().lower() > most {
        return Err(too_large("the request", most));
    }
    let end = Instant::now() + whole;
    Ok(stream::try_unfold((body.into_data_stream(), most), move |(mut chunks, left)| async move {
        let slow = |_| Refusal::new(StatusCode::REQUEST_TIMEOUT, "the request came too slowly; check the network");
        let next = timeout_at(end.min(Instant::now() + pause), chunks.next()).await.map_err(slow)?;
        let Some(chunk) = next else { return Ok(None) };
        let chunk =
            chunk.map_err(|error| Refusal::invalid(format!("the request broke off: {error}; send it again")))?;
        let left = left.checked_sub(chunk.len() as u64).ok_or_else(|| too_large("the request", most))?;
        Ok(Some((chunk, (chunks, left))))
    }))
}
