//! What comes before the scan.

use std::time::Duration;

use super::{Crew, Master, Rules, Start};
use crate::cell::Failure;
use crate::cell::folder::{self, Folder};
use crate::cell::scan::{self, ScanProgram};
use crate::cell::session::Session;
use crate::formats::number::rounded;
use crate::geometry::V3;
use crate::machine::Setup;
use crate::post::klartext::{self, DATUM, MASTER, SCAN};
use crate::refusal::Refusal;

/// A fixture that is further than this from its drawing is another one, or the probe is wrong.
const MAX_FIXTURE_OFFSET: f64 = 0.5;

/// Makes the control safe, has the fixture probed if the part asks for that, and plans the scan.
pub(super) async fn prepare(
    session: &mut Session<'_>,
    setup: &mut Setup,
    folder: &Folder,
    rules: &mut Rules,
    crew: Crew<'_>,
) -> Result<(ScanProgram, Master), Failure> {
    let master = match rules.start {
        _ if setup.machine.linuxcnc.is_some() => Master::None,
        Start::Running => Master::Running,
        _ => Master::Unstarted,
    };
    if master != Master::Running {
        session.make_safe().await?;
        crew.journal.set_exposed(false);
    }
    let (planned, probing) = (ScanProgram::plan(setup)?, scan::datum_program(setup)?);
    let Some(probing) = probing else { return Ok((planned, master)) };
    if master != Master::Unstarted {
        let why = if master == Master::None { "LinuxCNC has no datum program" } else { "the axes started the job" };
        rules.warnings.push(format!("the fixture was not probed, since {why}"));
        return Ok((planned, master));
    }
    folder::write(&folder.path("datum.h"), |out| out.write_all(probing.as_bytes()))?;
    session.provide(DATUM, &probing).await?;
    // A control looks for the programs that are called before it starts.
    session.provide(SCAN, planned.text()).await?;
    session.provide(MASTER, &klartext::master(&setup.machine, true)).await?;
    session.start(MASTER, crew.operator, Duration::MAX).await?;
    session.follow_to_stop("probing the fixture").await?;
    let shift = session.active_origin().await? - V3::from(setup.machine.kinematics.table_centre_mm);
    let offset_mm = (shift - V3::from(setup.placement.shift_mm)).norm();
    if offset_mm.is_nan() || offset_mm > MAX_FIXTURE_OFFSET {
        return Err(Refusal::FixtureElsewhere { offset_mm, limit_mm: MAX_FIXTURE_OFFSET }.into());
    }
    tracing::info!("the fixture stands {offset_mm:.3} mm from its drawing");
    setup.placement.shift_mm = shift.map(rounded).into();
    Ok((ScanProgram::plan(setup)?, Master::AfterDatum))
}
