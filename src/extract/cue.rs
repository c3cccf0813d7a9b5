//! The first pass: a search for the short texts that stand near every secret without a format.
//!
//! One look into a table rules out nearly every place in the text, however many cues there are.

use std::iter::successors;
use std::ops::Range;
use std::sync::LazyLock;

use super::command::commands;
use crate::rules::{Tag, lexicon, list};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cue {
    Name,
    Scheme,
    Url,
    Address,
    /// With its index among the commands.
    Command(usize),
    /// Part of a token whose punctuation may leave it no long run.
    Token,
    Sql,
    KeyBlock,
    WebKey,
    PasswordHash,
}

/// The cues that are syntax. Words and commands come from `config/`.
const SYNTAX: [(Cue, &[&str]); 7] = [
    (Cue::Scheme, &["bearer ", "basic "]),
    (Cue::KeyBlock, &["-begin", "- begin", "private-lines:"]),
    (Cue::WebKey, &["kty"]),
    (Cue::Url, &["://"]),
    (Cue::Address, &["@tcp(", "@unix(", ":thin:"]),
    (Cue::Token, &["7q~", "8q~"]),
    (Cue::Sql, &["identified "]),
];

const SLOT_BITS: u32 = 15;
const SLOTS_IN_GROUP: usize = 16;
/// What is looked at to judge eight places.
const WINDOW: usize = 13;
/// As many as a number has bits.
const WINDOWS: usize = 64;
/// The bit that makes a letter small.
const FOLD: u8 = 0x20;

/// Text with that bit set, which costs less for many bytes at once than in each hash.
type Block = [u8; 8 * (WINDOWS - 1) + WINDOW];

/// The parts that three bytes can play: all of a short cue, or either end of a cue's first four or five.
const WHOLE: u8 = 1;
const ENDS_OF_FOUR: [u8; 2] = [2, 4];
/// Long cues are many. In two groups, fewer words have the first end of one and the last of another.
const ENDS_OF_FIVE: [[u8; 2]; 2] = [[8, 16], [32, 64]];
const FIRST_PARTS: u8 = WHOLE | ENDS_OF_FOUR[0] | ENDS_OF_FIVE[0][0] | ENDS_OF_FIVE[1][0];

struct Entry {
    slot: usize,
    start: Start,
    text: String,
    cue: Cue,
    /// A short word turns up inside many others.
    must_end_a_word: bool,
}

/// Up to eight bytes of a cue, to be compared in one step and in either case.
#[derive(Clone, Copy)]
struct Start {
    bytes: u64,
    /// All the bits of its bytes, but for the one that tells a letter's case.
    telling: u64,
}

impl Start {
    fn of(text: &[u8]) -> Self {
        let telling: Vec<u8> =
            text.iter().map(|byte| if byte.is_ascii_alphabetic() { !FOLD } else { !0 }).collect();
        Self { bytes: first_eight(text), telling: first_eight(&telling) }
    }

    fn opens(self, eight: u64) -> bool {
        (eight ^ self.bytes) & self.telling == 0
    }
}

/// With zeros for those that are missing.
fn first_eight(bytes: &[u8]) -> u64 {
    let padded = || std::array::from_fn(|place| bytes.get(place).copied().unwrap_or(0));
    u64::from_le_bytes(bytes.first_chunk().copied().unwrap_or_else(padded))
}

struct Table {
    /// By slot.
    entries: Vec<Entry>,
    /// By the slot of three bytes, the parts that they play in cues.
    parts: Box<[u8; 1 << SLOT_BITS]>,
    /// By group of slots, the index of its first entry. One for each slot would not stay in the cache.
    first_entries: Vec<u32>,
}

/// A hash of the first three of four folded bytes: the factor shifts the fourth out.
fn slot(four: u32) -> usize {
    (four.wrapping_mul(0x3779_b100) >> (32 - SLOT_BITS)) as usize
}

/// The first four bytes, folded, with blanks for those that are missing.
fn head(bytes: &[u8]) -> u32 {
    u32::from_le_bytes(std::array::from_fn(|place| bytes.get(place).map_or(b' ', |byte| byte | FOLD)))
}

