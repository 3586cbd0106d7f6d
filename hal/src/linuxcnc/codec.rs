//! The lines of linuxcncrsh. A reply begins with the keyword of its request, in capitals.

use crate::{Malformed, Mode};

/// Far more than any reply.
pub(super) const MAX_REPLY: usize = 4096;
/// With the line's end. The server copies a request into 256 bytes without looking at its length.
const MAX_REQUEST: usize = 254;

/// A line that is safe to send.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Request(String);

impl Request {
    /// `None` if it is too long, or if a word could be taken for two, or for a further command.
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
        (first, value) if first.eq_ignore_ascii_case(keyword) => Ok(Some(value)),
        ("GET", rest) if rest.ends_with("NAK") => Ok(None),
        _ => Err(Malformed::value("reply to a query", line)),
    }
}

/// Whether `set keyword` was taken. That says nothing about its success.
pub(super) fn acknowledged(keyword: &str, line: &str) -> Result<bool, Malformed> {
    match line.split(' ').collect::<Vec<_>>()[..] {
        ["SET", echoed, "ACK"] if echoed.eq_ignore_ascii_case(keyword) => Ok(true),
        ["SET", .., "NAK"] => Ok(false),
        _ => Err(Malformed::value("reply to a command", line)),
    }
}

/// The words for X, Y, Z, A and C, from a value with one for each joint.
pub(super) fn per_axis(value: &str, joints: [u8; 5]) -> Result<[&str; 5], Malformed> {
    let mut words = [""; 5];
    for (word, joint) in words.iter_mut().zip(joints) {
        *word = value.split_ascii_whitespace().nth(joint.into()).ok_or(Malformed::Short("list of joints"))?;
    }
    Ok(words)
}

pub(super) fn positions(value: &str, joints: [u8; 5]) -> Result<[f64; 5], Malformed> {
    let positions = per_axis(value, joints)?.map(|word| word.parse().unwrap_or(f64::NAN));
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

/// A negative line number stands for none.
pub(super) fn block(value: &str) -> Result<u32, Malformed> {
    let number: i32 = value.parse().map_err(|_| Malformed::value("line number", value))?;
    Ok(number.try_into().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn replies_are_matched_to_their_requests() {
        let line = "JOINT_POS 1.500000 -0.000000 -3.000000 4.000000 725.000000 0.000000";
        let joints = value("joint_pos", line).unwrap().unwrap();
        assert_eq!(positions(joints, [1, 0, 2, 3, 4]), Ok([0.0, 1.5, -3.0, 4.0, 725.0]));
        assert_eq!(value("joint_pos", "GET JOINT_POS NAK"), Ok(None));
        assert!(value("program", "PROGRAM_LINE 3").is_err());
        for bad in ["4 1.0", "1 2 nan 4 5 6", "1 2 3 inf 5 6", "1,5 2 3 4 5 6"] {
            assert!(positions(bad, [0, 1, 2, 3, 4]).is_err(), "{bad}");
        }
        assert_eq!((acknowledged("run", "SET RUN ACK"), acknowledged("run", "SET RUN NAK")), (Ok(true), Ok(false)));
        assert!(acknowledged("run", "SET OPEN ACK").is_err());
        assert!(line_length(&[b'x'; MAX_REPLY]).is_err() && line_length(&[b'\n'; MAX_REPLY]).is_err());
    }

    proptest! {
        #[test]
        fn lines_are_found_whatever_their_endings(
            lines in prop::collection::vec(("[A-Z][A-Z ]{0,9}[A-Z]", "\r\n|\n\r|\r\n\r\n|\n"), 1..6),
        ) {
            let stream: String = lines.iter().map(|(text, end)| format!("{text}{end}")).collect();
            let mut rest = stream.as_bytes();
            for (text, _) in &lines {
                let length = line_length(rest).unwrap().unwrap();
                prop_assert!((0..length).all(|part| line_length(&rest[..part]) == Ok(None)));
                prop_assert_eq!(rest.split_off(..length).unwrap().trim_ascii(), text.as_bytes());
            }
            prop_assert_eq!(line_length(rest), Ok(None));
        }

        #[test]
        fn a_request_is_one_short_line_or_nothing(name in "[a-z/\r\n\t\0 é]{0,6}|[a-z]{240,250}") {
            let plain = name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'/');
            let expected = (plain && (1..=243).contains(&name.len())).then(|| Request(format!("set open {name}\r\n")));
            prop_assert_eq!(Request::new(&["set", "open", &name]), expected);
        }
    }
}
