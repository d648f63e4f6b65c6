//! Traversals of code.

use indexmap::IndexSet;

use super::data::*;
use super::ids::*;
use super::prim::*;
use super::program::*;
use super::term::*;
use crate::graph::Graph;

/// Defines a traversal once for shared and for mutable references.
macro_rules! traversals {
    ($atoms:ident, $calls:ident, $exprs:ident, $visit:ident $(, $mut:tt)?) => {
        impl Expr {
            /// Visits its own operands, and not those in its arms.
            pub fn $atoms(&$($mut)? self, visit: &mut dyn FnMut(&$($mut)? Atom)) {
                let all = match self {
                    Self::Atom(atom) | Self::Match(atom, _) => return visit(atom),
                    Self::Prim(_, args) | Self::Construct(_, _, args) | Self::Call(Call { args, .. }) => args,
                    Self::Apply(function, argument) => {
                        visit(function);
                        return visit(argument);
                    }
                    Self::Perform(perform) => {
                        let Perform { instance, resource, parameter, site, .. } = &$($mut)? **perform;
                        return [instance, resource, parameter, site].into_iter().for_each(visit);
                    }
                    Self::Handle(handle) => {
                        for case in &$($mut)? handle.cases {
                            visit(&$($mut)? case.instance);
                        }
                        return self.$calls(&mut |call| (&$($mut)? call.args).into_iter().for_each(&mut *visit));
                    }
                };
                for atom in all {
                    visit(atom);
                }
            }

            /// Visits its own calls, and not those in its arms.
            pub fn $calls(&$($mut)? self, visit: &mut dyn FnMut(&$($mut)? Call)) {
                match self {
                    Self::Call(call) => visit(call),
                    Self::Handle(handle) => {
                        visit(&$($mut)? handle.body);
                        visit(&$($mut)? handle.value);
                        for case in &$($mut)? handle.cases {
                            visit(&$($mut)? case.call);
                        }
                    }
                    _ => {}
                }
            }

            /// Visits every expression in its arms, and then itself.
            pub fn $visit(&$($mut)? self, visit: &mut dyn FnMut(&$($mut)? Expr)) {
                if let Self::Match(_, arms) = self {
                    for arm in arms {
                        arm.body.$exprs(visit);
                    }
                }
                visit(self);
            }
        }

        impl Block {
            /// Visits every expression, however deep.
            pub fn $exprs(&$($mut)? self, visit: &mut dyn FnMut(&$($mut)? Expr)) {
                for stmt in &$($mut)? self.stmts {
                    if let Stmt::Let(_, expr) = stmt {
                        expr.$visit(visit);
                    }
                }
                self.tail.$visit(visit);
            }
        }
    };
}

traversals!(atoms, calls, exprs, exprs);
traversals!(atoms_mut, calls_mut, exprs_mut, exprs_mut, mut);

/// An occurrence of a variable.
#[derive(Clone, Copy)]
enum Occurrence {
    Bound(Var),
    Used(Var),
}

impl Expr {
    pub fn arms(&self) -> &[Arm] {
        if let Self::Match(_, arms) = self { arms } else { &[] }
    }

    pub fn arms_mut(&mut self) -> &mut [Arm] {
        if let Self::Match(_, arms) = self { arms } else { &mut [] }
    }

    /// Whether the test holds of this expression or of one inside it.
    pub fn any(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        test(self) || self.arms().iter().any(|arm| arm.body.any(test))
    }

    /// Whether it is seen never to return.
    pub fn diverges(&self) -> bool {
        match self {
            Self::Prim(prim, _) => prim.diverges(),
            Self::Match(_, arms) => arms.iter().all(|arm| arm.body.tail.diverges()),
            _ => false,
        }
    }

    pub fn uses(&self, var: Var) -> bool {
        let mut found = false;
        self.atoms(&mut |atom| found |= atom.var() == Some(var));
        found || self.arms().iter().any(|arm| arm.body.uses(var))
    }

    fn used_vars(&self, used: &mut IndexSet<Var>) {
        self.occurrences(&mut |occurrence| {
            if let Occurrence::Used(var) = occurrence {
                used.insert(var);
            }
        });
    }

    /// Whether it makes a value of this variant.
    pub fn builds(&self, data: DataId, tag: Tag) -> bool {
        match self {
            Self::Construct(built, variant, _) => (*built, *variant) == (data, tag),
            Self::Prim(Prim::Link(variant, place), fields) => {
                (fields[*place].ty(), *variant) == (Ty::Data(data), tag)
            }
            _ => false,
        }
    }

