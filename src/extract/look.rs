//! Quick tests of a value's look. The looser its tie to a credential word, the more it must pass.

use crate::rules::{Name, Tag};

const SHORTEST_PASSWORD: usize = 8;
pub const SHORTEST_KEY: usize = 16;
/// Twelve words of four letters. The months, in three letters each, are shorter.
pub const SHORTEST_PHRASE: usize = 59;
const LONGEST_PHRASE: usize = 216;

/// Of the gaps between characters, how many change class, less a capital's own.
pub fn class_changes(value: &str) -> usize {
    let class = |byte: u8| (byte.is_ascii_uppercase(), byte.is_ascii_lowercase(), byte.is_ascii_digit());
    let changes = |two: &&[u8]| {
        class(two[0]) != class(two[1]) && !(two[0].is_ascii_uppercase() && two[1].is_ascii_lowercase())
    };
    value.as_bytes().windows(2).filter(changes).count()
}

/// Letters mixed with digits or symbols, as a password has them; or a key, or a seed phrase.
pub fn could_be_a_secret(value: &str) -> bool {
    let has = |wanted: fn(u8) -> bool| value.bytes().any(wanted);
    value.len() >= SHORTEST_PASSWORD
        && !value.contains([' ', '\t'])
        && !value.contains("://")
        && has(|byte| byte.is_ascii_alphabetic())
        && has(|byte| byte.is_ascii_digit() || b"!#%*?@^&".contains(&byte))
        || could_be_a_key(value)
}

/// Long and jumbled, or a seed phrase.
pub fn could_be_a_key(value: &str) -> bool {
    if value.len() < SHORTEST_KEY {
        return false;
    }
    let start = &value[..value.floor_char_boundary(128)];
    if start.contains([' ', '\t']) {
        return is_seed_phrase(value);
    }
    // Changes at a name's own joints do not count.
    let changes: usize = start.split(['_', '-', '.', '/', ':', '+']).map(class_changes).sum();
    changes * 8 >= start.len() && !start.contains("://") && !start.contains("\\x")
}

/// Whether a value may be a credential under a name that only hints at one. Only a wallet has a
/// phrase, and its key has 32 bytes: a shorter number seeds a random generator.
pub fn suits_a_hint(name: &Name, value: &str) -> bool {
    let is_wallet = name.head.has(Tag::Wallet);
    let is_a_number = value.starts_with("0x") && value.len() < 2 + 64;
    let is_about_a_connection = name.head.has(Tag::Connects) && name.words_after > 0;
    could_be_a_key(value)
        && if is_wallet { !is_a_number } else { !value.contains(' ') && !is_about_a_connection }
}

/// As `x509-client` is.
pub fn is_a_dashed_name(value: &str) -> bool {
    value.contains('-')
        && !value.contains(char::is_uppercase)
        && value.split('-').map(class_changes).sum::<usize>() <= 1
        && value.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
}

/// In full, or as short as git prints one.
pub fn is_commit_id(word: &str) -> bool {
    matches!(word.len(), 7..=12 | 40) && word.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

pub fn is_too_jumbled_for_a_name(word: &str) -> bool {
    word.len() >= 24
        && class_changes(word) * 4 >= word.len()
        && word.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

/// The length of the seed phrase that `text` starts with, if it does.
pub fn leading_seed_phrase(text: &[u8]) -> Option<usize> {
    let words = text.iter().take(LONGEST_PHRASE + 2).take_while(|byte| matches!(byte, b'a'..=b'z' | b' '));
    let words = &text[..words.count()];
    let phrase = words.trim_ascii_end();
    (phrase.len() >= SHORTEST_PHRASE
        && text.get(words.len()).is_none_or(|next| next.is_ascii() && !next.is_ascii_alphanumeric())
        && str::from_utf8(phrase).is_ok_and(is_seed_phrase))
    .then_some(phrase.len())
}

/// As wallets write their keys: 12 to 24 short words, in threes, that make no sentence and no sorted list.
pub fn is_seed_phrase(value: &str) -> bool {
    let is_word = |word: &str| {
        (3..=8).contains(&word.len())
            && word.bytes().all(|byte| byte.is_ascii_lowercase())
            && !matches!(word, "the" | "and" | "for" | "not" | "with")
    };
    (SHORTEST_PHRASE..=LONGEST_PHRASE).contains(&value.len())
        && value.split(' ').all(is_word)
        && !value.split(' ').is_sorted()
        && matches!(value.split(' ').count(), 12 | 15 | 18 | 21 | 24 | 25)
}
