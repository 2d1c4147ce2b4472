//! The values of numbers and quoted texts.

use std::borrow::Cow;

use num_bigint::BigInt;

pub(crate) enum Number {
    Int(i64),
    Big(String),
    Float(f64),
    /// In lowest terms, and no integer.
    Ratio(String, String),
}

/// The length in bytes of the escape that starts with the backslash at the front.
pub(crate) fn escape_length(text: &[u8]) -> usize {
    let numeric = |start: usize, radix: u32| {
        let end = start
            + text[start..].iter().take_while(|&&byte| char::from(byte).is_digit(radix)).count();
        end + usize::from(text.get(end) == Some(&b'\\'))
    };
    match text.get(1) {
        Some(b'x') => numeric(2, 16),
        Some(b'0'..=b'7') => numeric(1, 8),
        Some(b'u') => 2 + text[2..].iter().take(4).take_while(|it| it.is_ascii_hexdigit()).count(),
        Some(b'U') => 2 + text[2..].iter().take(8).take_while(|it| it.is_ascii_hexdigit()).count(),
        Some(b'\r') if text.get(2) == Some(&b'\n') => 3,
        _ => text.len().min(2),
    }
}

/// The text between a token's quotes. The error is a message.
pub(crate) fn unquote(token: &str) -> Result<Cow<'_, str>, String> {
    let quote = char::from(token.as_bytes()[0]);
    let mut rest = &token[1..token.len() - 1];
    if !rest.contains(['\\', '\r', quote]) {
        return Ok(Cow::Borrowed(rest));
    }
    let mut text = String::new();
    while let Some(first) = rest.chars().next() {
        let (character, length) = match first {
            '\\' => escape(rest)?,
            '\r' => (Some('\n'), 1 + usize::from(rest.starts_with("\r\n"))),
            _ if first == quote => (Some(quote), 2),
            _ => (Some(first), first.len_utf8()),
        };
        text.extend(character);
        rest = rest.get(length..).unwrap_or_default();
    }
    Ok(Cow::Owned(text))
}

/// The character, if any, and the length of the escape at the front.
fn escape(text: &str) -> Result<(Option<char>, usize), String> {
    let length = escape_length(text.as_bytes());
    let coded = |digits: Option<&str>, radix, length| {
        let code = digits
            .and_then(|digits| u32::from_str_radix(digits.trim_end_matches('\\'), radix).ok());
        let character =
            code.and_then(char::from_u32).ok_or("this escape is not the code of a character")?;
        Ok((Some(character), length))
    };
    let character = match text[1..].chars().next().unwrap_or(' ') {
        'x' => return coded(text.get(2..length), 16, length),
        '0'..='7' => return coded(text.get(1..length), 8, length),
        'u' => return coded(text.get(2..6), 16, 6),
        'U' => return coded(text.get(2..10), 16, 10),
        'c' | '\n' | '\r' => {
            let is_skipped =
                |next: char| next.is_whitespace() && (text.starts_with("\\c") || next != '\n');
            return Ok((None, text.len() - text[length..].trim_start_matches(is_skipped).len()));
        }
        'a' => '\x07',
        'b' => '\x08',
        'e' => '\x1B',
        'f' => '\x0C',
        'n' => '\n',
        'r' => '\r',
        's' => ' ',
        't' => '\t',
        'v' => '\x0B',
        same @ ('\\' | '\'' | '"' | '`') => same,
        other => {
            return Err(format!(
                "`\\{}` is not an escape; write `\\\\` for a backslash",
                other.escape_debug()
            ));
        }
    };
    Ok((Some(character), 2))
}

/// The value of a number token. The error is a message.
pub(crate) fn number(token: &str, is_negative: bool) -> Result<Number, String> {
    let sign = if is_negative { -1 } else { 1 };
    if let Some(rest) = token.strip_prefix("0'") {
        let character = if rest.starts_with('\\') { escape(rest)?.0 } else { rest.chars().next() };
        let code = u32::from(character.ok_or("a character must follow `0'`")?);
        return Ok(Number::Int(sign * i64::from(code)));
    }
    let token = &*token.replace(|it: char| it.is_whitespace(), "");
    if is_rational(token) {
        return rational(token, sign);
    }
    let (radix, digits) = match (token.split_once('\''), token.get(..2)) {
        (Some((radix, digits)), _) => (radix.parse().unwrap_or(10), digits),
        (_, Some("0x")) => (16, &token[2..]),
        (_, Some("0o")) => (8, &token[2..]),
        (_, Some("0b")) => (2, &token[2..]),
        _ if token.ends_with("Inf") => return Ok(Number::Float(sign as f64 * f64::INFINITY)),
        _ if token.ends_with("NaN") => return Ok(Number::Float(f64::NAN)),
        _ if token.contains(['.', 'e', 'E']) => {
            let value =
                token.replace('_', "").parse::<f64>().ok().filter(|value| value.is_finite());
            return Ok(Number::Float(sign as f64 * value.ok_or("this number is too large")?));
        }
        _ => (10, token),
    };
    Ok(integer(parse_digits(digits, radix, 100_000)? * sign))
}

fn parse_digits(digits: &str, radix: u32, most: usize) -> Result<BigInt, String> {
    let value = (digits.len() <= most).then(|| BigInt::parse_bytes(digits.as_bytes(), radix));
    value.flatten().ok_or_else(|| "this number is too long".to_owned())
}

fn integer(value: BigInt) -> Number {
    i64::try_from(&value).map_or_else(|_| Number::Big(value.to_string()), Number::Int)
}

/// Whether a number token is one like `1r3`.
pub(crate) fn is_rational(token: &str) -> bool {
    token.contains('r') && !token.contains('\'')
}

fn rational(token: &str, sign: i64) -> Result<Number, String> {
    let (above, below) = token.split_once('r').unwrap_or_default();
    let (above, below) = (parse_digits(above, 10, 1000)?, parse_digits(below, 10, 1000)?);
    if below == BigInt::ZERO {
        return Err("the denominator of this rational number is zero".to_owned());
    }
    let (mut divisor, mut rest) = (below.clone(), &above % &below);
    while rest != BigInt::ZERO {
        (rest, divisor) = (&divisor % &rest, rest);
    }
    let numerator = above / &divisor * sign;
    Ok(match divisor == below {
        true => integer(numerator),
        false => Number::Ratio(numerator.to_string(), (below / divisor).to_string()),
    })
}
