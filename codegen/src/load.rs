//! Reads and parses a schema's file, the files of the schemas it interfaces, and extra rules.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, iter};

use crate::diagnostic::Problem;
use crate::source::decode::decode;
use crate::source::{Sources, Span};
use crate::syntax::ast::{Declarations, DomainRule, Schema};
use crate::syntax::{self, Parsed};
use crate::{Error, files};

/// How far below a folder named with `--include` a schema is looked for.
const FOLDER_DEPTH: usize = 8;

pub struct Input {
    pub sources: Sources,
    /// The first is the root's, and each one's position is its number in `sources`.
    pub files: Vec<File>,
    /// Each with its condition.
    pub defects: Vec<(KnownDefect, DomainRule)>,
}

/// See [`Config::known_defect`](crate::Config::known_defect).
#[derive(Clone, Debug)]
pub struct KnownDefect {
    pub rule: String,
    pub when: String,
    pub reason: String,
}

pub struct File {
    pub parsed: Parsed,
    is_extra: bool,
    /// The schemas in it that nothing has interfaced.
    unused: Vec<Schema>,
}

impl Input {
    /// Missing schemas are looked for in `included`, which are files and folders, then beside
    /// `root`, then in `fallbacks`.
    pub fn load(
        root: &Path,
        extras: &[PathBuf],
        included: &[PathBuf],
        fallbacks: &[PathBuf],
        problems: &mut Vec<Problem>,
    ) -> Result<Self, Error> {
        let mut input = Input {
            sources: Sources::default(),
            files: Vec::new(),
            defects: Vec::new(),
        };
        input.add(root, false, problems)?;
        extras
            .iter()
            .try_for_each(|extra| input.add(extra, true, problems))?;
        if input.missing_schemas().is_empty() {
            return Ok(input);
        }
        for place in included {
            fs::metadata(place).map_err(Error::io(place))?;
        }
        let beside = root
            .parent()
            .filter(|folder| *folder != Path::new(""))
            .unwrap_or(Path::new("."));
        let named = included.iter().map(|place| (&**place, FOLDER_DEPTH));
        let others = iter::once(beside).chain(fallbacks.iter().map(PathBuf::as_path));
        let places = named.chain(others.map(|place| (place, 1)));
        let mut offers: Vec<Offer> = places
            .flat_map(|(place, depth)| offers_in(place, depth))
            .collect();
        loop {
            let offer_of = |name: String| {
                Some((
                    offers.iter().position(|(_, names)| names.contains(&name))?,
                    name,
                ))
            };
            let Some((found, name)) = input.missing_schemas().into_iter().find_map(offer_of) else {
                return Ok(input);
            };
            let (path, names) = &mut offers[found];
            names.remove(&name);
            input.take_schema(&name, path, problems)?;
        }
    }

    /// Takes just one schema of a file: the others may be copies of those that we have.
    fn take_schema(
        &mut self,
        name: &str,
        path: &Path,
        problems: &mut Vec<Problem>,
    ) -> Result<(), Error> {
        let is_it = |&file: &usize| {
            fs::canonicalize(self.sources.path(file as u32)).ok() == fs::canonicalize(path).ok()
        };
        let position = (0..self.files.len())
            .find(is_it)
            .unwrap_or(self.files.len());
        if position == self.files.len() {
            self.add(path, false, problems)?;
            let file = &mut self.files[position];
            file.unused = std::mem::take(&mut file.parsed.schemas);
        }
        let File { parsed, unused, .. } = &mut self.files[position];
        let wanted = unused
            .iter()
            .position(|schema| schema.name.text.eq_ignore_ascii_case(name));
        parsed.schemas.extend(wanted.map(|at| unused.remove(at)));
        Ok(())
    }

    fn add(
        &mut self,
        path: &Path,
        is_extra: bool,
        problems: &mut Vec<Problem>,
    ) -> Result<(), Error> {
        let (bytes, earlier) = (files::read(path)?, problems.len());
        let parsed = self.parse(path, &bytes, problems);
        if parsed.schemas.is_empty() && !is_extra && problems.len() == earlier {
            let start = Span {
                file: self.files.len() as u32,
                start: 0,
                end: 0,
            };
            let problem = Problem::error(
                "no-schema",
                start,
                "the file has declarations, but no SCHEMA around them",
            );
            problems.push(problem.help("a file of extra rules goes with `--with`"));
        }
        self.files.push(File {
            parsed,
            is_extra,
            unused: Vec::new(),
        });
        Ok(())
    }

