//! Instances, values and reports for serde, in the form that the command line prints as JSON.

use std::borrow::Cow;

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::report::{Finding, Report};
use crate::tables::{Tables, TypeId};
use crate::view::{Draft, Error, Instance, Logical, Value};

/// A map of what an iterator gives, each time that it is asked.
struct Entries<I>(I);

impl<K: Serialize, V: Serialize, I: Iterator<Item = (K, V)> + Clone> Serialize for Entries<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(Vec::from_iter(self.0.clone()))
    }
}

fn entry<S: Serializer>(
    serializer: S,
    key: &str,
    value: impl Serialize,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map([(key, value)])
}

/// `{"type": name, key: value}`
fn of_type<S: Serializer>(
    serializer: S,
    name: &str,
    key: &str,
    value: impl Serialize,
) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(Some(2))?;
    map.serialize_entry("type", name)?;
    map.serialize_entry(key, &value)?;
    map.end()
}

/// An instance of the model within a value is `{"ref": id}`.
impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Value::Unset | Value::Unread("") => serializer.serialize_none(),
            Value::Integer(value) => serializer.serialize_i64(value),
            Value::Real(value) => serializer.serialize_f64(value),
            Value::Logical(value) => value.serialize(serializer),
            Value::String(text) => serializer.serialize_str(text),
            Value::Binary(bits) => entry(serializer, "binary", bits.to_string()),
            Value::Item(item) => entry(serializer, "enum", item),
            Value::Dangling(id) => entry(serializer, "ref", id),
            Value::Unread(text) => entry(serializer, "unread", text),
            Value::Aggregate(elements) => serializer.collect_seq(elements),
            Value::Typed(typed) => of_type(serializer, typed.type_name(), "value", typed.value()),
            Value::Instance(instance) => match instance.id() {
                Some(id) => entry(serializer, "ref", id),
                None => instance.serialize(serializer),
            },
        }
    }
}

impl Serialize for Logical {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Logical::Unknown => entry(serializer, "logical", "UNKNOWN"),
            known => serializer.serialize_bool(*known == Logical::True),
        }
    }
}

/// Its id, its entity, and its explicit, derived and inverse attributes. A constructed entity
/// has no id, and only the explicit ones.
impl Serialize for Instance<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.id().is_some() {
            return Attributes::of(*self).serialize(serializer);
        }
        let tables = self.raw.store.tables();
        let fields = self.raw.layout().fields.iter().zip(self.raw.fields());
        let explicit = fields.filter(|(field, _)| !field.derived);
        let named =
            explicit.map(|(field, raw)| (tables.attribute(field.attribute).name, raw.value()));
        of_type(
            serializer,
            self.type_name(),
            "attributes",
            Entries(Vec::from_iter(named).into_iter()),
        )
    }
}

/// An instance with each of its attributes evaluated.
pub(crate) struct Attributes<'m> {
    instance: Instance<'m>,
    values: Vec<(Cow<'static, str>, Result<Value<'m>, Error>)>,
}

impl<'m> Attributes<'m> {
    pub fn of(instance: Instance<'m>) -> Self {
        let mut values: Vec<(Cow<str>, _)> = Vec::new();
        // Of two inherited attributes with one name, the later keeps it, as in `Instance::attribute`.
        for (attribute, value) in Vec::from_iter(instance.attributes()).into_iter().rev() {
            let name = match values
                .iter()
                .any(|(later, _)| later.eq_ignore_ascii_case(attribute.name()))
            {
                true => format!("{}.{}", attribute.entity().name(), attribute.name()).into(),
                false => attribute.name().into(),
            };
            values.push((name, value));
        }
        values.reverse();
        Self { instance, values }
    }

    pub fn are_whole(&self) -> bool {
        self.values.iter().all(|(_, value)| value.is_ok())
    }
}

