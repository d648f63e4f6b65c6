//! Primitives, which move functions and instances about but never call, make or look into one.

use base::typed::{Skeleton, SkeletonId, Term};

use super::{Inference, Inferred};
use crate::effects::decoration::Decoration;
use crate::effects::trail::Step;

impl<'p> Inference<'p> {
    /// A type variable of a primitive's signature is a whole parameter or result, or an argument of
    /// one. So each such part of the result takes in each such part of an argument that has its skeleton.
    pub(super) fn primitive(&mut self, term: &Term, arguments: &'p [Term]) -> Inferred {
        let types = self.terms(arguments.iter())?;
        let result = self.fresh(term.skeleton)?;
        if result.slots.is_empty() {
            return Ok(result);
        }
        let wanted = self.with_parts(term.skeleton, &result)?;
        for (argument, ty) in arguments.iter().zip(&types) {
            for (skeleton, given) in self.with_parts(argument.skeleton, ty)? {
                for (_, part) in wanted.iter().filter(|(other, _)| *other == skeleton) {
                    self.subtype(&given, part, Some(Step::Stored(term.span)));
                }
            }
        }
        Ok(result)
    }

    /// A type, and its arguments if it is a collection or an option, which has their slots in a row.
    fn with_parts(
        &self,
        skeleton: SkeletonId,
        ty: &Decoration,
    ) -> Inferred<Vec<(SkeletonId, Decoration)>> {
        let (mut parts, mut offset) = (vec![(skeleton, ty.clone())], 0);
        if let Skeleton::Named(id, arguments) = &self.program.skeletons[skeleton]
            && (*id == self.program.option || self.program.types[*id].collection().is_some())
        {
            for &argument in arguments {
                let part = ty.part(offset, self.slots(argument)?);
                offset += part.slots.len();
                parts.push((argument, part));
            }
        }
        Ok(parts)
    }
}
