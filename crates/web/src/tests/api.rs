//! What each route does.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::sync::atomic::Ordering;

use recontour_records::{Findings, State};

use super::*;
use crate::{Awaited, Device, Status};

/// Each method and path that the OpenAPI document has.
pub fn operations(api: &Value) -> BTreeSet<(String, String)> {
    let paths = api["paths"].as_object().unwrap().iter();
    paths
        .flat_map(|(path, item)| item.as_object().unwrap().keys().map(|verb| (verb.to_uppercase(), path.clone())))
        .collect()
}

#[test]
fn every_route_is_described_and_documented() {
    let site = Site::new();
    let answer = site.get("/api/openapi.json");
    let api = answer.json(200);
    let manual = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/api.md")).unwrap();
    let rows = manual.lines().filter_map(|row| row.strip_prefix("| `")?.split(['`', '?']).next()?.split_once(" /"));
    assert_eq!(operations(&api), rows.map(|(method, path)| (method.into(), format!("/{path}"))).collect());
    // This is the one way to a route that the document would lack.
    assert!(!include_str!("../routes/mod.rs").contains(".route("));

    for (method, path) in operations(&api) {
        let operation = &api["paths"][&path][method.to_lowercase()];
        assert!(operation["summary"].is_string() && operation["responses"].as_object().unwrap().len() > 1, "{path}");
        let parameters = operation["parameters"].as_array().into_iter().flatten();
        assert_eq!(parameters.filter(|parameter| parameter["in"] == "path").count(), path.matches('{').count());
    }
    for reference in answer.text().split("\"$ref\":\"#").skip(1).map(|rest| rest.split('"').next().unwrap()) {
        assert!(api.pointer(reference).is_some(), "{reference}");
    }
    site.get("/api/nothing").refuses(404, "no such route");
    site.get("/api/jobs/1/abort").refuses(405, "does not take GET");
}

