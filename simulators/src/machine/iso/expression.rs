//! The arithmetic of a Fanuc's macros and of a Sinumerik's programs. A comparison gives 1 or 0.
//!
//! The text is in capitals, and has no blanks.

/// Gives the value of a variable, such as `#5221`, `RC_LAST` or `$TC_DP3[5,1]`.
pub(super) type Variables<'a> = &'a dyn Fn(&str) -> Result<f64, String>;

const MAX_DEPTH: usize = 16;
/// Each comparison in both spellings, with whether it holds for less, for equal and for greater.
const COMPARISONS: [([&str; 2], [bool; 3]); 6] = [
    (["<>", "NE"], [true, false, true]),
    (["==", "EQ"], [false, true, false]),
    (["<=", "LE"], [true, true, false]),
    ([">=", "GE"], [false, true, true]),
    (["<", "LT"], [true, false, false]),
    ([">", "GT"], [false, false, true]),
];

pub(super) fn evaluate(text: &str, variables: Variables) -> Result<f64, String> {
    let mut parser = Parser { rest: text, variables, depth: 0 };
    let value = parser.conjunction()?;
    if parser.rest.is_empty() { Ok(value) } else { Err(format!("`{text:.60}` is no expression")) }
}

struct Parser<'a> {
    rest: &'a str,
    variables: Variables<'a>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn takes(&mut self, word: &str) -> bool {
        self.rest.strip_prefix(word).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, fits: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|letter| !fits(letter)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn conjunction(&mut self) -> Result<f64, String> {
        let mut value = self.comparison()?;
        while self.takes("AND") {
            value = f64::from(self.comparison()? != 0.0 && value != 0.0);
        }
        Ok(value)
    }

    fn comparison(&mut self) -> Result<f64, String> {
        let left = self.sum()?;
        let Some((_, holds)) = COMPARISONS.iter().find(|(words, _)| words.iter().any(|word| self.takes(word))) else {
            return Ok(left);
        };
        let right = self.sum()?;
        Ok(f64::from(holds[usize::from(left >= right) + usize::from(left > right)]))
    }

    fn sum(&mut self) -> Result<f64, String> {
        let mut sum = if self.rest.starts_with(['+', '-']) { 0.0 } else { self.operand()? };
        loop {
            match () {
                () if self.takes("+") => sum += self.operand()?,
                () if self.takes("-") => sum -= self.operand()?,
                () => return Ok(sum),
            }
        }
    }

    fn operand(&mut self) -> Result<f64, String> {
        let is_absolute = self.takes("ABS");
        if let Some((_, close)) = [("(", ")"), ("[", "]")].into_iter().find(|(open, _)| self.takes(open)) {
            self.depth += 1;
            let value = if self.depth <= MAX_DEPTH { self.conjunction()? } else { f64::NAN };
            self.depth -= 1;
            let value = if is_absolute { value.abs() } else { value };
            return if self.takes(close) { Ok(value) } else { Err(format!("a `{close}` is missing")) };
        }
        let start = self.rest;
        match start.chars().next() {
            _ if is_absolute => return Err("ABS needs brackets".into()),
            Some('0'..='9' | '.') => {
                let digits = self.take_while(|letter| letter.is_ascii_digit() || letter == '.');
                return digits.parse().map_err(|_| format!("`{digits:.60}` is no number"));
            }
            Some('#') => _ = (self.takes("#"), self.take_while(|letter| letter.is_ascii_digit())),
            _ => {
                self.take_while(|letter| letter.is_ascii_alphanumeric() || "$_".contains(letter));
                if start.starts_with('$') && self.takes("[") {
                    self.take_while(|letter| letter != ']');
                    self.takes("]");
                }
            }
        }
        (self.variables)(&start[..start.len() - self.rest.len()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_spellings_give_the_same() {
        let variables = |name: &str| match name {
            "#1" | "$TC_DP3[5,1]" => Ok(120.0),
            "#2" | "RC_LAST" => Ok(-0.02),
            _ => Err(format!("{name} is unknown")),
        };
        let value = |text| evaluate(text, &variables);
        assert_eq!(value("[ABS[#1+#2-120.]GT0.01]"), Ok(1.0));
        assert_eq!(value("ABS($TC_DP3[5,1]+RC_LAST-120)>0.03"), Ok(0.0));
        assert_eq!(value("(RC_LAST<>1)AND(-RC_LAST>=0.02)"), Ok(1.0));
        assert!(["#3", "[#1", "#1#2", "", "1.2.3", &"(".repeat(999)].into_iter().all(|text| value(text).is_err()));
    }
}
