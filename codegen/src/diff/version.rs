//! One version of a schema, indexed by name.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use super::print;
use crate::syntax::Parsed;
use crate::syntax::ast::{self, Choices, Name, TypeKind, Underlying};

pub fn key(name: &Name) -> String {
    name.text.to_ascii_lowercase()
}

/// The declarations of all schemas in a file, by their names in lower case.
#[derive(Default)]
pub struct Version<'a> {
    /// The name of the last schema, which is the root.
    pub name: &'a str,
    pub interfaces: BTreeMap<String, String>,
    pub constants: BTreeMap<String, &'a ast::Constant>,
    pub types: BTreeMap<String, &'a ast::TypeDeclaration>,
    pub entities: BTreeMap<String, &'a ast::Entity>,
    pub constraints: BTreeMap<String, &'a ast::SubtypeConstraint>,
    pub algorithms: BTreeMap<String, &'a ast::Algorithm>,
    pub rules: BTreeMap<String, &'a ast::Rule>,
    lineages: BTreeMap<String, Vec<String>>,
    names_in_checks: OnceCell<BTreeSet<String>>,
}

impl<'a> Version<'a> {
    pub fn new(parsed: &'a Parsed) -> Version<'a> {
        let mut version = Version {
            name: parsed.schemas.last().map_or("", |root| &root.name.text),
            ..Version::default()
        };
        version.declare("", &parsed.loose);
        for schema in parsed.schemas.iter().rev() {
            version.declare(&key(&schema.name), &schema.declarations);
            let texts = schema.interfaces.iter().flat_map(interfaced);
            version
                .interfaces
                .extend(texts.map(|text| (text.to_ascii_lowercase(), text)));
        }
        for entity in version.entities.keys() {
            let mut lineage = Vec::new();
            version.trace(entity, &mut BTreeSet::new(), &mut lineage);
            version.lineages.insert(entity.clone(), lineage);
        }
        version
    }

    fn declare(&mut self, schema: &str, scope: &'a ast::Declarations) {
        index(&mut self.constants, schema, &scope.constants, |each| {
            &each.name
        });
        index(&mut self.types, schema, &scope.types, |each| &each.name);
        index(&mut self.entities, schema, &scope.entities, |each| {
            &each.name
        });
        index(&mut self.constraints, schema, &scope.constraints, |each| {
            &each.name
        });
        index(&mut self.algorithms, schema, &scope.algorithms, |each| {
            &each.name
        });
        index(&mut self.rules, schema, &scope.rules, |each| &each.name);
    }

    fn trace(&self, entity: &str, seen: &mut BTreeSet<String>, lineage: &mut Vec<String>) {
        if let Some(declaration) = self.entities.get(entity)
            && seen.insert(entity.to_owned())
        {
            for supertype in &declaration.supertypes {
                self.trace(&key(supertype), seen, lineage);
            }
            lineage.push(entity.to_owned());
        }
    }

    /// All supertypes of an entity and then itself, in the order of their attributes in a file.
    pub fn lineage(&self, entity: &str) -> &[String] {
        self.lineages.get(entity).map_or(&[], Vec::as_slice)
    }

    pub fn is_a(&self, entity: &str, supertype: &str) -> bool {
        self.lineage(entity).iter().any(|each| each == supertype)
    }

    /// The entity and those whose getters it has through `Deref`.
    pub fn deref_chain(&self, entity: &str) -> Vec<String> {
        let first_supertype = |each: &String| self.entities.get(each)?.supertypes.first().map(key);
        let chain = std::iter::successors(Some(entity.to_owned()), first_supertype);
        chain.take(self.lineage(entity).len()).collect()
    }

    pub fn is_abstract(&self, entity: &str) -> bool {
        let mut constraints = self.constraints.values();
        self.entities
            .get(entity)
            .is_some_and(|declaration| declaration.is_abstract)
            || constraints.any(|each| each.is_abstract && key(&each.entity) == entity)
    }

    /// The entity and its subtypes, as far as a file can have instances of them.
    pub fn instantiable(&self, entity: &str) -> Vec<&str> {
        let all = self.entities.keys().map(String::as_str);
        all.filter(|each| self.is_a(each, entity) && !self.is_abstract(each))
            .collect()
    }

    /// A type without the defined types that merely rename it.
    pub fn resolve<'t>(&'t self, mut ty: &'t TypeKind) -> &'t TypeKind {
        // Bounded, as nothing has checked this schema for cycles.
        for _ in 0..self.types.len() {
            let TypeKind::Named(name) = ty else { break };
            let Some(Underlying::Concrete(inner)) = self.underlying(&key(name)) else {
                break;
            };
            ty = &inner.kind;
        }
        ty
    }

    pub fn underlying(&self, name: &str) -> Option<&'a Underlying> {
        self.types
            .get(name)
            .map(|declaration| &declaration.underlying)
    }

