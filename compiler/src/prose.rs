//! Words as ordinary text, and back.

/// So many guesses at the commas of a text are tried.
const MAX_SPELLINGS: usize = 64;

fn is_closing(word: &str) -> bool {
    !word.is_empty() && word.chars().all(|mark| ".,;:!?)]}»”…%".contains(mark))
}

/// As in `l'` and `jusqu'`, but not `owls'`.
fn is_elided(word: &str) -> bool {
    let stem = word
        .strip_suffix(['\'', '’'])
        .filter(|it| !it.is_empty() && it.chars().all(char::is_alphabetic));
    stem.is_some_and(|stem| stem.len() == 1 || !stem.ends_with('s'))
}

/// As `'s`, `n't` and `-il`.
fn is_clitic(word: &str) -> bool {
    let is_ending = |it: &str| matches!(it, "s" | "d" | "m" | "t" | "ll" | "re" | "ve");
    matches!(word, "n't" | "n’t")
        || word.strip_prefix(['\'', '’']).is_some_and(is_ending)
        || word
            .strip_prefix('-')
            .is_some_and(|it| it.len() > 1 && it.starts_with(char::is_lowercase))
}

/// A comma is left out before these.
fn absorbs_comma(word: &str) -> bool {
    matches!(word, "," | "." | "?" | "!" | ";" | ":" | ")")
}

/// A sentence as ordinary text: a capital at each start, and marks and clitics joined to their words.
pub fn as_prose(sentence: &str) -> String {
    let words: Vec<&str> = sentence.split(' ').collect();
    let (mut prose, mut is_start, mut is_glued) = (String::new(), true, true);
    let mut quotes = Vec::new();
    for (index, &word) in words.iter().enumerate() {
        let later = &words[index + 1..];
        if word == "," && later.first().is_some_and(|it| absorbs_comma(it)) {
            continue;
        }
        let is_quote = matches!(word, "\"" | "'");
        let ends_quote = quotes.pop_if(|open| *open == word).is_some();
        let opens_quote = is_quote && !ends_quote && later.contains(&word);
        quotes.extend(opens_quote.then_some(word));
        if !(is_glued || is_closing(word) || is_clitic(word) || is_quote && !opens_quote) {
            prose.push(' ');
        }
        let first = word.chars().next().filter(|first| is_start && first.is_alphabetic());
        prose.extend(first.into_iter().flat_map(char::to_uppercase));
        prose.push_str(&word[first.map_or(0, char::len_utf8)..]);
        let is_opening = opens_quote || matches!(word, "(" | "[" | "{" | "«" | "“" | "¿" | "¡");
        is_glued = is_opening || is_elided(word);
        is_start = matches!(word, "." | "?" | "!") || is_start && (is_opening || ends_quote);
    }
    prose
}

/// The other texts that [`as_prose`] could have made this one from, nearest first.
pub fn spellings(text: &str, has_commas: bool) -> Vec<String> {
    let apart = text.replace("n't", " n't").replace("n’t", " n’t");
    let mut found = vec![(text.to_owned(), 0), (apart, 0)];
    found.dedup();
    let mut next = 0;
    while let Some((known, from)) =
        found.get(next).filter(|_| has_commas && found.len() < MAX_SPELLINGS).cloned()
    {
        let places =
            known[from..].match_indices([',', '.', '?', '!', ';', ':', ')']).map(|it| from + it.0);
        found.extend(
            places
                .take(MAX_SPELLINGS)
                .map(|at| (format!("{} , {}", &known[..at], &known[at..]), at + 3)),
        );
        next += 1;
    }
    found.into_iter().skip(1).map(|it| it.0).collect()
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
        ] {
            assert_eq!(as_prose(words), prose);
        }
    }
}
