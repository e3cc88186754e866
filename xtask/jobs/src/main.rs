//! Everyday jobs, each timed for `cargo xtask bench`: `jobs MODEL OUT`, or `jobs COUNT` to grow
//! one aggregate.

mod axes;

use std::hint::black_box;
use std::time::Instant;

use ifc4::*;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn timed(name: &str, job: impl FnOnce() -> Outcome<usize>) -> Outcome<()> {
    let start = Instant::now();
    let count = job()?;
    eprintln!("timing: {name} {:.6}", start.elapsed().as_secs_f64());
    println!("{name} {count}");
    Ok(())
}

/// [`timed`], for one of the calls that the job counts.
fn timed_per_call(name: &str, job: impl FnOnce() -> Outcome<usize>) -> Outcome<()> {
    let start = Instant::now();
    let calls = job()?.max(1) as f64;
    eprintln!(
        "timing: {name} {:.9}",
        start.elapsed().as_secs_f64() / calls
    );
    Ok(())
}

fn guid(n: usize) -> String {
    format!("0{n:021}")
}

fn main() -> Outcome<()> {
    match &Vec::from_iter(std::env::args().skip(1))[..] {
        [count] => timed("push", || push(count.parse()?)),
        [model, out] => everyday(model, out),
        _ => Err("usage: jobs MODEL OUT, or jobs COUNT".into()),
    }
}

/// Puts one new wall after another into a SET, and reads the inverse each time.
fn push(count: usize) -> Outcome<usize> {
    let mut model = Model::new();
    let (storey, first) = (IfcBuildingStorey::new(guid(0)), IfcWall::new(guid(1)));
    let relation = model.add(IfcRelContainedInSpatialStructure::new(
        guid(2),
        [first],
        storey,
    ))?;
    let mut contained = 0;
    for n in 0..count {
        let wall = model.add(IfcWall::new(guid(3 + n)))?;
        model.push(
            relation,
            IfcRelContainedInSpatialStructure::RELATED_ELEMENTS,
            wall,
        )?;
        contained += model
            .get(wall)
            .ok_or("gone")?
            .contained_in_structure()
            .len();
    }
    Ok(contained)
}

fn everyday(path: &str, out: &str) -> Outcome<()> {
    let mut model = Model::new();
    timed("open", || {
        model = Model::open(path)?;
        Ok(model.len())
    })?;
    timed("take-off", || {
        let mut values = 0;
        for element in model.all::<IfcElement>() {
            for relation in element.is_defined_by() {
                if let IfcPropertySetDefinitionSelect::IfcPropertySetDefinition(set) =
                    relation.relating_property_definition()?
                    && let Some(set) = set.downcast::<IfcPropertySet>()
                {
                    for property in set.has_properties()?.iter() {
                        let single = property.downcast::<IfcPropertySingleValue>();
                        values += usize::from(single.and_then(|it| it.nominal_value()).is_some());
                    }
                }
            }
        }
        Ok(values)
    })?;
    timed_per_call("one p()", || {
        let mut calls = 0;
        for placement in model.all::<IfcAxis2Placement3D>() {
            black_box(placement.p()?);
            calls += 1;
        }
        Ok(calls)
    })?;
    timed_per_call("one p() by hand", || {
        let all = model.all::<IfcAxis2Placement3D>().map(axes::of);
        Ok(all.map(black_box).fold(0, |calls, _| calls + 1))
    })?;
    let elements: Vec<_> = model.all::<IfcElement>().map(|it| it.handle()).collect();
    timed("validate-each", || {
        for &id in &elements {
            model.get(id).ok_or("gone")?.validate();
        }
        Ok(elements.len())
    })?;
    // The commonest script there is: look at each element, and give it a property set.
    timed("read-and-add", || {
        for (n, &id) in elements.iter().enumerate() {
            let sets = model.get(id).ok_or("gone")?.is_defined_by().len();
            let property = IfcPropertySingleValue::new("Sets").with(
                IfcPropertySingleValue::NOMINAL_VALUE,
                IfcValue::IfcInteger(sets as i64),
            );
            let set = IfcPropertySet::new(guid(2 * n), [property]).with(IfcRoot::NAME, "Stamp");
            model.add(IfcRelDefinesByProperties::new(guid(2 * n + 1), [id], set))?;
        }
        Ok(elements.len())
    })?;
    timed("remove-each", || {
        let all = model
            .all::<IfcRelDefinesByProperties>()
            .map(|it| it.handle());
        let relations: Vec<_> = all.step_by(8).collect();
        for &id in &relations {
            model.remove(id)?;
        }
        Ok(relations.len())
    })?;
    timed_per_call("one add of a point", || {
        let count = model.len() / 2;
        for n in 0..count {
            model.add(IfcCartesianPoint::new([n as f64 * 0.1, 1.5, -2.25]))?;
        }
        Ok(count)
    })?;
    timed("save", || {
        model.save(out)?;
        Ok(model.len())
    })
}
