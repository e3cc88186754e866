//! How every name is spelt in Rust. `docs/mapping.md` states the rule.

use std::collections::BTreeMap;

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::package::library_name;
use crate::analysis::Selection;
use crate::ir::{
    AlgorithmId, AttributeId, ConstantId, EntityId, Named, Op, PlaceId, Program, RuleId, Statement,
};

const KEYWORDS: [&str; 52] = [
    "Self", "abstract", "as", "async", "await", "become", "box", "break", "const", "continue",
    "crate", "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if",
    "impl", "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub",
    "ref", "return", "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// The names that generated code uses without a path.
const TYPES: [&str; 19] = [
    "Cx", "Entity", "Err", "Integer", "Logical", "Model", "None", "Ok", "Option", "Real", "Result",
    "Schema", "Simple", "Some", "Value", "Vec", "FALSE", "TRUE", "UNKNOWN",
];
/// The methods that would be found before an inherited getter.
const METHODS: [&str; 16] = [
    "borrow",
    "borrow_mut",
    "clone",
    "clone_from",
    "clone_into",
    "deref",
    "eq",
    "fmt",
    "handle",
    "into",
    "ne",
    "new",
    "to_owned",
    "try_into",
    "type_id",
    "upcast",
];
const MODULES: [&str; 9] = [
    "algorithms",
    "bounds",
    "eval",
    "ids",
    "items",
    "places",
    "rules",
    "runtime",
    "tables",
];
pub const VALUES: [&str; 3] = ["cx", "model", "this"];

pub fn is_keyword(name: &str) -> bool {
    KEYWORDS.contains(&name)
}

pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// `IfcAxis2Placement3D` becomes `ifc_axis2_placement_3d`.
pub fn snake_case(name: &str) -> String {
    let mut words: Vec<String> = Vec::new();
    for word in name.to_snake_case().split('_') {
        // heck starts a word at the capital of `3D`; in a name with underscores, its author did.
        let digits = words.last().map_or(0, |last| {
            last.len() - last.trim_end_matches(|c: char| c.is_ascii_digit()).len()
        });
        match words.last_mut() {
            Some(last)
                if word == "d" && digits > 0 && digits < last.len() && !name.contains('_') =>
            {
                let number = last.split_off(last.len() - digits);
                words.push(number + word);
            }
            _ => words.push(word.to_owned()),
        }
    }
    words.join("_")
}

/// A name that is in this case already stays as it is, capitals and all.
pub fn camel_case(name: &str) -> String {
    let is_camel = name.starts_with(|c: char| c.is_ascii_uppercase())
        && name.contains(|c: char| c.is_ascii_lowercase())
        && !name.contains('_');
    if is_camel {
        name.to_owned()
    } else {
        name.to_upper_camel_case()
    }
}

/// Gives out names, each once.
#[derive(Clone, Default)]
pub struct Namespace(FxHashSet<String>);

impl Namespace {
    pub fn without(reserved: &[&str]) -> Self {
        Self(reserved.iter().map(|&name| name.to_owned()).collect())
    }

    /// The name, with as many underscores after it as it takes to be free.
    pub fn claim(&mut self, mut name: String) -> String {
        while is_keyword(&name) || !self.0.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    pub fn contains(&self, name: &str) -> bool {
        self.0.contains(name)
    }
}

#[derive(Default)]
pub struct Names {
    pub types: FxHashMap<Named, String>,
    /// In a family, the names that older editions have for them, where those are free.
    pub aliases: FxHashMap<Named, Vec<String>>,
    /// The modules of rules.
    pub modules: FxHashMap<Named, String>,
    pub rule_modules: FxHashMap<RuleId, String>,
    pub getters: FxHashMap<AttributeId, String>,
    /// The attributes whose ids need no entity's name before them, by that id.
    pub unqualified: FxHashMap<String, AttributeId>,
    pub algorithms: FxHashMap<AlgorithmId, String>,
    /// The bodies of the functions whose calls go through the runtime.
    pub bodies: FxHashMap<AlgorithmId, String>,
    pub constants: FxHashMap<ConstantId, String>,
    /// Each with the function or rule that it is in.
    pub places: BTreeMap<PlaceId, (String, String)>,
    pub all_types: FxHashSet<String>,
    /// The functions and constants, which no variable may hide.
    pub all_functions: Namespace,
}

impl Names {
    pub fn new(program: &Program, selection: &Selection) -> Self {
        let mut names = Names {
            all_functions: Namespace::without(&VALUES),
            ..Names::default()
        };
        let (mut types, mut modules) = (Namespace::without(&TYPES), Namespace::without(&MODULES));
        let mut named: Vec<Named> = (selection.entities.iter().copied().map(Named::Entity))
            .chain(selection.types.iter().copied().map(Named::Type))
            .collect();
        named.sort_by_key(|&named| !program.declared(named).is_visible);
        if !program.editions.is_empty() {
            types.claim("Edition".to_owned());
        }
        for &named in &named {
            let name = &program.declared(named).name;
            names.types.insert(named, types.claim(camel_case(name)));
            names.modules.insert(named, modules.claim(snake_case(name)));
        }
        for named in named {
            for (_, former) in &program.declared(named).history.names {
                if !types.contains(&camel_case(former)) {
                    names
                        .aliases
                        .entry(named)
                        .or_default()
                        .push(types.claim(camel_case(former)));
                }
            }
        }
        names.all_types = names.types.values().cloned().collect();
        for &id in &selection.rules {
            names
                .rule_modules
                .insert(id, modules.claim(snake_case(&program[id].declared.name)));
        }
        for is_visible in [true, false] {
            for &id in selection
                .algorithms
                .iter()
                .filter(|&&id| program[id].declared.is_visible == is_visible)
            {
                names.algorithms.insert(
                    id,
                    names
                        .all_functions
                        .claim(snake_case(&program[id].declared.name)),
                );
            }
            for &id in selection
                .constants
                .iter()
                .filter(|&&id| program[id].declared.is_visible == is_visible)
            {
                names.constants.insert(
                    id,
                    names
                        .all_functions
                        .claim(snake_case(&program[id].declared.name)),
                );
            }
        }
        for &id in selection
            .algorithms
            .iter()
            .filter(|&&id| program[id].is_wrapped())
        {
            let body = format!("compute_{}", names.algorithms[&id]);
            names.bodies.insert(id, names.all_functions.claim(body));
        }
        names.name_places(program, selection);
        let mut entities: Vec<EntityId> = selection.entities.iter().copied().collect();
        entities.sort_by_key(|&id| program[id].lineage.len());
        entities
            .into_iter()
            .for_each(|id| names.name_getters(program, id));
        names.find_unqualified(program, selection);
        names
    }

    /// The name of its id, and of the constant by which it is set.
    pub fn attribute_constant(&self, id: AttributeId) -> String {
        self.getters[&id].to_ascii_uppercase()
    }

    /// A name will do alone if all that have it declare one attribute. It means the first.
    fn find_unqualified(&mut self, program: &Program, selection: &Selection) {
        let mut meanings = FxHashMap::default();
        for &id in &selection.attributes {
            let original = Some(program[id].original);
            let meaning = meanings
                .entry(self.attribute_constant(id))
                .or_insert(original);
            *meaning = meaning.filter(|_| *meaning == original);
        }
        let is_free = |(name, id): &(String, AttributeId)| {
            !TYPES.contains(&name.as_str())
                && selection.attributes.contains(id)
                && self.attribute_constant(*id) == *name
        };
        let unique = meanings
            .into_iter()
            .filter_map(|(name, id)| Some((name, id?)));
        self.unqualified = unique.filter(is_free).collect();
    }

    /// `ACYCLIC_2` is the second that is noted in the function `acyclic`.
    fn name_places(&mut self, program: &Program, selection: &Selection) {
        let functions = selection
            .algorithms
            .iter()
            .map(|&id| (&program[id].declared, &program[id].body));
        let rules = selection
            .rules
            .iter()
            .map(|&id| (&program[id].declared, &program[id].body));
        let mut space = Namespace::default();
        for (declared, body) in functions.chain(rules) {
            let noted = Statement::expressions(body)
                .into_iter()
                .filter_map(|expr| match expr.op {
                    Op::Noted(id) => Some(id),
                    _ => None,
                });
            for (number, id) in (1..).zip(noted) {
                let name = format!("{}_{number}", snake_case(&declared.name));
                let name = space.claim(name).to_ascii_uppercase();
                self.places.insert(id, (name, declared.name.clone()));
            }
        }
    }

    /// A getter hides an inherited one only where the attribute does in EXPRESS.
    fn name_getters(&mut self, program: &Program, entity: EntityId) {
        let mut own = Namespace::without(&METHODS);
        for &id in &program[entity].attributes {
            let name = &program[id].declared.name;
            let is_other = |other: &AttributeId| {
                program[*other].owner != entity
                    && !program[*other].declared.name.eq_ignore_ascii_case(name)
            };
            let inherited: Vec<&String> = program
                .all_attributes(entity)
                .filter(is_other)
                .filter_map(|other| self.getters.get(&other))
                .collect();
            let mut getter = snake_case(name);
            getter.extend(
                program[id]
                    .declared
                    .history
                    .as_in
                    .iter()
                    .map(|edition| format!("_{}", library_name(edition))),
            );
            while inherited.contains(&&getter) || own.contains(&getter) || is_keyword(&getter) {
                getter.push('_');
            }
            self.getters.insert(id, own.claim(getter));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dimensions_stay_one_word() {
        let names = [
            "Axis2Placement3D",
            "North2D",
            "tier_1",
            "bore__1",
            "point_3_d",
            "SIUnit",
            "Scl2",
        ]
        .map(snake_case);
        assert_eq!(
            names,
            [
                "axis2_placement_3d",
                "north_2d",
                "tier_1",
                "bore_1",
                "point_3_d",
                "si_unit",
                "scl2"
            ]
        );
    }

    #[test]
    fn keywords_and_collisions_gain_underscores() {
        let mut space = Namespace::default();
        let claimed = ["match", "match", "bore", "bore"].map(|name| space.claim(name.to_owned()));
        assert_eq!(claimed, ["match_", "match__", "bore", "bore_"]);
    }
}
