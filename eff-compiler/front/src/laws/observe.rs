//! Watching one side of a law: the operations that it calls, and then its result.

use base::typed::{
    CaseArm, Ground, Handler, OperationCase, OperationId, PatternKind, Phrase, Primitive, Skeleton,
    Statement, Term, TermKind, TypeKind, VarId,
};

use super::build::Builder;
use super::sort::{Kind, Sort};

impl Builder {
    /// A term that tells the search what `term` returns, unless no test could tell such results apart.
    pub fn observe(&mut self, term: Term) -> Option<Term> {
        let sort = self.plain(term.skeleton, &[]);
        let result = self.fresh("result", term.skeleton);
        let mut statements = vec![self.define(self.binder(result), term)];
        let hidden = |this: &mut Self, sort: &Sort| match &sort.kind {
            Kind::Named(ty, ..) => {
                matches!(this.program.types[*ty].kind, TypeKind::Effect(_) | TypeKind::Rust(_))
            }
            _ => matches!(
                this.program.skeletons[sort.skeleton],
                Skeleton::Function(..) | Skeleton::Handler(..)
            ),
        };
        match &sort.kind {
            _ if !self.reaches(&sort, &hidden) => {
                let event = self.described("returns ", self.var(result));
                statements.push(Statement::Do(self.event(event)));
            }
            Kind::Function(sides) if self.has_values(&sides[0]) => {
                let event = self.text("returns a function");
                let place = self.event(event);
                let argument = self.sample(&sides[0], place);
                statements
                    .push(Statement::Do(self.observe(self.apply(self.var(result), argument))?));
            }
            Kind::Tuple(sorts) => {
                let parts: Vec<_> =
                    sorts.iter().map(|sort| self.fresh("part", sort.skeleton)).collect();
                let pattern =
                    PatternKind::Tuple(parts.iter().map(|part| self.binder(*part)).collect());
                statements
                    .push(self.define(self.pattern(sort.skeleton, pattern), self.var(result)));
                for part in parts {
                    statements.push(Statement::Do(self.observe(self.var(part))?));
                }
            }
            _ => return None,
        }
        let unit = self.unit();
        Some(self.block(statements, unit))
    }

    /// Reports an event, and gives the place of the value that comes in reply.
    fn event(&mut self, description: Term) -> Term {
        self.primitive(Primitive::Observe, vec![description], Ground::String)
    }

    /// `body` under a handler that reports and answers every operation of a top-level instance.
    pub fn watch(&mut self, body: Term) -> Term {
        let mut vars: Vec<_> = self.program.instances.iter().map(|instance| instance.var).collect();
        for phrase in &self.program.phrases {
            if let Phrase::Let { definition, .. } = phrase {
                let monomorphic =
                    definition.bindings.iter().filter(|binding| binding.params.is_empty());
                for binding in monomorphic {
                    binding.pattern.for_each_var(&mut |var| vars.push(var));
                }
            }
        }
        let mut cases = Vec::new();
        for var in vars {
            if let Skeleton::Named(ty, _) = self.program.skeletons[self.program.vars[var].skeleton]
                && let TypeKind::Effect(operations) = self.program.types[ty].kind.clone()
                && !operations.iter().any(|&operation| self.program.is_internal(operation))
            {
                cases.extend(operations.into_iter().map(|operation| self.case(var, operation)));
            }
        }
        let answer = body.skeleton;
        let handler = Handler { cases, value: Vec::new(), answer, finally: Vec::new() };
        let skeleton = self.program.skeletons.intern(Skeleton::Handler(answer, answer));
        let handler = self.term(skeleton, TermKind::Handler(Box::new(handler)));
        self.term(answer, TermKind::With(Box::new(handler), Box::new(body)))
    }

    /// If the operation has no result to give, the run ends with the call.
    fn case(&mut self, instance: VarId, operation: OperationId) -> OperationCase {
        let ([parameter, result], unit) = (self.signature(instance, operation), self.unit());
        let continuation = self.arrow(result.skeleton, unit.skeleton);
        let (x, k) = (self.fresh("parameter", parameter.skeleton), self.fresh("k", continuation));
        let event = self.described(
            &format!("calls {} ", self.operation_name(instance, operation)),
            self.var(x),
        );
        let place = self.event(event);
        let body = if self.has_values(&result) {
            let answer = self.sample(&result, place);
            self.apply(self.var(k), answer)
        } else {
            self.block(vec![Statement::Do(place)], unit)
        };
        let arm = CaseArm { parameter: self.binder(x), second: self.binder(k), guard: None, body };
        OperationCase { span: self.span, instance: self.var(instance), operation, arm }
    }
}
