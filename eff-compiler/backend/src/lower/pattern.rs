//! Matches and bindings: a decision tree with the arms' bodies at its leaves.

use base::source::Span;
use base::typed::{self, Literal, Pattern, PatternKind, TypeKind, VarId};
use indexmap::IndexMap;

use super::Lowerer;
use super::decision::{Clause, Tree};
use crate::ir::*;

/// A body or a guard, which leaves of a decision tree run.
struct Body {
    /// Those of the arm's patterns.
    vars: Vec<VarId>,
    form: Form,
}

enum Form {
    /// Until the one leaf that reaches it takes it.
    Inline(Vec<Var>, Option<Block>),
    /// Awaits the variables.
    Shared(Call),
}

/// Any guard of each arm, and its body.
type Bodies = [(Option<Body>, Body)];

impl<'a> Lowerer<'a> {
    pub(super) fn is_irrefutable(&self, pattern: &Pattern) -> bool {
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Var(_) | PatternKind::Literal(Literal::Unit) => {
                true
            }
            PatternKind::Literal(_)
            | PatternKind::Succ(_)
            | PatternKind::Or(_)
            | PatternKind::Built(..) => false,
            PatternKind::Tuple(parts) | PatternKind::Record(parts) => {
                parts.iter().all(|part| self.is_irrefutable(part))
            }
            PatternKind::As(inner, _) | PatternKind::Annotated(inner, _) => {
                self.is_irrefutable(inner)
            }
            PatternKind::Label(label, payload) => {
                let owner = &self.source.types[self.source.labels[*label].owner];
                matches!(&owner.kind, TypeKind::Variant(labels) if labels.len() == 1)
                    && payload.iter().all(|payload| self.is_irrefutable(payload))
            }
        }
    }

    /// Brings the pattern's variables into scope for the rest of the current block.
    pub(super) fn bind_pattern(&mut self, pattern: &'a Pattern, value: Atom) {
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Literal(Literal::Unit) => {}
            PatternKind::Var(var) => _ = self.current.locals.insert(*var, value),
            PatternKind::Annotated(inner, _) => self.bind_pattern(inner, value),
            PatternKind::As(inner, var) => {
                self.bind_pattern(inner, value);
                self.current.locals.insert(*var, value);
            }
            PatternKind::Tuple(parts) | PatternKind::Record(parts) => {
                let fields = self.unpack(value);
                for (part, field) in parts.iter().zip(fields) {
                    self.bind_pattern(part, field);
                }
            }
            PatternKind::Label(label, inner) if self.is_irrefutable(pattern) => {
                let fields = self.unpack(value);
                if let Some((inner, payload)) = inner.as_ref().zip(self.payload(*label, fields)) {
                    self.bind_pattern(inner, payload);
                }
            }
            PatternKind::Literal(_)
            | PatternKind::Succ(_)
            | PatternKind::Label(..)
            | PatternKind::Built(..)
            | PatternKind::Or(_) => {
                let (vars, types) = self.variables(pattern);
                let (tuple, failure) =
                    (self.program.tuple(types), self.match_failure(pattern.span));
                let matched = self.gather(pattern, value, (tuple, 0), failure);
                let matched = self.bind(Ty::Data(tuple), matched);
                let values = self.unpack(matched);
                self.current.locals.extend(vars.into_iter().zip(values));
            }
        }
    }

    fn variables(&mut self, pattern: &Pattern) -> (Vec<VarId>, Vec<Ty>) {
        let vars = vars_of(&[pattern]);
        let types = vars.iter().map(|&var| self.ty(self.source.vars[var].skeleton)).collect();
        (vars, types)
    }

    /// Makes this variant of the values of the pattern's variables, or else runs `failure`.
    fn gather(
        &mut self,
        pattern: &'a Pattern,
        value: Atom,
        (data, tag): (DataId, Tag),
        failure: Block,
    ) -> Expr {
        let (vars, row) = (vars_of(&[pattern]), Clause { patterns: vec![pattern], guard: None });
        self.matching(&[value], &[row], Ty::Data(data), failure, &mut |this, _| {
            Expr::construct(data, tag, vars.iter().map(|var| this.current.locals[var]).collect())
        })
    }

    /// A function of a value, whose result is like a `bool` that says whether the pattern matches.
    /// Its `true` has a field for each variable.
    pub(super) fn matcher(&mut self, pattern: &'a Pattern, ty: Ty) -> FnId {
        let (mut data, (_, types)) = (DataId::BOOL, self.variables(pattern));
        if !types.is_empty() {
            data = self.program.new_data("matched", DataKind::Plain);
            self.program.add_variant(data, "no", Vec::new());
            self.program.add_variant(data, "yes", types);
        }
        let call = self.lift("matches", &[], (&[ty], Ty::Data(data)), &mut |this, args| {
            this.gather(pattern, args[0], (data, 1), Atom::tag(data, 0).into())
        });
        call.function
    }

    /// The label's payload, from the fields of its variant.
    pub(super) fn payload(&mut self, label: typed::LabelId, fields: Vec<Atom>) -> Option<Atom> {
        if !self.is_spread(label) {
            return fields.first().copied();
        }
        let tuple = self.program.tuple(fields.iter().map(|field| field.ty()).collect());
        Some(self.pack(tuple, fields))
    }

    pub(super) fn match_failure(&mut self, span: Span) -> Block {
        Expr::Prim(Prim::Panic, vec![self.program.text("no case matches"), self.site(span)]).into()
    }

    pub(super) fn match_arms(
        &mut self,
        subject: Atom,
        arms: &'a [typed::Arm],
        ty: Ty,
        span: Span,
    ) -> Expr {
        if arms.is_empty() && subject.ty() == Ty::EMPTY {
            return Expr::IMPOSSIBLE;
        }
        let rows: Vec<_> = arms.iter().map(Clause::of_arm).collect();
        let failure = self.match_failure(span);
        self.matching(&[subject], &rows, ty, failure, &mut |this, arm| this.expr(&arms[arm].body))
    }

    /// Runs the body of the first row that takes the subjects, or else `failure`.
    pub(super) fn matching(
        &mut self,
        subjects: &[Atom],
        rows: &[Clause<'a>],
        ty: Ty,
        failure: Block,
        body: &mut dyn FnMut(&mut Self, usize) -> Expr,
    ) -> Expr {
        if let Some(Clause { patterns, guard: None }) = rows.first()
            && patterns.iter().all(|pattern| self.is_irrefutable(pattern))
        {
            for (pattern, &subject) in patterns.iter().zip(subjects) {
                self.bind_pattern(pattern, subject);
            }
            return body(self, 0);
        }
        let (tree, leaves) = self.decision(subjects, rows);
        let mut bodies = Vec::new();
        for (arm, (row, leaves)) in rows.iter().zip(leaves).enumerate() {
            let guard = row.guard.map(|it| self.body(row, leaves, Ty::BOOL, |this| this.expr(it)));
            bodies.push((guard, self.body(row, leaves, ty, |this| body(this, arm))));
        }
        let block = self.grow(tree, &mut bodies, &failure, ty);
        self.current.code.splice(block)
    }

    /// Lowers a term under the variables of a row, which so many leaves reach.
    fn body(
        &mut self,
        row: &Clause,
        leaves: usize,
        ty: Ty,
        lower: impl FnOnce(&mut Self) -> Expr,
    ) -> Body {
        let vars = vars_of(&row.patterns);
        let params: Vec<_> =
            vars.iter().map(|&var| self.var_of(self.source.vars[var].skeleton)).collect();
        self.current.locals.extend(vars.iter().copied().zip(atoms(&params)));
        let block = (leaves > 0).then(|| self.block(lower));
        for var in &vars {
            self.current.locals.swap_remove(var);
        }
        let form = match block {
            Some(block) if leaves > 1 => {
                Form::Shared(self.program.outline("arm", block, &params, ty))
            }
            block => Form::Inline(params, block),
        };
        Body { vars, form }
    }

    /// Puts the bodies at the leaves.
    fn grow(&mut self, tree: Tree, bodies: &mut Bodies, failure: &Block, ty: Ty) -> Block {
        match tree {
            Tree::Fail => failure.clone(),
            Tree::After(code, rest) => code.finish(self.grow(*rest, bodies, failure, ty)),
            Tree::Switch(subject, branches) => {
                let arms = branches.into_iter().map(|(tag, fields, tree)| Arm {
                    tag,
                    fields,
                    body: self.grow(tree, bodies, failure, ty),
                });
                Expr::Match(subject, arms.collect()).into()
            }
            Tree::Either(first, second) => {
                let second = self.grow(*second, bodies, failure, ty);
                let second = self.program.outline("otherwise", second, &[], ty);
                self.grow(*first, bodies, &second.into(), ty)
            }
            Tree::Leaf(arm, bound, otherwise) => {
                let (guard, body) = &mut bodies[arm];
                let body = body.enter(&bound);
                let Some(guard) = guard else { return body };
                let mut code = Code::default();
                let holds = code.splice(guard.enter(&bound));
                let holds = code.bind(&mut self.program, Ty::BOOL, holds);
                code.finish(Expr::branch(holds, body, self.grow(*otherwise, bodies, failure, ty)))
            }
        }
    }
}

impl Body {
    fn enter(&mut self, bound: &IndexMap<VarId, Atom>) -> Block {
        let values: Vec<_> = self.vars.iter().map(|var| bound[var]).collect();
        match &mut self.form {
            Form::Shared(call) => call.with(&values).into(),
            Form::Inline(params, block) => {
                let aliases = params
                    .iter()
                    .zip(values)
                    .map(|(&param, value)| Stmt::Let(param, Expr::Atom(value)));
                Code(aliases.collect()).finish(block.take().expect("one leaf reaches it"))
            }
        }
    }
}

fn vars_of(patterns: &[&Pattern]) -> Vec<VarId> {
    let mut vars = Vec::new();
    for pattern in patterns {
        pattern.for_each_var(&mut |var| vars.push(var));
    }
    vars
}
