//! A blade as loops of points: `section,x,y,z` rows, or TurboGrid curves (a `#` line before each loop).

pub mod geomturbo;

use super::table::Table;
use super::{Flaw, plausible, text};
use crate::geometry::V3;

const MIN_POINTS: usize = 8;
const MAX_SECTIONS: usize = 2000;

pub struct Loop {
    /// Where it starts in the file.
    pub line: usize,
    pub points: Vec<V3>,
}

pub fn read(bytes: &[u8]) -> Result<Vec<Loop>, Flaw> {
    let text = text::decode(bytes);
    let table = Table::open(&text)?;
    let columns = table.xyz(usize::from(table.width > 3 && !text.trim_start().starts_with('#')));
    let label = table.column("section").or((columns[0] == 1).then_some(0));
    let mut loops: Vec<(String, Loop)> = Vec::new();
    table.for_each(|row| {
        let point = row.point(columns)?;
        if !plausible(&point) {
            return Err(Flaw::new("a coordinate is not finite, or absurdly large", "correct it").on_line(row.line));
        }
        let name = label.map_or(Ok(""), |column| row.field(column))?;
        let known = match label {
            // A spreadsheet may name a section on its first row only.
            Some(_) => loops.iter_mut().rfind(|(known, _)| name.is_empty() || known == name),
            None => loops.last_mut().filter(|_| !row.after_break),
        };
        match known {
            Some((_, section)) => section.points.push(point),
            None => loops.push((name.to_owned(), Loop { line: row.line, points: vec![point] })),
        }
        if loops.len() > MAX_SECTIONS {
            let cause = format!("there are more than {MAX_SECTIONS} sections");
            return Err(Flaw::new(cause, "check that the first column names the section").on_line(row.line));
        }
        Ok(())
    })?;
    if let Some((_, short)) = loops.iter().find(|(_, section)| section.points.len() < MIN_POINTS) {
        let cause = format!("the section that starts here has only {} points", short.points.len());
        return Err(Flaw::new(cause, format!("give each section at least {MIN_POINTS}")).on_line(short.line));
    }
    if loops.len() < 2 {
        let remedy = "give two or more, as `section,x,y,z` rows or with a `#` line before each";
        return Err(Flaw::new("it holds only one section", remedy));
    }
    Ok(loops.into_iter().map(|(_, section)| section).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(heading: &str, before: impl Fn(i32) -> String, row: impl Fn(i32, i32) -> String) -> Vec<u8> {
        let section = |s| before(s) + &(0..8).map(|i| row(s, i)).collect::<String>();
        format!("{heading}{}{}", section(0), section(1)).into_bytes()
    }

    #[test]
    fn csv_and_turbogrid_give_the_same_loops() {
        let saved = [
            file("section,x,y,z\n", |_| String::new(), |s, i| format!("{s},{s},{i}.5,0\n")),
            file("", |_| String::new(), |s, i| format!("{s},{s},{i}.5,0\n")),
            file("Blade 7\nX;Y;Z;Section\n", |_| ";;;\n".into(), |s, i| format!("{s};{i},5;0;A{s}\r\n")),
            file("", |s| format!("# Profile {s} at 0.0%\n"), |s, i| format!("   {s}   {i}.5   0\n")),
        ];
        for bytes in saved {
            let loops = read(&bytes).unwrap();
            assert_eq!((loops.len(), loops[1].points.len(), loops[1].points[2]), (2, 8, V3::new(1.0, 2.5, 0.0)));
        }
    }

    #[test]
    fn a_cloud_is_not_taken_for_sections() {
        let cloud = file("", |_| String::new(), |s, i| format!("{s} {i} 0\n"));
        assert!(read(&cloud).is_err_and(|flaw| flaw.to_string().contains("only one section")));
    }
}
