//! The slots of any skeleton, given those of its type parameters.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use base::limits;
use base::table::Table;
use base::typed::{ParamId, Skeleton, SkeletonId};

use super::declared::Declarations;
use super::slots::{Row, Slots, Sort, Variance};

/// The slots of each skeleton where no type parameter has any.
pub struct Layouts<'p> {
    pub declarations: Declarations<'p>,
    generic: Table<SkeletonId, Slots>,
}

/// The type parameters that have slots at one use of a definition.
#[derive(Clone, Default)]
pub struct Arguments(Option<Rc<Substitution>>);

struct Substitution {
    params: HashMap<ParamId, Slots>,
    known: RefCell<HashMap<SkeletonId, Slots>>,
}

impl Arguments {
    /// These arguments, and those for some more parameters.
    pub fn and(&self, params: &[ParamId], arguments: &[Slots]) -> Self {
        let pairs = params.iter().copied().zip(arguments.iter().cloned());
        let mut params: HashMap<_, _> = pairs.filter(|(_, slots)| !slots.is_empty()).collect();
        if params.is_empty() {
            return self.clone();
        }
        params.extend(self.0.iter().flat_map(|outer| outer.params.clone()));
        Self(Some(Rc::new(Substitution { params, known: RefCell::default() })))
    }
}

impl<'p> Layouts<'p> {
    /// # Errors
    /// With a skeleton that has more slots than [`limits::TYPE_SLOTS`].
    pub fn new(declarations: Declarations<'p>) -> Result<Self, SkeletonId> {
        let skeletons = &declarations.program.skeletons;
        let (mut layouts, mut total) = (Self { declarations, generic: Table::default() }, 0);
        for (id, skeleton) in skeletons.iter() {
            let slots = layouts.compose(skeleton, &Arguments::default()).ok_or(id)?;
            total += slots.len();
            if total > limits::EFFECT_STEPS {
                return Err(id);
            }
            layouts.generic.push(slots);
        }
        Ok(layouts)
    }

    pub fn generic(&self, skeleton: SkeletonId) -> &Slots {
        &self.generic[skeleton]
    }

    /// Gives nothing for more slots than [`limits::TYPE_SLOTS`].
    pub fn slots(&self, id: SkeletonId, arguments: &Arguments) -> Option<Slots> {
        let Some(substitution) = &arguments.0 else { return Some(self.generic[id].clone()) };
        if let Some(known) = substitution.known.borrow().get(&id) {
            return Some(known.clone());
        }
        let slots = match &self.declarations.program.skeletons[id] {
            Skeleton::Param(param) => substitution.params.get(param).cloned().unwrap_or_default(),
            skeleton => self.compose(skeleton, arguments)?,
        };
        substitution.known.borrow_mut().insert(id, slots.clone());
        Some(slots)
    }

    fn compose(&self, skeleton: &Skeleton, arguments: &Arguments) -> Option<Slots> {
        let of = |part: SkeletonId| self.slots(part, arguments);
        let mut row = Row::default();
        let mut add = |variance, part: &Slots| {
            row.append(variance, part);
            (row.len() <= limits::TYPE_SLOTS).then_some(())
        };
        match *skeleton {
            Skeleton::Ground(_) | Skeleton::Param(_) => {}
            Skeleton::Tuple(ref parts) => {
                parts.iter().try_for_each(|&part| add(Variance::Co, &of(part)?))?;
            }
            Skeleton::Named(id, ref parts) => {
                let declared = &self.declarations.types[id];
                for (&part, copies) in parts.iter().zip(&declared.copies) {
                    copies.iter().try_for_each(|&copy| add(copy, &of(part)?))?;
                }
                add(Variance::Co, &declared.hidden)?;
                if self.declarations.is_effect(id) {
                    add(Variance::Co, &Slots::one(Sort::Region(id)))?;
                }
            }
            Skeleton::Function(from, to) => {
                add(Variance::Co, &Slots::arrow(&of(from)?, &of(to)?.dirty()))?;
            }
            Skeleton::Handler(from, to) => {
                add(Variance::Co, &Slots::arrow(&of(from)?.dirty(), &of(to)?.dirty()))?;
            }
        }
        Some(row.finish())
    }
}