fn set_bits(bits: u64) -> impl Iterator<Item = usize> {
    let rests = successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
    rests.take_while(|bits| *bits != 0).map(|bits| bits.trailing_zeros() as usize)
}

impl Table {
    fn new(keywords: &[String]) -> Self {
        let mut table = Self { entries: Vec::new(), parts: Box::new([0; _]), first_entries: Vec::new() };
        for (cue, texts) in SYNTAX {
            texts.iter().for_each(|text| table.add(text, cue, false));
        }
        list!("password-hash-marks")
            .entries
            .iter()
            .for_each(|mark| table.add(mark, Cue::PasswordHash, false));
        for (index, command) in commands().iter().enumerate() {
            table.add(&command.name, Cue::Command(index), false);
        }
        let lexicon = lexicon();
        for word in &lexicon.credential_words {
            let tags = lexicon.tags(word.as_bytes());
            table.add(
                word,
                Cue::Name,
                tags.hints_at_a_credential() || word.len() < 3 && tags.has(Tag::Ambiguous),
            );
            if !word.is_ascii() {
                let capitals = word.to_uppercase();
                table.add(
                    &capitals.chars().take(1).chain(word.chars().skip(1)).collect::<String>(),
                    Cue::Name,
                    false,
                );
                table.add(&capitals, Cue::Name, false);
            }
        }
        keywords.iter().for_each(|keyword| table.add(keyword, Cue::Name, false));
        table.entries.sort_by_key(|entry| entry.slot);
        table.first_entries = vec![table.entries.len() as u32; (1 << SLOT_BITS) / SLOTS_IN_GROUP];
        for (index, entry) in table.entries.iter().enumerate().rev() {
            table.first_entries[entry.slot / SLOTS_IN_GROUP] = index as u32;
        }
        table
    }

    fn add(&mut self, text: &str, cue: Cue, must_end_a_word: bool) {
        let bytes = text.as_bytes();
        let (last_start, [first, last]) = match bytes.len() {
            ..=3 => (0, [WHOLE, 0]),
            4 => (1, ENDS_OF_FOUR),
            _ => (2, ENDS_OF_FIVE[usize::from(bytes[2] & 1)]),
        };
        self.parts[slot(head(&bytes[last_start..]))] |= last;
        let start = Start::of(bytes);
        // A short text may be followed by anything.
        let choices = |place: usize| bytes.get(place).map_or(0..=u8::MAX, |&byte| byte..=byte);
        let unfolded =
            |place: usize| choices(place).filter(move |byte| place < bytes.len() || byte & FOLD != 0);
        for second in unfolded(1) {
            for third in unfolded(2) {
                let slot = slot(head(&[bytes[0], second, third]));
                self.parts[slot] |= first;
                self.entries.push(Entry { slot, start, text: text.to_owned(), cue, must_end_a_word });
            }
        }
    }

    fn parts_at(&self, bytes: &[u8; WINDOW], place: usize) -> u8 {
        self.parts[slot(u32::from_le_bytes([0, 1, 2, 3].map(|offset| bytes[place + offset])))]
    }

    /// A bit for each of the first `count` windows in which a cue may start. Nearly every slot is
    /// empty, and a branch for each window would often be mispredicted.
    #[inline(never)]
    fn busy_windows(&self, block: &Block, count: usize) -> u64 {
        let is_busy =
            |bytes| (0..8).fold(0, |any, place| any | self.parts_at(bytes, place)) & FIRST_PARTS != 0;
        let windows = (0..count.min(WINDOWS)).rev().filter_map(|index| block[8 * index..].first_chunk());
        windows.fold(0, |busy, bytes| 2 * busy + u64::from(is_busy(bytes)))
    }

