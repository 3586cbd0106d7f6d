//! What the tests of a whole cycle share.

use std::io::{BufRead, BufReader};
use std::net::SocketAddr;
use std::process::{Child, Command, Stdio};

use recontour_adaption::testing::Shape;
use recontour_cam::Setup;
use recontour_simulators::{Config, WeldKind};

use super::Bench;
use crate::cell::cycle::{self, CycleContext, Rules, Unrecorded};
use crate::cell::panel::Panel;
use crate::cell::preview::Monitor;
use crate::job::folder::Folder;
use crate::machine_file::MachineFile;
use crate::simulated::Simulated;
use crate::simulated::truth::TrueNose;

const SHORT: Shape = Shape { span: 25.0, radius: 0.5 };

impl Bench {
    /// Starts the cell of an example machine file, with a short worn blade.
    pub fn worn(machine_file: &str) -> Self {
        let mut machine = MachineFile::parse(machine_file).unwrap();
        let mut setup = Setup::new(machine.machine(), SHORT.part("").into());
        let weld = (WeldKind::Tip, false);
        let simulated = Simulated::with_worn_blade(&mut machine, &mut setup, Config::default(), weld, &[]).unwrap();
        Self { machine, setup, simulated }
    }

    /// Runs a whole cycle, and holds the true workpiece to 10 µm.
    pub fn repairs_the_blade(&mut self) {
        let scratch = tempfile::tempdir().unwrap();
        let folder = Folder::prepare(scratch.path()).unwrap();
        let Self { machine, setup, simulated } = self;
        let (panel, monitor) = &(Panel::default(), Monitor::default());
        let context = CycleContext { operator: simulated, panel, monitor, journal: &Unrecorded };
        let report = cycle::run(machine, setup, &folder, Rules::default(), context)
            .unwrap_or_else(|error| panic!("{error}; the control shows {:?}", simulated.cell.alarm()));
        let measure = |model: &_, span| simulated.cell.nose_form(model, span);
        let nose = TrueNose::of(setup, setup.part.edge(), &report, &measure).unwrap();
        println!("nose form {:.1} µm", 1e3 * nose.form_mm);
        assert!(nose.form_mm < 0.01 && nose.uncut_share == 0.0 && report.after.is_some());
    }
}

/// A Python program of `tests/checks/` that serves on loopback until it is dropped.
pub struct Peer {
    child: Child,
    pub address: SocketAddr,
}

impl Peer {
    pub fn start(script: &str, arguments: &[String]) -> Self {
        let path = format!("{}/tests/checks/{script}", env!("CARGO_MANIFEST_DIR"));
        let mut command = Command::new("python3");
        let mut child = command.arg(path).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let line = BufReader::new(child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        Self { child, address: line.parse().unwrap() }
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        self.child.wait().unwrap();
    }
}
