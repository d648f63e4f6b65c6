//! Which parameters a function owns, and which it only borrows.
//!
//! Borrowing saves the counting of references, so a parameter is borrowed unless the function
//! keeps it or can reuse its node, or a loop passes it a value that would not outlive the turn.

use base::table::{Id, Table};
use indexmap::IndexMap;

use super::calls::Calls;
use super::layout::Layout;
use crate::facts::Holders;
use crate::graph::{Graph, reached};
use crate::ir::*;
use crate::rewrite::prune::Live;

base::id! {
    /// A parameter of a function, numbered through the whole program.
    ParamId
}

pub struct Ownership {
    first_param: Table<FnId, usize>,
    owned: Table<ParamId, bool>,
}

impl Ownership {
    pub fn new(
        program: &Program,
        live: &Live,
        layout: &Layout,
        calls: &Calls,
        holders: Option<&Holders>,
    ) -> Self {
        let mut count = 0;
        let first_param = program.functions.map(|function| {
            count += function.params.len();
            count - function.params.len()
        });
        let mut search = Search {
            program,
            layout,
            calls,
            collections: Holders::of_collections(program),
            first_param: &first_param,
            implies: (0..count).map(|_| Vec::new()).collect(),
            owned: Vec::new(),
            function: FnId(0),
            sources: IndexMap::new(),
        };
        for function in live.functions() {
            let Function { params, body, .. } = &program.functions[function];
            search.function = function;
            search.sources.clear();
            for (place, &var) in params.iter().enumerate() {
                let param = search.param(function, place);
                search.sources.insert(var, Source { param, is_inline: true });
                let is_holder = holders.is_some_and(|holders| holders.contains(var.ty));
                search
                    .owned
                    .extend((is_holder || program.entries.contains(&function)).then_some(param));
            }
            search.block(body, true);
        }
        let owned = reached(&search.implies, search.owned);
        Self { first_param, owned }
    }

    pub fn owns(&self, function: FnId, place: usize) -> bool {
        self.owned[ParamId::from_index(self.first_param[function] + place)]
    }
}

/// The parameter that a variable is, or is a part of.
#[derive(Clone, Copy)]
struct Source {
    param: ParamId,
    /// Behind a pointer a part may be shared, so owning the whole would not help to keep it.
    is_inline: bool,
}

struct Search<'a> {
    program: &'a Program,
    layout: &'a Layout,
    calls: &'a Calls,
    collections: Holders,
    first_param: &'a Table<FnId, usize>,
    /// If one parameter is owned, so are these.
    implies: Graph<ParamId>,
    owned: Vec<ParamId>,
    function: FnId,
    sources: IndexMap<Var, Source>,
}

impl Search<'_> {
    fn param(&self, function: FnId, place: usize) -> ParamId {
        ParamId::from_index(self.first_param[function] + place)
    }

    fn source(&self, atom: Atom) -> Option<Source> {
        self.sources.get(&atom.var().filter(|var| !self.layout.is_copy(var.ty))?).copied()
    }

    /// The parameter that would spare a clone of the atom by being owned.
    fn movable_source(&self, atom: Atom) -> Option<ParamId> {
        self.source(atom)
            .filter(|source| source.is_inline && matches!(atom, Atom::Moved(_)))
            .map(|source| source.param)
    }

    fn keep(&mut self, atom: Atom) {
        self.owned.extend(self.movable_source(atom));
    }

    fn open(&mut self, value: Atom, tag: Tag, fields: &[Var]) {
        let (data, machine) = (value.ty().data(), self.program.machine);
        let boxed = self.layout.is_boxed(data, tag);
        let is_code = self.program.data[data].signature().is_some()
            || machine.is_some_and(|machine| machine.frame == data);
        let source = self.source(value);
        for field in fields {
            // A continuation is seldom shared, and if it were borrowed, its collections would be copied.
            let is_near = !boxed || is_code && self.collections.contains(field.ty);
            match source.map(|source| Source { is_inline: source.is_inline && is_near, ..source }) {
                Some(source) => self.sources.insert(*field, source),
                None => self.sources.swap_remove(field),
            };
        }
    }

    fn block(&mut self, block: &Block, is_tail: bool) {
        for stmt in &block.stmts {
            match stmt {
                Stmt::Let(_, Expr::Prim(Prim::Release, _)) => {}
                Stmt::Let(var, expr) => {
                    self.expr(expr, false);
                    self.sources.swap_remove(var);
                }
                Stmt::Unpack(value, tag, fields) => {
                    // A function that makes a new record from an old one may update the fields.
                    let data = value.ty().data();
                    if self.layout.is_boxed(data, *tag)
                        && self.program.functions[self.function]
                            .body
                            .any(&|expr| expr.builds(data, *tag))
                    {
                        self.keep(*value);
                    }
                    self.open(*value, *tag, fields);
                }
            }
        }
        self.expr(&block.tail, is_tail);
    }

    fn expr(&mut self, expr: &Expr, is_tail: bool) {
        match expr {
            Expr::Match(subject, arms) => {
                for arm in arms {
                    if let Some(tag) = arm.tag {
                        if self.layout.can_reuse(subject.ty().data(), tag, arm)
                            && subject.var().is_some_and(|var| !arm.body.uses(var))
                        {
                            self.keep(*subject);
                        }
                        self.open(*subject, tag, &arm.fields);
                    }
                    self.block(&arm.body, is_tail);
                }
            }
            Expr::Prim(prim, args) => {
                let kept = args.iter().enumerate().filter(|&(place, _)| prim.consumes(place));
                for (_, &arg) in kept {
                    self.keep(arg);
                }
            }
            Expr::Call(call) => {
                self.call(call, is_tail && self.calls.is_jump(self.function, call.function))
            }
            _ => expr.atoms(&mut |&atom| self.keep(atom)),
        }
    }

    fn call(&mut self, call: &Call, is_jump: bool) {
        for (place, &arg) in call.args.iter().enumerate() {
            let param = self.param(call.function, place);
            let movable = self.movable_source(arg);
            self.implies[param].extend(movable);
            match self.source(arg) {
                Some(source) if is_jump => self.implies[source.param].push(param),
                // Only a reference to a tag outlives the turn of the loop that makes it.
                None if is_jump && !matches!(arg, Atom::Const(Const::Tag(..))) => {
                    self.owned.push(param);
                }
                _ => {}
            }
        }
    }
}
