//! Text to candidates: each a value, the name that holds it, and how the two were written.
//!
//! Two passes find the few places worth a look: one for cues, one for long words. Where syntax
//! gives a value an exact name, a reader takes the two. Any other credential word goes to `nearby`,
//! which offers the likely values around it. Each does a bounded amount of work for a place.

mod atom;
mod bare;
mod bystander;
mod candidate;
mod command;
mod context;
mod cue;
mod cursor;
mod dotfile;
mod element;
mod encoding;
mod expression;
mod file_kind;
mod kubernetes;
mod line;
mod literal;
mod long_word;
mod look;
mod named;
mod nearby;
mod packed;
mod password_hash;
mod private_key;
mod region;
mod search;
mod site;
mod sql;
mod table;
mod tie;
mod url;

use std::ops::Range;

pub use candidate::{Candidate, Link, Place, Sequel, Syntax};
pub use encoding::{base64_text, base64_utf8};
pub use file_kind::FileKind;
pub use look::{class_changes, could_be_a_key, could_be_a_secret, is_seed_phrase};
pub use packed::is_table;
pub use private_key::is_public_der;

use crate::rules::{Name, Shape};
use crate::system::limits::DECODING_DEPTH;
use crate::text::Hunk;
use command::commands;
use cue::{Cue, Cues};
use line::Line;
use region::Regions;
use search::Search;
use site::Site;
use table::Table;

/// How many values may lie inside one another, as a password in a URL in an assignment does.
/// The bound keeps a line of `password=password=…` linear.
const NESTING: usize = 3;

#[derive(Default)]
pub struct Extractor {
    cues: Cues,
    /// Shapes that a team has taught as secret, which are looked for everywhere.
    shapes: Vec<Shape>,
}

/// How far each reader has come in a text, so that none reads a stretch twice.
#[derive(Default)]
struct Progress {
    name: usize,
    kubernetes: usize,
    web_key: usize,
    table: usize,
    /// The latest command's index, too.
    command: (usize, usize),
}

impl Extractor {
    /// `keywords` are further lower-case texts that make a name worth a look.
    pub fn new(keywords: Vec<String>, shapes: Vec<Shape>) -> Self {
        Self { cues: Cues::with_keywords(keywords), shapes }
    }

    /// Calls `found` for each candidate on the hunk's added lines, and for some others. One value
    /// may come more than once, under different names.
    pub fn extract(&self, hunk: Hunk, found: &mut dyn FnMut(Candidate)) {
        let path = hunk.innermost_path();
        let mut search = Search::new(hunk.text, FileKind::of(hunk), 0, found);
        search.is_sheet = file_kind::is_sheet(hunk);
        dotfile::read(&mut search, path, hunk.first_line == 1);
        let table_end =
            self.table_open_after(hunk.heading, &search).map_or(0, |table| table.read(&mut search, 0).end);
        self.search(search, hunk.added, Progress { table: table_end, ..Progress::default() });
    }

    /// The table whose rows run on to the end of `heading`, if there is one.
    fn table_open_after(&self, heading: &str, &Search { file, is_sheet, .. }: &Search) -> Option<Table> {
        if heading.is_empty() || !file.has_tables() && !context::may_reach_far(heading) {
            return None;
        }
        let (mut open, mut done, ignore) = (None, 0, &mut |_| ());
        let (mut search, mut line) =
            (Search { is_sheet, ..Search::new(heading, file, 0, ignore) }, Line::new(heading, file));
        self.cues.each(heading, 0, |cue, hit| {
            line.move_to(hit.start);
            if cue == Cue::Name && hit.start >= done {
                done = line.span().end;
                if let Some((table, rows)) =
                    Table::headed_by(&search, line.span(), hit.start, |name| self.is_credential(name))
                {
                    let read = table.read(&mut search, rows);
                    (done, open) = (done.max(read.end), read.is_open.then_some(table));
                }
            }
        });
        open
    }

    fn is_credential(&self, name: &str) -> bool {
        Name::read(name).role.is_some() || self.cues.is_own_name(name)
    }

    fn search(&self, mut search: Search, added: &[Range<usize>], progress: Progress) {
        self.follow_cues(&mut search, added, progress);
        self.follow_long_words(&mut search, added);
        self.open_escapes(&mut search);
    }

    fn follow_cues(&self, search: &mut Search, added: &[Range<usize>], mut done: Progress) {
        let text = search.text;
        let near = region::around_lines(text, added);
        let stretches = context::worth_a_search(text, search.file, &near);
        let mut line = Line::new(text, search.file);
        let mut open_values = [0; NESTING];
        let mut regions = Regions::default();
        let mut follow = |cue, hit: Range<usize>| {
            let is_near = context::touches(&near, &hit);
            // Only a key, a manifest and a table reach further than a few lines.
            if !is_near && !matches!(cue, Cue::Name | Cue::KeyBlock | Cue::WebKey) {
                return;
            }
            line.move_to(hit.start);
            if context::touches(added, &hit) {
                search.note_escapes(line.span());
            }
            let Some(slot) = open_values.iter_mut().find(|end| **end <= hit.start) else { return };
            match cue {
                Cue::Name if hit.start >= done.name => {
                    let name = named::name_around(text, hit.clone());
                    done.name = name.end;
                    if !named::stands_alone(text, &name) || packed::spells_by_chance(text, &hit, &name) {
                        return;
                    }
                    done.kubernetes =
                        done.kubernetes.max(kubernetes::read(search, &line, name.clone(), done.kubernetes));
                    if !self.read_table(search, &line, &name, &mut done.table)
                        && is_near
                        && context::may_name(search, added, &line.span(), &name)
                    {
                        *slot = self.read_name(search, &line, name, &mut regions);
                    }
                }
                Cue::Scheme => named::read_scheme(search, &line, hit),
                Cue::Url => {
                    url::read(search, &line, hit.clone());
                    url::read_path(search, &line, hit);
                }
                Cue::Address => url::read_data_source(search, &line, hit),
                Cue::Command(index) if done.command.0 != index || hit.start >= done.command.1 => {
                    done.command = (index, command::read(search, &line, &commands()[index], hit));
                }
                Cue::Token => drop(long_word::read_tokens(search, &line, long_word::near(text, hit.start))),
                Cue::Sql => sql::read(search, &line, hit),
                Cue::KeyBlock => private_key::read_block(search, hit),
                Cue::WebKey if hit.start >= done.web_key => {
                    done.web_key = private_key::read_web_key(search, hit)
                }
                Cue::PasswordHash => password_hash::read(search, &line, hit),
                Cue::Name | Cue::Command(_) | Cue::WebKey => {}
            }
        };
        for stretch in stretches {
            self.cues.each(&text[..stretch.end], stretch.start, &mut follow);
        }
        regions.spans.retain(|span| context::touches(added, span));
        nearby::read(search, &regions, added);
    }

