//! Removes the parameters, and the fields of closures and frames, that always hold the same constant,
//! or that are only passed on.
//!
//! What is left of a continuation is then often small enough to need no allocation.

use base::table::Table;
use indexmap::{IndexMap, IndexSet};

use crate::facts::Holders;
use crate::graph::{Graph, reached, reversed};
use crate::ir::*;
use crate::rewrite::prune::{Live, drop_unused};

base::id! {
    /// A parameter or a field.
    Place
}

/// What has places.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Function(FnId),
    Variant(DataId, Tag),
}

#[derive(Clone, Copy, PartialEq)]
enum Holds {
    Nothing,
    Always(Const),
    Anything,
}

/// For a program whose functions are all called directly.
pub fn trim(program: &mut Program, live: &Live, holders: Option<&Holders>) {
    let mut flow = Flow { holders, ..Flow::default() };
    for function in live.functions() {
        program.functions[function].body.exprs(&mut |expr| {
            if let Expr::Prim(Prim::Link(_, place), fields) = expr {
                flow.linked.insert(fields[*place].ty().data());
            }
        });
    }
    for function in live.functions() {
        let Function { params, body, .. } = &program.functions[function];
        flow.sources.clear();
        flow.bind(program, Owner::Function(function), params);
        flow.block(program, body);
    }
    for root in program.roots() {
        for index in 0..program.functions[root].params.len() {
            if let Some(&place) = flow.places.get(&(Owner::Function(root), index)) {
                flow.holds[place] = Holds::Anything;
                flow.used.push(place);
            }
        }
    }
    let removed = flow.solve();
    for function in live.functions() {
        let Function { params, body, .. } = &mut program.functions[function];
        let constants = removed.unbind(Owner::Function(function), params);
        removed.block(body, constants);
        drop_unused(body);
    }
    for &owner in removed.0.keys() {
        if let Owner::Variant(data, tag) = owner {
            removed.remove(owner, &mut program.data[data].variants[tag].fields);
        }
    }
}

#[derive(Default)]
struct Flow<'a> {
    /// Holding one of these puts off its destructor.
    holders: Option<&'a Holders>,
    /// The types whose nodes are built with a hole.
    linked: IndexSet<DataId>,
    places: IndexMap<(Owner, usize), Place>,
    holds: Table<Place, Holds>,
    passes_to: Graph<Place>,
    /// Those from which a value is used, and not just passed on.
    used: Vec<Place>,
    /// Where the variables of the current function come from.
    sources: IndexMap<Var, Place>,
}

