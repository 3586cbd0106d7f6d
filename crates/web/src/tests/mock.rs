//! A cell that notes what it is asked.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use recontour_records::{Order, Records, State};

use crate::{Cell, Denied, Live, Part, Status, Upload};

pub struct Mock {
    pub records: Arc<Records>,
    pub status: Mutex<Status>,
    pub live: Mutex<Live>,
    pub alive: AtomicBool,
    pub calls: Mutex<Vec<String>>,
    /// Where each model was, and its bytes.
    pub models: Mutex<Vec<(PathBuf, Vec<u8>)>>,
    /// A test holds this to make `confirm` wait.
    pub gate: Mutex<()>,
}

impl Mock {
    pub fn new(records: Arc<Records>) -> Self {
        let (status, live, calls, models, gate) = Default::default();
        Self { records, status, live, alive: true.into(), calls, models, gate }
    }

    pub fn calls(&self) -> Vec<String> {
        self.calls.lock().unwrap().clone()
    }

    fn note(&self, call: String) {
        self.calls.lock().unwrap().push(call);
    }
}

fn part(name: &str, model: &str) -> Part {
    Part { name: name.into(), kind: "leading-edge".into(), model: model.into(), summary: String::new() }
}

impl Cell for Mock {
    fn status(&self) -> Status {
        self.status.lock().unwrap().clone()
    }

    fn live(&self) -> Live {
        self.live.lock().unwrap().clone()
    }

    fn points(&self, from: usize) -> Vec<[f32; 3]> {
        [[1.0, 2.0, 3.0], [4.0, -5.0, 0.5]].into_iter().skip(from).collect()
    }

    fn is_alive(&self) -> bool {
        self.alive.load(Ordering::Relaxed)
    }

    fn submit(&self, order: Order) -> Result<i64, Denied> {
        match order.part.as_str() {
            "coupon" => Ok(self.records.add(&order)?),
            "full" => Err(Denied::Unavailable("the queue is full".into())),
            "broken" => Err(Denied::Failed("the disk failed".into())),
            _ => Err(Denied::Invalid("there is no such part".into())),
        }
    }

    fn confirm(&self, id: i64, by: &str) -> Result<(), Denied> {
        self.note(format!("confirm {id} {by}"));
        drop(self.gate.lock());
        Ok(())
    }

    fn approve(&self, id: i64, sha256: Option<&str>, by: &str) -> Result<(), Denied> {
        self.note(format!("approve {id} {sha256:?} {by}"));
        Ok(())
    }

    fn abort(&self, id: i64, by: &str) -> Result<(), Denied> {
        Ok(self.records.change(id, State::Aborted, Some(by), "")?)
    }

    fn parts(&self) -> Result<Vec<Part>, Denied> {
        Ok(vec![part("coupon", "coupon.csv")])
    }

    fn add_part(&self, upload: Upload<'_>) -> Result<Part, Denied> {
        self.note(format!("add {}", upload.replace));
        self.models.lock().unwrap().push((upload.model.into(), std::fs::read(upload.model).unwrap()));
        Ok(part(&String::from_utf8_lossy(upload.part_file), upload.model_name))
    }
}
