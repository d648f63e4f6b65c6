//! Takes out of a program the code that Rust does not see, so that the back end has little to do.

use std::collections::HashSet;

use base::typed::*;

/// Keeps each definition's type and parameters, and the body only if that leads to Rust code.
pub fn hollow(program: &mut Program) {
    let [string, empty] =
        [Ground::String, Ground::Empty].map(|it| program.skeletons.intern(Skeleton::Ground(it)));
    let mut leading = HashSet::new();
    for phrase in &mut program.phrases {
        match phrase {
            Phrase::Let { definition: Definition { bindings, .. }, .. } => {
                let is_kept = bindings.iter().any(|binding| leads_to_rust(&binding.term, &leading));
                for Binding { pattern, term, .. } in bindings {
                    match is_kept {
                        true => pattern.for_each_var(&mut |var| _ = leading.insert(var)),
                        false if is_function(term) => empty_out(term, string, empty),
                        false => {}
                    }
                }
            }
            Phrase::Term(term) if !leads_to_rust(term, &leading) => empty_out(term, string, empty),
            _ => {}
        }
    }
}

fn is_function(term: &Term) -> bool {
    !term.span.in_prelude() && matches!(term.bare().kind, TermKind::Function(_))
}

fn leads_to_rust(term: &Term, leading: &HashSet<VarId>) -> bool {
    let mut found = match &term.kind {
        TermKind::Var(var, _) => leading.contains(var),
        TermKind::Rust(..) | TermKind::Input(_) => true,
        _ => term.patterns().into_iter().any(names_rust),
    };
    term.for_each_child(&mut |child| found = found || leads_to_rust(child, leading));
    found
}

fn names_rust(pattern: &Pattern) -> bool {
    matches!(pattern.kind, PatternKind::Built(..)) || pattern.parts().iter().any(names_rust)
}

/// Puts `match %panic "" with` under the parameters and annotations.
fn empty_out(term: &mut Term, string: SkeletonId, empty: SkeletonId) {
    match &mut term.kind {
        TermKind::Annotated(inner, _) => empty_out(inner, string, empty),
        TermKind::Function(arms) => {
            arms.iter_mut().for_each(|arm| empty_out(&mut arm.body, string, empty))
        }
        kind => {
            let (span, text) = (term.span, Literal::String(String::new()));
            let message = Term { span, skeleton: string, kind: TermKind::Literal(text) };
            let panic = TermKind::Primitive(Primitive::Panic, vec![message]);
            *kind = TermKind::Match(Term { span, skeleton: empty, kind: panic }.into(), Vec::new());
        }
    }
}