impl Flow<'_> {
    fn place(&mut self, program: &Program, owner: Owner, index: usize, ty: Ty) -> Option<Place> {
        let is_public = matches!(owner, Owner::Variant(data, _) if !program.data[data].is_private() || self.linked.contains(&data));
        let is_held = self.holders.is_some_and(|holders| holders.contains(ty));
        (!is_held && !is_public).then(|| {
            *self.places.entry((owner, index)).or_insert_with(|| {
                self.holds.push(Holds::Nothing);
                self.passes_to.push(Vec::new())
            })
        })
    }

    fn bind(&mut self, program: &Program, owner: Owner, vars: &[Var]) {
        for (index, &var) in vars.iter().enumerate() {
            match self.place(program, owner, index, var.ty) {
                Some(place) => self.sources.insert(var, place),
                None => self.sources.swap_remove(&var),
            };
        }
    }

    fn source(&self, atom: Atom) -> Option<Place> {
        self.sources.get(&atom.var()?).copied()
    }

    fn pass(&mut self, program: &Program, owner: Owner, atoms: &[Atom]) {
        for (index, &atom) in atoms.iter().enumerate() {
            match (self.source(atom), self.place(program, owner, index, atom.ty()), atom) {
                (source, None, _) => self.used.extend(source),
                (Some(source), Some(place), _) => self.passes_to[source].push(place),
                (None, Some(place), Atom::Const(value)) => {
                    _ = self.add(place, Holds::Always(value))
                }
                (None, Some(place), _) => _ = self.add(place, Holds::Anything),
            }
        }
    }

    /// Returns whether that is news.
    fn add(&mut self, place: Place, more: Holds) -> bool {
        let before = self.holds[place];
        if more != Holds::Nothing && more != before {
            self.holds[place] = if before == Holds::Nothing { more } else { Holds::Anything };
        }
        self.holds[place] != before
    }

    fn block(&mut self, program: &Program, block: &Block) {
        for stmt in &block.stmts {
            match stmt {
                Stmt::Let(var, expr) => {
                    self.expr(program, expr);
                    self.sources.swap_remove(var);
                    if let Expr::Atom(Atom::Const(constant)) = *expr {
                        self.holds.push(Holds::Always(constant));
                        self.sources.insert(*var, self.passes_to.push(Vec::new()));
                    }
                }
                Stmt::Unpack(value, tag, fields) => {
                    self.used.extend(self.source(*value));
                    self.bind(program, Owner::Variant(value.ty().data(), *tag), fields);
                }
            }
        }
        self.expr(program, &block.tail);
    }

    fn expr(&mut self, program: &Program, expr: &Expr) {
        match expr {
            Expr::Call(call) => self.pass(program, Owner::Function(call.function), &call.args),
            Expr::Construct(data, tag, fields) => {
                self.pass(program, Owner::Variant(*data, *tag), fields);
            }
            _ => expr.atoms(&mut |&atom| self.used.extend(self.source(atom))),
        }
        if let Expr::Match(subject, arms) = expr {
            for arm in arms {
                if let Some(tag) = arm.tag {
                    self.bind(program, Owner::Variant(subject.ty().data(), tag), &arm.fields);
                }
                self.block(program, &arm.body);
            }
        }
    }

    fn solve(mut self) -> Removed {
        let passes_to = std::mem::take(&mut self.passes_to);
        let mut pending: Vec<_> = passes_to.ids().collect();
        while let Some(from) = pending.pop() {
            pending.extend(passes_to[from].iter().filter(|&&to| self.add(to, self.holds[from])));
        }
        let is_needed = reached(&reversed(&passes_to), self.used);
        let mut removed = IndexMap::<_, IndexMap<_, _>>::new();
        for ((owner, index), place) in self.places {
            let constant = match self.holds[place] {
                _ if !is_needed[place] => None,
                Holds::Always(constant) => Some(constant),
                Holds::Nothing | Holds::Anything => continue,
            };
            removed.entry(owner).or_default().insert(index, constant);
        }
        Removed(removed)
    }
}

/// The places that go, each with its constant if that is needed.
struct Removed(IndexMap<Owner, IndexMap<usize, Option<Const>>>);

impl Removed {
    fn remove<T>(&self, owner: Owner, items: &mut Vec<T>) {
        if let Some(removed) = self.0.get(&owner) {
            let mut indices = 0..;
            items.retain(|_| indices.next().is_some_and(|index| !removed.contains_key(&index)));
        }
    }

    /// Returns the statements that bind the constants among the variables that go.
    fn unbind(&self, owner: Owner, vars: &mut Vec<Var>) -> Vec<Stmt> {
        let constants =
            self.0.get(&owner).into_iter().flatten().filter_map(|(&index, constant)| {
                Some(Stmt::Let(vars[index], Expr::Atom(Atom::Const((*constant)?))))
            });
        let constants = constants.collect();
        self.remove(owner, vars);
        constants
    }

    fn block(&self, block: &mut Block, first: Vec<Stmt>) {
        for mut stmt in std::mem::replace(&mut block.stmts, first) {
            let mut constants = Vec::new();
            match &mut stmt {
                Stmt::Let(_, expr) => self.expr(expr),
                Stmt::Unpack(value, tag, fields) => {
                    constants = self.unbind(Owner::Variant(value.ty().data(), *tag), fields);
                }
            }
            block.stmts.push(stmt);
            block.stmts.extend(constants);
        }
        self.expr(&mut block.tail);
    }

    fn expr(&self, expr: &mut Expr) {
        match expr {
            Expr::Call(call) => self.remove(Owner::Function(call.function), &mut call.args),
            Expr::Construct(data, tag, fields) => {
                self.remove(Owner::Variant(*data, *tag), fields);
                *expr = Expr::construct(*data, *tag, std::mem::take(fields));
            }
            Expr::Match(subject, arms) => {
                for Arm { tag, fields, body } in arms {
                    let owner = tag.map(|tag| Owner::Variant(subject.ty().data(), tag));
                    self.block(
                        body,
                        owner.map_or_else(Vec::new, |owner| self.unbind(owner, fields)),
                    );
                }
            }
            _ => {}
        }
    }
}
