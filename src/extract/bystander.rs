//! Words and strings that stand near a credential word, but plainly have another part in the text.

use super::atom::{Form, Gap};
use super::candidate::Link;
use super::encoding::is_base64;
use super::file_kind::FileKind;
use super::look;
use super::tie::{Row, Tie};
use crate::rules::{Tag, last_word_tags};

impl Row<'_> {
    pub fn is_a_bystander(&self, index: usize, tie: &Tie, file: FileKind) -> bool {
        self.is_cited(index, tie, file) || self.is_a_fragment(index) || self.is_in_an_index(index, tie)
    }

    /// A handle, a commit or what is called an id is cited, unless the sentence gives it as the credential.
    fn is_cited(&self, index: usize, tie: &Tie, file: FileKind) -> bool {
        if self.atoms[index].form != Form::Word || tie.nearness.distance <= 1 || index == 0 {
            return false;
        }
        let (written, lead) = (self.written(index), self.written(index - 1));
        let is_given = self.atoms[index - 1].gives || lead == "is";
        let is_an_id = file == FileKind::Prose && look::is_commit_id(written)
            || last_word_tags(lead).has(Tag::Descriptive) && self.atoms[index].gap == Gap::Space;
        written.starts_with('@') || is_an_id && !is_given
    }

    /// Whether a word is a piece of base64, or is cut by an escape. It is read once that is opened.
    fn is_a_fragment(&self, index: usize) -> bool {
        let word = &self.atoms[index];
        word.form == Form::Word
            && (self.written(index).contains("&#")
                || match self.text.as_bytes()[..word.span.start] {
                    [.., b'\\'] => true,
                    [.., letter, b'+' | b'/'] => letter.is_ascii_alphanumeric(),
                    _ => self.continues_base64(word.span.start),
                })
    }

    fn continues_base64(&self, start: usize) -> bool {
        const SHORTEST_ROW: usize = 40;
        let before = &self.text.as_bytes()[start.saturating_sub(4 * SHORTEST_ROW)..start];
        before
            .trim_ascii_end()
            .strip_suffix(b"\\")
            .and_then(<[u8]>::last_chunk::<SHORTEST_ROW>)
            .is_some_and(|row| row.iter().all(|&byte| is_base64(byte)))
    }

    /// Whether the name and the value are two entries of a list of names: one starts as the other
    /// does, or the list is long and in alphabetical order.
    fn is_in_an_index(&self, index: usize, tie: &Tie) -> bool {
        const ENTRIES: usize = 7;
        const SHARED_START: usize = 8;
        let entries = index.saturating_sub(ENTRIES - 1)..=index;
        let is_an_entry = |at: usize| matches!(self.atoms[at].form, Form::Quoted(_)) && !self.atoms[at].gives;
        let is_sorted_from = |first: usize| {
            let mut run = first..first + ENTRIES;
            run.end <= self.atoms.len()
                && run.clone().map(|at| self.written(at)).is_sorted()
                && run.all(is_an_entry)
        };
        let (name, value) = (self.written(tie.name), self.written(index));
        let are_siblings = name.get(..SHARED_START).is_some_and(|start| value.starts_with(start))
            && !value.starts_with(name)
            && value.bytes().all(|byte| byte.is_ascii_alphanumeric());
        tie.nearness.link == Some(Link::List)
            && (are_siblings || entries.filter(|&first| first <= tie.name).any(is_sorted_from))
    }
}
