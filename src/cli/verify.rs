//! `verify`.

use std::path::PathBuf;

use super::say;
use super::scans::Input;
use crate::adapt;
use crate::cell::Failure;
use crate::formats::{self, Flaw, text};
use crate::post::Dialect;
use crate::verify::Verifier;
use crate::weld::{Account, Blade, Restored};

const MAX_PROGRAM_BYTES: u64 = 256 << 20;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The finishing program, in any dialect that recontour writes
    #[arg(long, value_name = "FILE")]
    program: PathBuf,
}

pub fn run(Arguments { input, program }: &Arguments) -> Result<(), Failure> {
    if input.before.is_some() {
        return Err(Failure::Usage("--before has no bearing on a verification; leave it out".into()));
    }
    let bytes = formats::read(program, MAX_PROGRAM_BYTES)?;
    let text = text::decode(&bytes);
    let dialect = Dialect::recognise(program, &text).ok_or_else(|| {
        Flaw::new("it is no NC program of a known dialect", "give Klartext, G-code or a cutter-location file")
            .in_file(program)
    })?;
    let ((setup, mut cloud), name) = (input.load()?, program.display().to_string());
    let proof = if let Some(blade) = Blade::of(&setup.part) {
        setup.machine.filter.judge(&cloud.views)?;
        let restored = Restored::locate(blade, &mut cloud.points, cloud.policy, &mut Account::default())?;
        restored.check(&restored.damage(&restored.relief, &cloud.points))?;
        Verifier::of_weld(&setup, &restored).judge(dialect, &name, &text)?
    } else {
        let clamped = cloud.clamping(&setup);
        let (setup, worn) = (clamped.setup(), cloud.measure(&clamped, &mut Vec::new()).0?);
        let target = adapt::target(&setup.part, &worn, &adapt::seat(&setup.part, &worn)?)?;
        Verifier::new(setup, &worn, &target).judge(dialect, &name, &text)?
    };
    proof.figures.rows().into_iter().for_each(|(figure, value)| say(format_args!("{figure}: {value}")));
    say(format_args!("verified: {name}"));
    Ok(())
}
