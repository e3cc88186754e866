//! Seeded sequences of all the edits. After each, the model answers as its saved file does.
//!
//! `EDIT_SEQUENCES=5000` runs more of them.

use std::collections::BTreeMap;
use std::env;

use express_runtime::{
    Copies, EditError, Finding, Id, Instance, NewNamed, RemoveOptions, TypedValue, Value,
};
use express_tests::api_grid::Model;
use fastrand::Rng;

use crate::{ids, model_of, text};

const SOUND: &str = "\
#1=SUBSTATION('n1',$,( #2 , #3 ),(1.50,2.E0),400,(7));
#2 = NODE('n2', #1, (), $); /* a remark */
#3=MAST('n3',#2,(#1),$,$,(#1,$));
#4=(MAST($,$)NODE('n4',#3,(#4),(3.))SUBSTATION(11,()));
#5=CIRCUIT(#1,(#2,
  #3,#2),((#1,#2),(#3)),('n1'));
#6=REMARK(ROUTE((#2,#3)));
#7=REMARK(#4);";

const FAULTY: &str = "
#8=NODE('n1',#99,(#2,#2),(1,.5));
#8=node('n5',#8,(),(2));
#8=REMARK(tag('twin'));
#9=NODE('n6',#3);
#10=SHED(#4);
#11=REMARK(PLAN((#5)));
#12=NODE('n7',,#6);";

const ENTITIES: [&str; 6] = [
    "node",
    "substation",
    "mast",
    "mast+substation",
    "circuit",
    "remark",
];
const ATTRIBUTES: [&str; 12] = [
    "name", "feed", "links", "loads", "volts", "bays", "spares", "source", "stops", "rings",
    "crews", "about",
];

/// All that a model can be asked, but for lines, which an edited instance does not have.
fn answers(model: &Model) -> Vec<String> {
    let finding = |finding: &Finding| {
        let message = finding.message().split(", on line").next().unwrap();
        let values = Vec::from_iter(finding.values());
        format!(
            "{:?} {message} {values:?} {:?}",
            finding.id(),
            finding.related()
        )
    };
    let mut answers = Vec::from_iter(model.validate().findings().iter().map(finding));
    answers.sort();
    for instance in model.instances() {
        let attributes = instance
            .attributes()
            .map(|(_, value)| value.map(|value| value.to_string()));
        let own = Vec::from_iter(instance.validate().findings().iter().map(finding));
        assert!(
            own.iter().all(|finding| answers.contains(finding)),
            "{own:?}"
        );
        let related = (instance.users(), instance.references());
        answers.push(format!(
            "{instance:?} {:?} {related:?} {own:?}",
            Vec::from_iter(attributes)
        ));
    }
    for entity in ["node", "substation", "mast", "circuit"] {
        answers.push(format!(
            "{:?}",
            Vec::from_iter(model.all_named(entity).unwrap())
        ));
    }
    for name in ["n1", "n2", "n3"] {
        let like = NewNamed::new("node").with("name", name);
        answers.push(format!("{:?}", ids(model.find_named(&like).unwrap())));
    }
    answers
}

struct Editor {
    rng: Rng,
    other: Model,
    /// How often each edit was made, and how often refused.
    outcomes: BTreeMap<&'static str, [usize; 2]>,
}

/// Calls a method with a value that suits the attribute, or an element of it.
macro_rules! with_value {
    ($editor:ident, $model:ident, $attribute:expr, $is_element:expr, |$value:ident| $call:expr) => {{
        let (targets, small) = ($editor.targets($model), $editor.rng.i64(0..4));
        let (target, name) = ($editor.target($model), $editor.name());
        let new = NewNamed::new("node")
            .with("name", &name)
            .with("links", &targets);
        macro_rules! give {
            ($given:expr) => {{
                let $value = $given;
                $call
            }};
        }
        match ($attribute, $is_element, $editor.rng.u8(0..12)) {
            (_, _, 0) => give!(Value::Unset),
            ("name", ..) | ("crews", true, _) => give!(name),
            ("feed" | "about", _, 1) | ("links" | "stops", true, 1) => give!(new),
            ("about", _, 2..5) => give!(TypedValue::new("route", targets)),
            ("about", _, 5) => give!(TypedValue::new("tag", name)),
            ("feed" | "source" | "about", ..) | ("links" | "stops" | "spares", true, _) => {
                give!(target)
            }
            ("links" | "stops" | "spares", ..) | ("rings", true, _) => give!(targets),
            ("rings", ..) => give!([targets, vec![target]]),
            ("crews", ..) => give!(Vec::from_iter(
                (0..small * 12).map(|crew| format!("n{crew}"))
            )),
            ("loads" | "bays", false, _) => give!(vec![small; small as usize]),
            _ => give!(small),
        }
    }};
}

impl Editor {
    fn id(&mut self, model: &Model) -> u64 {
        let ids = Vec::from_iter(model.instances().filter_map(|instance| instance.id()));
        self.rng.choice(ids).unwrap_or(1)
    }

