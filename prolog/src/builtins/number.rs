//! Numbers, as values and as text.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::{Env, Result};
use crate::term::{Kind, Value};

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    /// It does not fit 64 bits.
    Big(BigInt),
    Float(f64),
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        value.to_i64().map_or(Number::Big(value), Number::Int)
    }
}

impl Number {
    pub(super) fn to_float(&self) -> f64 {
        match self {
            Number::Int(value) => *value as f64,
            Number::Big(value) => value.to_f64().unwrap_or(f64::NAN),
            Number::Float(value) => *value,
        }
    }

    pub(super) fn to_big(&self) -> Option<BigInt> {
        match self {
            Number::Int(value) => Some((*value).into()),
            Number::Big(value) => Some(value.clone()),
            Number::Float(_) => None,
        }
    }

    pub(super) fn is_float(&self) -> bool {
        matches!(self, Number::Float(_))
    }

    /// The size beyond that of a machine word.
    pub(super) fn bits(&self) -> u64 {
        if let Number::Big(value) = self { value.bits() } else { 0 }
    }

    /// An integer is compared with a float as a float.
    #[inline]
    pub(super) fn compare(&self, other: &Number) -> Option<Ordering> {
        let sign = |big: &BigInt| big.is_positive().cmp(&big.is_negative());
        match (self, other) {
            (Number::Int(left), Number::Int(right)) => Some(left.cmp(right)),
            (Number::Big(left), Number::Big(right)) => Some(left.cmp(right)),
            (Number::Big(left), Number::Int(_)) => Some(sign(left)),
            (Number::Int(_), Number::Big(right)) => Some(sign(right).reverse()),
            _ => self.to_float().partial_cmp(&other.to_float()),
        }
    }

    pub(super) fn standard_order(&self, other: &Number) -> Ordering {
        let tie = |number: &Number| {
            let float = number.to_float();
            (!float.is_nan(), !number.is_float(), float.is_sign_positive())
        };
        self.compare(other).unwrap_or(Ordering::Equal).then_with(|| tie(self).cmp(&tie(other)))
    }

    /// Reads all of a text, with no white space before it.
    fn read(text: &str) -> Option<Number> {
        if let Ok(value) = text.parse() {
            return Some(Number::Int(value));
        }
        let magnitude = unsigned(text.strip_prefix(['-', '+']).unwrap_or(text))?;
        Some(match magnitude {
            _ if !text.starts_with('-') => magnitude,
            Number::Float(value) => Number::Float(-value),
            _ => (-magnitude.to_big()?).into(),
        })
    }
}

fn unsigned(text: &str) -> Option<Number> {
    if let Some(quoted) = text.strip_prefix("0'") {
        let mut characters = if quoted == "''" { "'" } else { quoted }.chars();
        let character = characters.next().filter(|_| characters.next().is_none())?;
        return Some(Number::Int(u32::from(character).into()));
    }
    let (whole, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    match (whole, rest.bytes().next()) {
        ("", _) => None,
        ("0", Some(b'x')) => digits(&rest[1..], 16),
        ("0", Some(b'o')) => digits(&rest[1..], 8),
        ("0", Some(b'b')) => digits(&rest[1..], 2),
        (_, Some(b'\'')) => {
            digits(&rest[1..], whole.parse().ok().filter(|it| (2..=36).contains(it))?)
        }
        ("1", _) if rest == ".0Inf" => Some(Number::Float(f64::INFINITY)),
        ("1", _) if rest == ".5NaN" => Some(Number::Float(f64::NAN)),
        (_, Some(b'.')) if !rest[1..].starts_with(|it: char| it.is_ascii_digit()) => None,
        (_, Some(b'.' | b'e' | b'E')) => {
            text.parse().ok().filter(|it: &f64| it.is_finite()).map(Number::Float)
        }
        _ => digits(text, 10),
    }
}

/// Groups of digits, with `_` or a space between them.
fn digits(text: &str, radix: u32) -> Option<Number> {
    let mut values = Vec::new();
    for (index, part) in text.split('_').enumerate() {
        for group in if index > 0 { part.trim_ascii_start() } else { part }.split(' ') {
            group.chars().next()?;
            for digit in group.chars() {
                values.push(digit.to_digit(radix)? as u8);
            }
        }
    }
    BigInt::from_radix_be(num_bigint::Sign::Plus, &values, radix).map(Number::from)
}

/// The shortest text that reads back as the same float.
pub(super) fn float_text(value: f64) -> String {
    if value.is_nan() {
        return "1.5NaN".into();
    }
    if value.is_infinite() {
        return format!("{:?}Inf", value.signum());
    }
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        return format!("{value:?}");
    }
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
    let point = if mantissa.contains('.') { "" } else { ".0" };
    format!("{mantissa}{point}e{:+}", exponent.parse().unwrap_or(0))
}

impl Env<'_> {
    /// Counts the work of multiplying, dividing, reading or writing an integer of this size.
    pub(super) fn charge_bits(&mut self, bits: u64) -> Result<()> {
        const MAX_BITS: u64 = 1 << 24;
        if bits > MAX_BITS {
            return Err(self.exhausted());
        }
        let words = bits / 64;
        self.charge(usize::try_from(2 * words + words * words / 32).unwrap_or(usize::MAX))
    }

    /// The value of a resolved term that is a number.
    #[inline]
    pub fn as_number(&mut self, term: Value) -> Result<Option<Number>> {
        if let Some(value) = self.as_integer(term) {
            return Ok(Some(Number::Int(value)));
        }
        let Some(symbol) = term.symbol() else { return Ok(None) };
        Ok(match self.symbols.kind(symbol) {
            Kind::Float => self.symbols.text(symbol).parse().ok().map(Number::Float),
            Kind::Integer => {
                self.charge_bits(3 * self.symbols.text(symbol).len() as u64)?;
                self.symbols.text(symbol).parse().ok().map(Number::Big)
            }
            _ => None,
        })
    }

    #[inline]
    pub fn number(&mut self, number: &Number) -> Value {
        // All but the small integers are looked up in a table.
        self.heap.spend(u64::from(!matches!(number, Number::Int(0..128))));
        Value::constant(match number {
            Number::Int(value) => self.symbols.integer(*value),
            Number::Big(value) => self.symbols.intern(Kind::Integer, &value.to_string(), 0),
            Number::Float(value) => self.symbols.float(*value),
        })
    }

    /// The number that `number_codes/2` reads from a text, if any.
    pub fn read_number(&mut self, text: &str) -> Option<Value> {
        self.read_bare_number(text.trim_start_matches(super::characters::is_space))
    }

    pub(super) fn read_bare_number(&mut self, text: &str) -> Option<Value> {
        if text.starts_with(|first: char| first.is_ascii_digit() || first == '-' || first == '+') {
            self.charge_bits(3 * text.len() as u64).ok()?;
        }
        Number::read(text).map(|number| self.number(&number))
    }
}
