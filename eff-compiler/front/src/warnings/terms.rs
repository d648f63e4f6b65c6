//! The slips that the typed tree shows.

use std::collections::HashSet;

use base::diagnostic::Diagnostic;
use base::typed::*;

use super::slip::Slip;

/// Only so many alternatives of one or-pattern are compared with one another.
const COMPARED: usize = 32;

/// A top-level variable may be there for another file, and a law may say that one does not matter.
pub fn check(program: &Program) -> Vec<Diagnostic> {
    let (bound, used, continuations, warnings) = Default::default();
    let mut checker = Checker { program, bound, used, continuations, warnings };
    for phrase in &program.phrases {
        match phrase {
            Phrase::Let { definition, .. } => {
                let terms = definition.bindings.iter().map(|binding| &binding.term);
                terms.filter(|term| program.owns(term.span)).for_each(|term| checker.term(term));
            }
            Phrase::Term(term) if program.owns(term.span) => checker.term(term),
            Phrase::Term(_) | Phrase::TypeOf(_) | Phrase::Law(_) => {}
        }
    }
    let Checker { bound, used, continuations, mut warnings, .. } = checker;
    // There is nothing to be done with a `()`.
    let is_unit = |var: &VarId| {
        program.skeletons[program.vars[*var].skeleton] == Skeleton::Ground(Ground::Unit)
    };
    for var in bound.into_iter().filter(|var| !used.contains(var) && !is_unit(var)) {
        let Var { name, span, .. } = &program.vars[var];
        let slip = match continuations.contains(&var) {
            true => Slip::UnusedContinuation(name),
            false => Slip::UnusedVariable(name),
        };
        warnings.extend((!name.starts_with('_')).then(|| slip.at(*span)));
    }
    warnings
}

struct Checker<'p> {
    program: &'p Program,
    bound: Vec<VarId>,
    used: HashSet<VarId>,
    continuations: HashSet<VarId>,
    warnings: Vec<Diagnostic>,
}

impl Checker<'_> {
    fn term(&mut self, term: &Term) {
        for pattern in term.patterns() {
            pattern.for_each_var(&mut |var| self.bound.push(var));
        }
        match &term.kind {
            TermKind::Var(var, _) => _ = self.used.insert(*var),
            TermKind::For(each) => self.bound.push(each.var),
            TermKind::Block(statements, _) => {
                for statement in statements {
                    if let Statement::Do(term) = statement {
                        self.dropped(term);
                    }
                }
            }
            TermKind::Function(arms) | TermKind::Match(_, arms) => self.arms(arms),
            TermKind::Handler(handler) => {
                for OperationCase { arm, .. } in &handler.cases {
                    arm.second.for_each_var(&mut |var| _ = self.continuations.insert(var));
                    self.guard(&arm.parameter, arm.guard.as_deref());
                }
                self.arms(&handler.value);
                self.arms(&handler.finally);
            }
            _ => {}
        }
        term.for_each_child(&mut |child| self.term(child));
    }

    fn dropped(&mut self, term: &Term) {
        let Program { skeletons, types, vars, .. } = self.program;
        let slip = match skeletons[term.skeleton] {
            Skeleton::Named(id, _) if types[id].span.in_prelude() && types[id].name == "result" => {
                Slip::DroppedResult
            }
            Skeleton::Handler(..) => Slip::DroppedHandler,
            Skeleton::Function(_, result) => {
                let results = std::iter::successors(Some(result), |&ty| match skeletons[ty] {
                    Skeleton::Function(_, result) => Some(result),
                    _ => None,
                });
                let called =
                    if let TermKind::Apply(function, _) = &term.kind { function } else { term };
                let name = match called.kind {
                    TermKind::Var(var, _) => Some(vars[var].name.as_str()),
                    _ => None,
                };
                Slip::DroppedFunction(name, results.count())
            }
            _ => return,
        };
        self.warnings.push(slip.at(term.span));
    }

    fn arms(&mut self, arms: &[Arm]) {
        arms.iter().for_each(|arm| self.guard(&arm.pattern, arm.guard.as_deref()));
    }

    /// Rust would try the guard again with each alternative that matches.
    fn guard(&mut self, pattern: &Pattern, guard: Option<&Term>) {
        let Some(guard) = guard else { return };
        let mut patterns = vec![pattern];
        while let Some(pattern) = patterns.pop() {
            patterns.extend(pattern.parts());
            let PatternKind::Or(alternatives) = &pattern.kind else { continue };
            let mut vars = Vec::new();
            pattern.for_each_var(&mut |var| vars.push(var));
            let alternatives = &alternatives[..alternatives.len().min(COMPARED)];
            let meets_later = |(at, one)| alternatives[at + 1..].iter().any(|it| overlap(one, it));
            if !vars.is_empty()
                && alternatives.iter().enumerate().any(meets_later)
                && let Some(var) = first_mentioned(guard, &vars)
            {
                let slip = Slip::AmbiguousGuard(&self.program.vars[var].name);
                return self.warnings.push(slip.at(pattern.span));
            }
        }
    }
}

fn first_mentioned(term: &Term, vars: &[VarId]) -> Option<VarId> {
    let mut found = match term.kind {
        TermKind::Var(var, _) if vars.contains(&var) => Some(var),
        _ => None,
    };
    term.for_each_child(&mut |child| found = found.or_else(|| first_mentioned(child, vars)));
    found
}

/// Whether some value evidently matches both. Of an or-pattern inside, only the first alternative counts.
fn overlap(a: &Pattern, b: &Pattern) -> bool {
    use PatternKind::*;
    let parts = || a.parts().iter().zip(b.parts()).all(|(a, b)| overlap(a, b));
    match (&a.kind, &b.kind) {
        (Wildcard | Var(_), _) | (_, Wildcard | Var(_)) => true,
        (As(..) | Annotated(..) | Or(_), _) => overlap(&a.parts()[0], b),
        (_, As(..) | Annotated(..) | Or(_)) => overlap(a, &b.parts()[0]),
        (Literal(a), Literal(b)) => a == b,
        (Label(a, _), Label(b, _)) => a == b && parts(),
        (Tuple(_) | Record(_), _) | (Succ(_), Succ(_)) => parts(),
        _ => false,
    }
}
