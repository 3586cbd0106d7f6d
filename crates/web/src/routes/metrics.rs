//! Figures for Prometheus, read afresh from the cell and the records at each scrape.

use axum::extract;
use axum::response::Response;
use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::counter::ConstCounter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::metrics::info::Info;
use prometheus_client::registry::Registry;
use recontour_records::{Search, State};

use super::{App, Shared, typed};
use crate::refusal::{Refusal, blocking};
use crate::{Awaited, Denied};

/// Metrics for Prometheus.
#[utoipa::path(get, path = "/metrics", responses(
    (status = 200, description = "OpenMetrics text", body = String, content_type = "application/openmetrics-text")
))]
pub(super) async fn metrics(extract::State(app): Shared) -> Result<Response, Refusal> {
    Ok(typed("application/openmetrics-text; version=1.0.0; charset=utf-8", blocking(move || text(&app)).await?))
}

fn text(app: &App) -> Result<String, Denied> {
    let status = app.cell.status();
    let totals = app.records.totals()?;
    let last = app.records.list(&Search { state: Some(State::Done), limit: Some(1), ..Search::default() })?.pop();
    let mut registry = Registry::with_prefix("recontour");

    let build = [("version", status.version), ("machine", status.machine), ("simulated", status.simulated.to_string())];
    registry.register("build", "The software and the machine", Info::new(build));
    let under_way = State::ALL.into_iter().filter(|state| *state != State::Queued && !state.is_final()).map(Some);
    let states =
        under_way.chain([None]).map(|state| (state.map_or("idle", State::name), (state == status.state).into()));
    registry.register("state", "1 for the cell's state", gauges("state", states));
    let waits = [("clamping", Awaited::Clamping), ("start", Awaited::Start), ("approval", Awaited::Approval)];
    let waits = waits.map(|(name, awaited)| (name, (status.awaits == Some(awaited)).into()));
    registry.register("awaits", "1 for what the cell needs a person to do", gauges("action", waits));
    let jobs = totals.by_state.iter().map(|(state, count)| (state.name(), count.cast_signed()));
    registry.register("jobs", "Jobs on record", gauges("state", jobs));
    let devices = status.devices.iter().map(|device| (device.name.as_str(), device.ok.into()));
    registry.register("device_up", "1 if the device works", gauges("device", devices));
    registry.register("lost_profiles", "Profiles that scans have lost", ConstCounter::new(totals.lost_profiles));

    let calibration_age = status.calibration_age_days.map(|days| days as f64 * 86_400.0);
    let form_error = last.and_then(|job| job.findings.form_mm).map(|mm| mm / 1000.0);
    for (name, help, value) in [
        ("alive", "1 if the service's threads make progress", Some(app.cell.is_alive().into())),
        ("queue_length", "Jobs that wait", Some(status.queue.len() as f64)),
        ("warnings", "Warnings on the operator page", Some(status.warnings.len() as f64)),
        ("free_bytes", "Free space in the data folder", Some(status.free_bytes as f64)),
        ("calibration_age_seconds", "Time since the last calibration, in whole days", calibration_age),
        ("last_form_error_meters", "Form error of the last blade that was done", form_error),
    ] {
        if let Some(value) = value {
            registry.register(name, help, ConstGauge::new(value));
        }
    }
    let mut text = String::new();
    encode(&mut text, &registry).map_err(|error| Denied::Failed(format!("metrics: {error}; report it")))?;
    Ok(text)
}

fn gauges<'a>(
    label: &'static str,
    values: impl IntoIterator<Item = (&'a str, i64)>,
) -> Family<[(&'static str, String); 1], Gauge> {
    let family = Family::<_, Gauge>::default();
    for (name, value) in values {
        family.get_or_create(&[(label, name.to_owned())]).set(value);
    }
    family
}
