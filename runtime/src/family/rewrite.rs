//! The text of a model in another edition. An instance that needs no change keeps its own.

use super::alteration::{Alteration, Effect, Log};
use super::conversion::{Amendment, Orders};
use super::given::Writer;
use super::plan::{Fate, Origin, Plan, Plans};
use super::values::{Outcome, Remarks};
use crate::catalog::Field;
use crate::part21::render;
use crate::part21::write::{line_end, with_its_line};
use crate::store::word::Word;
use crate::store::{Site, Store};
use crate::validate::edits;
use crate::view::{Draft, Instance};

enum Rewritten {
    Same,
    Text(Vec<u8>),
    /// It cannot do without an instance that is dropped.
    Stranded,
}

/// The error is the fault of a step.
pub(super) fn model(store: &Store, orders: Orders) -> Result<(Vec<u8>, Vec<Alteration>), String> {
    let (mut plans, last_id) = (Plans::new(store, &orders)?, orders.last_id.get());
    loop {
        orders.last_id.set(last_id);
        let (mut log, mut stranded) = (orders.log.clone(), Vec::new());
        let text = writer(store, &orders, &plans).model(&mut log, &mut stranded)?;
        if stranded.is_empty() {
            return Ok((text, log.into_alterations()));
        }
        // Their users have been written too early, and may be stranded in turn.
        while let Some(index) = stranded.pop() {
            if std::mem::replace(&mut plans.fates[index as usize], Fate::Stranded) != Fate::Stranded
            {
                let writer = writer(store, &orders, &plans);
                for user in store.all_users().of(index).map(|found| found.user) {
                    let is_stranded =
                        matches!(writer.instance(user, &mut log)?, Rewritten::Stranded);
                    stranded.extend(is_stranded.then_some(user));
                }
            }
        }
    }
}

fn writer<'c>(store: &'c Store, orders: &'c Orders, plans: &'c Plans) -> Writer<'c> {
    Writer {
        store,
        orders,
        plans,
        added: Default::default(),
    }
}

