//! Removes the functions, arms, globals and statements that nothing can reach or need.

use base::table::Table;
use indexmap::{IndexMap, IndexSet};

use crate::ir::*;

/// What the entries reach.
pub struct Live {
    functions: Table<FnId, bool>,
    /// The variants of each type that are built.
    built: Table<DataId, IndexSet<Tag>>,
    read: IndexSet<GlobalId>,
}

impl Live {
    pub fn functions(&self) -> impl Iterator<Item = FnId> + '_ {
        self.functions.iter().filter(|(_, live)| **live).map(|(function, _)| function)
    }

    /// The variants that a value of the type can be.
    pub fn variants(&self, program: &Program, data: DataId) -> Vec<Tag> {
        if program.data[data].is_private() {
            let mut tags = Vec::from_iter(self.built[data].iter().copied());
            tags.sort();
            tags
        } else {
            (0..program.data[data].variants.len()).collect()
        }
    }
}

pub fn prune(program: &mut Program) -> Live {
    let live = Search::run(program);
    let Program { functions, data, .. } = program;
    for function in functions.ids() {
        let body = &mut functions[function].body;
        if !live.functions[function] {
            *body = Block::default();
            continue;
        }
        body.exprs_mut(&mut |expr| match expr {
            Expr::Match(subject, arms) if data[subject.ty().data()].is_private() => {
                let built = &live.built[subject.ty().data()];
                arms.retain(|arm| arm.tag.is_none_or(|tag| built.contains(&tag)));
                // An arm for all others may have none left, unless a later pass can add a closure.
                if data[subject.ty().data()].signature().is_none() && !built.is_empty() {
                    arms.truncate(built.len());
                }
            }
            Expr::Prim(Prim::WriteGlobal(global), _) if !live.read.contains(global) => {
                *expr = Expr::Atom(Atom::UNIT)
            }
            _ => {}
        });
    }
    live
}

struct Search<'a> {
    program: &'a Program,
    live: Live,
    applied: IndexSet<DataId>,
    /// Arms that are reached once their variant is built.
    waiting: IndexMap<(DataId, Tag), Vec<&'a Block>>,
    pending: Vec<&'a Block>,
}

impl<'a> Search<'a> {
    fn run(program: &'a Program) -> Live {
        let functions = program.functions.map(|_| false);
        let live =
            Live { functions, built: program.data.map(|_| IndexSet::new()), read: IndexSet::new() };
        let mut search = Self {
            program,
            live,
            applied: IndexSet::new(),
            waiting: IndexMap::new(),
            pending: Vec::new(),
        };
        for root in program.roots() {
            search.reach(root);
        }
        while let Some(block) = search.pending.pop() {
            for stmt in &block.stmts {
                match stmt {
                    Stmt::Let(_, expr) => search.expr(expr),
                    Stmt::Unpack(value, tag, _) => search.build(value.ty().data(), *tag),
                }
            }
            search.expr(&block.tail);
        }
        search.live
    }

    fn reach(&mut self, function: FnId) {
        if !std::mem::replace(&mut self.live.functions[function], true) {
            self.pending.push(&self.program.functions[function].body);
        }
    }

    fn reach_closure(&mut self, data: DataId, tag: Tag) {
        if let Some(function) = self.program.data[data].variants[tag].function {
            self.reach(function);
        }
    }

    fn build(&mut self, data: DataId, tag: Tag) {
        if self.program.data[data].is_private() && self.live.built[data].insert(tag) {
            self.pending.extend(self.waiting.swap_remove(&(data, tag)).unwrap_or_default());
            if self.applied.contains(&data) {
                self.reach_closure(data, tag);
            }
        }
    }

    fn expr(&mut self, expr: &'a Expr) {
        expr.atoms(&mut |atom| {
            if let Atom::Const(Const::Tag(data, tag)) = *atom {
                self.build(data, tag);
            }
        });
        expr.calls(&mut |call| self.reach(call.function));
        match expr {
            Expr::Construct(data, tag, _) => self.build(*data, *tag),
            Expr::Prim(Prim::Link(tag, hole), fields) => {
                self.build(fields[*hole].ty().data(), *tag)
            }
            Expr::Prim(Prim::ReadGlobal(global), _) => _ = self.live.read.insert(*global),
            Expr::Perform(perform) => self.reach(self.program.ops[perform.op].answer),
            Expr::Apply(closure, _) if self.applied.insert(closure.ty().data()) => {
                let data = closure.ty().data();
                for tag in self.live.built[data].clone() {
                    self.reach_closure(data, tag);
                }
            }
            Expr::Match(subject, arms) => {
                let data = subject.ty().data();
                for arm in arms {
                    match arm.tag {
                        Some(tag)
                            if self.program.data[data].is_private()
                                && !self.live.built[data].contains(&tag) =>
                        {
                            self.waiting.entry((data, tag)).or_default().push(&arm.body);
                        }
                        _ => self.pending.push(&arm.body),
                    }
                }
            }
            _ => {}
        }
    }
}

/// Removes the statements whose results are not used and whose running does not show.
pub fn drop_unused(block: &mut Block) {
    sweep(block, &mut IndexSet::new());
}

fn sweep(block: &mut Block, used: &mut IndexSet<Var>) {
    sweep_expr(&mut block.tail, used);
    let mut kept = Vec::with_capacity(block.stmts.len());
    while let Some(mut stmt) = block.stmts.pop() {
        match &mut stmt {
            Stmt::Let(var, expr) if used.contains(var) || expr.any(&shows) => {
                sweep_expr(expr, used)
            }
            Stmt::Unpack(value, _, fields) if fields.iter().any(|field| used.contains(field)) => {
                used.extend(value.var())
            }
            _ => continue,
        }
        kept.push(stmt);
    }
    kept.reverse();
    block.stmts = kept;
}

fn sweep_expr(expr: &mut Expr, used: &mut IndexSet<Var>) {
    expr.atoms(&mut |atom| used.extend(atom.var()));
    if let Expr::Match(_, arms) = expr {
        for arm in arms.iter_mut() {
            sweep(&mut arm.body, used);
        }
    }
}

fn shows(expr: &Expr) -> bool {
    match expr {
        Expr::Atom(_) | Expr::Construct(..) | Expr::Match(..) => false,
        Expr::Prim(prim, _) => !prim.is_removable(),
        Expr::Call(_) | Expr::Apply(..) | Expr::Perform(_) | Expr::Handle(_) => true,
    }
}
