//! Keeps a cell in a Rust variable, if it is only read, written and lent to the functions that its
//! maker calls.
//!
//! It is lent as `&mut`, so no call may pass one twice.

use indexmap::{IndexMap, IndexSet};

use super::Facts;
use crate::graph::{Components, Graph, components, reached};
use crate::ir::*;

base::id! {
    /// A variable of a function that holds a cell.
    Name
}

pub(super) fn promote(program: &mut Program, facts: Facts) {
    let mut search = Search {
        program,
        loops: components(&program.tail_call_graph()),
        function: FnId(0),
        made: IndexSet::new(),
        names: IndexMap::new(),
        same: Graph::default(),
        escapes: Vec::new(),
    };
    for function in facts.live.functions() {
        search.function = function;
        search.made.clear();
        search.block(&program.functions[function].body, true);
    }
    for root in program.roots() {
        search.function = root;
        search.escape(&atoms(&program.functions[root].params));
    }
    let escapes = reached(&search.same, search.escapes);
    let (mut slots, mut types) = (IndexMap::<FnId, IndexMap<Var, Ty>>::new(), IndexMap::new());
    for ((function, var), name) in search.names {
        // A cell that may hold a Rust value stays counted, which is what times its destructor.
        if !escapes[name] && !facts.holds_rust(var.ty) {
            let ty = *types.entry(var.ty).or_insert_with(|| slot_like(program, var.ty.data()));
            slots.entry(function).or_default().insert(var, Ty::Data(ty));
        }
    }
    for (function, slots) in slots {
        let Function { params, body, .. } = &mut program.functions[function];
        for param in params {
            param.ty = slots.get(param).copied().unwrap_or(param.ty);
        }
        retype(body, &slots);
    }
}

/// A type of slot for the states of this type of cell.
fn slot_like(program: &mut Program, cell: DataId) -> DataId {
    let slot = Data { name: "slot".into(), kind: DataKind::Slot, ..program.data[cell].clone() };
    program.data.push(slot)
}

struct Search<'a> {
    program: &'a Program,
    loops: Components<FnId>,
    function: FnId,
    /// The cells that the function makes.
    made: IndexSet<Var>,
    names: IndexMap<(FnId, Var), Name>,
    /// An argument and its parameter are both slots, or neither is.
    same: Graph<Name>,
    escapes: Vec<Name>,
}

impl Search<'_> {
    fn name(&mut self, function: FnId, atom: Atom) -> Option<Name> {
        let var = atom.var().filter(|var| self.program.kind(var.ty) == Some(DataKind::Cell))?;
        Some(*self.names.entry((function, var)).or_insert_with(|| self.same.push(Vec::new())))
    }

    fn escape(&mut self, atoms: &[Atom]) {
        for &atom in atoms {
            let name = self.name(self.function, atom);
            self.escapes.extend(name);
        }
    }

    fn block(&mut self, block: &Block, is_tail: bool) {
        for stmt in &block.stmts {
            match stmt {
                Stmt::Let(var, expr) => {
                    if let Expr::Prim(Prim::NewCell, _) = expr {
                        self.made.insert(*var);
                        self.name(self.function, Atom::Var(*var));
                    } else {
                        self.escape(&[Atom::Var(*var)]);
                    }
                    self.expr(expr, false);
                }
                Stmt::Unpack(_, _, fields) => self.escape(&atoms(fields)),
            }
        }
        self.expr(&block.tail, is_tail);
    }

    fn expr(&mut self, expr: &Expr, is_tail: bool) {
        match expr {
            Expr::Prim(prim, args) if prim.opens_cell() => self.escape(&args[1..]),
            Expr::Match(_, arms) => {
                for arm in arms {
                    self.escape(&atoms(&arm.fields));
                    self.block(&arm.body, is_tail);
                }
            }
            Expr::Call(call) => {
                let is_jump = self.loops.of[self.function] == self.loops.of[call.function];
                self.call(call, is_tail && is_jump);
            }
            _ => expr.atoms(&mut |&atom| self.escape(&[atom])),
        }
    }

    /// A jump ends the turn of a loop, and with it the variables of that turn.
    fn call(&mut self, Call { function, args }: &Call, is_jump: bool) {
        for (place, &arg) in args.iter().enumerate() {
            let param = Atom::Var(self.program.functions[*function].params[place]);
            let (Some(lent), Some(param)) =
                (self.name(self.function, arg), self.name(*function, param))
            else {
                continue;
            };
            self.same[lent].push(param);
            self.same[param].push(lent);
            let is_made = arg.var().is_some_and(|var| self.made.contains(&var));
            if is_jump && is_made || args[..place].contains(&arg) {
                self.escapes.push(lent);
            }
        }
    }
}

fn retype(block: &mut Block, slots: &IndexMap<Var, Ty>) {
    for stmt in &mut block.stmts {
        if let Stmt::Let(var, expr) = stmt {
            if let (Some(&ty), Expr::Prim(prim, _)) = (slots.get(var), &mut *expr) {
                (var.ty, *prim) = (ty, Prim::NewSlot);
            }
            retype_expr(expr, slots);
        }
    }
    retype_expr(&mut block.tail, slots);
}

fn retype_expr(expr: &mut Expr, slots: &IndexMap<Var, Ty>) {
    expr.atoms_mut(&mut |atom| {
        if let Atom::Var(var) = atom {
            var.ty = slots.get(var).copied().unwrap_or(var.ty);
        }
    });
    for arm in expr.arms_mut() {
        retype(&mut arm.body, slots);
    }
}