impl Writer<'_> {
    fn model(&self, log: &mut Log, stranded: &mut Vec<u32>) -> Result<Vec<u8>, String> {
        let (store, file) = (self.store, self.store.source());
        let (mut out, mut copied) = (Vec::new(), 0);
        crate::pages::reserve(&mut out, file.len() + file.len() / 16);
        let mut replace = |span: std::ops::Range<usize>, text: &[u8]| {
            out.extend_from_slice(&file[copied..span.start.max(copied)]);
            out.extend_from_slice(text);
            copied = span.end.max(copied);
        };
        for index in store.indices() {
            let why = match self.plans.fates[index as usize] {
                Fate::Planned(_) => {
                    match self.instance(index, log)? {
                        Rewritten::Same => {}
                        Rewritten::Text(text) => replace(store.span(index), &text),
                        Rewritten::Stranded => stranded.push(index),
                    }
                    continue;
                }
                Fate::Unread => {
                    log.note(
                        Effect::Changed,
                        "what could not be read keeps its text".to_owned(),
                        store.id(index),
                    );
                    continue;
                }
                Fate::Replaced => None,
                Fate::Homeless => Some(format!(
                    "can have no instance{}",
                    self.orders.target.in_edition()
                )),
                Fate::Stranded => {
                    Some("goes with an instance that it cannot do without".to_owned())
                }
            };
            if let Some(why) = why {
                log.note(
                    Effect::Dropped,
                    format!("{} {why}", store.entity_name(index)),
                    store.id(index),
                );
            }
            replace(with_its_line(file, store.span(index)), &[]);
        }
        self.orders
            .added
            .iter()
            .try_for_each(|(id, named)| self.add_named(*id, named))?;
        let (Ok(at) | Err(at)) = store.envelope().insertion;
        for text in self.added.take() {
            replace(at..at, &[&text, line_end(file).as_bytes()].concat());
        }
        replace(file.len()..file.len(), &[]);
        Ok(out)
    }

    fn instance(&self, index: u32, log: &mut Log) -> Result<Rewritten, String> {
        let Fate::Planned(plan) = self.plans.fates[index as usize] else {
            return Ok(Rewritten::Same);
        };
        let (plan, amendment) = (
            &self.plans.plans[usize::from(plan)],
            self.orders.amended.get(&index),
        );
        let (store, target) = (self.store, &self.orders.target);
        let mut values = Vec::from_iter(amendment.iter().flat_map(|it| &it.values));
        // The positions that get a text other than their origin's, with that.
        let (mut texts, mut remarks) = (Vec::new(), Remarks::new());
        for (position, field) in plan
            .layout
            .fields
            .iter()
            .enumerate()
            .filter(|(_, field)| !field.derived)
        {
            let name = target.tables.attribute(field.attribute).name;
            let given = values
                .extract_if(.., |(given, _)| given.eq_ignore_ascii_case(name))
                .last();
            let outcome = match given {
                Some((_, Draft::Unset)) => Outcome::New(vec![b"$".into()]),
                Some((_, value)) => self
                    .given(value, field.written)
                    .map_or_else(Outcome::Lost, |text| Outcome::New(vec![text])),
                None => self.field(
                    index,
                    plan.origins[position],
                    field,
                    amendment,
                    &mut remarks,
                ),
            };
            let why = match outcome {
                Outcome::Same => None,
                Outcome::New(mut new) if new.len() == 1 || (new.is_empty() && field.optional) => {
                    texts.push((position, new.pop().unwrap_or(b"$".into())));
                    None
                }
                Outcome::New(_) => Some("no one value stands for its instance".to_owned()),
                Outcome::Lost(why) => Some(why),
            };
            if let Some(why) = why {
                if !field.optional && self.refers(index, plan.origins[position]) {
                    return Ok(Rewritten::Stranded);
                }
                remarks = vec![(Effect::Dropped, why)];
                texts.push((position, b"$".into()));
            }
            if !remarks.is_empty() {
                remarks.sort();
                remarks.dedup();
                for (effect, remark) in remarks.drain(..) {
                    log.note(
                        effect,
                        format!("{}.{name}: {remark}", plan.layout.name),
                        store.id(index),
                    );
                }
            }
        }
        if let Some((name, _)) = values.first() {
            return Err(format!(
                "a step sets {name}, which {} does not store{}",
                plan.layout.name,
                target.in_edition()
            ));
        } else if plan.keeps_form && texts.is_empty() {
            return Ok(Rewritten::Same);
        }
        self.note_new_form(index, plan, amendment, log);
        let field = |position: usize, out: &mut Vec<u8>| match (
            texts.iter().find(|(at, _)| *at == position),
            plan.origins[position],
        ) {
            _ if plan.layout.fields[position].derived => out.push(b'*'),
            (Some((_, text)), _) => out.extend(text),
            (None, Some(Origin::Field(from))) => render::field(store, index, from, out),
            (None, _) => out.push(b'$'),
        };
        let mut text = Vec::new();
        render::record(target, plan.layout, store.id(index), &field, &mut text);
        Ok(Rewritten::Text(text))
    }

    #[inline]
    fn field(
        &self,
        index: u32,
        origin: Option<Origin>,
        field: &Field,
        amendment: Option<&Amendment>,
        remarks: &mut Remarks,
    ) -> Outcome {
        let (store, target) = (self.store, self.orders.target.tables);
        let mut nothing = |outcome| {
            remarks.extend((!field.optional).then(|| {
                (
                    Effect::Missing,
                    "it is mandatory, and has no value".to_owned(),
                )
            }));
            outcome
        };
        let position = match origin {
            Some(Origin::Field(position)) => position,
            None => return nothing(Outcome::Same),
            Some(Origin::Derived(attribute)) => {
                return match Instance::stored(store, index)
                    .read(attribute)
                    .map(Draft::of)
                {
                    Ok(Draft::Unset) | Err(_) => nothing(Outcome::Same),
                    Ok(value) => {
                        remarks.push((
                            Effect::Changed,
                            "the derived value is written out".to_owned(),
                        ));
                        self.given(&value, field.written)
                            .map_or_else(Outcome::Lost, |text| Outcome::New(vec![text]))
                    }
                };
            }
        };
        let site = Site { index, position };
        let (old, word) = (store.field(site), store.value(site));
        let [old_name, name] = [
            store.tables().attribute(old.attribute).name,
            target.attribute(field.attribute).name,
        ];
        if word == Word::UNSET {
            return if old.optional {
                nothing(Outcome::Same)
            } else {
                Outcome::Same
            };
        } else if is_discarded(amendment, old_name) {
            return nothing(Outcome::New(vec![b"$".into()]));
        } else if old.is_whole {
            return Outcome::Same;
        }
        let to = if field.is_whole {
            &target.attribute(field.original).ty
        } else {
            field.written
        };
        let mut outcome = self.value(word, old.written, to, remarks);
        let is_loss = matches!(outcome, Outcome::Lost(_))
            || remarks.iter().any(|(effect, _)| *effect != Effect::Changed);
        if is_loss && edits::field(store, site).is_some() && !self.loses_instance(word) {
            // The fault is the source's, and stays for validation to report.
            remarks.clear();
            outcome = Outcome::Same;
        }
        if !old_name.eq_ignore_ascii_case(name) {
            remarks.push((Effect::Changed, format!("it takes the value of {old_name}")));
        }
        outcome
    }

    fn loses_instance(&self, word: Word) -> bool {
        let mut loses = false;
        let is_kept = |index: u32| {
            matches!(
                self.plans.fates[index as usize],
                Fate::Planned(_) | Fate::Unread
            )
        };
        self.store
            .visit_references(word, &mut |index| loses |= !is_kept(index));
        loses
    }

    fn refers(&self, index: u32, origin: Option<Origin>) -> bool {
        let mut refers = false;
        if let Some(Origin::Field(position)) = origin {
            self.store
                .visit_references(self.store.fields(index)[position], &mut |_| refers = true);
        }
        refers
    }

    /// A step notes what it does itself.
    fn note_new_form(&self, index: u32, plan: &Plan, amendment: Option<&Amendment>, log: &mut Log) {
        let (store, edition) = (self.store, self.orders.target.in_edition());
        let (old, new, id) = (store.layout(index), &plan.layout.name, store.id(index));
        for &position in plan
            .leftovers
            .iter()
            .filter(|&&at| store.fields(index)[at] != Word::UNSET)
        {
            let name = store
                .tables()
                .attribute(old.fields[position].attribute)
                .name;
            if !is_discarded(amendment, name) {
                log.note(
                    Effect::Dropped,
                    format!("{}.{name} has no place{edition}", old.name),
                    id,
                );
            }
        }
        if plan.is_generalised {
            log.note(
                Effect::Dropped,
                format!("{} keeps only its supertype {new}", old.name),
                id,
            );
        } else if amendment.is_none_or(|it| it.entity.is_none()) && !plan.keeps_form {
            let description = match old.name.eq_ignore_ascii_case(new) {
                true => format!("{new} is written with its attributes{edition}"),
                false => format!("{} becomes {new}", old.name),
            };
            log.note(Effect::Changed, description, id);
        }
    }
}

fn is_discarded(amendment: Option<&Amendment>, name: &str) -> bool {
    amendment.is_some_and(|it| {
        it.discarded
            .iter()
            .any(|given| given.eq_ignore_ascii_case(name))
    })
}
