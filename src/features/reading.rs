//! How much a value reads like language, and like which kind of words.

use crate::rules::{Lexicon, Tag, Tags, WordKey, lexicon};

/// A value's character shows in this many bytes.
const READ: usize = 80;
const LONGEST_WORD: usize = 16;
const ENDINGS: [&[u8]; 7] = [b"s", b"es", b"d", b"ed", b"ing", b"er", b"ly"];
const KEY_ROWS: [&[u8]; 3] = [b"qwertyuiop", b"asdfghjkl", b"zxcvbnm"];

#[derive(Clone, Copy, Default)]
pub struct Reading {
    /// Of the letters, the share that known words cover.
    pub word_share: f32,
    /// The same after `p4$$` is read as `pass`, where that covers more.
    pub leet_gain: f32,
    /// Of the letters, the share in words that people build passwords from.
    pub personal_share: f32,
    /// Of the letters, the share in words that stand in for a credential or name one.
    pub filler_share: f32,
    /// One bit for each place in such a word, or in one that pads it.
    pub filler_places: u128,
    pub trigram_share: f32,
    /// Letters and digits that no word and no sequence accounts for.
    pub unexplained: u32,
    /// The share of characters in runs such as `123`, `abc`, `qwe` and `xxx`.
    pub sequence_share: f32,
    pub words: u32,
    /// Those of all the words.
    pub tags: Tags,
}

impl Reading {
    pub fn of(value: &str) -> Self {
        let text = &value.as_bytes()[..value.len().min(READ)];
        let lexicon = lexicon();
        let letters = text.iter().filter(|byte| byte.is_ascii_alphabetic()).count().max(1) as f32;
        let mut reading = Self { trigram_share: trigram_share(lexicon, text), ..Self::default() };
        let in_sequence = sequences(text);
        let mut in_word = 0_u128;
        let (mut personal, mut filler) = (0, 0);
        for (start, end, tags) in cover(lexicon, text) {
            let places = ((1 << (end - start)) - 1) << start;
            in_word |= places;
            personal += if tags.has(Tag::Personal) { end - start } else { 0 };
            filler += if is_filler(tags) { end - start } else { 0 };
            reading.filler_places |= if is_filler(tags) || tags.has(Tag::Padding) { places } else { 0 };
            reading.words += 1;
            reading.tags |= tags;
        }
        reading.word_share = in_word.count_ones() as f32 / letters;
        reading.personal_share = personal as f32 / letters;
        reading.filler_share = filler as f32 / letters;
        reading.sequence_share = in_sequence.count_ones() as f32 / text.len().max(1) as f32;
        let is_unexplained =
            |&place: &usize| text[place].is_ascii_alphanumeric() && (in_word | in_sequence) >> place & 1 == 0;
        reading.unexplained = (0..text.len()).filter(is_unexplained).count() as u32;
        if text.len() <= 24 && text.iter().any(|&byte| unleet(byte) != byte) {
            let plain: Vec<u8> = text.iter().map(|&byte| unleet(byte).to_ascii_lowercase()).collect();
            let long_words =
                cover(lexicon, &plain).map(|(start, end, _)| end - start).filter(|&length| length > 3);
            reading.leet_gain = long_words.sum::<usize>().saturating_sub(in_word.count_ones() as usize)
                as f32
                / text.len() as f32;
        }
        reading
    }
}

/// Whether a token, past its `prefix`, was typed rather than drawn at random: `xxxx…`, `1234…`, or words.
/// The bounds lie far from chance, since this clears a token of a known format.
pub fn is_plainly_made_up(token: &str, reading: &Reading, prefix: usize) -> bool {
    let body = token.get(prefix..).unwrap_or(token);
    let bytes = body.as_bytes();
    let alphanumerics = bytes.iter().take(READ).filter(|byte| byte.is_ascii_alphanumeric()).count() as u32;
    let is_explained = |part: &str| Reading::of(part).unexplained * 5 <= alphanumerics;
    let is_masked = ["xxxxxxxx", "XXXXXXXX"].iter().any(|mask| body.contains(mask));
    let is_spelled = body.len() >= 14
        && body.bytes().all(|byte| byte.is_ascii_alphabetic() || b"_-".contains(&byte))
        && body.bytes().any(|byte| !byte.is_ascii_hexdigit())
        && Reading::of(body).trigram_share >= 0.85;
    // Some real tokens open with a long run of one letter, so the end must look typed too.
    let is_typed = reading.unexplained.saturating_sub(prefix as u32) * 5 <= alphanumerics
        && is_explained(body)
        && is_explained(&body[body.ceil_char_boundary(body.len().saturating_sub(READ))..]);
    is_masked || repeats(body) || is_spelled || is_typed
}

