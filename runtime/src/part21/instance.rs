//! One instance, simple or complex.

use super::parser::{ANY, Body, Language, NO_SCOPES, Parser};
use crate::catalog::Field;
use crate::limits::MAX_COMBINATIONS;
use crate::store::word::Word;
use crate::store::{Data, Record, Store};
use crate::syntax::cursor::{Parsed, flaw};
use crate::syntax::{Deviation, Note};
use crate::tables::{DataType, TypeId};

/// Reads one instance of a model by itself. Its references stay ids.
pub(super) fn read_alone(text: &[u8], store: &Store) -> Data {
    let language = Language {
        catalog: store.catalog(),
        code_page: store.envelope().origin.code_page,
    };
    let mut data = Data::default();
    Parser::new(text, 0, language, &mut data).instance();
    data
}

impl Parser<'_> {
    /// Reads the instance at the cursor's `#`, and gives its id unless not even that was there.
    #[inline]
    pub fn instance(&mut self) -> Option<u64> {
        let (start, words) = (self.cursor.at, self.data.words.len());
        let body = match self.body() {
            Ok(body) => body,
            Err(_) => self.recover(start, words)?,
        };
        if body.id == 0 {
            self.cursor.deviations.push(Deviation::NameZero);
        }
        if self.complaint.is_some()
            || !self.cursor.deviations.is_empty()
            || !self.swallowed.is_empty()
        {
            self.take_notes(start);
        }
        self.data
            .records
            .push(Record::new(start, body.layout, body.fields));
        Some(body.id)
    }

    #[inline(always)]
    pub(super) fn body(&mut self) -> Parsed<Body> {
        self.cursor.at += 1;
        let id = self.cursor.id()?;
        self.cursor.expect(b'=', "`=` after the instance number")?;
        let layout = if self.cursor.token() == b'(' {
            self.complex()?
        } else {
            self.simple()?
        };
        self.cursor.expect(b';', "`;` at the end of the instance")?;
        let fields = self.data.push_words(&self.pending);
        self.pending.clear();
        Ok(Body { id, layout, fields })
    }

    /// Reads the name of an entity or type; `None` if the schema has no such thing.
    #[inline]
    pub(super) fn keyword(&mut self) -> Option<TypeId> {
        let word = self.cursor.word();
        self.catalog.keyword(word).or_else(|| {
            word.iter().any(u8::is_ascii_lowercase).then(|| {
                self.cursor.deviations.push(Deviation::LowerCase);
                self.catalog.keyword(&word.to_ascii_uppercase())
            })?
        })
    }

    #[inline]
    pub(super) fn entity(&mut self) -> Parsed<Option<TypeId>> {
        let start = self.cursor.at;
        let entity = self
            .keyword()
            .filter(|&id| self.catalog.tables.is_entity(id));
        if entity.is_none() {
            self.unknown_entity(start)?;
        }
        Ok(entity)
    }

    #[cold]
    fn unknown_entity(&mut self, start: usize) -> Parsed<()> {
        let (tables, word) = (
            self.catalog.tables,
            &self.cursor.text[start..self.cursor.at],
        );
        if self.cursor.eat_broken("&SCOPE") {
            return Err(flaw(start, NO_SCOPES));
        } else if word.is_empty() || word == b"!" {
            return Err(self.cursor.expected("the name of an entity"));
        }
        // A name that starts with `!` is the user's own, and no schema is to have it.
        if !tables.partial && word[0] != b'!' {
            let name = String::from_utf8_lossy(&word[..word.len().min(200)]);
            self.complaint = Some([tables.name, Note::LACKS, &name].concat());
        }
        Ok(())
    }

    #[inline(always)]
    fn simple(&mut self) -> Parsed<u16> {
        let words = self.data.words.len();
        let entity = self.entity()?;
        let layout = entity.map_or(self.catalog.opaque(), |entity| entity.0);
        let of_entity = self.catalog.layout(layout);
        let fields: &[Field] = &of_entity.fields;
        self.parameters(
            |position| fields.get(position).map_or(ANY, |field| field.written),
            0,
        )?;
        match entity {
            Some(_) if self.pending.len() == fields.len() => {}
            Some(entity) => self.fit(entity, fields.len(), 0),
            None => self.discard(words),
        }
        if of_entity.has_whole_fields {
            self.read_whole_numbers(fields);
        }
        Ok(layout)
    }

    /// Forgets the values of an instance that the schema cannot type; its text remains.
    pub(super) fn discard(&mut self, words: usize) {
        self.pending.clear();
        self.data.words.truncate(words);
    }

    /// Pads or cuts the pending words from `base` on to the number that `entity` takes.
    #[cold]
    fn fit(&mut self, entity: TypeId, wanted: usize, base: usize) {
        let (name, given) = (
            self.catalog.tables.name_of(entity),
            self.pending.len() - base,
        );
        let plural = if wanted == 1 { "" } else { "s" };
        self.complaint = Some(format!(
            "{name} takes {wanted} attribute{plural}, found {given}"
        ));
        self.pending.resize(base + wanted, Word::MISSING);
    }

    /// The external mapping: `(A(..) B(..))`, each entity with only its own attributes.
    fn complex(&mut self) -> Parsed<u16> {
        let (start, words, tables) = (self.cursor.at, self.data.words.len(), self.catalog.tables);
        // The types of the values depend on all the parts, so their names are read first.
        let parts = self.complex_parts(|_, _| ANY)?;
        let Some(entities) = parts
            .iter()
            .map(|part| part.0)
            .collect::<Option<Vec<TypeId>>>()
        else {
            self.discard(words);
            return Ok(self.catalog.opaque());
        };
        let id = self.catalog.combine(&entities).ok_or_else(|| {
            flaw(start, format!("complex instances combine entities in more ways than the limit of {MAX_COMBINATIONS}"))
        })?;
        let layout = self.catalog.layout(id);
        self.discard(words);
        self.cursor.deviations.clear();
        self.swallowed.clear();
        self.cursor.at = start;
        let position = |entity, own| layout.position(tables.own_fields(entity).nth(own)?);
        let parts = self.complex_parts(|entity, own| {
            position(entity, own).map_or(ANY, |position| layout.fields[position].written)
        })?;

        let mut fields = vec![Word::MISSING; layout.fields.len()];
        for (&entity, (_, base)) in entities.iter().zip(parts) {
            for (own, position) in (0..).map_while(|own| position(entity, own)).enumerate() {
                fields[position] = self.pending[base + own];
            }
        }
        self.pending = fields;
        self.read_whole_numbers(&layout.fields);
        let times = |entity: TypeId| entities.iter().filter(|&&part| part == entity).count();
        if let Some(&entity) = layout.entities.iter().find(|&&entity| times(entity) != 1) {
            let fault = if times(entity) == 0 {
                "lacks"
            } else {
                "repeats"
            };
            self.complaint = Some(format!(
                "the complex instance {fault} its part {}",
                tables.name_of(entity)
            ));
        }
        Ok(id)
    }

    /// Gives each part's entity, and where its values start among the pending words.
    fn complex_parts(
        &mut self,
        expected: impl Fn(TypeId, usize) -> &'static DataType,
    ) -> Parsed<Vec<(Option<TypeId>, usize)>> {
        let (mut parts, mut last_name, mut is_in_order) = (Vec::new(), &[][..], true);
        self.cursor.at += 1;
        while parts.is_empty() || !self.cursor.eat(b')') {
            if parts.len() > self.catalog.tables.entities.len().max(256) {
                return Err(flaw(
                    self.cursor.at,
                    "the complex instance has more parts than the schema has entities",
                ));
            }
            self.cursor.token();
            let start = self.cursor.at;
            let (entity, base) = (self.entity()?, self.pending.len());
            let name = &self.cursor.text[start..self.cursor.at];
            let [last, this] =
                [last_name, name].map(|name| name.iter().map(u8::to_ascii_uppercase));
            is_in_order &= last.le(this);
            last_name = name;
            self.parameters(|own| entity.map_or(ANY, |entity| expected(entity, own)), 0)?;
            if let Some(entity) = entity {
                let wanted = self.catalog.tables.own_fields(entity).count();
                if self.pending.len() - base != wanted {
                    self.fit(entity, wanted, base);
                }
            }
            parts.push((entity, base));
        }
        (self.cursor.deviations).extend((!is_in_order).then_some(Deviation::PartOrder));
        Ok(parts)
    }
}
