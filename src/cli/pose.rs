//! `pose`: where a machine file puts the tool, to be compared with the control's display.

use std::path::PathBuf;

use recontour_geometry::axes::{Axes, ReportedAxes};

use super::say;
use super::values::{list, within};
use crate::error::JobError;
use crate::machine_file::MachineFile;

#[derive(clap::Args)]
pub struct Arguments {
    /// Machine file [default: the simulated cell]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The tool's length from the gauge point
    #[arg(long, value_name = "MM", default_value_t = 0.0, value_parser = |text: &str| within(text, 0.0, 2000.0))]
    length: f64,
    /// The axes as the control's REF display shows them; once for each pose
    #[arg(long, value_name = "X,Y,Z,TILT,TURN", required = true, value_parser = list::<5>, allow_hyphen_values = true)]
    at: Vec<[f64; 5]>,
}

/// Prints the tool's tip and its axis in the table frame, one line for each pose.
pub fn run(Arguments { config, length, at }: &Arguments) -> Result<(), JobError> {
    let chain = MachineFile::load(config.as_deref())?.kinematics;
    for ReportedAxes { linear, angles } in at.iter().copied().map(ReportedAxes::from) {
        let axes = Axes { linear, rotary: chain.to_iso(angles) };
        let [x, y, z] = chain.tool_point(axes, *length).into();
        let [i, j, k] = chain.tool_axis(axes.rotary).into();
        say(format_args!("X{x:+.6} Y{y:+.6} Z{z:+.6} I{i:+.9} J{j:+.9} K{k:+.9}"));
    }
    Ok(())
}
