//! The lines of linuxcncrsh. A reply begins with the keyword of its request, in capitals.

use crate::{Malformed, Mode, wire};

/// The size limit for a reply line, in bytes. It is far more than any real reply needs.
pub(super) const MAX_REPLY: usize = 4096;
/// The longest request in bytes, including its line ending. The server copies a request into a 256-byte buffer without
/// checking its length.
const MAX_REQUEST: usize = 254;

/// A line that is safe to send.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Request(String);

impl Request {
    /// Joins `words` into a request. Returns `None` if the line is too long, or if a word could be read as two words or
    /// as a further command.
    pub fn new(words: &[&str]) -> Option<Self> {
        let line = words.join(" ") + "\r\n";
        (words.iter().all(|word| is_word(word)) && line.len() <= MAX_REQUEST).then_some(Self(line))
    }

    pub fn bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }
}

pub(super) fn is_word(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_graphic())
}

/// The size of the next line, with the line ends before it. Replies end in CR LF or LF CR, and some
/// have a blank line after them, so a line is over at the first of either byte.
pub(super) fn line_length(bytes: &[u8]) -> Result<Option<usize>, Malformed> {
    let is_end = |byte: &u8| matches!(byte, b'\r' | b'\n');
    let start = bytes.iter().take_while(|byte| is_end(byte)).count();
    match bytes[start..].iter().position(is_end) {
        Some(length) => Ok(Some(start + length + 1)),
        None if bytes.len() < MAX_REPLY => Ok(None),
        None => Err(Malformed::TooLong { announced: bytes.len(), limit: MAX_REPLY - 1 }),
    }
}

/// What follows the keyword in the reply to `get keyword`, or `None` for a refusal.
pub(super) fn value<'a>(keyword: &str, line: &'a str) -> Result<Option<&'a str>, Malformed> {
    match line.split_once(' ').unwrap_or((line, "")) {
        // The keyword must be in capitals. Nothing else tells a reply from the second line of a message that begins
        // with "error".
        (first, value) if first.bytes().eq(keyword.bytes().map(|byte| byte.to_ascii_uppercase())) => Ok(Some(value)),
        ("GET", rest) if rest.ends_with("NAK") => Ok(None),
        _ => Err(Malformed::value("reply to a query", line)),
    }
}

/// Whether the server acknowledged `set keyword`. An acknowledged command can still fail.
pub(super) fn acknowledged(keyword: &str, line: &str) -> Result<bool, Malformed> {
    match line.split(' ').collect::<Vec<_>>()[..] {
        ["SET", echoed, "ACK"] if echoed.eq_ignore_ascii_case(keyword) => Ok(true),
        ["SET", .., "NAK"] => Ok(false),
        _ => Err(Malformed::value("reply to a command", line)),
    }
}

/// Picks the words for X, Y, Z, A and C out of `value`, which has one word for each joint.
pub(super) fn per_axis(value: &str, joints: [u8; 5]) -> Result<[&str; 5], Malformed> {
    let mut words = [""; 5];
    for (word, joint) in words.iter_mut().zip(joints) {
        *word = value.split_ascii_whitespace().nth(joint.into()).ok_or(Malformed::Short("list of joints"))?;
    }
    Ok(words)
}

pub(super) fn positions(value: &str, joints: [u8; 5]) -> Result<[f64; 5], Malformed> {
    let positions = per_axis(value, joints)?.map(|word| wire::position(word).unwrap_or(f64::NAN));
    let valid = positions.iter().all(|position| position.is_finite());
    valid.then_some(positions).ok_or_else(|| Malformed::value("joint positions", value))
}

pub(super) fn is_on(value: &str) -> Result<bool, Malformed> {
    match value {
        "ON" => Ok(true),
        "OFF" => Ok(false),
        _ => Err(Malformed::value("switch", value)),
    }
}

/// What the interpreter is doing. It is idle after success, error and abort alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Activity {
    Idle,
    Running,
    Paused,
}

pub(super) fn activity(value: &str) -> Result<Activity, Malformed> {
    match value {
        "IDLE" => Ok(Activity::Idle),
        "RUNNING" => Ok(Activity::Running),
        "PAUSED" => Ok(Activity::Paused),
        _ => Err(Malformed::value("program status", value)),
    }
}

