//! Lets go of whatever may hold a Rust value as soon as the program is done with it.
//!
//! Rust would wait for the end of the function, which inlining moves, and a destructor can tell.

use base::table::Table;

use crate::graph::{Graph, reached, reversed};
use crate::ir::*;

/// The types whose values can hold a Rust value.
pub struct Holders(Table<DataId, bool>);

impl Holders {
    /// `None` if the program has no Rust values.
    pub fn new(program: &Program) -> Option<Self> {
        let is_rust = |ty: &Ty| matches!(ty, Ty::Opaque(_));
        let fields = |data: &'_ Data| {
            data.variants.iter().flat_map(|each| each.fields.clone()).collect::<Vec<_>>()
        };
        let inputs = program.entries.iter().flat_map(|&entry| &program.functions[entry].params);
        let made =
            inputs.map(|param| param.ty).chain(program.hosts.iter().map(|(_, host)| host.result));
        let mut all = made.chain(program.data.iter().flat_map(|(_, data)| fields(data)));
        if !all.any(|ty| is_rust(&ty)) {
            return None;
        }

        let data_of = |ty| if let Ty::Data(data) = ty { Some(data) } else { None };
        let contains: Graph<DataId> =
            program.data.map(|data| fields(data).into_iter().filter_map(data_of).collect());
        let holds = |data| fields(data).iter().any(|ty| is_rust(ty) || *ty == Ty::Continuation);
        let seeds = program.data.iter().filter(|(_, data)| holds(data)).map(|(id, _)| id);
        Some(Self(reached(&reversed(&contains), seeds)))
    }

    pub fn contains(&self, ty: Ty) -> bool {
        match ty {
            Ty::Data(data) => self.0[data],
            _ => matches!(ty, Ty::Opaque(_) | Ty::Continuation),
        }
    }

    /// Functions own their parameters of these types, so a call is as good as a release.
    pub fn release(&self, program: &mut Program) {
        for function in program.functions.ids() {
            let params = program.functions[function].params.clone();
            program.rewrite(function, |program, mut body| {
                let mut pass = Pass { holders: self, program };
                let live = pass.block(&mut body, Vec::new());
                body.stmts.splice(..0, pass.releases(params, &live));
                body
            });
        }
    }
}

struct Pass<'a> {
    holders: &'a Holders,
    program: &'a mut Program,
}

impl Pass<'_> {
    /// A release of each of the variables that is not `live`.
    fn releases(&mut self, mut vars: Vec<Var>, live: &[Var]) -> Vec<Stmt> {
        vars.retain(|var| self.holders.contains(var.ty) && !live.contains(var));
        let release = |var| Expr::Prim(Prim::Release, vec![Atom::Var(var)]);
        vars.into_iter().map(|var| Stmt::Let(self.program.var(Ty::UNIT), release(var))).collect()
    }

    /// Takes the variables that are needed after the block to those that are needed before it.
    fn block(&mut self, block: &mut Block, mut live: Vec<Var>) -> Vec<Var> {
        self.expr(&mut block.tail, &mut live);
        let mut backwards = Vec::new();
        while let Some(mut stmt) = block.stmts.pop() {
            match &mut stmt {
                Stmt::Let(var, expr) => {
                    if let Expr::Prim(Prim::ReadCell | Prim::WriteCell, args) = expr {
                        backwards.extend(self.releases(args[0].var().into_iter().collect(), &live));
                    }
                    backwards.extend(self.releases(vec![*var], &live));
                    live.retain(|other| other != var);
                    self.expr(expr, &mut live);
                }
                Stmt::Unpack(value, _, fields) => {
                    backwards.extend(self.releases(fields.clone(), &live));
                    live.retain(|var| !fields.contains(var));
                    self.need(*value, &mut live);
                }
            }
            backwards.push(stmt);
        }
        block.stmts.extend(backwards.into_iter().rev());
        live
    }

    fn expr(&mut self, expr: &mut Expr, live: &mut Vec<Var>) {
        let Expr::Match(subject, arms) = expr else {
            return expr.atoms(&mut |atom| self.need(*atom, live));
        };
        let needs: Vec<_> =
            arms.iter_mut().map(|arm| self.block(&mut arm.body, live.clone())).collect();
        for (arm, needed) in arms.iter().zip(&needs) {
            let outer = needed.iter().filter(|var| !arm.fields.contains(var));
            for &var in outer {
                self.need(Atom::Var(var), live);
            }
        }
        self.need(*subject, live);
        for (arm, needed) in arms.iter_mut().zip(&needs) {
            // An arm that takes the subject apart releases its fields instead.
            let whole = live.iter().filter(|&&var| arm.tag.is_none() || Some(var) != subject.var());
            let releases = self.releases(whole.chain(&arm.fields).copied().collect(), needed);
            arm.body.stmts.splice(..0, releases);
        }
    }

    fn need(&self, atom: Atom, live: &mut Vec<Var>) {
        live.extend(atom.var().filter(|var| self.holders.contains(var.ty) && !live.contains(var)));
    }
}
