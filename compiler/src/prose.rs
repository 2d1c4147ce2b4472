//! Words as ordinary text, and what the tokeniser has to know to read them back.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// So many commas in a row are left out before a mark. The tokeniser puts back as many.
pub const MOST_COMMAS_ABSORBED: usize = 3;

const APOSTROPHES: [char; 2] = ['\'', '’'];

fn is_closing(word: &str) -> bool {
    !word.is_empty() && word.chars().all(|mark| ".,;:!?)]}»”…%".contains(mark))
}

fn is_opening(word: &str) -> bool {
    matches!(word, "(" | "[" | "{" | "«" | "“" | "¿" | "¡")
}

fn ends_sentence(word: &str) -> bool {
    matches!(word, "." | "?" | "!")
}

fn is_vowel(letter: char) -> bool {
    let mut parts = std::iter::once(letter).nfd();
    parts.next().is_some_and(|base| "aeiouyœæ".contains(base))
}

/// Whether a word has lost its last vowel to the next, as `l'`, `jusqu'` and `dell'` have. An
/// apostrophe that ends `po'`, `goin'` or `owls'` leaves the space, and so does any in Greek.
fn is_elided(word: &str, next: &str) -> bool {
    let Some(stem) = word.strip_suffix(APOSTROPHES).map(str::to_lowercase) else { return false };
    let is_latin = stem.nfd().next().is_some_and(|first| first.is_ascii_alphabetic());
    if !is_latin || !stem.chars().all(char::is_alphabetic) {
        return false;
    }
    if stem.chars().count() == 1 {
        return stem == "o" || !stem.ends_with(is_vowel);
    }
    let has_lost_vowel = stem.ends_with("qu")
        || stem == "cos"
        || !(stem.ends_with(is_vowel) || stem.ends_with('s') || stem.ends_with("in"));
    let first = next.to_lowercase().chars().find(|it| it.is_alphanumeric());
    has_lost_vowel && first.is_some_and(|it| is_vowel(it) || it == 'h' || it.is_ascii_digit())
}

/// Whether a word leans on the one before, as `'s`, `n't`, `-il` and the suffix of `Ankara'ya` do.
/// The Dutch `'t` and `'s morgens` are words of their own.
fn is_clitic(previous: &str, word: &str, next: &str) -> bool {
    const NEGATED: &str = "ain aren can couldn didn doesn don hadn hasn haven isn mightn mustn \
        needn shan shouldn wasn weren won wouldn";
    const TIMES: &str = "morgens ochtends middags avonds nachts zomers winters";
    let is_among = |list: &str, word: &str| list.split(' ').any(|it| it.eq_ignore_ascii_case(word));
    match word.strip_prefix(APOSTROPHES) {
        Some("t") => is_among(NEGATED, previous),
        Some("s") => !is_among(TIMES, next),
        Some("d" | "m" | "ll" | "re" | "ve") => true,
        Some("n" | "em" | "tis") => false,
        Some(suffix) => {
            let is_name = previous.starts_with(|it: char| it.is_uppercase() || it.is_numeric());
            is_name && !suffix.is_empty() && suffix.chars().all(char::is_lowercase)
        }
        None => match word.strip_prefix('-') {
            Some(rest) => rest.len() > 1 && rest.starts_with(char::is_lowercase),
            None => matches!(word, "n't" | "n’t"),
        },
    }
}

/// A comma is left out before these.
pub fn absorbs_comma(word: &str) -> bool {
    matches!(word, "," | "." | "?" | "!" | ";" | ":" | ")")
}

/// Whether a word ends in a full stop of its own, as `p.m.` does. It then serves the sentence too.
pub fn is_abbreviation(word: &str) -> bool {
    word.strip_suffix('.').is_some_and(|rest| rest.ends_with(char::is_alphabetic))
}

/// Whether [`as_prose`] may give the word after this one a capital.
pub fn may_precede_capital(word: &str) -> bool {
    ends_sentence(word) || is_opening(word) || matches!(word, "\"" | "'")
}

/// Whether a word has a capital after its first letter, as `iPhone` has, and so a spelling of its own.
fn has_inner_capital(word: &str) -> bool {
    word.chars().take_while(|it| it.is_alphabetic()).any(char::is_uppercase)
}

/// Texts with spaces that come from a form. Each counts as one word, so nothing inside it changes.
#[derive(Default)]
pub struct Verbatim<'a> {
    by_first_word: FxHashMap<&'a str, Vec<&'a str>>,
}

