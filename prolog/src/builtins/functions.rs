//! The arithmetic functions.

use std::cmp::Ordering;
use std::f64::consts;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive, Zero};

use super::Number::{self, Float, Int};
use super::{Env, Error, Result};
use crate::term::{Symbol, Value};

/// Why a function has no value.
enum Fault {
    Unknown,
    Unsupported,
    Evaluation(&'static str),
    NotInteger(Number),
    Domain(&'static str, Number),
    TooLarge,
}

type Computed = std::result::Result<Number, Fault>;

const ZERO_DIVISOR: Fault = Fault::Evaluation("zero_divisor");
const OVERFLOW: Fault = Fault::Evaluation("float_overflow");

/// The largest result of a power or a shift that is worked out before it is paid for.
const MAX_BITS: u64 = 1 << 22;

impl Env<'_> {
    #[inline]
    pub(super) fn apply(&mut self, function: Symbol, args: &[Number]) -> Result<Number> {
        if let [Int(left), Int(right)] = *args {
            let value = match function {
                Symbol::PLUS => left.checked_add(right),
                Symbol::MINUS => left.checked_sub(right),
                Symbol::TIMES => left.checked_mul(right),
                _ => small(self.symbols.text(function), left, right),
            };
            if let Some(value) = value {
                return Ok(Int(value));
            }
        }
        self.apply_slowly(function, args)
    }

    fn apply_slowly(&mut self, function: Symbol, args: &[Number]) -> Result<Number> {
        self.charge_bits(args.iter().map(Number::bits).sum())?;
        let name = self.symbols.text(function);
        let computed = match args {
            [] => constant(name),
            [only] => unary(name, only),
            [left, right] => binary(name, left, right),
            [base, exponent, modulus] if name == "powm" => {
                // Each bit of the exponent costs a product and a division.
                let words = 1 + modulus.bits() / 64;
                let steps = exponent.bits().saturating_mul(1 + words * words / 32);
                self.charge(usize::try_from(steps).unwrap_or(usize::MAX))?;
                modular_power(base, exponent, modulus)
            }
            _ => Err(Fault::Unknown),
        };
        match computed {
            Ok(value) => self.charge_bits(value.bits()).map(|()| value),
            Err(fault) => Err(self.explain(fault, function)),
        }
    }

    #[cold]
    fn explain(&mut self, fault: Fault, function: Symbol) -> Error {
        match fault {
            Fault::Unknown => {
                let name = Value::constant(self.symbols.with_arity(function, 0));
                let arity = self.integer(self.symbols.arity(function).into());
                let indicator = self.term("/", &[name, arity]);
                self.type_error("evaluable", indicator)
            }
            Fault::Unsupported => {
                let name = self.symbols.describe(function);
                Error::Unsupported(format!("the function `{name}`").into())
            }
            Fault::Evaluation(what) => self.error("evaluation_error", &[what], &[]),
            Fault::NotInteger(culprit) => {
                let culprit = self.number(&culprit);
                self.type_error("integer", culprit)
            }
            Fault::Domain(domain, culprit) => {
                let culprit = self.number(&culprit);
                self.domain_error(domain, culprit)
            }
            Fault::TooLarge => self.exhausted(),
        }
    }
}

/// The common cases that stay within 64 bits.
fn small(name: &str, left: i64, right: i64) -> Option<i64> {
    match name {
        "//" => left.checked_div(right),
        "/" if left.checked_rem(right)? == 0 => left.checked_div(right),
        "rem" => left.checked_rem(right),
        "mod" if right > 0 => left.checked_rem_euclid(right),
        "div" if right > 0 => left.checked_div_euclid(right),
        "/\\" => Some(left & right),
        "\\/" => Some(left | right),
        "xor" => Some(left ^ right),
        ">>" => left.checked_shr(right.try_into().ok()?),
        "<<" => left.checked_mul(2_i64.checked_pow(right.try_into().ok()?)?),
        "^" | "**" => left.checked_pow(right.try_into().ok()?),
        _ => None,
    }
}

fn checked(value: f64) -> Computed {
    match value {
        _ if value.is_nan() => Err(Fault::Evaluation("undefined")),
        _ if value.is_infinite() => Err(OVERFLOW),
        _ => Ok(Float(value)),
    }
}

fn float(number: &Number) -> std::result::Result<f64, Fault> {
    Some(number.to_float()).filter(|it| it.is_finite() || number.is_float()).ok_or(OVERFLOW)
}

fn integer(number: &Number) -> std::result::Result<BigInt, Fault> {
    number.to_big().ok_or_else(|| Fault::NotInteger(number.clone()))
}

fn at_least(
    number: &Number,
    least: i64,
    domain: &'static str,
) -> std::result::Result<BigInt, Fault> {
    match integer(number)? {
        value if value < least.into() => Err(Fault::Domain(domain, number.clone())),
        value => Ok(value),
    }
}

fn modular_power(base: &Number, exponent: &Number, modulus: &Number) -> Computed {
    let base = at_least(base, 0, "not_less_than_zero")?;
    let exponent = at_least(exponent, 0, "not_less_than_zero")?;
    Ok(base.modpow(&exponent, &at_least(modulus, 1, "not_less_than_one")?).into())
}

fn constant(name: &str) -> Computed {
    Ok(Float(match name {
        "pi" => consts::PI,
        "e" => consts::E,
        "inf" => f64::INFINITY,
        "nan" => f64::NAN,
        "epsilon" => f64::EPSILON,
        "random_float" | "cputime" => return Err(Fault::Unsupported),
        _ => return Err(Fault::Unknown),
    }))
}

fn unary(name: &str, number: &Number) -> Computed {
    let rounded = |round: fn(f64) -> f64| match *number {
        Float(value) => Ok(BigInt::from_f64(round(value)).map_or(Float(value), Number::from)),
        _ => Ok(number.clone()),
    };
    Ok(match (name, number) {
        ("+" | "eval", _) => number.clone(),
        ("-", Float(value)) => Float(-value),
        ("-", Int(value)) if *value != i64::MIN => Int(-value),
        ("-", _) => (-integer(number)?).into(),
        ("abs", Float(value)) => Float(value.abs()),
        ("abs", Int(value)) if *value != i64::MIN => Int(value.abs()),
        ("abs", _) => integer(number)?.abs().into(),
        ("sign", Float(value)) => Float(if *value == 0.0 { 0.0 } else { value.signum() }),
        ("sign", _) => integer(number)?.signum().into(),
        ("integer" | "round", _) => return rounded(f64::round),
        ("truncate", _) => return rounded(f64::trunc),
        ("floor", _) => return rounded(f64::floor),
        ("ceiling" | "ceil", _) => return rounded(f64::ceil),
        ("float_integer_part", Float(value)) => return checked(value.trunc()),
        ("float_integer_part", _) => number.clone(),
        ("float_fractional_part", Float(value)) => return checked(value.fract()),
        ("float_fractional_part", _) => Int(0),
        ("\\", _) => (!integer(number)?).into(),
        ("msb", _) => Int(at_least(number, 1, "not_less_than_one")?.bits() as i64 - 1),
        ("lsb", _) => {
            Int(at_least(number, 1, "not_less_than_one")?.trailing_zeros().unwrap_or(0) as i64)
        }
        ("popcount", _) => {
            Int(at_least(number, 0, "not_less_than_zero")?.magnitude().count_ones() as i64)
        }
        _ => return checked(real(name)?(float(number)?)),
    })
}

fn real(name: &str) -> std::result::Result<fn(f64) -> f64, Fault> {
    Ok(match name {
        "float" => |value| value,
        "sqrt" => f64::sqrt,
        "exp" => f64::exp,
        "log" => f64::ln,
        "log10" => f64::log10,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sinh" => f64::sinh,
        "cosh" => f64::cosh,
        "tanh" => f64::tanh,
        "asinh" => f64::asinh,
        "acosh" => f64::acosh,
        "atanh" => f64::atanh,
        "random" | "rational" | "rationalize" | "numerator" | "denominator" | "lgamma" | "erf"
        | "erfc" => return Err(Fault::Unsupported),
        _ => return Err(Fault::Unknown),
    })
}

fn binary(name: &str, left: &Number, right: &Number) -> Computed {
    let is_real = left.is_float() || right.is_float();
    match name {
        "+" if is_real => checked(float(left)? + float(right)?),
        "-" if is_real => checked(float(left)? - float(right)?),
        "*" if is_real => checked(float(left)? * float(right)?),
        "/" => divide(left, right),
        "**" | "^" => power(left, right),
        "min" => Ok(extreme(left, right, Ordering::Less).clone()),
        "max" => Ok(extreme(left, right, Ordering::Greater).clone()),
        "atan2" | "atan" => checked(float(left)?.atan2(float(right)?)),
        "copysign" if left.is_float() => Ok(Float(left.to_float().copysign(right.to_float()))),
        "copysign" => {
            let magnitude = integer(left)?.abs();
            Ok(if right.to_float().is_sign_negative() { -magnitude } else { magnitude }.into())
        }
        "rdiv" | "nexttoward" | "roundtoward" => Err(Fault::Unsupported),
        _ => whole(name, left, right),
    }
}

fn whole(name: &str, left: &Number, right: &Number) -> Computed {
    let function: fn(&BigInt, &BigInt) -> BigInt = match name {
        "+" => |a, b| a + b,
        "-" => |a, b| a - b,
        "*" => |a, b| a * b,
        "//" => |a, b| a / b,
        "rem" => |a, b| a % b,
        "mod" => Integer::mod_floor,
        "div" => Integer::div_floor,
        "gcd" => Integer::gcd,
        "lcm" => Integer::lcm,
        "/\\" => |a, b| a & b,
        "\\/" => |a, b| a | b,
        "xor" => |a, b| a ^ b,
        "getbit" => |a, b| b.to_u64().is_some_and(|bit| a.bit(bit)).into(),
        "<<" => return shift(integer(left)?, &integer(right)?),
        ">>" => return shift(integer(left)?, &-integer(right)?),
        _ => return Err(Fault::Unknown),
    };
    match (integer(left)?, integer(right)?) {
        (_, divisor) if divisor.is_zero() && matches!(name, "//" | "rem" | "mod" | "div") => {
            Err(ZERO_DIVISOR)
        }
        (left, right) => Ok(function(&left, &right).into()),
    }
}

fn shift(value: BigInt, leftward: &BigInt) -> Computed {
    let distance = leftward.magnitude().to_u64().unwrap_or(u64::MAX);
    if leftward.is_negative() || value.is_zero() {
        let distance = distance.min(value.bits());
        return Ok((value >> distance).into());
    }
    if distance > MAX_BITS { Err(Fault::TooLarge) } else { Ok((value << distance).into()) }
}

/// Of an integer and a float that are equal, it is the float. NaN always loses.
fn extreme<'a>(left: &'a Number, right: &'a Number, wanted: Ordering) -> &'a Number {
    let is_minus_zero = |it: &Number| it.to_float().to_bits() == (-0.0_f64).to_bits();
    match left.compare(right) {
        None if right.to_float().is_nan() => left,
        None => right,
        Some(Ordering::Equal)
            if left.is_float() != right.is_float()
                && !is_minus_zero(left)
                && !is_minus_zero(right) =>
        {
            if left.is_float() {
                left
            } else {
                right
            }
        }
        _ if left.standard_order(right) == wanted => left,
        _ => right,
    }
}

fn divide(left: &Number, right: &Number) -> Computed {
    if let (Some(left), Some(right)) = (left.to_big(), right.to_big()) {
        if right.is_zero() {
            return Err(ZERO_DIVISOR);
        }
        if left.is_multiple_of(&right) {
            return Ok((left / right).into());
        }
    }
    match (float(left)?, float(right)?) {
        (left, 0.0) if left.is_finite() && left != 0.0 => Err(ZERO_DIVISOR),
        (left, right) => checked(left / right),
    }
}

fn power(base: &Number, exponent: &Number) -> Computed {
    let (real_base, real_exponent) = (base.to_float(), exponent.to_float());
    if real_exponent == 0.0 || *base == Int(1) {
        return Ok(Int(1));
    }
    if real_base == 0.0 && real_exponent < 0.0 {
        return Err(ZERO_DIVISOR);
    }
    match (base.to_big(), exponent.to_big()) {
        _ if *base == Int(0) && real_exponent > 0.0 => Ok(Int(0)),
        (Some(base), Some(exponent)) if base.magnitude().is_one() => {
            Ok(Int(if exponent.is_even() { 1 } else { -1 }))
        }
        (Some(base), Some(exponent)) if exponent.is_positive() => {
            let fits = |it: &u32| u64::from(*it).saturating_mul(base.bits() - 1) <= MAX_BITS;
            Ok(base.pow(exponent.to_u32().filter(fits).ok_or(Fault::TooLarge)?).into())
        }
        _ => checked(float(base)?.powf(float(exponent)?)),
    }
}
