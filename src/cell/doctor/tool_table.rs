//! Reads one tool from a Heidenhain control's tool table, whose columns stand under their headings.

/// Where an iTNC 530 keeps the table, and where later controls do.
pub const PATHS: [&str; 2] = ["TNC:\\TOOL.T", "TNC:\\table\\tool.t"];

/// Returns the tool's length and radius in millimetres, each with its oversize. Returns `None` if the table is not in
/// millimetres, or does not give both.
pub fn length_and_radius(table: &str, tool: u16) -> Option<[f64; 2]> {
    let mut lines = table.lines();
    lines.next().filter(|title| title.split_whitespace().any(|word| word == "MM"))?;
    let heading: Vec<char> = lines.find(|line| line.starts_with("T "))?.chars().collect();
    let starts: Vec<usize> =
        (0..heading.len()).filter(|&i| heading[i] != ' ' && (i == 0 || heading[i - 1] == ' ')).collect();
    let cell = |line: &[char], column: usize| {
        let end = starts.get(column + 1).copied().unwrap_or(usize::MAX);
        line.iter().take(end).skip(starts[column]).collect::<String>().trim().to_owned()
    };
    let row = lines.map(|line| line.chars().collect::<Vec<char>>()).find(|row| cell(row, 0) == tool.to_string())?;
    let value = |name: &str| {
        let column = (0..starts.len()).find(|&column| cell(&heading, column) == name)?;
        cell(&row, column).replace(',', ".").parse::<f64>().ok().filter(|value| value.is_finite())
    };
    Some([value("L")? + value("DL").unwrap_or(0.0), value("R")? + value("DR").unwrap_or(0.0)])
}

#[cfg(test)]
mod tests {
    use super::*;

    const TABLE: &str = "BEGIN TOOL .T MM Version: 'Update:150'\r\n\
                         T     NAME        L         R       R2      DL      DR    \r\n\
                         1     Kugel Ø 8   +120,5    +4      +4      -0,25   +0    \r\n\
                         1.1               +99       +3      +3      +0      +0    \r\n\
                         12                +80       +1      +1\r\n\
                         [END]\r\n";

    #[test]
    fn a_tool_is_found_by_its_columns_whatever_its_name() {
        assert_eq!(
            [1, 12, 2].map(|tool| length_and_radius(TABLE, tool)),
            [Some([120.25, 4.0]), Some([80.0, 1.0]), None]
        );
        assert_eq!(length_and_radius(&TABLE.replacen("MM", "INCH", 1), 1), None);
    }

    #[test]
    fn fuzz_tool_table() {
        recontour_fuzz::fuzz(&[TABLE], 2000, |bytes| length_and_radius(&String::from_utf8_lossy(bytes), 1).is_some());
    }
}
