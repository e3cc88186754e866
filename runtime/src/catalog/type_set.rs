use crate::tables::TypeId;

/// A set of entities and types, one bit each.
pub(crate) struct TypeSet(Box<[u64]>);

impl TypeSet {
    pub fn new(types: usize) -> Self {
        Self(vec![0; types.div_ceil(64)].into())
    }

    /// Whether the type is new to the set.
    pub fn insert(&mut self, id: TypeId) -> bool {
        let new = !self.contains(id);
        self.0[id.index() / 64] |= 1 << (id.0 % 64);
        new
    }

    #[inline]
    pub fn contains(&self, id: TypeId) -> bool {
        self.0
            .get(id.index() / 64)
            .is_some_and(|bits| bits >> (id.0 % 64) & 1 == 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = TypeId> {
        self.0.iter().enumerate().flat_map(|(index, &bits)| {
            std::iter::successors(Some(bits), |rest| Some(rest & rest.wrapping_sub(1)))
                .take_while(|&rest| rest != 0)
                .map(move |rest| TypeId((index * 64) as u16 + rest.trailing_zeros() as u16))
        })
    }
}