    pub fn is_select(&self, name: &str) -> bool {
        matches!(self.underlying(name), Some(Underlying::Select(_)))
    }

    fn choices(&self, name: &str) -> Option<&'a Choices> {
        match self.underlying(name)? {
            Underlying::Enumeration(choices) | Underlying::Select(choices) => Some(choices),
            Underlying::Concrete(_) => None,
        }
    }

    /// A type and those that it is `BASED_ON`.
    fn bases(&self, name: &str) -> impl Iterator<Item = String> {
        let base = |each: &String| self.choices(each)?.based_on.as_ref().map(key);
        std::iter::successors(Some(name.to_owned()), base).take(self.types.len())
    }

    /// The items of an enumeration or the members of a select, with those of its bases and
    /// extensions, and with nested selects flattened.
    pub fn variants(&self, name: &str) -> BTreeSet<String> {
        let mut variants = BTreeSet::new();
        let mut seen = BTreeSet::from([name.to_owned()]);
        let mut pending = vec![name.to_owned()];
        while let Some(next) = pending.pop() {
            let mut related: Vec<String> = self.bases(&next).collect();
            if self
                .choices(&next)
                .is_some_and(|choices| choices.extensible)
            {
                let extends = |other: &&String| self.bases(other).any(|base| base == next);
                related.extend(self.types.keys().filter(extends).cloned());
            }
            let choices = related.iter().filter_map(|each| self.choices(each));
            for item in choices.flat_map(|each| &each.items).map(key) {
                if !(self.is_select(name) && self.is_select(&item)) {
                    variants.insert(item);
                } else if seen.insert(item.clone()) {
                    pending.push(item);
                }
            }
        }
        variants
    }

    /// Whether a rule or a bound may depend on the function, constant or derived attribute
    /// of this name. Scopes are ignored, which errs on the side of yes.
    pub fn is_checked(&self, name: &Name) -> bool {
        self.names_in_checks
            .get_or_init(|| self.find_names_in_checks())
            .contains(&key(name))
    }

    fn find_names_in_checks(&self) -> BTreeSet<String> {
        let mut definitions = BTreeMap::<String, Vec<String>>::new();
        let mut define = |name, text| definitions.entry(key(name)).or_default().push(text);
        let mut pending = Vec::new();
        let conditions = |rules: &[ast::DomainRule]| {
            print::list(rules, " ", |rule| print::expr(&rule.condition))
        };
        for each in self.constants.values() {
            define(&each.name, print::constant(each));
        }
        for each in self.algorithms.values() {
            define(&each.name, print::body(&each.body));
        }
        for each in self.types.values() {
            pending.extend([conditions(&each.rules), print::underlying(&each.underlying)]);
        }
        for each in self.rules.values() {
            pending.extend([conditions(&each.rules), print::body(&each.body)]);
        }
        for entity in self.entities.values() {
            for each in &entity.derived {
                define(&each.name.name, print::expr(&each.value));
            }
            let keys = entity.unique.iter().flat_map(|rule| &rule.attributes);
            pending.extend(keys.map(|each| each.name.text.clone()));
            pending.extend(entity.explicit.iter().map(|each| print::ty(&each.ty)));
            pending.push(conditions(&entity.rules));
        }

        let mut names = BTreeSet::new();
        while let Some(text) = pending.pop() {
            for word in text
                .to_ascii_lowercase()
                .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
            {
                pending.extend(definitions.remove(word).unwrap_or_default());
                names.insert(word.to_owned());
            }
        }
        names
    }
}

/// Where two schemas of a file declare one name, the one nearer the root keeps the plain key.
fn index<'a, T>(
    map: &mut BTreeMap<String, &'a T>,
    schema: &str,
    items: &'a [T],
    name: fn(&T) -> &Name,
) {
    for item in items {
        let plain = key(name(item));
        let is_taken = map.contains_key(&plain);
        map.insert(
            if is_taken {
                format!("{schema}.{plain}")
            } else {
                plain
            },
            item,
        );
    }
}

/// One text for each thing that an interface brings in.
fn interfaced(interface: &ast::Interface) -> Vec<String> {
    let keyword = if interface.is_use { "USE" } else { "REFERENCE" };
    let head = format!("{keyword} FROM {}", interface.schema.text);
    if interface.items.is_empty() {
        return vec![head];
    }
    let text = |item: &ast::InterfaceItem| match &item.alias {
        Some(alias) => format!("{head} ({} AS {})", item.name.text, alias.text),
        None => format!("{head} ({})", item.name.text),
    };
    interface.items.iter().map(text).collect()
}
