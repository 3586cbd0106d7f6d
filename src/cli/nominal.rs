//! `nominal`: makes a model and a part file from scans of good blades.

use std::io::Write;
use std::path::PathBuf;

use recontour_adaption::part::from_scans::{MeanAirfoil, ScannedAirfoil, Spread};
use recontour_geometry::{V3, moved};
use serde::Serialize;

use super::scans::Layout;
use super::{say, scans};
use crate::error::JobError;
use crate::job::folder;
use crate::job::folder::Folder;
use crate::job::part_source::PART_FILE;
use crate::machine_file::MachineFile;

const MODEL: &str = "model.csv";
const SUMMARY: &str = "nominal.json";

#[derive(clap::Args)]
pub struct Arguments {
    /// One scan for each good blade, as a cloud or a mesh that goes all round its airfoil, in any frame
    #[arg(value_name = "SCAN", required = true, num_args = 1..=50)]
    scans: Vec<PathBuf>,
    /// Folder for the model, a part file and the blades' spread
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Give the model in the first scan's frame [default: upright, with its leading edge towards +X]
    #[arg(long)]
    keep_frame: bool,
    #[command(flatten)]
    layout: Layout,
}

/// How well the scans agree. It is for people and their programs; no command reads it.
#[derive(Serialize)]
struct Summary<'a> {
    format: u32,
    blades: Vec<Blade>,
    spread: &'a [Spread],
}

#[derive(Serialize)]
struct Blade {
    file: String,
    noise_mm: f64,
    from_mean_mm: f64,
}

pub fn run(Arguments { scans, out, keep_frame, layout }: &Arguments) -> Result<(), JobError> {
    let folder = Folder::claim(out)?;
    if let Some(taken) = [PART_FILE, MODEL].map(|name| folder.path(name)).into_iter().find(|path| path.exists()) {
        let remedy = "blades may have been repaired to it, so it is not replaced; choose another folder";
        return Err(JobError::Usage(format!("{} exists; {remedy}", taken.display())));
    }
    let machine = MachineFile::load(None)?;
    let mut blades = Vec::new();
    for path in scans {
        let points = scans::points(path, layout, &machine, scans::WHOLE_MESH)?;
        let blade = ScannedAirfoil::new(&points).map_err(|flaw| flaw.in_file(path))?;
        tracing::info!("{}: {} points, with {:.1} µm of noise", path.display(), points.len(), 1e3 * blade.noise_mm);
        blades.push(blade);
    }
    let Some((first, others)) = blades.split_first() else { return Err(JobError::Usage("give a scan".into())) };
    let mean = MeanAirfoil::of(first, others).map_err(|(index, flaw)| flaw.in_file(&scans[index]))?;

    let pose = if *keep_frame { mean.to_first_scan } else { Default::default() };
    folder::write(&folder.path(MODEL), |out| {
        writeln!(out, "section,x,y,z")?;
        for (number, point) in
            (1..).zip(&mean.sections).flat_map(|(number, ring)| ring.iter().map(move |it| (number, it)))
        {
            let [x, y, z] = moved(&pose, *point).into();
            writeln!(out, "{number},{x:.5},{y:.5},{z:.5}")?;
        }
        Ok(())
    })?;
    let listed = scans.iter().zip(&blades).zip(&mean.greatest_mm).map(|((path, blade), &from_mean_mm)| Blade {
        file: path.to_string_lossy().into_owned(),
        noise_mm: blade.noise_mm,
        from_mean_mm,
    });
    let summary = Summary { format: 1, blades: listed.collect(), spread: &mean.spread };
    folder::write(&folder.path(SUMMARY), |out| Ok(serde_json::to_writer_pretty(out, &summary)?))?;
    folder::write(&folder.path(PART_FILE), |out| write_part(out, pose * V3::z(), pose * V3::x()))?;

    for (path, greatest_mm) in scans.iter().zip(&mean.greatest_mm).filter(|_| !others.is_empty()) {
        say(format_args!("{}: up to {greatest_mm:.3} mm from the mean", path.display()));
    }
    say(format_args!("enter the engine manual's limit in {}", folder.path(PART_FILE).display()));
    Ok(())
}

/// Writes a part file that lacks only its limit, for a model with this span and this leading edge.
fn write_part(out: &mut dyn Write, span: V3, mut facing: V3) -> std::io::Result<()> {
    let nearest =
        |way: V3| format!("{}{}", if way[way.iamax()] < 0.0 { '-' } else { '+' }, ['x', 'y', 'z'][way.iamax()]);
    facing[span.iamax()] = 0.0;
    writeln!(out, "format = 1\nname = \"blade from scans\"\n\n[nominal]\nfile = \"{MODEL}\"")?;
    writeln!(out, "span_axis = \"{}\"  # from the thicker end to the thinner", nearest(span))?;
    writeln!(out, "leading_edge = \"{}\"  # the blunter edge; check that it leads", nearest(facing))?;
    writeln!(out, "\n[repair]\nkind = \"leading-edge\"\n# max_chord_loss_mm = the engine manual's limit")
}
