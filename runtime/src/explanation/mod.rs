//! What lies behind a finding. It is worked out when asked for, since few findings are ever read.

mod causes;
mod owner;

use self::owner::Owners;
#[cfg(feature = "reports")]
pub(crate) use self::owner::key_of;
use crate::eval::{Chain, Clue, Context, Fault};
use crate::parallel::{Queue, on_threads};
use crate::report::{Check, Finding};
use crate::store::Store;
use crate::store::word::Word;
use crate::view::Error;

/// Findings in one task.
const BATCH: usize = 256;

/// What broke a rule, and whose the instance is. See [`Model::explain`](crate::Model::explain).
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    causes: Vec<String>,
    offenders: Vec<u64>,
    owner: Option<u64>,
    /// Whether the owner has a UNIQUE key, and no other is as near.
    pub(crate) has_sole_owner: bool,
}

impl Explanation {
    /// For people, a line for each step from the rule to the fault: the offending elements of a
    /// QUERY, or the statement of a function that gave FALSE.
    pub fn causes(&self) -> &[String] {
        &self.causes
    }

    /// The ids of all the instances that the rule's first offending QUERY found.
    pub fn offenders(&self) -> &[u64] {
        &self.offenders
    }

    /// If the instance has no name of its own, the id of the nearest that uses it and has one.
    /// For a global rule, the instance is the first offender.
    pub fn owner(&self) -> Option<u64> {
        self.owner
    }
}

/// Explains the findings of one model.
pub(crate) struct Explainer<'m> {
    store: &'m Store,
    owners: Owners<'m>,
}

impl<'m> Explainer<'m> {
    /// The error is for a finding of another model, whose indices mean nothing here.
    pub fn new<'f>(
        store: &'m Store,
        findings: impl IntoIterator<Item = &'f Finding>,
    ) -> Result<Self, Error> {
        if findings
            .into_iter()
            .any(|finding| finding.stamp != store.stamp())
        {
            let reason = "the findings are of another model, or of this one before an edit";
            return Err(Error::new(None, String::new(), "", reason));
        }
        Ok(Self {
            store,
            owners: Owners::new(store),
        })
    }

    pub fn explain(&self, findings: &[&Finding]) -> Vec<Explanation> {
        if findings.len() <= BATCH {
            return Context::with_enough_stack(self.store, |context| self.batch(context, findings));
        }
        let queue = Queue::new(findings.chunks(BATCH).enumerate());
        let work = |stack| {
            let context = Context::new(self.store, stack);
            let batches = std::iter::from_fn(|| queue.next());
            Vec::from_iter(batches.map(|(number, batch)| (number, self.batch(&context, batch).0)))
        };
        let mut batches =
            Vec::from_iter(on_threads(self.store.threads(), work).into_iter().flatten());
        batches.sort_unstable_by_key(|(number, _)| *number);
        batches.into_iter().flat_map(|(_, batch)| batch).collect()
    }

    /// Gives whether any ran out of stack.
    fn batch(&self, context: &Context, findings: &[&Finding]) -> (Vec<Explanation>, bool) {
        let mut ran_out = false;
        let explain = |finding: &&Finding| {
            let chains = match finding.check {
                Check::Domain(rule, bits) => {
                    context.trace(|cx| (rule.check)(cx.wrap(Word::from_bits(bits))))
                }
                Check::Global(rule) => context.trace(rule.check),
                Check::Deviation(_) | Check::Other => Ok(Vec::new()),
            };
            ran_out |= matches!(chains, Err(Fault::Depth));
            self.one(finding, &chains.unwrap_or_default())
        };
        let (mut explanations, subjects): (Vec<_>, Vec<_>) = findings.iter().map(explain).unzip();
        for (explanation, owner) in explanations.iter_mut().zip(self.owners.of_each(&subjects)) {
            explanation.owner = owner.map(|owner| self.store.id(owner.index));
            explanation.has_sole_owner = owner.is_some_and(|owner| owner.is_sole);
        }
        (explanations, ran_out)
    }

    /// All but the owner, and the instance whose owner is wanted.
    fn one(&self, finding: &Finding, chains: &[Chain]) -> (Explanation, Option<u32>) {
        let offenders = chains.iter().flatten().find_map(|clue| match clue {
            Clue::Offenders { elements, .. } => Some(elements),
            Clue::Place(..) => None,
        });
        let offenders = offenders
            .into_iter()
            .flatten()
            .filter_map(|word| word.as_reference());
        let subject = finding.index.or(offenders.clone().next());
        let explanation = Explanation {
            causes: causes::describe(self.store, chains),
            offenders: offenders.map(|index| self.store.id(index)).collect(),
            ..Explanation::default()
        };
        (explanation, subject)
    }
}
