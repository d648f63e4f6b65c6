//! Builds a value in the one arm that needs it, so that the other arms do not allocate it.

use indexmap::IndexSet;

use crate::ir::*;

pub fn sink(block: &mut Block) {
    let builds = |stmt: &Stmt| matches!(stmt, Stmt::Let(_, Expr::Construct(..)));
    if let Expr::Match(subject, arms) = &mut block.tail
        && block.stmts.iter().any(builds)
    {
        let mut needed_here: IndexSet<_> = subject.var().into_iter().collect();
        let mut needed: Vec<_> = arms.iter().map(|arm| arm.body.used_vars()).collect();
        let (mut kept, mut sunk) = (Vec::new(), vec![Vec::new(); arms.len()]);
        while let Some(stmt) = block.stmts.pop() {
            let only_arm = match &stmt {
                Stmt::Let(var, Expr::Construct(..)) if !needed_here.contains(var) => {
                    let mut users = (0..arms.len()).filter(|&arm| needed[arm].contains(var));
                    users.next().filter(|_| users.next().is_none())
                }
                _ => None,
            };
            let (stmts, needed) = match only_arm {
                Some(arm) => (&mut sunk[arm], &mut needed[arm]),
                None => (&mut kept, &mut needed_here),
            };
            stmt.used_vars(needed);
            stmts.push(stmt);
        }
        block.stmts.extend(kept.into_iter().rev());
        for (arm, sunk) in arms.iter_mut().zip(sunk) {
            arm.body.stmts.splice(..0, sunk.into_iter().rev());
        }
    }
    let lets = block
        .stmts
        .iter_mut()
        .filter_map(|stmt| if let Stmt::Let(_, expr) = stmt { Some(expr) } else { None });
    for expr in lets.chain(Some(&mut block.tail)) {
        if let Expr::Match(_, arms) = expr {
            for arm in arms.iter_mut() {
                sink(&mut arm.body);
            }
        }
    }
}