impl<'a> Verbatim<'a> {
    pub fn add(&mut self, text: &'a str) {
        if let Some((first, _)) = text.split_once(' ') {
            self.by_first_word.entry(first).or_default().push(text);
        }
    }

    /// As [`as_prose`], with these texts kept as they are.
    pub fn as_prose(&self, sentence: &str) -> String {
        let mut words = Vec::new();
        let mut rest = sentence;
        loop {
            let (word, after) = rest.split_at(self.length_of_first_word(rest));
            words.push(word);
            let Some(next) = after.strip_prefix(' ') else { return join(&words) };
            rest = next;
        }
    }

    fn length_of_first_word(&self, words: &str) -> usize {
        let space_from = |start: usize| {
            let offset = words.as_bytes()[start..].iter().position(|&byte| byte == b' ');
            offset.map_or(words.len(), |offset| start + offset)
        };
        let first = space_from(0);
        let Some(texts) = self.by_first_word.get(&words[..first]) else { return first };
        // A grammar may have put an ending such as `'s` on the text.
        let is_there = |text: &&&str| {
            words.strip_prefix(**text).is_some_and(|it| !it.starts_with(char::is_alphanumeric))
        };
        texts.iter().filter(is_there).map(|text| space_from(text.len())).max().unwrap_or(first)
    }
}

/// A sentence as ordinary text: a capital at each start, and marks and clitics joined to their words.
pub fn as_prose(sentence: &str) -> String {
    Verbatim::default().as_prose(sentence)
}

fn join(words: &[&str]) -> String {
    let mut prose = String::with_capacity(words.iter().map(|word| word.len() + 1).sum());
    let mut open_quotes = Vec::new();
    let mut is_start = true;
    let mut is_glued = true;
    let mut absorbed = 0;
    let mut previous = "";
    for (index, &word) in words.iter().enumerate() {
        let later = &words[index + 1..];
        let next = later.first().copied().unwrap_or_default();
        if word == "," && absorbs_comma(next) && absorbed < MOST_COMMAS_ABSORBED {
            absorbed += 1;
            continue;
        }
        let is_quote = matches!(word, "\"" | "'");
        let ends_quote = open_quotes.pop_if(|open| *open == word).is_some();
        let opens_quote = is_quote && !ends_quote && later.contains(&word);
        open_quotes.extend(opens_quote.then_some(word));
        let leans_back = is_closing(word)
            || is_clitic(previous, word, next) && !word.contains(' ')
            || is_quote && !opens_quote;
        if !is_glued && !leans_back {
            prose.push(' ');
        }
        if word != "." || !is_abbreviation(previous) {
            let gets_capital = is_start && !has_inner_capital(word);
            let first = word.chars().next().filter(|first| gets_capital && first.is_alphabetic());
            prose.extend(first.into_iter().flat_map(char::to_uppercase));
            prose.push_str(&word[first.map_or(0, char::len_utf8)..]);
        }
        let opens = opens_quote || is_opening(word);
        is_glued = opens || is_elided(word, next);
        is_start = ends_sentence(word) || is_start && (opens || ends_quote);
        absorbed = 0;
        previous = word;
    }
    prose
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prose_has_capitals_and_attached_marks() {
        for (words, prose) in [
            ("über ( all ) , it rains . does it ?", "Über (all), it rains. Does it?"),
            ("¿ llueve ?", "¿Llueve?"),
            ("l' eau coule -t-elle ?", "L'eau coule-t-elle?"),
            ("\" go \" , we 'd say", "\"Go\", we'd say"),
            ("the owls' nest is n't ' big '", "The owls' nest isn't 'big'"),
            ("bo , a cook , , al , a vet , .", "Bo, a cook, al, a vet."),
            ("un po' di pane e un po' amaro", "Un po' di pane e un po' amaro"),
            ("cos' è l' acqua dell' isola ?", "Cos'è l'acqua dell'isola?"),
            ("jusqu' à aujourd' hui", "Jusqu'à aujourd'hui"),
            ("hij ziet 't 's morgens", "Hij ziet 't 's morgens"),
            ("Ali Ankara 'ya gitti", "Ali Ankara'ya gitti"),
            ("eBay sells . l'Italie aussi", "eBay sells. L'Italie aussi"),
            ("σ' αγαπώ", "Σ' αγαπώ"),
            ("we don 't mind goin' out", "We don't mind goin' out"),
            ("ask Dr. Bo at 5 p.m. . he knows , etc. .", "Ask Dr. Bo at 5 p.m. He knows, etc."),
        ] {
            assert_eq!(as_prose(words), prose);
        }
    }
}