    /// Whether `name` heads a column, whose values are then offered. No table starts before `done`.
    fn read_table(&self, search: &mut Search, line: &Line, name: &Range<usize>, done: &mut usize) -> bool {
        if name.start < *done || !table::may_be_a_heading(search, name.end) {
            return false;
        }
        *done = line.span().end.min(name.end + table::LONGEST_HEADING);
        let heading = Table::headed_by(search, line.span(), name.start, |name| self.is_credential(name));
        heading.is_some_and(|(table, start)| {
            let rows = table.read(search, start);
            *done = rows.end;
            rows.count > 0
        })
    }

    /// Offers the value of the name at `name`, and returns where that value ends. A name without a
    /// plain value of its own may still label one nearby.
    fn read_name(
        &self,
        search: &mut Search,
        line: &Line,
        name: Range<usize>,
        regions: &mut Regions,
    ) -> usize {
        let site =
            Site::new(search, line, name.clone(), named::key_at(search.text, search.file, name.clone()));
        let candidate = site.value();
        let reach = if candidate.as_ref().is_some_and(Candidate::is_plainly_given) {
            None
        } else {
            region::reach(&site)
        };
        if candidate.is_none() && reach.is_none() {
            return 0;
        }
        let read = Name::read(site.key);
        let is_credential = read.role.is_some() || self.cues.is_own_name(site.key);
        if let Some(reach) = reach.filter(|_| is_credential || read.only_hints()) {
            regions.add(name, !is_credential, reach);
        }
        let is_kept = |candidate: &Candidate| {
            is_credential || read.only_hints() && look::suits_a_hint(&read, &candidate.value)
        };
        candidate.filter(is_kept).map_or(0, |candidate| {
            let end = candidate.span.end;
            search.offer(candidate);
            end
        })
    }

    fn follow_long_words(&self, search: &mut Search, added: &[Range<usize>]) {
        let text = search.text;
        let mut line = Line::new(text, search.file);
        for word in added.iter().flat_map(|lines| long_word::words(&text[..lines.end], lines.start)) {
            line.move_to(word.start);
            search.note_escapes(line.span());
            let tokens = long_word::read_tokens(search, &line, word.clone());
            for run in long_word::base64_runs(text, word, &tokens) {
                private_key::read_bare(search, run.clone());
                match base64_text(&text[run.clone()]) {
                    Some(_) if search.depth == DECODING_DEPTH => search.give_up_on(run),
                    Some(decoded) => {
                        self.search_decoded(search, &decoded, FileKind::Prose, |_| Some(run.clone()))
                    }
                    None => {}
                }
            }
        }
        for shape in &self.shapes {
            long_word::read_shape(search, shape);
        }
    }

    /// Searches again, with their escapes opened, the lines that were worth a look.
    fn open_escapes(&self, search: &mut Search) {
        let mut lines = std::mem::take(&mut search.escaped_lines);
        lines.sort_unstable_by_key(|line| line.start);
        lines.dedup();
        let mut starts = std::mem::take(&mut search.starts);
        starts.sort_unstable();
        for line in lines {
            let Some(opened) = encoding::unescape(&search.text[line.clone()]) else { continue };
            if search.depth == DECODING_DEPTH {
                // A long row of backslashes is a drawing, and hides nothing.
                if opened.text.replace('\\', "") != search.text[line.clone()].replace('\\', "") {
                    search.give_up_on(line);
                }
                continue;
            }
            self.search_decoded(search, &opened.text, search.file.inside_a_string(), |span| {
                let span = line.start + opened.origin(span.start)..line.start + opened.origin(span.end);
                starts.binary_search(&span.start).is_err().then_some(span)
            });
        }
    }

    /// `locate` gives a decoded value's place in the outer text, or `None` to drop it.
    fn search_decoded(
        &self,
        outer: &mut Search,
        text: &str,
        file: FileKind,
        locate: impl Fn(Range<usize>) -> Option<Range<usize>>,
    ) {
        let found = &mut |candidate: Candidate| {
            if let Some(span) = locate(candidate.span.clone()) {
                (outer.found)(Candidate { span, decoded: true, ..candidate });
            }
        };
        let depth = outer.depth + 1;
        self.search(
            Search::new(text, file, depth, found),
            std::slice::from_ref(&(0..text.len())),
            Progress::default(),
        );
    }
}

#[cfg(test)]
mod tests;
