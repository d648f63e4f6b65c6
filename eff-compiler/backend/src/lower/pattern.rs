//! Matches and bindings: a decision tree with the arms' bodies at its leaves.

use base::source::Span;
use base::typed::{self, Literal, Pattern, PatternKind, TypeKind, VarId};

use super::Lowerer;
use super::decision::{Row, Tally, Tree};
use crate::ir::*;

/// What the leaves of a decision tree run.
enum Body {
    /// Until the one leaf that reaches it takes it.
    Inline(Vec<Var>, Option<Block>),
    /// Awaits the variables of the pattern.
    Shared(Call),
}

impl<'a> Lowerer<'a> {
    pub(super) fn is_irrefutable(&self, pattern: &Pattern) -> bool {
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Var(_) | PatternKind::Literal(Literal::Unit) => {
                true
            }
            PatternKind::Literal(_) | PatternKind::Succ(_) => false,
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
            PatternKind::Literal(_) | PatternKind::Succ(_) | PatternKind::Label(..) => {
                let vars = vars_of(&[pattern]);
                let types: Vec<_> =
                    vars.iter().map(|&var| self.ty(self.source.vars[var].skeleton)).collect();
                let tuple = self.program.tuple(types);
                let failure = self.match_failure(pattern.span);
                let matched = self.matching(
                    &[value],
                    &[vec![pattern]],
                    Ty::Data(tuple),
                    failure,
                    &mut |this, _| {
                        Expr::construct(
                            tuple,
                            0,
                            vars.iter().map(|var| this.current.locals[var]).collect(),
                        )
                    },
                );
                let matched = self.bind(Ty::Data(tuple), matched);
                let values = self.unpack(matched);
                self.current.locals.extend(vars.into_iter().zip(values));
            }
        }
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
        let rows: Vec<_> = arms.iter().map(|arm| vec![&arm.pattern]).collect();
        let failure = self.match_failure(span);
        self.matching(&[subject], &rows, ty, failure, &mut |this, arm| this.expr(&arms[arm].body))
    }

    /// Runs the body of the first row whose patterns all match the subjects, or else `failure`.
    pub(super) fn matching(
        &mut self,
        subjects: &[Atom],
        rows: &[Vec<&'a Pattern>],
        ty: Ty,
        failure: Block,
        body: &mut dyn FnMut(&mut Self, usize) -> Expr,
    ) -> Expr {
        if let Some(first) =
            rows.first().filter(|row| row.iter().all(|pattern| self.is_irrefutable(pattern)))
        {
            for (pattern, &subject) in first.iter().zip(subjects) {
                self.bind_pattern(pattern, subject);
            }
            return body(self, 0);
        }
        let start =
            rows.iter().enumerate().map(|(arm, patterns)| Row::new(arm, subjects, patterns));
        let mut tally = Tally::new(rows.len());
        let tree = self.decide(start.collect(), &mut tally);
        let mut bodies = Vec::new();
        for (arm, patterns) in rows.iter().enumerate() {
            let vars = vars_of(patterns);
            let params: Vec<_> =
                vars.iter().map(|&var| self.var_of(self.source.vars[var].skeleton)).collect();
            self.current.locals.extend(vars.iter().copied().zip(atoms(&params)));
            let block = (tally.leaves[arm] > 0).then(|| self.block(|this| body(this, arm)));
            for var in &vars {
                self.current.locals.swap_remove(var);
            }
            bodies.push((
                vars,
                match block {
                    Some(block) if tally.leaves[arm] > 1 => {
                        Body::Shared(self.program.outline("arm", block, &params, ty))
                    }
                    block => Body::Inline(params, block),
                },
            ));
        }
        let block = grow(tree, &mut bodies, &failure);
        self.current.code.splice(block)
    }
}

fn vars_of(patterns: &[&Pattern]) -> Vec<VarId> {
    let mut vars = Vec::new();
    for pattern in patterns {
        pattern.for_each_var(&mut |var| vars.push(var));
    }
    vars
}

/// Puts the bodies at the leaves.
fn grow(tree: Tree, bodies: &mut [(Vec<VarId>, Body)], failure: &Block) -> Block {
    match tree {
        Tree::Fail => failure.clone(),
        Tree::After(code, rest) => code.finish(grow(*rest, bodies, failure)),
        Tree::Switch(subject, branches) => {
            let arms = branches.into_iter().map(|(tag, fields, tree)| Arm {
                tag,
                fields,
                body: grow(tree, bodies, failure),
            });
            Expr::Match(subject, arms.collect()).into()
        }
        Tree::Leaf(arm, bound) => {
            let (vars, body) = &mut bodies[arm];
            let values: Vec<_> = vars.iter().map(|var| bound[var]).collect();
            match body {
                Body::Shared(call) => call.with(&values).into(),
                Body::Inline(params, block) => {
                    let aliases = params
                        .iter()
                        .zip(values)
                        .map(|(&param, value)| Stmt::Let(param, Expr::Atom(value)));
                    Code(aliases.collect()).finish(block.take().expect("one leaf reaches it"))
                }
            }
        }
    }
}
