//! Times the published process's table, and the same entries by a plain sweep on one thread.

use std::process::ExitCode;
use std::time::Instant;

use recontour_cutting::{Conditions, Patch, Process, Table};

fn main() -> ExitCode {
    let process = Process::PUBLISHED;
    let start = Instant::now();
    let table = Table::new(process);
    let seconds = start.elapsed().as_secs_f64();
    let start = Instant::now();
    let plainly =
        |angles| Conditions::settled_by(|count| Patch::even(process, table.depth_mm, count).cut_plainly(angles));
    let is_same = Table::entries().into_iter().all(|angles| plainly(angles).sgcv == table.at(angles));
    let plain_seconds = start.elapsed().as_secs_f64();

    println!("SGCV in µm³ per µm², by lead (rows) and tilt, on dexels down to {:?} mm:", table.dexel_mm);
    for row in table.sgcv.iter() {
        println!("{}", row.map(|sgcv| format!("{:6.3}", 1e3 * sgcv)).concat());
    }
    println!("table: {seconds:.2} s on {} threads", rayon::current_num_threads());
    println!(
        "plain sweep: {plain_seconds:.1} s, {:.0} times as long; the same results: {is_same}",
        plain_seconds / seconds
    );
    if is_same { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
