//! Meshes a STEP or IGES file and writes it as Wavefront OBJ, in the file's own numbers: `mesh MODEL OBJ`.

use std::io::{BufWriter, Write};
use std::time::Instant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, source, target] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: mesh MODEL OBJ".into());
    };
    let iges = [".igs", ".iges"].iter().any(|ending| source.to_lowercase().ends_with(ending));
    let read = if iges { recontour_cad::read_iges } else { recontour_cad::read_step };
    let bytes = std::fs::read(source)?;
    let start = Instant::now();
    let model = read(&bytes).map_err(|error| error.to_string())?;
    println!("{} triangles in {:.2?}, unit {} mm", model.triangles.len(), start.elapsed(), model.unit_mm);
    let mut out = BufWriter::new(std::fs::File::create(target)?);
    model.vertices.iter().try_for_each(|[x, y, z]| writeln!(out, "v {x} {y} {z}"))?;
    model.triangles.iter().try_for_each(|[a, b, c]| writeln!(out, "f {} {} {}", a + 1, b + 1, c + 1))?;
    Ok(out.flush()?)
}
