//! The types of local variables, which only an editor wants.
//!
//! A scheme keeps nothing of the inside of its definition. So each definition is inferred once more
//! where it stands, as if it were used there.

use base::source::{SourceId, Span};
use base::typed::VarId;
use indexmap::IndexMap;

use super::phrase::{Typed, TypedAs};
use super::{Binding, Inference};

pub type Locals = IndexMap<VarId, Typed>;

impl Inference<'_> {
    /// Keeps the type of each variable in a span that has none yet.
    pub fn keep_locals(&mut self, within: Span) {
        let Some(locals) = &mut self.found.locals else { return };
        for (var, binding) in self.context.iter() {
            let Binding::Monomorphic(ty) = binding else { continue };
            let (span, skeleton) = (self.program.vars[var].span, self.program.vars[var].skeleton);
            if span.source == SourceId::MAIN && (within.start..within.end).contains(&span.start) {
                let ty = || TypedAs::Monomorphic(ty.clone());
                let typed = || Typed { var: Some(var), span, skeleton, ty: ty(), dirt: None };
                locals.entry(var).or_insert_with(typed);
            }
        }
    }
}
