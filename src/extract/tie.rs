//! Finds the nearest credential word that could label a value, and how the two stand to each other.

use super::atom::{Atom, Form, Gap};
use super::candidate::{Link, Nearness};
use super::expression::converts;
use super::look;
use super::region::{Anchor, REACH_LINES};
use crate::rules::{Tag, last_word_tags};

const REACH_ATOMS: usize = 28;
/// How far a value with no field of its own may stand from its name.
const FARTHEST_LOOSE: u32 = 4;
/// The same after `is`, as in "the password for the old mail server is …".
const FARTHEST_STATED: u32 = 8;

/// A value's tie to the atom that names it.
pub struct Tie {
    pub name: usize,
    pub nearness: Nearness,
}

/// The atoms of one region.
pub struct Row<'a> {
    pub text: &'a str,
    pub atoms: &'a [Atom],
    pub anchors: &'a [Anchor],
}

/// What lies in view while atoms are passed one way: not the insides of other calls, blocks or items.
struct View {
    depth: i32,
    indent: usize,
    /// Whether the call, block or item of the start has been left.
    has_left: bool,
}

impl Row<'_> {
    pub fn written(&self, index: usize) -> &str {
        self.text.get(self.atoms[index].span.clone()).unwrap_or_default()
    }

    /// The atom that gives the one at `index` its own name.
    fn field_of(&self, index: usize) -> Option<usize> {
        let (atom, before) = (&self.atoms[index], index.checked_sub(1)?);
        if atom.form == Form::Content {
            return (0..index).rev().take(REACH_ATOMS).find(|&earlier| self.atoms[earlier].form == Form::Tag);
        }
        let field = &self.atoms[before];
        let is_its_own = match field.form {
            Form::Tag => atom.depth == field.depth + 1 && atom.line <= field.line + 1,
            _ => atom.depth == field.depth && atom.gap != Gap::Comma && atom.line == field.line,
        };
        (field.gives && is_its_own).then_some(before)
    }

    /// Whether the atom at `index` is the value of a field of this kind. An element's text may have
    /// its kind in an attribute, as in `<prop name="Argument.value">`.
    fn is_in(&self, index: usize, kind: Tag) -> bool {
        self.field_of(index).is_some_and(|field| {
            let last = if self.atoms[index].form == Form::Content { index - 1 } else { field };
            [field, last].iter().any(|&name| last_word_tags(self.written(name)).has(kind))
        })
    }

    pub fn tie(&self, index: usize) -> Option<Tie> {
        let value = &self.atoms[index];
        let Some(field) = self.field_of(index) else {
            let is_worth_a_walk = value.form != Form::Word || look::could_be_a_secret(self.written(index));
            return is_worth_a_walk
                .then(|| self.name_before(index, false).or_else(|| self.name_after(index, false)))?;
        };
        // In `<entry key="NAME">value</entry>` the text is a value field, whatever the tag.
        if self.is_in(index, Tag::ValueField)
            || value.form == Form::Content && self.atoms[index - 1].anchor.is_some() && field + 1 < index
        {
            let before = self.name_before(index, true);
            let is_far =
                before.as_ref().is_none_or(|tie| tie.nearness.name_encloses && !tie.nearness.is_relabelled);
            return is_far.then(|| self.name_after(index, true)).flatten().or(before);
        }
        // A label may have several words, as in `Unseal Key 1:` and `Password for admin:`.
        let label = &self.atoms[field];
        let ends_a_phrase = label.form == Form::Word
            && label.gap == Gap::Space
            && self.text[label.span.end..].starts_with(": ");
        (label.anchor.is_some() && !matches!(label.form, Form::Quoted(_)) || ends_a_phrase)
            .then(|| self.name_before(index, false))?
    }

    fn name_before(&self, index: usize, is_field: bool) -> Option<Tie> {
        let value = &self.atoms[index];
        let mut view = View { depth: value.depth, indent: value.indent, has_left: false };
        let mut nearness = Nearness { distance: 1, ..Nearness::default() };
        let (mut widest_gap, mut is_past_the_head) = (Gap::Space, false);
        let is_stated = index > 0 && self.written(index - 1) == "is";
        let farthest = if is_stated { FARTHEST_STATED } else { FARTHEST_LOOSE };
        for at in (index.saturating_sub(REACH_ATOMS)..index).rev() {
            let (atom, passed) = (&self.atoms[at], &self.atoms[at + 1]);
            view.depth = view.depth.min(passed.lowest);
            if passed.starts_item && passed.gives && passed.indent <= view.indent {
                view.indent = passed.indent - 1;
            }
            widest_gap = widest_gap.max(passed.gap);
            is_past_the_head |= view.has_left && passed.gap > Gap::Space;
            let is_too_far = !is_field
                && (is_past_the_head || widest_gap > Gap::Continuation || nearness.distance > farthest);
            if value.line - atom.line > REACH_LINES || is_too_far || passed.gap == Gap::Semicolon {
                return None;
            }
            if atom.depth > view.depth || atom.indent > view.indent && atom.depth >= value.depth {
                continue;
            }
            let encloses = atom.depth < value.depth || atom.indent < value.indent && (is_field || atom.gives);
            if encloses && atom.is_called && atom.anchor.is_none() && converts(self.written(at)) {
                return self.through_conversion(at);
            }
            view = View {
                depth: atom.depth,
                indent: view.indent.min(atom.indent),
                has_left: view.has_left || encloses,
            };
            nearness.name_encloses = view.has_left;
            if is_past_the_head {
                // An enclosing object may say by its type what it holds.
                if atom.anchor.is_some()
                    && self.field_of(at).is_some_and(|field| self.written(field) == "type")
                {
                    return Some(Tie {
                        name: at,
                        nearness: Nearness { link: Some(Link::Field), distance: 2, ..nearness },
                    });
                }
                continue;
            }
            let is_own_field = atom.gives && Some(at) == self.field_of(index);
            if atom.anchor.is_some()
                && (view.has_left || !nearness.is_relabelled)
                && self.labels(at, is_field, view.has_left, widest_gap)
                && !(is_field && is_own_field && atom.form != Form::Tag)
            {
                let link = match atom.form {
                    _ if is_field => Link::Field,
                    _ if atom.is_called => Link::Call,
                    Form::Word | Form::Identifier if widest_gap == Gap::Space && !view.has_left => {
                        Link::Sentence
                    }
                    _ => Link::List,
                };
                nearness.name_is_variable = link == Link::List && self.is_variable(at);
                return Some(Tie { name: at, nearness: Nearness { link: Some(link), ..nearness } });
            }
            if atom.gives {
                if !is_field
                    && !is_own_field
                    && !view.has_left
                    && atom.form == Form::Word
                    && widest_gap == Gap::Space
                {
                    return None;
                }
            } else if !is_field {
                if self.written(at).starts_with("--") || self.text[atom.span.end..].starts_with(". ") {
                    return None;
                }
                nearness.distance += u32::from(!view.has_left);
            } else {
                // The names before another label or value belong to that one.
                let is_label =
                    self.is_in(at, Tag::LabelField) && !last_word_tags(self.written(at)).has(Tag::ValueField);
                nearness.is_relabelled |= !view.has_left
                    && (is_label || atom.form == Form::Content && self.is_in(at, Tag::ValueField));
            }
        }
        None
    }

    /// A value inside a call such as `Buffer.from(…)` stands where that call does.
    fn through_conversion(&self, callee: usize) -> Option<Tie> {
        let is_nested = callee > 0 && self.atoms[callee - 1].is_called && converts(self.written(callee - 1));
        if is_nested { None } else { self.name_before(callee, false) }
    }

    /// Whether the credential word at `at` could speak of a later value.
    fn labels(&self, at: usize, is_field: bool, encloses: bool, widest_gap: Gap) -> bool {
        let atom = &self.atoms[at];
        match () {
            () if self.written(at).contains(['$', '{']) && atom.form != Form::Identifier => false,
            // A path may name a field's value, but beside a version or a checksum it names a file.
            () if !is_field && self.written(at).trim_start_matches('/').contains(['/', '\\']) => false,
            () if encloses => true,
            () if atom.is_called => false,
            () if self.is_variable(at) && atom.anchor.is_some_and(|anchor| self.anchors[anchor].is_faint) => {
                false
            }
            // A name with a value of its own labels no other, unless they are one phrase.
            () if atom.gives => atom.form == Form::Tag && is_field || !is_field && widest_gap == Gap::Space,
            () if is_field => {
                self.is_in(at, Tag::LabelField)
                    || self.field_of(at).is_none() && !self.ends_a_setting(at)
                    || self.written(at).starts_with("--")
                    || self.field_of(at).is_some_and(|field| matches!(self.written(field), "id" | "type"))
            }
            () => true,
        }
    }

    /// Whether the word at `at` ends the value of `some.name=…`, and so names nothing on the next line.
    fn ends_a_setting(&self, at: usize) -> bool {
        let atom = &self.atoms[at];
        let on_its_line =
            self.atoms[..at].iter().rev().take(REACH_ATOMS).take_while(|earlier| earlier.line == atom.line);
        atom.form == Form::Word
            && self.text[atom.span.end..].starts_with('\n')
            && on_its_line.last().is_some_and(|first| {
                self.text[first.span.end..].starts_with('=') && self.text[first.span.clone()].contains('.')
            })
    }

    fn name_after(&self, index: usize, is_field: bool) -> Option<Tie> {
        let value = &self.atoms[index];
        let mut distance = 1;
        for (at, atom) in self.atoms.iter().enumerate().skip(index + 1).take(REACH_ATOMS) {
            let leaves = atom.lowest < value.depth
                || atom.indent < value.indent
                || atom.starts_item
                || atom.gap == Gap::Semicolon;
            if leaves || atom.line - value.line > if is_field { REACH_LINES } else { 0 } {
                return None;
            }
            if atom.depth > value.depth || atom.gives {
                continue;
            }
            let is_label = if is_field {
                self.is_in(at, Tag::LabelField)
            } else {
                matches!(atom.form, Form::Quoted(_)) && distance == 1
            };
            if is_label && !(is_field && self.is_labelled_before(index)) {
                let link = Some(if is_field { Link::Field } else { Link::List });
                let nearness = Nearness { link, distance: 1, name_follows: true, ..Nearness::default() };
                return atom.anchor.map(|_| Tie { name: at, nearness });
            }
            distance += 1;
        }
        None
    }

    /// Whether a label stands before the value at `index` with no other value between, as in a
    /// flat row of names and values.
    fn is_labelled_before(&self, index: usize) -> bool {
        let value = &self.atoms[index];
        let in_scope = |&at: &usize| {
            self.atoms[at + 1].lowest >= value.depth
                && !self.atoms[at + 1].starts_item
                && self.atoms[at].indent >= value.indent
        };
        let earlier = (index.saturating_sub(REACH_ATOMS)..index).rev().take_while(in_scope);
        earlier
            .take_while(|&at| !self.is_in(at, Tag::ValueField) || self.atoms[at].gives)
            .any(|at| !self.atoms[at].gives && self.is_in(at, Tag::LabelField))
    }

    fn is_variable(&self, at: usize) -> bool {
        let atom = &self.atoms[at];
        atom.form == Form::Identifier
            && !atom.gives
            && !self.text[..atom.span.start].ends_with([':', '\'', '"'])
            && self
                .written(at)
                .rsplit('.')
                .next()
                .is_some_and(|last| last.bytes().any(|byte| byte.is_ascii_lowercase()))
    }
}
