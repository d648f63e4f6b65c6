//! Empties a cell as soon as it is sure to be written before anything can look at it.
//!
//! In `r := f !r` that leaves `f` with the only reference, so it can update the value in place.
//! Code is read backwards, with the cells that are *dead*: their states will not be read.

use base::table::Table;

use super::Facts;
use crate::facts::type_set::{TypeBits, TypeSet, by_function, closed};
use crate::graph::components;
use crate::ir::*;

/// The most cells that are followed at once.
const MOST_DEAD: usize = 16;

pub(super) fn vacate(program: &mut Program, facts: Facts, send: bool) {
    let (bits, looks) = Default::default();
    let mut pass = Pass { facts, bits, looks, exposed: 0, holding: 0 };
    for (id, data) in program.data.iter().filter(|(_, data)| data.is_cell()) {
        let (ty, state) = (Ty::Data(id), data.variants[0].fields[0]);
        let is_exposed = facts.exposed.contains(ty);
        // Another thread may look at any time.
        if !(crate::builtin::is_simple(state) || is_exposed && send) {
            let bit = pass.bits.add(ty);
            pass.exposed |= if is_exposed { bit } else { 0 };
            pass.holding |= if facts.holds_rust(state) { bit } else { 0 };
        }
    }
    pass.looks = pass.looks(program);
    let writes = |expr: &Expr| matches!(expr, Expr::Prim(Prim::WriteCell, _));
    for function in facts.live.functions() {
        if program.functions[function].body.any(&writes) {
            program.rewrite(function, |program, mut body| {
                let dead = pass.block(program, &mut body, Dead::default());
                body.stmts.splice(..0, pass.vacating(program, dead.cells));
                body
            });
        }
    }
}

struct Pass<'a> {
    facts: Facts<'a>,
    /// Has the types of the cells that are worth emptying.
    bits: TypeBits,
    /// What a call of each function may look at.
    looks: Table<FnId, TypeSet>,
    /// The cells that Rust can reach, from a block or a destructor, or after a panic.
    exposed: TypeSet,
    /// Those whose states may have destructors, which must not overtake a block.
    holding: TypeSet,
}

#[derive(Clone, Default)]
struct Dead {
    /// These are going to be written.
    cells: Vec<Overwritten>,
    /// All the cells of these types are dead, since the run is about to end.
    types: TypeSet,
}

#[derive(Clone, Copy)]
struct Overwritten {
    cell: Var,
    /// Whether anything comes before the write that could gain from an only reference.
    gains: bool,
}

