//! `format/3`, to an atom, a string, or a list of codes or characters.

use std::iter::Peekable;
use std::str::Chars;

use num_traits::Signed;

use super::write::Style;
use super::{Env, Error, Number, Result, Table, Text};
use crate::term::Value;

pub(super) const TABLE: Table = &[("format", 3, format)];

/// No float has more digits after its point that are not 0.
const MAX_DIGITS: usize = 1100;

struct Formatter<'a, 'e> {
    env: &'a mut Env<'e>,
    arguments: std::vec::IntoIter<Value>,
    text: Text,
    column: usize,
    /// The column of the last column stop in this line.
    stop: usize,
    /// The offset and the character of each `~t` since that stop.
    fills: Vec<(usize, char)>,
}

fn format(env: &mut Env<'_>, args: &[Value]) -> Result {
    let template = env.strict_text(args[1])?;
    let is_list = env.skip_list(args[2])?.1 == Value::NIL;
    let arguments = if is_list { env.list_argument(args[2])? } else { vec![args[2]] }.into_iter();
    let (text, column, stop, fills) = Default::default();
    let mut formatter = Formatter { env, arguments, text, column, stop, fills };
    let mut rest = template.chars().peekable();
    formatter.env.charge(template.len() / 4)?;
    while let Some(character) = rest.next() {
        match character {
            '~' => formatter.directive(&mut rest)?,
            _ => formatter.put(character.encode_utf8(&mut [0; 4]))?,
        }
    }
    if formatter.arguments.next().is_some() {
        return Err(env.error("format", &["too many arguments"], &[]));
    }
    let text = formatter.text;
    env.output(args[0], &text)
}

impl Formatter<'_, '_> {
    fn put(&mut self, text: &str) -> Result<()> {
        for character in text.chars() {
            match character {
                '\n' => (self.column, self.stop) = (0, 0),
                '\t' => self.column |= 7,
                _ => self.column += 1,
            }
        }
        self.env.append(&mut self.text, text)
    }

    fn repeated(&mut self, character: char, count: usize) -> Result<String> {
        self.env.reserve(count.saturating_mul(4))?;
        Ok(std::iter::repeat_n(character, count).collect())
    }

    fn argument(&mut self) -> Result<Value> {
        self.arguments
            .next()
            .ok_or_else(|| self.env.error("format", &["not enough arguments"], &[]))
    }

    fn mistyped(&mut self, letter: char, argument: Value) -> Error {
        let letter = self.env.character(letter, true);
        self.env.error("format_argument_type", &[], &[letter, argument])
    }

    /// The number between `~` and the letter.
    fn count(&mut self, rest: &mut Peekable<Chars<'_>>) -> Result<Option<usize>> {
        if rest.next_if_eq(&'`').is_some() {
            return Ok(rest.next().map(|fill| fill as usize));
        }
        if rest.next_if_eq(&'*').is_some() {
            let argument = self.argument()?;
            let message = "no or negative integer for `*' argument";
            let count = self.env.natural_argument(argument);
            return count.map(Some).map_err(|_| self.env.error("format", &[message], &[]));
        }
        let digits = std::iter::from_fn(|| rest.next_if(char::is_ascii_digit)?.to_digit(10));
        Ok(digits.map(|it| it as usize).reduce(|sum, it| sum.saturating_mul(10).saturating_add(it)))
    }

    fn directive(&mut self, rest: &mut Peekable<Chars<'_>>) -> Result<()> {
        let count = self.count(rest)?;
        rest.next_if_eq(&':');
        let text: Text = match rest.next().unwrap_or('\0') {
            '~' => "~".into(),
            'n' => self.repeated('\n', count.unwrap_or(1))?.into(),
            'N' => if self.column > 0 { "\n" } else { "" }.into(),
            't' => {
                let fill = count.and_then(|it| char::from_u32(it.try_into().ok()?));
                self.fills.push((self.text.len(), fill.unwrap_or(' ')));
                return Ok(());
            }
            '|' => return self.stop_at(count.unwrap_or(self.column)),
            '+' => return self.stop_at(self.stop.saturating_add(count.unwrap_or(8))),
            '@' => return Err(Error::Unsupported("`~@` in a format".into())),
            letter if "wpqkWascidDIrRefg".contains(letter) => {
                let argument = self.argument()?;
                self.convert(letter, count, argument)?
            }
            other => {
                let letter = self.env.character(other, true);
                return Err(self.env.error("existence_error", &["format_character"], &[letter]));
            }
        };
        self.put(&text)
    }