    /// Parses each condition as a source of its own, so that an error in it has a place.
    pub fn add_defects(&mut self, defects: &[KnownDefect], problems: &mut Vec<Problem>) {
        let schema = self.root().map(|root| root.name.text.to_ascii_uppercase());
        let prefix = format!("'{}.", schema.unwrap_or_default());
        for defect in defects {
            let when = defect.when.trim().replace("'SCHEMA.", &prefix);
            let text = format!("TYPE defect = BOOLEAN; WHERE\n{when};\nEND_TYPE;");
            let path = PathBuf::from(format!("the known defect of {}", defect.rule));
            let mut parsed = self.parse(&path, text.as_bytes(), problems);
            let types = std::mem::take(&mut parsed.loose.types);
            let condition = types.into_iter().flat_map(|ty| ty.rules).next();
            self.defects
                .extend(condition.map(|when| (defect.clone(), when)));
            self.files.push(File {
                parsed,
                is_extra: true,
                unused: Vec::new(),
            });
        }
    }

    fn parse(&mut self, path: &Path, bytes: &[u8], problems: &mut Vec<Problem>) -> Parsed {
        match self.sources.add(path, bytes) {
            Ok(file) => syntax::parse(&self.sources, file, problems),
            Err(refusal) => {
                problems.push(refusal.into());
                Parsed::default()
            }
        }
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        (0..self.files.len() as u32)
            .map(|file| self.sources.path(file).to_owned())
            .collect()
    }

    /// The last schema of the first file.
    pub fn root(&self) -> Option<&Schema> {
        self.files.first()?.parsed.schemas.last()
    }

    pub fn schemas(&self) -> impl Iterator<Item = &Schema> {
        self.files
            .iter()
            .filter(|file| !file.is_extra)
            .flat_map(|file| &file.parsed.schemas)
    }

    /// What the files of extra rules declare, with or without a SCHEMA around it.
    pub fn extras(&self) -> impl Iterator<Item = &Declarations> {
        let parsed = self
            .files
            .iter()
            .filter(|file| file.is_extra)
            .map(|file| &file.parsed);
        parsed.flat_map(|parsed| {
            parsed
                .schemas
                .iter()
                .map(|schema| &schema.declarations)
                .chain([&parsed.loose])
        })
    }

    pub fn remarks(&self, file: u32) -> &[Span] {
        &self.files[file as usize].parsed.remarks
    }

    pub fn missing_schemas(&self) -> BTreeSet<String> {
        let present: BTreeSet<String> = self
            .schemas()
            .map(|schema| schema.name.text.to_ascii_lowercase())
            .collect();
        let wanted = self
            .schemas()
            .flat_map(|schema| &schema.interfaces)
            .map(|interface| interface.schema.text.to_ascii_lowercase());
        wanted.filter(|name| !present.contains(name)).collect()
    }
}

/// A file, and the schemas that it seems to declare.
type Offer = (PathBuf, BTreeSet<String>);

/// A schema's own file comes before one that collects many.
fn offers_in(place: &Path, depth: usize) -> Vec<Offer> {
    let mut paths = Vec::new();
    list_schema_files(place, depth, &mut paths);
    let offer = |path: PathBuf| (path.clone(), declared_schemas(&path));
    let mut offers: Vec<Offer> = paths.into_iter().map(offer).collect();
    offers.sort_by_key(|(_, names)| names.len());
    offers
}

fn list_schema_files(place: &Path, depth: usize, found: &mut Vec<PathBuf>) {
    let Ok(entries) = fs::read_dir(place) else {
        return found.push(place.to_owned());
    };
    let paths: BTreeSet<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    let (folders, files): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| path.is_dir());
    found.extend(files.into_iter().filter(|path| {
        path.extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("exp"))
    }));
    folders
        .iter()
        .filter(|_| depth > 1)
        .for_each(|folder| list_schema_files(folder, depth - 1, found));
}

/// The names that follow the word SCHEMA in a file, in lower case: a quick and generous guess.
fn declared_schemas(path: &Path) -> BTreeSet<String> {
    let text = fs::read(path)
        .ok()
        .and_then(|bytes| decode(&bytes).ok())
        .unwrap_or_default()
        .to_ascii_lowercase();
    let is_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let declaration = |(at, keyword): (usize, &str)| {
        let rest = text[at + keyword.len()..]
            .strip_prefix(char::is_whitespace)?
            .trim_start();
        let (name, after) = rest.split_at(rest.find(|c| !is_name(c))?);
        (!text[..at].ends_with(is_name)
            && after.trim_start().starts_with([';', '\'', '"', '(', '-']))
        .then(|| name.to_owned())
    };
    text.match_indices("schema")
        .filter_map(declaration)
        .collect()
}