impl Pass<'_> {
    fn looks(&self, program: &Program) -> Table<FnId, TypeSet> {
        let mut own = by_function(program, |expr| self.looked_at(expr));
        let (calls, tail_calls) = (program.call_graph(), program.tail_call_graph());
        let cycles = components(&calls).of;
        for function in calls.ids() {
            let recursive = |callees: &[FnId]| {
                callees.iter().filter(|&&callee| cycles[callee] == cycles[function]).count()
            };
            // Recursion panics when it is too deep.
            if recursive(&calls[function]) > recursive(&tail_calls[function]) {
                own[function] |= self.exposed;
            }
        }
        closed(&calls, own)
    }

    /// The types of the cells that a primitive may look at, or let Rust look at.
    fn looked_at(&self, expr: &Expr) -> TypeSet {
        let Expr::Prim(prim, args) = expr else { return 0 };
        let may_drop = args.iter().any(|arg| self.facts.holds_rust(arg.ty()));
        match prim {
            Prim::ReadCell => self.bits.of(args[0].ty()),
            Prim::Machine(MachinePrim::Drive) => TypeSet::MAX,
            Prim::Host(_) => self.exposed | self.holding,
            _ if may_drop => self.exposed,
            Prim::WriteCell | Prim::NewSlot | Prim::Release | Prim::Impossible => 0,
            _ if prim.is_removable() => 0,
            _ => self.exposed,
        }
    }

    fn is_dead(&self, dead: &Dead, cell: Var) -> bool {
        dead.types & self.bits.of(cell.ty) != 0 || dead.cells.iter().any(|each| each.cell == cell)
    }

    /// Takes what is dead after the block to what is dead before it.
    fn block(&self, program: &mut Program, block: &mut Block, mut dead: Dead) -> Dead {
        let mut backwards = Vec::with_capacity(block.stmts.len());
        self.expr(program, &mut block.tail, &mut dead);
        while let Some(mut stmt) = block.stmts.pop() {
            let mut dying = dead.cells.clone();
            match &mut stmt {
                Stmt::Let(var, expr) => {
                    dead.cells.retain(|each| each.cell != *var);
                    self.expr(program, expr, &mut dead);
                }
                Stmt::Unpack(_, _, fields) => {
                    dead.cells.retain(|each| !fields.contains(&each.cell))
                }
            }
            dying.retain(|each| !self.is_dead(&dead, each.cell));
            if let Stmt::Let(_, Expr::Prim(prim @ Prim::ReadCell, args)) = &mut stmt
                && let Some(place) = dying.iter().position(|each| args[0].var() == Some(each.cell))
            {
                *prim = Prim::TakeCell;
                dying.remove(place);
            }
            backwards.extend(self.vacating(program, dying));
            backwards.push(stmt);
        }
        block.stmts.extend(backwards.into_iter().rev());
        dead
    }

    fn expr(&self, program: &mut Program, expr: &mut Expr, dead: &mut Dead) {
        let looks = match expr {
            Expr::Match(_, arms) => return self.arms(program, arms, dead),
            Expr::Call(call) => self.looks[call.function],
            _ => self.looked_at(expr),
        };
        if expr.diverges() {
            *dead = Dead { cells: Vec::new(), types: TypeSet::MAX };
        }
        dead.types &= !looks;
        // A slot has no other name.
        dead.cells.retain(|&Overwritten { cell, .. }| {
            looks & self.bits.of(cell.ty) == 0
                || program.kind(cell.ty) == Some(DataKind::Slot) && !expr.uses(cell)
        });
        match expr {
            Expr::Prim(Prim::WriteCell, args) => {
                let cell = args[0].var().filter(|cell| self.bits.of(cell.ty) != 0);
                dead.cells.retain(|each| Some(each.cell) != cell);
                dead.cells.splice(..0, cell.map(|cell| Overwritten { cell, gains: false }));
                dead.cells.truncate(MOST_DEAD);
            }
            Expr::Atom(_) | Expr::Construct(..) => {}
            _ => dead.cells.iter_mut().for_each(|each| each.gains = true),
        }
    }

    fn arms(&self, program: &mut Program, arms: &mut [Arm], dead: &mut Dead) {
        let starts: Vec<_> =
            arms.iter_mut().map(|arm| self.block(program, &mut arm.body, dead.clone())).collect();
        let types = starts.iter().fold(TypeSet::MAX, |types, start| types & start.types);
        *dead = Dead { cells: Vec::new(), types };
        let first = starts.iter().find(|start| !start.cells.is_empty());
        for &Overwritten { cell, .. } in first.iter().flat_map(|start| &start.cells) {
            if starts.iter().all(|start| self.is_dead(start, cell))
                && arms.iter().all(|arm| !arm.fields.contains(&cell))
            {
                dead.cells.push(Overwritten { cell, gains: true });
            }
        }
        for (arm, Dead { mut cells, .. }) in arms.iter_mut().zip(starts) {
            cells.retain(|each| !dead.cells.iter().any(|before| before.cell == each.cell));
            // Opening the subject gains too.
            cells.iter_mut().for_each(|each| each.gains |= !arm.fields.is_empty());
            arm.body.stmts.splice(..0, self.vacating(program, cells));
        }
    }

    fn vacating(&self, program: &mut Program, mut cells: Vec<Overwritten>) -> Vec<Stmt> {
        // A destructor might look at another cell that is empty.
        let is_quiet = |cell: Var| self.exposed == 0 || self.holding & self.bits.of(cell.ty) == 0;
        cells.retain(|each| each.gains && is_quiet(each.cell));
        let vacate = |each: &Overwritten| Expr::Prim(Prim::VacateCell, vec![Atom::Var(each.cell)]);
        cells.iter().map(|each| Stmt::Let(program.var(Ty::UNIT), vacate(each))).collect()
    }
}