    fn occurrences(&self, visit: &mut dyn FnMut(Occurrence)) {
        self.atoms(&mut |atom| {
            if let Some(var) = atom.var() {
                visit(Occurrence::Used(var));
            }
        });
        for arm in self.arms() {
            for &var in &arm.fields {
                visit(Occurrence::Bound(var));
            }
            arm.body.occurrences(visit);
        }
    }
}

impl Handle {
    /// The variables that its cases need.
    pub fn environment(&self) -> Vec<Var> {
        let atoms =
            self.cases.iter().flat_map(|case| case.call.args.iter().chain(Some(&case.instance)));
        let mut seen = IndexSet::new();
        atoms.filter_map(|atom| atom.var()).filter(|&var| seen.insert(var)).collect()
    }
}

impl Stmt {
    pub fn bound(&self) -> &[Var] {
        match self {
            Self::Let(var, _) => std::slice::from_ref(var),
            Self::Unpack(_, _, fields) => fields,
        }
    }

    pub fn used_vars(&self, used: &mut IndexSet<Var>) {
        match self {
            Self::Let(_, expr) => expr.used_vars(used),
            Self::Unpack(value, ..) => used.extend(value.var()),
        }
    }

    pub fn uses(&self, var: Var) -> bool {
        match self {
            Self::Let(_, expr) => expr.uses(var),
            Self::Unpack(value, ..) => value.var() == Some(var),
        }
    }
}

impl Block {
    pub fn any(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        self.stmts.iter().any(|stmt| matches!(stmt, Stmt::Let(_, expr) if expr.any(test)))
            || self.tail.any(test)
    }

    pub fn uses(&self, var: Var) -> bool {
        self.stmts.iter().any(|stmt| stmt.uses(var)) || self.tail.uses(var)
    }

    /// The statements before a place, and the variable and the expression of the `let` there. After
    /// the last statement comes the tail, which has no variable.
    pub fn split_at_mut(&mut self, place: usize) -> Option<(&mut [Stmt], Option<Var>, &mut Expr)> {
        match self.stmts.split_at_mut(place) {
            (before, [Stmt::Let(var, expr), ..]) => Some((before, Some(*var), expr)),
            (_, [Stmt::Unpack(..), ..]) => None,
            (before, []) => Some((before, None, &mut self.tail)),
        }
    }

    pub fn has_handler(&self) -> bool {
        self.any(&|expr| matches!(expr, Expr::Handle(_)))
    }

    /// Visits each expression whose result is the block's, other than a match.
    pub fn tails(&self, visit: &mut dyn FnMut(&Expr)) {
        match &self.tail {
            Expr::Match(_, arms) => arms.iter().for_each(|arm| arm.body.tails(visit)),
            tail => visit(tail),
        }
    }

    /// Visits every expression other than a match with its type, given that of the block.
    pub fn typed_exprs_mut(&mut self, ty: Ty, visit: &mut dyn FnMut(&mut Expr, Ty)) {
        let lets = self.stmts.iter_mut().filter_map(|stmt| match stmt {
            Stmt::Let(var, expr) => Some((expr, var.ty)),
            Stmt::Unpack(..) => None,
        });
        for (expr, ty) in lets.chain([(&mut self.tail, ty)]) {
            match expr {
                Expr::Match(_, arms) => {
                    arms.iter_mut().for_each(|arm| arm.body.typed_exprs_mut(ty, visit));
                }
                _ => visit(expr, ty),
            }
        }
    }

    /// In the order of their first uses.
    pub fn free_vars(&self) -> Vec<Var> {
        let (mut seen, mut free) = (IndexSet::new(), Vec::new());
        self.occurrences(&mut |occurrence| match occurrence {
            Occurrence::Used(var) if seen.insert(var) => free.push(var),
            Occurrence::Used(_) => {}
            Occurrence::Bound(var) => _ = seen.insert(var),
        });
        free
    }

    pub fn used_vars(&self) -> IndexSet<Var> {
        let mut used = IndexSet::new();
        for stmt in &self.stmts {
            stmt.used_vars(&mut used);
        }
        self.tail.used_vars(&mut used);
        used
    }

