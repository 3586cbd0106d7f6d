//! Sets a blade up in the simulated cell, and `sim`, which serves that cell to other programs.

use std::path::{Path, PathBuf};

use recontour_simulators::{self as simulators, BallTool, Cell, Orientation, Wear, Workpiece};

use super::say;
use crate::cell::Failure;
use crate::formats::{self, Flaw, stl};
use crate::geometry::V3;
use crate::geometry::frames::Point;
use crate::geometry::mesh::Mesh;
use crate::machine::{MachineFile, Setup};
use crate::part::Part;

/// The simulator's own wear leaves this share of the part's limit for the repair itself.
const WEAR_SHARE: f64 = 0.7;

#[derive(clap::Args)]
pub struct Blade {
    /// Part file [default: the built-in test piece]
    #[arg(long, value_name = "FILE")]
    part: Option<PathBuf>,
    /// The worn blade, in millimetres in the workpiece frame [default: the nominal, worn by the simulator]
    #[arg(long, value_name = "STL")]
    workpiece: Option<PathBuf>,
    /// Picks the wear, the noise and the devices' clocks
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

impl Blade {
    /// Starts the simulated cell with this blade clamped. The setup's devices are the simulated ones.
    pub fn clamp(&self, config: Option<&Path>, sensor_port: u16, cnc_port: u16) -> Result<(Setup, Cell), Failure> {
        let machine = MachineFile::load(config)?;
        let mut setup = Setup::new(machine, self.part.as_deref().map_or_else(Part::coupon, Part::load)?);
        let (file, orientation) = (&setup.part.file, orientation(&setup));
        let workpiece = match &self.workpiece {
            Some(path) => {
                let mesh =
                    stl::read(formats::read(path, formats::MAX_FILE_BYTES)?).map_err(|flaw| flaw.in_file(path))?;
                let unusable = |error| Flaw::new(error, "give a closed mesh of the worn blade").in_file(path);
                Workpiece::from_mesh(on_table(&setup, &mesh), orientation).map_err(unusable)?
            }
            None => {
                let wear = Wear { seed: self.seed, max_loss: (WEAR_SHARE * file.repair.max_chord_loss_mm).min(10.0) };
                Workpiece::worn(&on_table(&setup, &setup.part.nominal.mesh), orientation, wear)?
            }
        };
        let (diameter, stickout) = (file.tool.diameter_mm, file.tool.stickout_mm);
        let tool = BallTool { number: file.tool.number.into(), diameter, length: setup.tool_length(), stickout };
        let config = simulators::Config { seed: self.seed, sensor_port, cnc_port, ..simulators::Config::default() };
        let cell = Cell::start(config, workpiece, tool)?;

        let (commands, stream) = cell.sensor_addresses();
        (setup.machine.sensor.address, setup.machine.sensor.stream_port) = (commands, stream.port());
        setup.machine.cnc.address = cell.cnc_address();
        Ok((setup, cell))
    }
}

impl From<simulators::Error> for Failure {
    fn from(error: simulators::Error) -> Self {
        Self::Cell(error.to_string())
    }
}

pub fn on_table(setup: &Setup, mesh: &Mesh) -> simulators::Mesh {
    let placement = setup.placement.transform();
    let vertices = mesh.vertices.iter().map(|&vertex| placement.point(Point::new(vertex)).coordinates().into());
    simulators::Mesh { vertices: vertices.collect(), triangles: mesh.triangles.clone() }
}

pub fn orientation(setup: &Setup) -> Orientation {
    let (nominal, placement) = (&setup.part.nominal, setup.placement.transform());
    let depth: V3 = nominal.edge.domain().divided(10).into_iter().map(|s| nominal.edge.frame(s).depth).sum();
    let span = setup.part.file.nominal.span_axis.vector();
    Orientation { span: placement.direction(span).into(), edge: placement.direction(-depth.normalize()).into() }
}

/// Prints the addresses, then takes the operator's keys from standard input for as long as it is open.
pub fn serve(blade: &Blade, sensor_port: u16, cnc_port: u16) -> Result<(), Failure> {
    let (_, cell) = blade.clamp(None, sensor_port, cnc_port)?;
    let (commands, stream) = cell.sensor_addresses();
    say(format_args!("sensor {commands} stream {stream}\ncnc {}", cell.cnc_address()));
    tracing::info!("type a program's path on the control to run it, or an empty line for NC start; Ctrl-C ends");
    for line in std::io::stdin().lines().map_while(Result::ok) {
        let selected = if line.trim().is_empty() { Ok(()) } else { cell.select_program(line.trim()) };
        if let Err(error) = selected.and_then(|()| cell.press_start()) {
            tracing::warn!("{error}");
        }
    }
    loop {
        std::thread::park();
    }
}