    /// The low bit of a byte for each of the first eight places where a cue is likely to start.
    #[inline(never)]
    fn likely_starts(&self, bytes: &[u8; WINDOW]) -> u64 {
        let at = |place: usize| u64::from(self.parts_at(bytes, place));
        let here = (0..8).fold(0, |parts, place| parts | at(place) << (8 * place));
        let second = here >> 8 | at(8) << 56;
        let third = second >> 8 | at(9) << 56;
        let has = |parts: u64, part: u8| parts >> part.trailing_zeros() & u64::from_le_bytes([1; 8]);
        has(here, WHOLE)
            | has(here, ENDS_OF_FOUR[0]) & has(second, ENDS_OF_FOUR[1])
            | ENDS_OF_FIVE.iter().fold(0, |any, &[first, last]| any | has(here, first) & has(third, last))
    }

    #[inline(never)]
    fn confirm(&self, text: &[u8], start: usize, slot: usize, visit: &mut dyn FnMut(Cue, Range<usize>)) {
        let group = self.entries[self.first_entries[slot / SLOTS_IN_GROUP] as usize..].iter();
        let (mut last, eight) = (None, first_eight(&text[start..]));
        let alike = group.skip_while(|entry| entry.slot < slot).take_while(|entry| entry.slot == slot);
        for entry in alike.filter(|entry| entry.start.opens(eight)) {
            let end = start + entry.text.len();
            let word_goes_on = || {
                text.get(end).is_some_and(|next| {
                    next.is_ascii_lowercase()
                        || next.is_ascii_uppercase() && text[end - 1].is_ascii_uppercase()
                })
            };
            if last != Some(entry.cue)
                && text.get(start..end).is_some_and(|found| {
                    found.len() <= 8 || found.eq_ignore_ascii_case(entry.text.as_bytes())
                })
                && !(entry.must_end_a_word && word_goes_on())
            {
                last = Some(entry.cue);
                visit(entry.cue, start..end);
            }
        }
    }
}

#[derive(Default)]
pub struct Cues {
    keywords: Vec<String>,
    own_table: Option<Table>,
}

impl Cues {
    pub fn with_keywords(mut keywords: Vec<String>) -> Self {
        keywords.retain(|keyword| !keyword.is_empty());
        Self { own_table: (!keywords.is_empty()).then(|| Table::new(&keywords)), keywords }
    }

    pub fn is_own_name(&self, name: &str) -> bool {
        self.keywords.iter().any(|keyword| name.to_ascii_lowercase().contains(keyword))
    }

    /// Visits the cues in `text` from `start` on, in order.
    pub fn each(&self, text: &str, mut start: usize, mut visit: impl FnMut(Cue, Range<usize>)) {
        static BUILT_IN: LazyLock<Table> = LazyLock::new(|| Table::new(&[]));
        let (table, text) = (self.own_table.as_ref().unwrap_or_else(|| &BUILT_IN), text.as_bytes());
        let mut block: Block = [0; _];
        while text.len() >= start + WINDOW {
            let count = ((text.len() - start - WINDOW) / 8 + 1).min(WINDOWS);
            let written = &text[start..start + 8 * (count - 1) + WINDOW];
            block.iter_mut().zip(written).for_each(|(folded, byte)| *folded = byte | FOLD);
            for offset in set_bits(table.busy_windows(&block, count)).map(|index| 8 * index) {
                let starts = block[offset..].first_chunk().map_or(0, |bytes| table.likely_starts(bytes));
                for at in set_bits(starts).map(|bit| start + offset + bit / 8) {
                    table.confirm(text, at, slot(head(&text[at..])), &mut visit);
                }
            }
            start += 8 * count;
        }
        for start in start..text.len() {
            table.confirm(text, start, slot(head(&text[start..])), &mut visit);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_credential_word_and_keyword_is_found_at_any_place_and_in_either_case() {
        let cues = Cues::with_keywords(vec!["q".to_owned(), "zx".to_owned()]);
        for word in lexicon().credential_words.iter().chain(&["q", "zx"]) {
            for (before, after) in (0..20).chain(500..520).flat_map(|before| [(before, 0), (before, 20)]) {
                for written in [word.to_string(), word.to_uppercase()] {
                    let (text, mut found) =
                        (format!("{}{written}{}", " ".repeat(before), "=".repeat(after)), false);
                    cues.each(&text, 0, |cue, hit| found |= cue == Cue::Name && hit.start == before);
                    assert!(found, "{text}");
                }
            }
        }
    }
}