    /// If it ends by calling the function and building a value around the result, in which field.
    pub fn builds_around(&self, function: FnId) -> Option<usize> {
        let (Stmt::Let(var, Expr::Call(call)), Expr::Construct(_, _, fields)) =
            (self.stmts.last()?, &self.tail)
        else {
            return None;
        };
        let mut places = (0..fields.len()).filter(|&place| fields[place].var() == Some(*var));
        places.next().filter(|_| call.function == function && places.next().is_none())
    }

    /// Visits the type of each variable and value that it mentions.
    pub fn types(&self, visit: &mut dyn FnMut(Ty)) {
        self.occurrences(&mut |(Occurrence::Bound(var) | Occurrence::Used(var))| visit(var.ty));
        self.exprs(&mut |expr| expr.atoms(&mut |atom| visit(atom.ty())));
    }

    /// The number of its expressions.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.exprs(&mut |_| size += 1);
        size
    }

    fn occurrences(&self, visit: &mut dyn FnMut(Occurrence)) {
        for stmt in &self.stmts {
            match stmt {
                Stmt::Let(var, expr) => {
                    expr.occurrences(visit);
                    visit(Occurrence::Bound(*var));
                }
                Stmt::Unpack(value, _, fields) => {
                    Expr::Atom(*value).occurrences(visit);
                    for &var in fields {
                        visit(Occurrence::Bound(var));
                    }
                }
            }
        }
        self.tail.occurrences(visit);
    }
}

impl Program {
    /// The functions that are live although the program may not call them.
    pub fn roots(&self) -> impl Iterator<Item = FnId> + '_ {
        self.entries
            .iter()
            .chain(&self.kept)
            .copied()
            .chain(self.machine.iter().flat_map(|machine| [machine.takes, machine.run]))
    }

    pub fn has_host(&self) -> bool {
        self.is_module || !self.hosts.is_empty()
    }

    /// Whether running the phrases does anything.
    pub fn has_top_level(&self) -> bool {
        let body = &self.functions[self.entries[0]].body;
        body.any(&|expr| !matches!(expr, Expr::Atom(_)))
    }

    pub fn kind(&self, ty: Ty) -> Option<DataKind> {
        if let Ty::Data(data) = ty { Some(self.data[data].kind) } else { None }
    }

    pub fn is_fixed_cell(&self, ty: Ty) -> bool {
        matches!(ty, Ty::Data(data) if self.fixed_cells.contains_key(&data))
    }

    /// For each type, those that its values hold directly.
    pub fn contents(&self) -> Graph<DataId> {
        self.data.map(|data| {
            let fields = data.variants.iter().flat_map(|variant| &variant.fields);
            fields.flat_map(|&ty| self.data_in(ty)).collect()
        })
    }

    /// The type itself if it is data. A continuation holds what the machine does.
    pub fn data_in(&self, ty: Ty) -> impl Iterator<Item = DataId> + use<> {
        let data = match (ty, self.machine) {
            (Ty::Data(data), _) => [Some(data), None],
            (Ty::Continuation, Some(machine)) => [Some(machine.frame), Some(machine.handler)],
            _ => [None, None],
        };
        data.into_iter().flatten()
    }

    /// For each function, those that it calls directly.
    pub fn call_graph(&self) -> Graph<FnId> {
        self.functions.map(|function| {
            let mut callees = Vec::new();
            function.body.exprs(&mut |expr| expr.calls(&mut |call| callees.push(call.function)));
            callees
        })
    }

    /// For each function, those that it calls in tail position.
    pub fn tail_call_graph(&self) -> Graph<FnId> {
        self.functions.map(|function| {
            let mut callees = Vec::new();
            function.body.tails(&mut |tail| tail.calls(&mut |call| callees.push(call.function)));
            callees
        })
    }

    /// Replaces a function's body by what `change` makes of it.
    pub fn rewrite(&mut self, function: FnId, change: impl FnOnce(&mut Self, Block) -> Block) {
        let body = std::mem::take(&mut self.functions[function].body);
        self.functions[function].body = change(self, body);
    }

    /// Visits every expression of a function, with the rest of the program at hand.
    pub fn edit(&mut self, function: FnId, change: &mut dyn FnMut(&mut Self, &mut Expr)) {
        self.rewrite(function, |program, mut body| {
            body.exprs_mut(&mut |expr| change(program, expr));
            body
        });
    }
}
