//! `library(unicode)`: the general category and the cases of a character, and normal forms.

use unicode_normalization::UnicodeNormalization;
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use super::characters::{to_lower, to_upper};
use super::{Env, Error, Outcome, Result, Table, TextType};
use crate::term::{Terms, Value};

pub(super) const TABLE: Table = &[
    ("unicode_property", 2, property),
    ("unicode_nfc", 2, |env, args| normalise(env, args, |text| text.nfc().collect())),
    ("unicode_nfd", 2, |env, args| normalise(env, args, |text| text.nfd().collect())),
    ("unicode_nfkc", 2, |env, args| normalise(env, args, |text| text.nfkc().collect())),
    ("unicode_nfkd", 2, |env, args| normalise(env, args, |text| text.nfkd().collect())),
];

fn normalise(env: &mut Env<'_>, args: &[Value], form: fn(&str) -> String) -> Result {
    let text = env.text(args[0])?;
    env.charge(text.len() / 4)?;
    env.unify_text(args[1], &form(&text), TextType::Atom)
}

fn property(env: &mut Env<'_>, args: &[Value]) -> Result {
    let character =
        env.character_of(args[0]).ok_or_else(|| env.type_error("character", args[0]))?;
    let mapped = match (env.name(args[1]), args[1].arity()) {
        (Some("category"), 1) => return has_category(env, character, env.heap.arg(args[1], 0)),
        (Some("uppercase_mapping"), 1) => to_upper(character),
        (Some("lowercase_mapping"), 1) => to_lower(character),
        _ => {
            return Err(Error::Unsupported(
                "a Unicode property other than category and case".into(),
            ));
        }
    };
    if mapped == character {
        return Ok(Outcome::False);
    }
    let code = env.character(mapped, false);
    env.unify(env.heap.arg(args[1], 0), code)
}

/// A category may be asked for by its first letter alone.
fn has_category(env: &mut Env<'_>, character: char, wanted: Value) -> Result {
    let Some(category) = abbreviation(character.general_category()) else {
        return Ok(Outcome::False);
    };
    if wanted.is_constant() && env.name(wanted) == Some(&category[..1]) {
        return Ok(Outcome::True);
    }
    env.unify_text(wanted, category, TextType::Atom)
}

fn abbreviation(category: GeneralCategory) -> Option<&'static str> {
    use GeneralCategory::*;
    Some(match category {
        UppercaseLetter => "Lu",
        LowercaseLetter => "Ll",
        TitlecaseLetter => "Lt",
        ModifierLetter => "Lm",
        OtherLetter => "Lo",
        NonspacingMark => "Mn",
        SpacingMark => "Mc",
        EnclosingMark => "Me",
        DecimalNumber => "Nd",
        LetterNumber => "Nl",
        OtherNumber => "No",
        ConnectorPunctuation => "Pc",
        DashPunctuation => "Pd",
        OpenPunctuation => "Ps",
        ClosePunctuation => "Pe",
        InitialPunctuation => "Pi",
        FinalPunctuation => "Pf",
        OtherPunctuation => "Po",
        MathSymbol => "Sm",
        CurrencySymbol => "Sc",
        ModifierSymbol => "Sk",
        OtherSymbol => "So",
        SpaceSeparator => "Zs",
        LineSeparator => "Zl",
        ParagraphSeparator => "Zp",
        Control => "Cc",
        Format => "Cf",
        Surrogate => "Cs",
        PrivateUse => "Co",
        Unassigned => return None,
    })
}