impl Serialize for Attributes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let values = self
            .values
            .iter()
            .map(|(name, value)| (name, value.as_ref().ok()));
        let errors = (self.values.iter())
            .filter_map(|(name, value)| Some((name, value.as_ref().err()?.to_string())));
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("id", &self.instance.id())?;
        map.serialize_entry("type", self.instance.type_name())?;
        map.serialize_entry("attributes", &Entries(values))?;
        if !self.are_whole() {
            map.serialize_entry("errors", &Entries(errors))?;
        }
        map.end()
    }
}

/// A generated enumeration or select, as the [`Value`] that it would be in a model.
#[cfg_attr(not(feature = "serde"), expect(dead_code))]
pub struct Drafted<'d>(pub &'static Tables, pub &'d Draft);

impl Serialize for Drafted<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Self(tables, draft) = self;
        let name = |&id: &TypeId| tables.name_of(id);
        let simple = match draft {
            &Draft::Integer(value) => Value::Integer(value),
            &Draft::Real(value) => Value::Real(value),
            &Draft::Logical(value) => Value::Logical(value),
            Draft::String(text) => Value::String(text),
            Draft::Binary(bits) => Value::Binary(crate::view::Binary(bits)),
            &Draft::Item(item) => Value::Item(tables.item_name(item)),
            Draft::Reference(key) => return entry(serializer, "ref", key.id),
            Draft::List(items) => {
                return serializer.collect_seq(items.iter().map(|item| Drafted(tables, item)));
            }
            Draft::Typed(ty, inner) => {
                return of_type(serializer, name(ty), "value", Drafted(tables, inner));
            }
            Draft::Instance(instance) => {
                let values = instance
                    .values
                    .iter()
                    .filter(|(_, value)| *value != Draft::Derived);
                let values =
                    values.map(|(id, value)| (tables.attribute(*id).name, Drafted(tables, value)));
                let entity = Vec::from_iter(instance.entities.iter().map(name)).join("+");
                return of_type(serializer, &entity, "attributes", Entries(values));
            }
            _ => Value::Unset,
        };
        simple.serialize(serializer)
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        report_counts(self, &mut map)?;
        map.serialize_entry("findings", self.findings())?;
        map.end()
    }
}

pub(crate) fn report_counts<M: SerializeMap>(report: &Report, map: &mut M) -> Result<(), M::Error> {
    map.serialize_entry("instances", &report.instances())?;
    map.serialize_entry("outside", &report.outside())?;
    map.serialize_entry("skipped", &report.skipped())?;
    map.serialize_entry("waived", &report.waived())?;
    map.serialize_entry("known", &report.known())?;
    map.serialize_entry("baselined", &report.baselined())?;
    map.serialize_entry("undecided", &report.undecided())
}

impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        finding_entries(self, &mut map)?;
        map.end()
    }
}

pub(crate) fn finding_entries<M: SerializeMap>(
    finding: &Finding,
    map: &mut M,
) -> Result<(), M::Error> {
    map.serialize_entry("severity", &finding.severity.to_string())?;
    map.serialize_entry("kind", &finding.kind.to_string())?;
    map.serialize_entry("id", &finding.id)?;
    map.serialize_entry("line", &finding.line)?;
    map.serialize_entry("message", &finding.message)?;
    let rule = finding.rule.map(|rule| rule.name());
    for (key, text) in [
        ("entity", finding.entity()),
        ("attribute", finding.attribute),
        ("rule", rule),
        ("known_defect", finding.known_defect),
    ] {
        text.map_or(Ok(()), |text| map.serialize_entry(key, text))?;
    }
    if !finding.values.is_empty() {
        let values = finding.values.iter().enumerate();
        // Two operands may have one name, and a map has room for one.
        let is_first = |&(at, (name, _)): &(usize, &(String, String))| {
            finding.values[..at]
                .iter()
                .all(|(earlier, _)| earlier != name)
        };
        let values = values
            .filter(is_first)
            .map(|(_, (name, value))| (name, value));
        map.serialize_entry("values", &Entries(values))?;
    }
    if !finding.related.is_empty() {
        map.serialize_entry("related", &finding.related)?;
    }
    Ok(())
}