pub(super) fn mode(value: &str) -> Mode {
    match value {
        "MANUAL" => Mode::Manual,
        "MDI" => Mode::Mdi,
        "AUTO" => Mode::Automatic,
        _ => Mode::Undefined,
    }
}

/// Parses the number of the program line being executed. A negative number stands for none, and gives 0.
pub(super) fn block(value: &str) -> Result<u32, Malformed> {
    let number: i32 = value.parse().map_err(|_| Malformed::value("line number", value))?;
    Ok(number.try_into().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use recontour_fuzz::fuzz;

    use super::*;

    #[test]
    fn replies_are_matched_to_their_requests() {
        let line = "JOINT_POS 1.500000 -0.000000 -3.000000 4.000000 725.000000 0.000000";
        let joints = value("joint_pos", line).unwrap().unwrap();
        assert_eq!(positions(joints, [1, 0, 2, 3, 4]), Ok([0.0, 1.5, -3.0, 4.0, 725.0]));
        assert_eq!(value("joint_pos", "GET JOINT_POS NAK"), Ok(None));
        assert!(value("program", "PROGRAM_LINE 3").is_err());
        for bad in ["4 1.0", "1 2 nan 4 5 6", "1 2 3 inf 5 6", "1,5 2 3 4 5 6", "1e308 2 3 4 5 6"] {
            assert!(positions(bad, [0, 1, 2, 3, 4]).is_err(), "{bad}");
        }
        assert_eq!((acknowledged("run", "SET RUN ACK"), acknowledged("run", "SET RUN NAK")), (Ok(true), Ok(false)));
        assert!(acknowledged("run", "SET OPEN ACK").is_err());
        assert!(line_length(&[b'x'; MAX_REPLY]).is_err() && line_length(&[b'\n'; MAX_REPLY]).is_err());
    }

    /// Whether the line is a reply that the driver can use.
    fn understood(line: &str) -> bool {
        let text = |keyword| value(keyword, line).ok().flatten();
        if let Some(text) = text("joint_pos") {
            let Ok(axes) = positions(text, [5, 0, 1, 2, 3]) else { return false };
            let words: Vec<_> = text.split_ascii_whitespace().collect();
            assert_eq!(axes, [5, 0, 1, 2, 3].map(|joint| words[joint].parse::<f64>().unwrap()));
            assert!(axes.iter().all(|axis| axis.abs() < 1e9));
            return true;
        }
        let taken = acknowledged("run", line);
        assert_eq!(
            taken == Ok(true),
            line.starts_with("SET") && line.ends_with("ACK") && line[3..].eq_ignore_ascii_case(" RUN ACK")
        );
        taken.is_ok()
            || value("mode", line).is_ok()
            || text("machine").is_some_and(|text| is_on(text).is_ok())
            || text("program_status").is_some_and(|text| activity(text).is_ok())
            || text("program_line").is_some_and(|text| block(text).is_ok())
    }

    #[test]
    fn fuzz_lines() {
        let samples = [
            "JOINT_POS -5.195308 33.834983 -0.000000 -30.000000 725.000000 0.000000\r\n",
            "SET RUN ACK\n\rSET RUN NAK\n\rGET MODE NAK\r\n\r\nMODE AUTO\n",
            "MACHINE ON\r\nPROGRAM_STATUS PAUSED\r\nPROGRAM_LINE 31\r\n",
        ];
        fuzz(&samples, 10_000, |mut rest| {
            let mut sound = true;
            while let Ok(Some(length)) = line_length(rest) {
                // A line ends at the same byte however it arrives.
                assert!(!matches!(line_length(&rest[..length - 1]), Ok(Some(_))));
                let line = String::from_utf8_lossy(rest.split_off(..length).unwrap());
                assert!(!line.trim().contains(['\r', '\n']));
                sound &= understood(line.trim());
            }
            assert_eq!(line_length(rest).is_err(), rest.len() >= MAX_REPLY);
            sound && rest.trim_ascii().is_empty()
        });
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_request_is_one_short_line_or_nothing(name in "[a-z/\r\n\t\0 é]{0,6}|[a-z]{240,250}") {
            let plain = name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'/');
            let expected = (plain && (1..=243).contains(&name.len())).then(|| Request(format!("set open {name}\r\n")));
            prop_assert_eq!(Request::new(&["set", "open", &name]), expected);
        }
    }
}