/// Whether `text` is a short piece, three times or more.
pub fn repeats(text: &str) -> bool {
    let bytes = text.as_bytes();
    (1..=bytes.len().min(48) / 3).any(|period| bytes[period..] == bytes[..bytes.len() - period])
}

fn is_filler(tags: Tags) -> bool {
    tags.has(Tag::Filler) || tags.has(Tag::Placeholder) || tags.names_a_credential()
}

pub fn unleet(byte: u8) -> u8 {
    match byte {
        b'0' => b'o',
        b'1' | b'!' => b'i',
        b'3' => b'e',
        b'4' | b'@' => b'a',
        b'5' | b'$' => b's',
        b'7' => b't',
        other => other,
    }
}

fn trigram_share(lexicon: &Lexicon, text: &[u8]) -> f32 {
    let trigrams = text.windows(3).filter(|three| three.iter().all(u8::is_ascii_alphabetic));
    let (known, all) = trigrams
        .fold((0, 0), |(known, all), three| (known + u32::from(lexicon.knows_trigram(three)), all + 1));
    known as f32 / all.max(1) as f32
}

/// The known words that cover the most of `text`, from the last to the first.
fn cover(lexicon: &Lexicon, text: &[u8]) -> impl Iterator<Item = (usize, usize, Tags)> {
    let splits_at = |place: usize| match (place.checked_sub(1).map(|before| text[before]), text.get(place)) {
        (Some(before), Some(after)) => {
            !before.is_ascii_alphabetic()
                || !after.is_ascii_alphabetic()
                || before.is_ascii_lowercase() && after.is_ascii_uppercase()
        }
        _ => true,
    };
    // For each end: the best score up to it, and the start and tags of a word that ends there.
    let mut best = [(0_u16, 0_u8, Tags::default()); READ + 1];
    for start in 0..text.len() {
        if best[start].0 >= best[start + 1].0 {
            best[start + 1] = (best[start].0, start as u8, Tags::default());
        }
        let mut key = WordKey::default();
        for end in start + 1..=text.len().min(start + LONGEST_WORD) {
            let word = &text[start..end];
            if !word[word.len() - 1].is_ascii_alphabetic()
                || word.len() > 2 && !lexicon.knows_trigram(&word[word.len() - 3..])
            {
                break;
            }
            key = key.then(word[word.len() - 1]);
            let tags = if word.len() > 1 { lexicon.tags_of(key) } else { continue };
            // Short words turn up in random text, so they count only where they stand apart.
            let stands_apart =
                splits_at(start) && (is_filler(tags) || splits_at(end) && !touches_digit(text, start, end));
            if !tags.known()
                || word.len() < 4 && !stands_apart && !(word.len() == 3 && splits_at(end) && is_filler(tags))
            {
                continue;
            }
            let has_ending = |ending: &&[u8]| {
                word.len() > 3 && text[end..].starts_with(ending) && splits_at(end + ending.len())
            };
            for end in ENDINGS.into_iter().filter(has_ending).map(|ending| end + ending.len()).chain([end]) {
                let score = best[start].0 + 4 * (end - start) as u16 - 1;
                if score > best[end].0 {
                    best[end] = (score, start as u8, tags);
                }
            }
        }
    }
    let mut end = text.len();
    let steps = std::iter::from_fn(move || {
        let (_, start, tags) = best[(end > 0).then_some(end)?];
        Some((usize::from(start), std::mem::replace(&mut end, usize::from(start)), tags))
    });
    steps.filter(|(_, _, tags)| tags.known())
}

/// Whether a two-letter word is wedged against a digit, as in hex.
fn touches_digit(text: &[u8], start: usize, end: usize) -> bool {
    end - start < 3 && text[start.saturating_sub(1)..text.len().min(end + 1)].iter().any(u8::is_ascii_digit)
}

/// One bit for each character in a run of three or more that counts up, repeats or walks a row of keys.
fn sequences(text: &[u8]) -> u128 {
    let counts = |a: u8, b: u8| a.is_ascii_alphanumeric() && (b == a + 1 || (a, b) == (b'9', b'0'));
    let mut bits = 0;
    for (place, three) in text.windows(3).enumerate() {
        let [a, b, c] = [three[0], three[1], three[2]].map(|byte| byte.to_ascii_lowercase());
        let walks = || {
            a.is_ascii_lowercase() && KEY_ROWS.iter().any(|row| row.windows(3).any(|keys| keys == [a, b, c]))
        };
        if three[0] == three[1] && three[1] == three[2]
            || counts(a, b) && counts(b, c)
            || counts(c, b) && counts(b, a)
            || walks()
        {
            bits |= 0b111 << place;
        }
    }
    bits
}
