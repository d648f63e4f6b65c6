//! Where each path through a match builds a value that is matched at once, takes the arm for it there.
//!
//! Apart from saving the value, that lets each path give up what only the others need.

use super::simplify::{Renaming, Simplifier};
use crate::ir::*;

/// How much code may be copied, for the arms that several paths take.
const MOST_COPIED: usize = 12;
/// How many later statements are searched for another use of the value.
const MOST_SEARCHED: usize = 100;

/// For each of the arms, how many paths through the simplified `expr` take it, if that shows.
pub(super) fn takers(expr: &Expr, arms: &[Arm]) -> Option<Vec<usize>> {
    let (mut takers, mut is_known) = (vec![0; arms.len()], !expr.arms().is_empty());
    for arm in expr.arms() {
        arm.body.tails(&mut |tail| match taken(tail, arms) {
            Some(place) => takers[place] += 1,
            None => is_known &= tail.diverges(),
        });
    }
    is_known.then_some(takers)
}

fn taken(tail: &Expr, arms: &[Arm]) -> Option<usize> {
    let (Expr::Construct(_, tag, _) | Expr::Atom(Atom::Const(Const::Tag(_, tag)))) = tail else {
        return None;
    };
    arms.iter().position(|arm| arm.tag.is_none_or(|own| own == *tag))
}

/// The match that follows, with how many paths have yet to take each arm.
pub(super) struct Following {
    pub subject: Var,
    pub arms: Vec<Arm>,
    pub takers: Vec<usize>,
}

impl Simplifier<'_> {
    pub(super) fn can_afford(&mut self, arms: &[Arm], takers: &[usize]) -> bool {
        let copied = || arms.iter().zip(takers).filter(|(_, takers)| **takers > 1);
        let cost = copied().map(|(arm, takers)| arm.body.size() * (takers - 1)).sum();
        // Readers of a global rely on its having one write.
        let writes_global = |expr: &Expr| matches!(expr, Expr::Prim(Prim::WriteGlobal(_), _));
        cost <= MOST_COPIED
            && !copied().any(|(arm, _)| arm.body.any(&writes_global))
            && self.budget.spend(cost)
    }

    /// One statement for this and the next, if that takes its value apart and nothing later needs it.
    pub(super) fn join_next(
        &mut self,
        (var, expr): (Var, Expr),
        later: &mut std::vec::IntoIter<Stmt>,
        tail: &Expr,
        renaming: &mut Renaming,
    ) -> (Var, Expr) {
        if let [Stmt::Let(result, Expr::Match(subject, arms)), rest @ ..] = later.as_mut_slice()
            && subject.var() == Some(var)
            && arms.iter().any(|arm| !arm.fields.is_empty())
            && let Some(takers) = takers(&expr, arms)
            && rest.len() <= MOST_SEARCHED
            && !(rest.iter().any(|stmt| stmt.uses(var)) || tail.uses(var))
            && self.can_afford(arms, &takers)
        {
            let (result, arms) = (*result, std::mem::take(arms));
            later.next();
            let mut next = Following { subject: var, arms, takers };
            return (result, self.join(expr, &mut next, result.ty, renaming).into_expr());
        }
        (var, expr)
    }

    /// The simplified `expr`, with the arm that each of its paths takes at the end of that path.
    pub(super) fn join(
        &mut self,
        expr: Expr,
        next: &mut Following,
        ty: Ty,
        renaming: &mut Renaming,
    ) -> Block {
        if let Expr::Match(subject, arms) = expr {
            let arms = arms.into_iter().map(|Arm { tag, fields, body }| {
                let body = Code(body.stmts).finish(self.join(body.tail, next, ty, renaming));
                Arm { tag, fields, body }
            });
            return Expr::Match(subject, arms.collect()).into();
        }
        let Some(place) = taken(&expr, &next.arms) else { return expr.into() };
        next.takers[place] -= 1;
        let arm = &mut next.arms[place];
        let body =
            if next.takers[place] == 0 { std::mem::take(&mut arm.body) } else { arm.body.clone() };
        if let Expr::Construct(_, _, fields) = &expr {
            renaming.extend(arm.fields.iter().copied().zip(fields.iter().copied()));
        }
        let mut code = Code::default();
        renaming.insert(next.subject, self.bind(&mut code, next.subject.ty, expr));
        self.nested_in(code, body, ty, renaming)
    }
}