#[test]
fn a_job_is_ordered_steered_and_found() {
    let site = Site::new();
    let serial = "<b>\"Ü\" & 'x'\n+%=";
    assert_eq!((site.order(serial), site.order("other")), (1, 2));
    let record = site.get("/api/jobs/1").json(200);
    assert_eq!([&record["serial"], &record["state"], &record["ordered_by"]], [serial, "queued", "local"]);

    site.post("/api/jobs/1/confirm", "").json(200);
    site.post("/api/jobs/1/approve", "").json(200);
    site.post("/api/jobs/1/approve", r#"{"sha256": "ab"}"#).json(200);
    // A misspelt key must not release whichever program waits.
    site.post("/api/jobs/1/approve", r#"{"sha": "ab"}"#).refuses(400, "unknown field");
    site.post("/api/jobs/9/approve", "").refuses(404, "no job 9");
    assert_eq!(site.cell.calls(), ["confirm 1 local", "approve 1 None local", "approve 1 Some(\"ab\") local"]);
    assert_eq!(site.post("/api/jobs/1/abort", "").json(200)["state"], "aborted");
    site.post("/api/jobs/1/abort", "").refuses(409, "cannot go");

    let encoded: String = serial.bytes().map(|byte| format!("%{byte:02x}")).collect();
    for (path, ids) in [
        ("/api/jobs", &[2, 1][..]),
        ("/api/jobs?q=&state=&before=&limit=", &[2, 1]),
        ("/api/jobs?q=OTH", &[2]),
        ("/api/jobs?state=aborted", &[1]),
        ("/api/jobs?before=2", &[1]),
        ("/api/jobs?limit=1", &[2]),
        (&format!("/api/blades?serial={encoded}"), &[1]),
    ] {
        let jobs = site.get(path).json(200);
        assert_eq!(
            jobs.as_array().unwrap().iter().map(|job| job["id"].as_i64().unwrap()).collect::<Vec<_>>(),
            ids,
            "{path}"
        );
    }
}

#[test]
fn a_serial_number_is_entered_afterwards_once() {
    let site = Site::new();
    assert_eq!(site.post("/api/jobs", "\u{feff}{\"part\": \"coupon\"}").header("location"), "/api/jobs/1");
    site.post("/api/jobs/1/abort", "").json(200);
    assert_eq!(site.post("/api/jobs/1/serial", r#"{"serial": "A7"}"#).json(200)["serial"], "A7");
    site.post("/api/jobs/1/serial", r#"{"serial": "A8"}"#).refuses(409, "never rewritten");
}

#[test]
fn bad_requests_say_what_is_wrong() {
    let site = Site::new();
    for (body, status, words) in [
        ("", 400, "missing field `part`"),
        ("{\"part\": ", 400, "line 1"),
        (r#"{"part": "coupon", "serial": 7}"#, 400, "expected a string"),
        (r#"{"part": "coupon", "ordered_by": "x"}"#, 400, "unknown field"),
        (r#"{"part": "none"}"#, 400, "no such part"),
        (r#"{"part": "full"}"#, 503, "queue is full"),
        (r#"{"part": "broken"}"#, 500, "disk failed"),
    ] {
        site.post("/api/jobs", body).refuses(status, words);
    }
    site.get("/api/jobs?state=lost").refuses(400, "state");
    site.get("/api/blades").refuses(400, "serial");
    site.get("/api/live/points?from=-1").refuses(400, "from");
    for path in ["/api/jobs/1", "/api/jobs/x", "/api/jobs/99999999999999999999", "/api/jobs/-1/archive"] {
        site.get(path).refuses(404, "job");
    }
    assert_eq!(site.get("/api/jobs").json(200), json!([]));
}

#[test]
fn the_cell_shows_as_it_is() {
    let site = Site::new();
    site.cell.live.lock().unwrap().points = 2;
    assert_eq!(site.get("/api/status").json(200)["state"], "idle");
    assert_eq!(site.get("/api/live").json(200)["points"], 2);
    assert_eq!(site.get("/api/me").json(200), json!({"name": "local", "role": "operator"}));
    assert_eq!(site.get("/api/live/points").body.len(), 24);
    assert_eq!(site.get("/api/live/points?from=1").body, [0, 0, 0x80, 0x40, 0, 0, 0xa0, 0xc0, 0, 0, 0, 0x3f]);
    assert_eq!(site.get("/healthz").status, 200);
    site.cell.alive.store(false, Ordering::Relaxed);
    site.get("/healthz").refuses(503, "restart");
}

#[test]
fn events_come_at_once_and_then_only_on_change() {
    let site = Site::new();
    site.cell.status.lock().unwrap().activity = "first\n\nevent: live".into();
    let mut stream = site.begin("/api/events");
    assert_eq!(event(&mut stream, "status")["activity"], "first\n\nevent: live");
    assert_eq!(event(&mut stream, "live")["scan"], 0);
    site.cell.live.lock().unwrap().scan = 1;
    assert_eq!(event(&mut stream, "live")["scan"], 1);
    site.cell.status.lock().unwrap().state = Some(State::Scan);
    assert_eq!(event(&mut stream, "status")["state"], "scan");
    assert_eq!(event(&mut site.begin("/api/events"), "status")["state"], "scan");
}

#[test]
fn files_and_the_archive_are_those_of_the_folder() {
    let site = Site::new();
    let folder = site.cell.records.folder(site.order("A"));
    let recording: Vec<u8> = (0..300_000_u32).map(|n| (n % 251) as u8).collect();
    for (name, content) in [("scan.rec", &recording[..]), ("report.html", b"<p>"), ("ü \"1\".html", b"<script>")] {
        fs::write(folder.join(name), content).unwrap();
    }
    assert!(site.get("/api/jobs/1/files/scan.rec").body == recording);
    let report = site.get("/api/jobs/1/files/report.html");
    assert_eq!(
        [report.header("content-type"), report.header("content-disposition")],
        ["text/html; charset=utf-8", "inline"]
    );
    assert!(report.header("content-security-policy").starts_with("sandbox; default-src 'none'"));
    let model = site.get("/api/jobs/1/files/%C3%BC%20%221%22.html");
    assert_eq!(model.header("content-type"), "application/octet-stream");
    assert_eq!(
        model.header("content-disposition"),
        "attachment; filename=\"___1_.html\"; filename*=UTF-8''%C3%BC%20%221%22.html"
    );

    let mut archive = Vec::new();
    site.cell.records.export(1, &mut archive).unwrap();
    assert!(archive.len() > recording.len() && site.get("/api/jobs/1/archive").body == archive);
    fs::remove_dir_all(folder).unwrap();
    site.get("/api/jobs/1/archive").refuses(404, "deleted");
}

#[test]
fn an_upload_reaches_the_cell_and_leaves_nothing() {
    let site = Site::new();
    let model: Vec<u8> = (0..=255).cycle().take(5_000_000).collect();
    let body = form(&[("model", Some("../../ü.stl"), &model), ("part", None, b"fan"), ("replace", None, b"true")]);
    let part = site.ask("POST", "/api/parts", &[FORM], body).json(201);
    assert_eq!([&part["name"], &part["model"]], ["fan", "../../ü.stl"]);
    let (path, bytes) = site.cell.models.lock().unwrap().remove(0);
    assert!(bytes == model && path.parent().unwrap() == site.cell.records.scratch());

    let part = ("part", Some("part.toml"), &b"fan"[..]);
    let model = ("model", Some("fan.stl"), &b"solid"[..]);
    site.ask("POST", "/api/parts", &[FORM], form(&[part, model])).json(201);
    for (body, words) in [
        (form(&[model]), "part is missing"),
        (form(&[part]), "model is missing"),
        (form(&[part, model, model]), "repeated"),
        (form(&[part, ("model", None, b"solid")]), "no file name"),
        (form(&[part, model, ("replace", None, b"yes")]), "true or false"),
        (form(&[part, model]).strip_suffix(b"here--\r\n").unwrap().into(), "incomplete"),
    ] {
        site.ask("POST", "/api/parts", &[FORM], body).refuses(400, words);
    }
    site.post("/api/parts", "{}").refuses(400, "multipart");
    assert_eq!((site.cell.calls(), site.scratch_files()), (vec!["add true".into(), "add false".into()], 0));
    assert_eq!(site.get("/api/parts").json(200)[0]["name"], "coupon");
}

#[test]
fn metrics_give_the_cell_and_its_records() {
    let site = Site::new();
    let fresh = site.get("/metrics").text();
    assert!(
        fresh.contains("recontour_state{state=\"idle\"} 1\n")
            && !fresh.contains("calibration")
            && !fresh.contains("form_")
    );

    let id = site.order("A");
    let records = &site.cell.records;
    records.set_findings(id, &Findings { form_mm: Some(0.5), lost_profiles: 7, ..Findings::default() }).unwrap();
    for &state in State::ALL[1..=10].iter() {
        records.change(id, state, None, "").unwrap();
    }
    let device = |name: &str, ok| Device { name: name.into(), ok, detail: String::new() };
    *site.cell.status.lock().unwrap() = Status {
        machine: "mill \"3\"\n".into(),
        version: "1.2.3".into(),
        state: Some(State::Approval),
        awaits: Some(Awaited::Approval),
        queue: vec![site.order("B")],
        devices: vec![device("sensor", true), device("control", false)],
        calibration_age_days: Some(2),
        free_bytes: 5000,
        ..Status::default()
    };
    let text = site.get("/metrics").text();
    let manual = include_str!("../../../../docs/api.md");
    let samples: Vec<_> = text.lines().filter_map(|line| line.strip_prefix("recontour_")?.rsplit_once(' ')).collect();
    for (name, value) in [
        (r#"build_info{version="1.2.3",machine="mill \"3\"\n",simulated="false"}"#, 1.0),
        (r#"state{state="approval"}"#, 1.0),
        (r#"state{state="idle"}"#, 0.0),
        (r#"awaits{action="approval"}"#, 1.0),
        (r#"jobs{state="done"}"#, 1.0),
        (r#"jobs{state="faulted"}"#, 0.0),
        (r#"device_up{device="sensor"}"#, 1.0),
        (r#"device_up{device="control"}"#, 0.0),
        ("queue_length", 1.0),
        ("free_bytes", 5000.0),
        ("calibration_age_seconds", 172_800.0),
        ("lost_profiles_total", 7.0),
        ("last_form_error_meters", 0.0005),
    ] {
        assert!(samples.iter().any(|sample| sample.0 == name && sample.1.parse() == Ok(value)), "{name} in {text}");
    }
    for (name, _) in samples {
        assert!(manual.contains(&format!("`{}", name.split('{').next().unwrap())), "{name} is not in the manual");
    }
}

#[test]
fn the_page_is_embedded() {
    let site = Site::new();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("page");
    for (path, file, kind) in
        [("/", "index.html", "text/html"), ("/vendor/three.js", "vendor/three.js", "text/javascript")]
    {
        let answer = site.get(path);
        assert!(answer.body == fs::read(folder.join(file)).unwrap() && answer.header("content-type").starts_with(kind));
        assert_eq!(site.ask("GET", path, &[("if-none-match", answer.header("etag"))], "").status, 304);
        assert_eq!(site.ask("GET", path, &[("if-none-match", "\"older\"")], "").status, 200);
    }
}
