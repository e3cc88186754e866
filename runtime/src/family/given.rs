//! Writes the values that steps give, and those that the source only derives.

use std::cell::RefCell;

use super::conversion::Orders;
use super::plan::{Fate, Plans};
use crate::part21::render;
use crate::store::Store;
use crate::store::word::Word;
use crate::syntax::spelling;
use crate::tables::{DataType, TypeId};
use crate::view::{Draft, InstanceDraft, NewNamed, type_named};

/// Writes text of the target edition. Each error says why that cannot hold a value.
pub(super) struct Writer<'c> {
    pub store: &'c Store,
    pub orders: &'c Orders,
    pub plans: &'c Plans<'c>,
    /// The text of each new instance.
    pub added: RefCell<Vec<Vec<u8>>>,
}

impl Writer<'_> {
    /// A value in the ids that the editions share.
    pub fn given(&self, draft: &Draft, to: &DataType) -> Result<Vec<u8>, String> {
        self.draft(&*draft.localised(&self.orders.target, to)?, to)
    }

    pub fn add_named(&self, id: u64, named: &NewNamed) -> Result<(), String> {
        self.add(id, &named.resolve(&self.orders.target)?)
    }

    fn add(&self, id: u64, draft: &InstanceDraft) -> Result<(), String> {
        let target = &self.orders.target;
        let layout = target.layout(
            target
                .combine(&draft.entities)
                .ok_or("there are too many combinations of entities")?,
        );
        let fields = layout.fields.iter().map(|field| {
            let given = draft
                .values
                .iter()
                .rfind(|(id, _)| target.tables.original(*id) == field.original);
            match given {
                _ if field.derived => Ok(b"*".into()),
                Some((_, value)) => self.draft(value, field.written),
                None => Ok(b"$".into()),
            }
        });
        let (fields, mut text): (Vec<Vec<u8>>, _) = (fields.collect::<Result<_, _>>()?, Vec::new());
        render::record(
            target,
            layout,
            id,
            &|at, out| out.extend(&fields[at]),
            &mut text,
        );
        self.added.borrow_mut().push(text);
        Ok(())
    }

    fn draft(&self, draft: &Draft, to: &DataType) -> Result<Vec<u8>, String> {
        let (target, tables) = (&self.orders.target, self.orders.target.tables);
        let added = |add: &dyn Fn(u64) -> Result<(), String>| {
            let id = self.orders.next_id();
            add(id).map(|()| format!("#{id}"))
        };
        let text = match (draft, tables.resolve(to)) {
            (Draft::Unset | Draft::Derived, _) => "$".to_owned(),
            (Draft::Reference(key), DataType::Named(_)) => {
                let index = self.store.index_of(key.id);
                match index.map(|index| (index, self.plans.fates[index as usize])) {
                    Some((index, Fate::Replaced | Fate::Homeless | Fate::Stranded)) => {
                        return Err(format!("its {} is gone", self.store.entity_name(index)));
                    }
                    _ => format!("#{}", key.id),
                }
            }
            (Draft::Instance(instance), DataType::Named(_)) => added(&|id| self.add(id, instance))?,
            (Draft::Named(named), DataType::Named(_)) => added(&|id| self.add_named(id, named))?,
            (&Draft::Typed(ty, ref inner), _) => return self.named(ty, inner, to),
            (Draft::NamedType(name, inner), _) => {
                return self.named(type_named(target, name, false)?, inner, to);
            }
            (Draft::List(elements), DataType::Aggregate(_, ty)) => {
                let elements = elements.iter().map(|element| self.draft(element, ty));
                return Ok([
                    b"(",
                    &elements.collect::<Result<Vec<_>, _>>()?.join(&b',')[..],
                    b")",
                ]
                .concat());
            }
            (Draft::Integer(value), DataType::Integer | DataType::Number) => value.to_string(),
            (Draft::Integer(value), DataType::Real) => format!("{value}."),
            (&Draft::Real(value), DataType::Real | DataType::Number) if value.is_finite() => {
                spelling::real(value)
            }
            (&Draft::Real(value), DataType::Integer) => Word::whole(value)
                .ok_or("a fraction is no INTEGER")?
                .to_string(),
            (&Draft::Logical(value), DataType::Boolean | DataType::Logical) => {
                [".F.", ".U.", ".T."][value as usize].to_owned()
            }
            (Draft::String(text), DataType::String(_)) => spelling::string(text),
            (Draft::Binary(bits), DataType::Binary(_)) => {
                format!("\"{}\"", spelling::binary_digits(bits.as_bytes()))
            }
            (&Draft::Item(item), DataType::Named(_)) => format!(".{}.", tables.item_name(item)),
            (Draft::NamedItem(name), DataType::Named(_)) => {
                format!(".{}.", name.to_ascii_uppercase())
            }
            _ => return Err(format!("the value is no {}", tables.describe(to))),
        };
        Ok(text.into_bytes())
    }

    fn named(&self, ty: TypeId, inner: &Draft, to: &DataType) -> Result<Vec<u8>, String> {
        let target = &self.orders.target;
        let (&DataType::Named(select), true) = (to, target.tables.is_select(to)) else {
            return self.draft(inner, to);
        };
        let misfit = || {
            format!(
                "{} is no {}",
                target.tables.name_of(ty),
                target.tables.describe(to)
            )
        };
        let listed = target.listed_name(ty, select).ok_or_else(misfit)?;
        let inner = self.draft(inner, &DataType::Named(listed))?;
        Ok([target.spelling(listed).as_bytes(), b"(", &inner, b")"].concat())
    }
}
