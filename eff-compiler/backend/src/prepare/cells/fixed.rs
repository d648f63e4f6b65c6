//! Keeps in the context the cells that a run makes only once, such as the queues of a scheduler.
//!
//! If that is so of all the cells of a type, the type becomes a plain enum that says which one is
//! meant. A closure that mentions such cells then has nothing to count.

use base::table::Table;
use indexmap::IndexMap;

use super::Facts;
use crate::ir::*;

/// Every call from Rust makes and drops room for them all.
const MOST_CELLS: usize = 32;

pub(super) fn fix(program: &mut Program, facts: Facts) {
    let mut room = MOST_CELLS;
    for (cell, count) in counts(program, facts) {
        let ty = Ty::Data(cell);
        if count <= room && !facts.exposed.contains(ty) && !facts.holds_rust(ty) {
            room -= count;
            program.fixed_cells.insert(cell, program.data[cell].variants[0].fields[0]);
            (program.data[cell].kind, program.data[cell].variants) = (DataKind::Plain, Vec::new());
        }
    }
    for function in facts.live.functions().filter(|_| room < MOST_CELLS) {
        let result = program.functions[function].result;
        program.rewrite(function, |program, body| number(program, body, result));
    }
}

/// For each type of cell, the most that a run makes.
fn counts(program: &mut Program, facts: Facts) -> IndexMap<DataId, usize> {
    let (runs_once, mut counts) = (runs_once(program), IndexMap::<_, usize>::new());
    for function in facts.live.functions() {
        let Function { body, result, .. } = &mut program.functions[function];
        body.typed_exprs_mut(*result, &mut |expr, ty| {
            if let Expr::Prim(Prim::NewCell, _) = expr {
                let count = counts.entry(ty.data()).or_default();
                *count = count.saturating_add(if runs_once[function] { 1 } else { usize::MAX });
            }
        });
    }
    counts
}

/// Whether each function runs at most once for each call from Rust.
fn runs_once(program: &Program) -> Table<FnId, bool> {
    let calls = program.call_graph();
    let mut references = calls.map(|_| 0);
    for callee in calls.iter().flat_map(|(_, callees)| callees).copied().chain(program.roots()) {
        references[callee] += 1;
    }
    let (mut once, mut pending) = (calls.map(|_| false), program.entries.clone());
    while let Some(function) = pending.pop() {
        if references[function] == 1 {
            once[function] = true;
            pending.extend_from_slice(&calls[function]);
        }
    }
    once
}

/// Makes each of those cells a constant, which is written where the cell was made.
fn number(program: &mut Program, block: Block, ty: Ty) -> Block {
    let mut code = Code::default();
    for stmt in block.stmts {
        let stmt = match stmt {
            Stmt::Let(var, expr) => Stmt::Let(var, number_expr(program, &mut code, expr, var.ty)),
            Stmt::Unpack(..) => stmt,
        };
        code.0.push(stmt);
    }
    let tail = number_expr(program, &mut code, block.tail, ty);
    code.finish(tail)
}

fn number_expr(program: &mut Program, code: &mut Code, mut expr: Expr, ty: Ty) -> Expr {
    if let Expr::Prim(Prim::NewCell, state) = &expr
        && program.is_fixed_cell(ty)
    {
        let cell = Atom::tag(ty.data(), program.add_variant(ty.data(), "cell", Vec::new()));
        code.prim(program, Ty::UNIT, Prim::WriteCell, &[cell, state[0]]);
        return Expr::Atom(cell);
    }
    for arm in expr.arms_mut() {
        arm.body = number(program, std::mem::take(&mut arm.body), ty);
    }
    expr
}