    fn convert(&mut self, letter: char, count: Option<usize>, argument: Value) -> Result<Text> {
        let plain = Style::default();
        let text = match letter {
            'i' => Some(Text::new()),
            'w' | 'p' | 'q' | 'k' => {
                let (quoted, numbervars) = (letter != 'w', letter != 'k');
                let style = Style { quoted, numbervars, ignore_ops: letter == 'k', ..plain };
                Some(self.env.written(argument, style)?)
            }
            'W' => {
                let options = self.argument()?;
                let style = self.env.style(options, plain)?;
                Some(self.env.written(argument, style)?)
            }
            'a' => self.env.atomic_text(argument)?,
            's' => self.env.strict_text(argument).ok(),
            'c' => match self.env.as_integer(argument).and(self.env.character_of(argument)) {
                Some(character) => Some(self.repeated(character, count.unwrap_or(1))?.into()),
                None => None,
            },
            'e' | 'f' | 'g' => Some(self.real(letter, count.unwrap_or(6), argument)?.into()),
            _ => self.integer(letter, count, argument)?.map(Text::from),
        };
        text.ok_or_else(|| self.mistyped(letter, argument))
    }

    fn integer(
        &mut self,
        letter: char,
        count: Option<usize>,
        term: Value,
    ) -> Result<Option<String>> {
        let Some(value) = self.env.evaluate(term)?.to_big() else { return Ok(None) };
        let radix = if let 'r' | 'R' = letter { count.unwrap_or(8) } else { 10 };
        if !(2..=36).contains(&radix) {
            let radix = self.env.count(radix);
            return Err(self.env.domain_error("radix", radix));
        }
        let digits = value.magnitude().to_str_radix(radix as u32);
        let magnitude = match letter {
            'r' => digits,
            'R' => digits.to_uppercase(),
            'I' => grouped(&digits, count.filter(|&it| it > 0).unwrap_or(3), "_"),
            _ => {
                let places = count.unwrap_or(0);
                let missing = places.saturating_add(1).saturating_sub(digits.len());
                let digits = self.repeated('0', missing)? + &digits;
                let (whole, fraction) = digits.split_at(digits.len() - places);
                let whole = grouped(whole, 3, if letter == 'D' { "," } else { "" });
                if places > 0 { format!("{whole}.{fraction}") } else { whole }
            }
        };
        Ok(Some(if value.is_negative() { format!("-{magnitude}") } else { magnitude }))
    }

    /// As C's `printf` does.
    fn real(&mut self, letter: char, places: usize, term: Value) -> Result<String> {
        let number = self.env.evaluate(term)?;
        let (value, exact) = (number.to_float(), places.min(MAX_DIGITS));
        let zeros = self.repeated('0', places - exact)?;
        let scientific = |places: usize| {
            let text = format!("{value:.places$e}");
            let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
            (mantissa.to_owned(), exponent.parse::<i64>().unwrap_or(0))
        };
        Ok(match (letter, &number) {
            ('f', Number::Int(_) | Number::Big(_)) => {
                let point = if places > 0 { "." } else { "" };
                format!(
                    "{}{point}{}",
                    number.to_big().unwrap_or_default(),
                    self.repeated('0', places)?
                )
            }
            _ if !value.is_finite() => value.to_string().to_lowercase(),
            ('f', _) => format!("{value:.exact$}{zeros}"),
            ('e', _) => {
                let (mantissa, exponent) = scientific(exact);
                format!("{mantissa}{zeros}e{exponent:+03}")
            }
            _ => match scientific(exact.max(1) - 1) {
                (_, exponent) if (-4..exact.max(1) as i64).contains(&exponent) => {
                    let places = (exact.max(1) as i64 - 1 - exponent) as usize;
                    trimmed(&format!("{value:.places$}")).to_owned()
                }
                (mantissa, exponent) => format!("{}e{exponent:+03}", trimmed(&mantissa)),
            },
        })
    }

    /// Pads the text since the last stop. The last fills take what cannot be shared evenly.
    fn stop_at(&mut self, column: usize) -> Result<()> {
        let (room, mut fills) =
            (column.saturating_sub(self.column), std::mem::take(&mut self.fills));
        if fills.is_empty() {
            fills.push((self.text.len(), ' '));
        }
        let (start, count) = (fills[0].0, fills.len());
        let tail = self.text[start..].to_owned();
        self.text.truncate(start);
        for (index, &(offset, fill)) in fills.iter().enumerate() {
            let padding =
                self.repeated(fill, room / count + usize::from(count - index <= room % count))?;
            let end = fills.get(index + 1).map_or(tail.len(), |next| next.0 - start);
            self.env.append(&mut self.text, &(padding + &tail[offset - start..end]))?;
        }
        self.column += room;
        self.stop = self.column;
        Ok(())
    }
}

fn grouped(digits: &str, size: usize, separator: &str) -> String {
    let groups = digits.as_bytes().rchunks(size).rev().map(String::from_utf8_lossy);
    Vec::from_iter(groups).join(separator)
}

/// Without the zeros at the end of a fraction.
fn trimmed(number: &str) -> &str {
    if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number }
}
