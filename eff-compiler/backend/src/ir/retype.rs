//! Changing the types that a function mentions.

use super::data::Ty;
use super::program::Function;
use super::term::*;

/// Gives the new type for an old one, which may be that of a variable.
type Change<'a> = &'a mut dyn FnMut(Ty, Option<Var>) -> Ty;

impl Function {
    /// Changes the type of its result, and of each variable and variant wherever it occurs.
    pub fn retype(&mut self, change: Change) {
        vars(&mut self.params, change);
        self.result = change(self.result, None);
        block(&mut self.body, change);
    }
}

fn vars(vars: &mut [Var], change: Change) {
    for var in vars {
        var.ty = change(var.ty, Some(*var));
    }
}

fn atom(atom: &mut Atom, change: Change) {
    match atom {
        Atom::Var(var) | Atom::Moved(var) => var.ty = change(var.ty, Some(*var)),
        Atom::Const(Const::Tag(data, _)) => *data = change(Ty::Data(*data), None).data(),
        Atom::Const(_) => {}
    }
}

fn block(block: &mut Block, change: Change) {
    for stmt in &mut block.stmts {
        match stmt {
            Stmt::Let(var, value) => {
                var.ty = change(var.ty, Some(*var));
                expr(value, change);
            }
            Stmt::Unpack(value, _, fields) => {
                atom(value, change);
                vars(fields, change);
            }
        }
    }
    expr(&mut block.tail, change);
}

fn expr(expr: &mut Expr, change: Change) {
    expr.atoms_mut(&mut |each| atom(each, change));
    if let Expr::Construct(data, ..) = expr {
        *data = change(Ty::Data(*data), None).data();
    }
    for arm in expr.arms_mut() {
        vars(&mut arm.fields, change);
        block(&mut arm.body, change);
    }
}
