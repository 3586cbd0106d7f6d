//! `verify`: judges an NC program against one blade.

use std::path::PathBuf;

use recontour_adaption::weld::{Account, Restored};
use recontour_adaption::{Clamped, Operation, edge};
use recontour_formats as formats;
use recontour_formats::{ParseError, text};
use recontour_machine::DialectId;
use recontour_verify::Verifier;

use super::say;
use super::scans::{Input, Loaded};
use crate::error::JobError;

const MAX_PROGRAM_BYTES: u64 = 256 << 20;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The finishing program, in any dialect that recontour writes
    #[arg(long, value_name = "FILE")]
    program: PathBuf,
}

pub fn run(Arguments { input, program }: &Arguments) -> Result<(), JobError> {
    if input.before.is_some() {
        return Err(JobError::Usage("--before has no bearing on a verification; leave it out".into()));
    }
    let bytes = formats::read(program, MAX_PROGRAM_BYTES)?;
    let text = text::decode(&bytes);
    let dialect = DialectId::recognise(program, &text).ok_or_else(|| {
        ParseError::new("it is no NC program of a known dialect", "give Klartext, G-code or a cutter-location file")
            .in_file(program)
    })?;
    let Loaded { setup, mut scan, .. } = input.load()?;
    let name = program.display().to_string();
    let judge = |operation: Operation| Verifier::new(setup.sheet(), &operation.model).judge(dialect, &name, &text);
    let proof = match Clamped::new(&setup.part, &scan) {
        Clamped::Weld(blade) => {
            scan.views.check()?;
            let restored = Restored::locate(blade, &mut scan.points, scan.policy, &mut Account::default())?;
            restored.check(&restored.damage(&restored.relief, &scan.points))?;
            judge(Operation::weld(&restored))?
        }
        Clamped::Edge(clamped) => {
            // The warnings are only logged, since a verification has no report.
            scan.warnings();
            let part = clamped.part();
            let worn = scan.worn_edge(part, &clamped.datum)?;
            let target = edge::target(part, &worn, &edge::seat(part, &worn)?)?;
            judge(Operation::edge(part, &worn, &target))?
        }
    };
    for (figure, value) in proof.figures.rows() {
        say(format_args!("{figure}: {value}"));
    }
    say(format_args!("verified: {name}"));
    Ok(())
}
