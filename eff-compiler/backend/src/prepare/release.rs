//! Lets go of a value as soon as the program is done with it, where that makes a difference.
//!
//! Rust would wait for the end of the function, which inlining moves. A destructor can tell, and a
//! string or a collection that is still held has to be copied to be updated.

use base::table::Table;

use crate::builtin::is_simple;
use crate::facts::Holders;
use crate::facts::type_set::{TypeBits, TypeSet, by_function, closed};
use crate::ir::*;

/// Functions own their parameters that may hold a Rust value, so a call is as good as a release.
pub fn release(program: &mut Program, holders: Option<&Holders>) {
    let updates = Updates::new(program);
    for function in program.functions.ids() {
        if holders.is_none() && updates.of_call[function] == 0 {
            continue;
        }
        let params = program.functions[function].params.clone();
        program.rewrite(function, |program, mut body| {
            let updated = updates.of_call[function];
            let mut pass = Pass { holders, updates: &updates, updated, program };
            let ahead = pass.block(&mut body, Ahead::default());
            body.stmts.splice(..0, pass.releases(params, &ahead));
            body
        });
    }
}

/// The types that are updated in place.
struct Updates {
    bits: TypeBits,
    of_call: Table<FnId, TypeSet>,
    /// Those that a value of each type may hold. What is in a cell is not held twice by two names for it.
    held: Table<DataId, TypeSet>,
}

impl Updates {
    fn new(program: &Program) -> Self {
        let mut bits = TypeBits::default();
        let own = by_function(program, |expr| updated(expr).map_or(0, |ty| bits.add(ty)));
        let (mut contents, mut held) = (program.contents(), program.data.map(|_| 0));
        for (id, data) in program.data.iter() {
            if data.is_cell() {
                contents[id].clear();
            } else {
                let fields = data.variants.iter().flat_map(|variant| &variant.fields);
                held[id] = fields.fold(bits.of(Ty::Data(id)), |set, &ty| set | bits.of(ty));
            }
        }
        Self { of_call: closed(&program.call_graph(), own), held: closed(&contents, held), bits }
    }

    fn of(&self, expr: &Expr) -> TypeSet {
        match expr {
            Expr::Call(call) => self.of_call[call.function],
            _ => updated(expr).map_or(0, |ty| self.bits.of(ty)),
        }
    }

    fn held(&self, ty: Ty) -> TypeSet {
        if let Ty::Data(data) = ty { self.held[data] } else { self.bits.of(ty) }
    }
}

/// The type of what a primitive changes in place if nothing else holds it.
fn updated(expr: &Expr) -> Option<Ty> {
    match expr {
        Expr::Prim(prim, args) if prim.updates() => {
            Some(args[0].var()?.ty).filter(|&ty| !is_simple(ty))
        }
        _ => None,
    }
}

/// What the code after some point does.
#[derive(Clone, Default)]
struct Ahead {
    needs: Vec<Var>,
    updates: TypeSet,
}

struct Pass<'a> {
    holders: Option<&'a Holders>,
    updates: &'a Updates,
    /// By the function, anywhere.
    updated: TypeSet,
    program: &'a mut Program,
}

impl Pass<'_> {
    /// Whether it matters that the variable is held during these updates.
    fn matters(&self, var: Var, updates: TypeSet) -> bool {
        self.updates.held(var.ty) & updates != 0
            || self.holders.is_some_and(|holders| holders.contains(var.ty))
    }

    /// A release of each of the variables that is not needed.
    fn releases(&mut self, mut vars: Vec<Var>, ahead: &Ahead) -> Vec<Stmt> {
        vars.retain(|var| self.matters(*var, ahead.updates) && !ahead.needs.contains(var));
        let release = |var| Expr::Prim(Prim::Release, vec![Atom::Var(var)]);
        vars.into_iter().map(|var| Stmt::Let(self.program.var(Ty::UNIT), release(var))).collect()
    }

    /// The fields that opening the value may leave in their variables. If it is still needed, those
    /// that are not used are not taken out.
    fn opened(&self, value: Atom, fields: &[Var], ahead: &Ahead) -> Vec<Var> {
        let is_needed = value.var().is_some_and(|var| ahead.needs.contains(&var));
        fields.iter().copied().filter(|&field| !is_needed || self.matters(field, 0)).collect()
    }

    /// Takes what is ahead at the end of the block to what is ahead at its start.
    fn block(&mut self, block: &mut Block, mut ahead: Ahead) -> Ahead {
        self.expr(&mut block.tail, &mut ahead);
        let mut backwards = Vec::new();
        while let Some(mut stmt) = block.stmts.pop() {
            match &mut stmt {
                Stmt::Let(var, expr) => {
                    if let Expr::Prim(Prim::ReadCell | Prim::WriteCell, args) = expr {
                        let cell = args[0].var().into_iter().collect();
                        backwards.extend(self.releases(cell, &ahead));
                    }
                    backwards.extend(self.releases(vec![*var], &ahead));
                    ahead.needs.retain(|other| other != var);
                    self.expr(expr, &mut ahead);
                }
                Stmt::Unpack(value, _, fields) => {
                    backwards.extend(self.releases(self.opened(*value, fields, &ahead), &ahead));
                    ahead.needs.retain(|var| !fields.contains(var));
                    self.need(*value, &mut ahead);
                }
            }
            backwards.push(stmt);
        }
        block.stmts.extend(backwards.into_iter().rev());
        ahead
    }

    fn expr(&mut self, expr: &mut Expr, ahead: &mut Ahead) {
        let Expr::Match(subject, arms) = expr else {
            ahead.updates |= self.updates.of(expr);
            return expr.atoms(&mut |atom| self.need(*atom, ahead));
        };
        let starts: Vec<_> =
            arms.iter_mut().map(|arm| self.block(&mut arm.body, ahead.clone())).collect();
        for (arm, start) in arms.iter().zip(&starts) {
            ahead.updates |= start.updates;
            for &var in start.needs.iter().filter(|var| !arm.fields.contains(var)) {
                self.need(Atom::Var(var), ahead);
            }
        }
        self.need(*subject, ahead);
        for (arm, start) in arms.iter_mut().zip(&starts) {
            // An arm that takes the subject apart releases its fields instead.
            let is_whole = |var: &Var| arm.tag.is_none() || Some(*var) != subject.var();
            let whole = ahead.needs.iter().copied().filter(is_whole);
            let vars = whole.chain(self.opened(*subject, &arm.fields, start)).collect();
            arm.body.stmts.splice(..0, self.releases(vars, start));
        }
    }

    fn need(&self, atom: Atom, ahead: &mut Ahead) {
        let is_new = |var: &Var| self.matters(*var, self.updated) && !ahead.needs.contains(var);
        ahead.needs.extend(atom.var().filter(is_new));
    }
}