    fn target(&mut self, model: &Model) -> Id<Instance<'static>> {
        let nodes = model.all_named("node").unwrap();
        let node = self.rng.choice(nodes).and_then(|node| node.id());
        model.reference(
            node.filter(|_| self.rng.u8(0..8) > 0)
                .unwrap_or_else(|| self.id(model)),
        )
    }

    fn targets(&mut self, model: &Model) -> Vec<Id<Instance<'static>>> {
        (0..self.rng.usize(0..4))
            .map(|_| self.target(model))
            .collect()
    }

    /// Some are long, so that what they leave behind is soon reclaimed.
    fn name(&mut self) -> String {
        let padding = if self.rng.u8(0..3) == 0 { 9000 } else { 0 };
        format!("n{}{}", self.rng.u8(0..6), " ".repeat(padding))
    }

    fn new_instance(&mut self, model: &Model) -> NewNamed {
        let entity = self.rng.choice(ENTITIES).unwrap();
        let attributes: &[&str] = match entity {
            "circuit" => &["source", "stops", "rings", "crews"],
            "remark" => &["about"],
            "substation" => &["name", "links", "volts", "bays"],
            _ => &["name", "feed", "links"],
        };
        let given = Vec::from_iter(attributes.iter().filter(|_| self.rng.u8(0..8) > 0));
        let with = |new: NewNamed, &name| {
            with_value!(self, model, name, false, |value| new.with(name, value))
        };
        given.into_iter().fold(NewNamed::new(entity), with)
    }

    fn edit(&mut self, model: &mut Model) -> Result<(), EditError> {
        let (id, other, at) = (self.id(model), self.id(model), self.rng.usize(0..3));
        let has = |name: &&str| {
            model
                .instance(id)
                .is_some_and(|it| it.attribute(name).is_ok())
        };
        let name = self
            .rng
            .choice(Vec::from_iter(ATTRIBUTES.into_iter().filter(has)))
            .unwrap_or("name");
        let options = RemoveOptions::default()
            .detach(self.rng.bool())
            .cascade(self.rng.bool());
        let mut copies = Copies::new();
        let (edit, outcome) = match self.rng.u8(0..20) {
            0..3 => ("add", model.add_named(self.new_instance(model)).map(drop)),
            3..6 => (
                "set",
                with_value!(self, model, name, false, |value| model
                    .set_named(id, name, value)),
            ),
            6..9 => (
                "push",
                with_value!(self, model, name, true, |value| model
                    .push_named(id, name, value)),
            ),
            9 => (
                "insert",
                with_value!(self, model, name, true, |value| model
                    .insert_named(id, name, at, value)),
            ),
            10 => ("remove at", model.remove_at_named(id, name, at)),
            11 => {
                let found = with_value!(self, model, name, true, |value| model
                    .remove_element_named(id, name, value));
                ("remove element", found.map(drop))
            }
            12..14 => (
                "remove",
                model
                    .remove_with(
                        Vec::from_iter([id, other].into_iter().take(at.max(1))),
                        &options,
                    )
                    .map(drop),
            ),
            14 => ("redirect", model.redirect(id, other).map(drop)),
            15 => (
                "change entity",
                model
                    .change_entity_named(id, self.new_instance(model))
                    .map(drop),
            ),
            16 => {
                copies.insert(self.target(model), self.target(model));
                copies.leave_out(model.reference(other));
                (
                    "copy",
                    model.copy(model.reference(id), &mut copies).map(drop),
                )
            }
            17 => {
                copies.insert(self.other.reference(2), model.reference(other));
                let original = self.other.reference(self.rng.u64(1..13));
                (
                    "copy from",
                    model
                        .copy_from(&self.other, original, &mut copies)
                        .map(drop),
                )
            }
            _ => (
                "transaction",
                model.transaction(|model| self.transaction(model)),
            ),
        };
        self.outcomes.entry(edit).or_default()[usize::from(outcome.is_err())] += 1;
        outcome
    }

    fn transaction(&mut self, model: &mut Model) -> Result<(), EditError> {
        for _ in 0..self.rng.usize(1..6) {
            _ = self.edit(model);
            if self.rng.bool() {
                answers(model);
            }
        }
        self.rng
            .choice([Ok(()), Err(EditError::NoSuchInstance(0))])
            .unwrap()
    }
}

#[test]
fn an_edited_model_is_the_model_that_it_saves() {
    let sequences = env::var("EDIT_SEQUENCES").map_or(60, |count| count.parse().unwrap());
    let faulty = format!("{SOUND}{FAULTY}");
    let mut editor = Editor {
        rng: Rng::new(),
        other: model_of(&faulty),
        outcomes: BTreeMap::new(),
    };
    for seed in 0..sequences {
        editor.rng.seed(seed);
        let mut model: Model = model_of(if seed % 2 == 0 { SOUND } else { &faulty });
        // In half of them, an index is first built in the middle of an edit.
        let mut before = answers(&Model::from_bytes(text(&model)).unwrap());
        if seed % 4 < 2 {
            answers(&model);
        }
        for step in 0..60 {
            let saved = text(&model);
            let outcome = editor.edit(&mut model);
            let (place, now) = (
                format!("seed {seed}, step {step}, from\n{saved}"),
                answers(&model),
            );
            if outcome.is_err() {
                assert_eq!((text(&model), &now), (saved, &before), "{place}");
            }
            let reopened = answers(&Model::from_bytes(text(&model)).unwrap());
            let difference = now
                .iter()
                .zip(&reopened)
                .find(|(ours, theirs)| ours != theirs);
            assert_eq!((difference, now.len()), (None, reopened.len()), "{place}");
            before = now;
            if model.len() > 40 {
                break;
            }
        }
    }
    assert_eq!(editor.outcomes.len(), 12);
    assert!(
        editor.outcomes.values().flatten().all(|&count| count > 5),
        "{:?}",
        editor.outcomes
    );
}
