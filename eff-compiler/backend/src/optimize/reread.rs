//! Reads a global or a cell once, where reading it again would give the same value.
//!
//! Then `r := { a = f (!r).a; b = (!r).b }` is done with the cell before it calls `f`.

use base::table::Table;

use super::simplify::Simplifier;
use crate::facts::type_set::{TypeBits, TypeSet, by_function, closed};
use crate::ir::*;
use crate::rewrite::prune::Live;

/// How many reads are remembered.
const MOST_READS: usize = 16;

/// For a program whose functions are all called directly. Returns whether it changed anything.
pub fn merge_reads(simplifier: &mut Simplifier, live: &Live) -> bool {
    let (program, mut bits) = (&*simplifier.program, TypeBits::default());
    let own = by_function(program, |expr| written(expr, |ty| bits.add(ty)));
    let mut pass = Pass { writes: closed(&program.call_graph(), own), bits, merged: 0 };
    for function in live.functions() {
        let (mut body, before) =
            (std::mem::take(&mut simplifier.program.functions[function].body), pass.merged);
        pass.block(&mut body, &mut Vec::new());
        if pass.merged > before {
            simplifier.replace_body(function, body);
        } else {
            simplifier.program.functions[function].body = body;
        }
    }
    pass.merged > 0
}

/// The types of the cells that a primitive may write. Taking a version starts a read of its own.
fn written(expr: &Expr, mut bit: impl FnMut(Ty) -> TypeSet) -> TypeSet {
    match expr {
        Expr::Prim(Prim::WriteCell | Prim::CommitCell | Prim::CellVersion, args) => {
            bit(args[0].ty())
        }
        Expr::Prim(Prim::Host(_) | Prim::Machine(MachinePrim::Drive), _) => TypeSet::MAX,
        _ => 0,
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Global(GlobalId),
    Cell(Var),
}

struct Pass {
    bits: TypeBits,
    writes: Table<FnId, TypeSet>,
    merged: usize,
}

impl Pass {
    /// Takes the reads that hold before the block to those that hold after it.
    fn block(&mut self, block: &mut Block, reads: &mut Vec<(Source, Var)>) {
        for stmt in &mut block.stmts {
            if let Stmt::Let(var, expr) = stmt
                && let Some(source) = self.expr(expr, reads)
            {
                reads.insert(0, (source, *var));
                reads.truncate(MOST_READS);
            }
        }
        self.expr(&mut block.tail, reads);
    }

    /// Returns what the expression reads, if that is new.
    fn expr(&mut self, expr: &mut Expr, reads: &mut Vec<(Source, Var)>) -> Option<Source> {
        let source = match expr {
            Expr::Prim(Prim::ReadGlobal(global), _) => Source::Global(*global),
            Expr::Prim(Prim::ReadCell, args) => Source::Cell(args[0].var()?),
            Expr::Match(_, arms) => {
                let before = reads.clone();
                for arm in arms {
                    let mut after = before.clone();
                    self.block(&mut arm.body, &mut after);
                    reads.retain(|read| after.contains(read));
                }
                return None;
            }
            _ => {
                let writes = match expr {
                    Expr::Call(call) => self.writes[call.function],
                    _ => written(expr, |ty| self.bits.of(ty)),
                };
                reads.retain(|(source, _)| match source {
                    Source::Global(_) => true,
                    Source::Cell(cell) => writes & self.bits.of(cell.ty) == 0,
                });
                return None;
            }
        };
        let Some(&(_, earlier)) = reads.iter().find(|read| read.0 == source) else {
            return Some(source);
        };
        *expr = Expr::Atom(Atom::Var(earlier));
        self.merged += 1;
        None
    }
}
