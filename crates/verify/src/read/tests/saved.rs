//! Programs as people save and type them.

use recontour_formats::text::decode;
use recontour_geometry::axes::Axes;
use recontour_machine::Speed;

use super::foreign::{PROGRAMS, SETUP};
use super::*;

/// The same program in other bytes. `@` stands for a comment that is not ASCII.
fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = |comment: &str| text.replace('@', comment);
    let plain = marked("Größe ±5 µm");
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let texts = [
        ("CR LF", plain.replace('\n', "\r\n")),
        ("CR", plain.replace('\n', "\r")),
        ("CR CR LF", plain.replace('\n', "\r\r\n")),
        ("LF CR", plain.replace('\n', "\n\r")),
        ("blank lines", format!("\n \n{}\n\n", plain.replace('\n', "\n\n"))),
        ("trailing blanks", plain.replace('\n', " \t\n")),
        ("indented", plain.replace('\n', "\n  ")),
        ("byte-order mark", format!("\u{feff}{plain}")),
        ("lower case", plain.to_ascii_lowercase()),
        ("Ctrl-Z", format!("{}\x1a", plain.trim_end())),
        ("Ctrl-Z on a line", format!("{plain}\r\n\x1a\r\n")),
        ("tape", format!("\0\0\x12{plain}\n\x14\0\0")),
        ("percent signs", format!("%\n{plain}\n%\n")),
        ("tabs", plain.replace(" X", "\tX").replace("N PGM", "N\tPGM").replace("GOTO/", "GOTO\t/\t")),
        ("no-break spaces", plain.replace(" X", "\u{a0}X").replace("N PGM", "N\u{a0}PGM")),
    ];
    let mut all: Vec<_> = texts.into_iter().map(|(name, text)| (name, text.into_bytes())).collect();
    all.extend([
        ("Latin-1", plain.chars().map(|c| c as u8).collect()),
        ("UTF-16 LE", wide(&format!("\u{feff}{plain}"), u16::to_le_bytes)),
        ("UTF-16 BE with no mark", wide(&plain, u16::to_be_bytes)),
        ("Shift JIS", encoding_rs::SHIFT_JIS.encode(&marked("前縁の仕上げ加工")).0.into_owned()),
    ]);
    all
}

/// A step without its block's number.
type Moved = (Axes, Speed, bool, Option<f64>);

fn moves(dialect: DialectId, text: &str) -> Result<Vec<Moved>, String> {
    let steps = steps(dialect, SETUP.sheet(), text, &place).map_err(|refusal| refusal.to_string())?;
    Ok(steps.iter().map(|step| (step.axes, step.speed, step.spindle_on, step.seconds)).collect())
}

/// A short program of ours.
pub fn ours(dialect: DialectId, count: u32) -> String {
    let at = |i: u32| {
        let x = f64::from(i);
        let speed = if i == 0 { Speed::Rapid } else { Speed::Feed };
        let rotary = recontour_geometry::axes::Rotary { tilt: 20.0, turn: 0.1 * x };
        Move { centre: V3::new(0.25 * x, -1.5, 50.0), rotary, speed, feed_share: 1.0 }
    };
    post::dialect(dialect).finishing(&SETUP, &(0..count).map(at).collect::<Vec<_>>())
}

#[test]
fn every_way_of_saving_a_program_gives_the_same_moves() {
    let own = DialectId::ALL.map(|dialect| (dialect, ours(dialect, 3).replace("FOR ONE SCAN", "@")));
    for (dialect, text) in own.into_iter().chain(PROGRAMS.map(|(dialect, text)| (dialect, text.to_owned()))) {
        let text = text.replace(['\r', '\u{feff}'], "");
        let wanted = Ok(moves(dialect, &text).unwrap());
        for (name, bytes) in variants(&text) {
            let saved = decode(&bytes);
            assert_eq!(DialectId::recognise("a.txt".as_ref(), &saved), Some(dialect), "{name}: {saved}");
            assert_eq!(moves(dialect, &saved), wanted, "{name}: {saved}");
        }
    }
}

#[test]
fn decimal_commas_are_read_in_klartext_and_refused_elsewhere() {
    for dialect in DialectId::ALL {
        let text = ours(dialect, 3);
        let with_commas = moves(dialect, &text.replace('.', ","));
        match dialect {
            DialectId::Klartext => assert_eq!(with_commas, Ok(moves(dialect, &text).unwrap())),
            _ => assert!(with_commas.is_err(), "{dialect:?}"),
        }
    }
}

#[test]
fn words_are_read_without_allocating() {
    for dialect in DialectId::ALL {
        let [short, long] = [500, 1000].map(|moves| {
            let text = ours(dialect, moves);
            let read = || assert!(steps(dialect, SETUP.sheet(), &text, &place).unwrap().len() >= 500);
            (allocation_counter::measure(read).count_total, text.lines().count() as u64)
        });
        // Tool axes are read twice, once for each sign of A.
        let each = if dialect == DialectId::Clsf { 4 } else { 1 };
        assert!(long.0 - short.0 < each * (long.1 - short.1) + 10, "{dialect:?}: {short:?}, {long:?}");
    }
}
