//! Random models for the random schemas, with cycles, broken values and outside references.

use fastrand::Rng;

const FIRST_LINK: u32 = 50;
const OUTSIDE: &str = "#98";
const MISSING: &str = "#99";
const FIRST_BALLAST: u32 = 100;

struct Maker<'r> {
    random: &'r mut Rng,
    nodes: u32,
    links: u32,
    /// Of a hundred values, how many are broken or lie outside.
    faults: u8,
    has_cycles: bool,
}

/// `derives_next` says that the entity `echo` does.
pub fn instances(random: &mut Rng, derives_next: bool) -> Vec<String> {
    let mut maker = Maker {
        nodes: random.u32(3..10),
        links: random.u32(1..10),
        faults: [0, 0, 2, 10][random.usize(..4)],
        has_cycles: random.bool(),
        random,
    };
    let mut lines: Vec<_> = (1..=maker.nodes)
        .map(|id| maker.node(id, derives_next))
        .collect();
    lines.extend((0..maker.links).map(|number| maker.link(FIRST_LINK + number)));
    lines
}

/// Enough instances without rules that validation is shared among threads.
pub fn ballast() -> impl Iterator<Item = String> {
    (FIRST_BALLAST..9000).map(|id| format!("#{id}=MARK(0);"))
}

pub fn file(instances: &[String]) -> String {
    let instances = instances.join("\n");
    let outside = match instances.contains(&format!("{OUTSIDE},")) {
        true => format!("REFERENCE;\n{OUTSIDE}=<other.stp#node>;\nENDSEC;\n"),
        false => String::new(),
    };
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'4;1');\n\
         FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('RANDOM'));\nENDSEC;\n\
         {outside}DATA;\n{instances}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

impl Maker<'_> {
    fn node(&mut self, id: u32, derives_next: bool) -> String {
        let entity = ["NODE", "NODE", "HUB", "ECHO"][self.random.usize(..4)];
        let size = self.integer();
        let next = match entity == "ECHO" && derives_next {
            true => self.perhaps_broken("*".to_owned()),
            false => self.after(id).unwrap_or("$".to_owned()),
        };
        let count = self.random.usize(..3);
        let others = Vec::from_iter((0..count).filter_map(|_| self.after(id))).join(",");
        let others = self.perhaps_broken(format!("({others})"));
        let route = format!("#{}", FIRST_LINK + self.random.u32(..self.links));
        let about = match self.random.u8(..4) {
            0 => "WEIGHT(2)".to_owned(),
            1 => route.clone(),
            _ => self.any_node(),
        };
        let route = self.perhaps_broken(route);
        format!("#{id}={entity}({size},{next},{others},{route},{about});")
    }

    fn link(&mut self, id: u32) -> String {
        let entity = if self.random.bool() { "LINK" } else { "CABLE" };
        let (source, target) = (self.any_node(), self.any_node());
        format!("#{id}={entity}({source},{target},{});", self.integer())
    }

    fn integer(&mut self) -> String {
        let value = self.random.u8(..4).to_string();
        self.perhaps_broken(value)
    }

    fn any_node(&mut self) -> String {
        let id = self.random.u32(1..=self.nodes);
        self.perhaps_broken(format!("#{id}"))
    }

    /// A later node, unless the model has cycles.
    fn after(&mut self, id: u32) -> Option<String> {
        let first = if self.has_cycles { 1 } else { id + 1 };
        let id = Some(self.random.u32(first..=self.nodes + 1)).filter(|&id| id <= self.nodes)?;
        Some(self.perhaps_broken(format!("#{id}")))
    }

    fn perhaps_broken(&mut self, value: String) -> String {
        let broken = ["$", "'text'", "#50", "#1", "(#1)", "1..", OUTSIDE, MISSING];
        match self.random.u8(..100) < self.faults {
            true => broken[self.random.usize(..broken.len())].to_owned(),
            false => value,
        }
    }
}
