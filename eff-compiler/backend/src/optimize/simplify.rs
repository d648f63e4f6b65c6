//! Rebuilds each function with what is known of its values: inlines calls, takes the arm that a
//! match is sure to take, and calls the function of a known closure directly.
//!
//! A callee is simplified before its caller looks at it. Every variable is renamed on the way, so
//! one table of knowledge serves all functions.

use indexmap::{IndexMap, IndexSet};

use super::budget::Budget;
use super::case_of_case::{Following, takers};
use super::fold::fold;
use super::specialize::Copies;
use crate::ir::*;
use crate::rewrite::prune::{Live, drop_unused, prune};

/// The most code that is copied into the arms of a match, so that each applies its own closure.
const COPIED_INTO_ARMS: usize = 60;
/// A second pass inlines what the first has left with a single caller.
const PASSES: usize = 2;
/// A chain of calls may be as long as the program, and the stack is not. Under so many open blocks,
/// a callee waits for a turn of its own.
const MOST_OPEN_BLOCKS: usize = 200;

pub struct Simplifier<'a> {
    pub program: &'a mut Program,
    pub(super) budget: Budget,
    /// Whether a function that installs a handler may be inlined or specialised.
    pub(super) copies_handlers: bool,
    pub(super) known: IndexMap<Var, (Tag, Vec<Atom>)>,
    /// The fields of the values that the code around the current block has unpacked.
    unpacked: IndexMap<Var, (Tag, Vec<Atom>)>,
    pub(super) copies: Copies,
    /// `None` while the function is being rebuilt.
    pub(super) summaries: IndexMap<FnId, Option<Summary>>,
    /// How many calls and closures there are of each function.
    pub(super) references: IndexMap<FnId, usize>,
    /// Inlined whatever their size.
    pub(super) eager: IndexSet<FnId>,
    /// Inlined at their only call in this pass, and so most likely dead.
    pub(super) absorbed: IndexSet<FnId>,
    pub(super) current: Current,
    open_blocks: usize,
}

/// The function that is being rebuilt.
#[derive(Default)]
pub(super) struct Current {
    /// The callees whose bodies are being copied into it.
    pub(super) inlining: Vec<FnId>,
    /// The size of those that have moved into it from their only call.
    pub(super) absorbed: usize,
    /// Whether one was kept out for lack of room.
    pub(super) is_full: bool,
    /// Whether it is the first entry, which runs the phrases. Its instances can then be constants.
    runs_once: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub(super) size: usize,
    pub(super) is_recursive: bool,
    pub(super) has_handler: bool,
}

/// The new atom for each old variable.
pub(super) type Renaming = IndexMap<Var, Atom>;

impl<'a> Simplifier<'a> {
    pub(super) fn new(program: &'a mut Program, budget: Budget) -> Self {
        Self {
            program,
            budget,
            copies_handlers: true,
            known: IndexMap::new(),
            unpacked: IndexMap::new(),
            copies: Copies::default(),
            summaries: IndexMap::new(),
            references: IndexMap::new(),
            eager: IndexSet::new(),
            absorbed: IndexSet::new(),
            current: Current::default(),
            open_blocks: 0,
        }
    }

    pub(super) fn without_copies(mut self) -> Self {
        self.copies.is_off = true;
        self
    }

    /// Simplifies what is new, or can gain from what has changed. Afterwards no live function is
    /// changed by a look at it, which elimination relies on.
    pub fn settle(&mut self) -> Live {
        let mut live = self.prune();
        for pass in 0.. {
            self.references.clear();
            if pass < PASSES {
                self.find_only_calls(&live);
            }
            if live.functions().all(|function| self.summaries.contains_key(&function)) {
                break;
            }
            let roots: Vec<_> = self.program.roots().collect();
            for function in roots.into_iter().chain(live.functions()) {
                if !self.absorbed.contains(&function) {
                    self.simplify(function);
                }
            }
            self.absorbed.clear();
            live = self.prune();
        }
        live
    }

    fn prune(&mut self) -> Live {
        self.known.clear();
        self.copies.forget();
        prune(self.program)
    }

    pub fn replace_body(&mut self, function: FnId, body: Block) {
        self.program.functions[function].body = body;
        self.summaries.swap_remove(&function);
    }

    /// Simplifies the function with these callees inlined whatever their size.
    pub fn simplify_through(&mut self, function: FnId, callees: IndexSet<FnId>) {
        self.eager = callees;
        self.simplify(function);
        self.eager.clear();
    }

    pub(super) fn simplify(&mut self, function: FnId) {
        if self.summaries.contains_key(&function) || self.open_blocks > MOST_OPEN_BLOCKS {
            return;
        }
        while self.simplify_once(function) {}
    }

    /// Returns whether another go would bring more of its callees into the function.
    fn simplify_once(&mut self, function: FnId) -> bool {
        self.summaries.insert(function, None);
        let Function { params: old, result, body, .. } = self.program.functions[function].clone();
        let params = self.program.vars_like(&atoms(&old));
        let mut renaming = old.into_iter().zip(atoms(&params)).collect();
        let runs_once = self.program.entries.first() == Some(&function);
        let outer =
            std::mem::replace(&mut self.current, Current { runs_once, ..Current::default() });
        let mut body = self.nested(body, result, &mut renaming);
        let current = std::mem::replace(&mut self.current, outer);
        drop_unused(&mut body);
        super::sink::sink(&mut body);
        let has_handler = body.has_handler();
        let is_recursive =
            body.any(&|expr| matches!(expr, Expr::Call(call) if call.function == function));
        let size = body.size();
        self.summaries.insert(function, Some(Summary { size, is_recursive, has_handler }));
        let function = &mut self.program.functions[function];
        (function.params, function.body) = (params, body);
        current.has_room_again(size)
    }

    fn nested(&mut self, block: Block, ty: Ty, renaming: &mut Renaming) -> Block {
        self.nested_in(Code::default(), block, ty, renaming)
    }

    /// The block after some code, in a scope of its own.
    pub(super) fn nested_in(
        &mut self,
        mut code: Code,
        block: Block,
        ty: Ty,
        renaming: &mut Renaming,
    ) -> Block {
        let outer = self.unpacked.len();
        let tail = self.block(block, ty, renaming, &mut code);
        self.unpacked.truncate(outer);
        finish(code, tail)
    }

    pub(super) fn block(
        &mut self,
        block: Block,
        ty: Ty,
        renaming: &mut Renaming,
        code: &mut Code,
    ) -> Expr {
        self.open_blocks += 1;
        let tail = self.statements(block, ty, renaming, code);
        self.open_blocks -= 1;
        tail
    }

    fn statements(
        &mut self,
        block: Block,
        ty: Ty,
        renaming: &mut Renaming,
        code: &mut Code,
    ) -> Expr {
        let (mut stmts, mut tail) = (block.stmts.into_iter(), block.tail);
        while let Some(stmt) = stmts.next() {
            match stmt {
                Stmt::Unpack(value, tag, fields) => {
                    if self.open(rename(value, renaming), tag, &fields, renaming, code).is_none() {
                        return Expr::IMPOSSIBLE;
                    }
                }
                Stmt::Let(var, expr) => {
                    let expr = self.expr(expr, var.ty, renaming, code);
                    if expr.diverges() {
                        return expr;
                    }
                    if let Some(rest) = self.worth_copying(var, &expr, stmts.as_slice(), &tail) {
                        return self.attach(expr, (var, &rest), ty, renaming).into_expr();
                    }
                    if let ([], Expr::Match(subject, arms)) = (stmts.as_slice(), &mut tail)
                        && subject.var() == Some(var)
                        && let Some(takers) = takers(&expr, arms)
                        && self.can_afford(arms, &takers)
                    {
                        let mut next =
                            Following { subject: var, arms: std::mem::take(arms), takers };
                        return self.join(expr, &mut next, ty, renaming).into_expr();
                    }
                    let (var, expr) = self.join_next((var, expr), &mut stmts, &tail, renaming);
                    renaming.insert(var, self.bind(code, var.ty, expr));
                }
            }
        }
        self.expr(tail, ty, renaming, code)
    }

    pub(super) fn bind(&mut self, code: &mut Code, ty: Ty, expr: Expr) -> Atom {
        let known = if let Expr::Construct(_, tag, fields) = &expr {
            Some((*tag, fields.clone()))
        } else {
            None
        };
        let atom = code.bind(self.program, ty, expr);
        self.known.extend(atom.var().zip(known));
        if ty == Ty::UNIT { Atom::UNIT } else { atom }
    }

    /// The variant and fields of a value, if they are known.
    pub(super) fn known(&self, value: Atom) -> Option<(Tag, Vec<Atom>)> {
        match value {
            Atom::Const(Const::Tag(_, tag)) => Some((tag, Vec::new())),
            _ => self.known.get(&value.var()?).cloned(),
        }
    }

    /// Names the fields of a value, unless it is known to be another variant.
    fn open(
        &mut self,
        value: Atom,
        tag: Tag,
        fields: &[Var],
        renaming: &mut Renaming,
        code: &mut Code,
    ) -> Option<()> {
        let unpacked = || self.unpacked.get(&value.var()?).cloned();
        let values = match self.known(value).or_else(unpacked) {
            Some((known, values)) => (known == tag).then_some(values)?,
            None => {
                let values = code.unpack(self.program, value, tag);
                self.unpacked.extend(value.var().map(|var| (var, (tag, values.clone()))));
                values
            }
        };
        renaming.extend(fields.iter().copied().zip(values));
        Some(())
    }

    /// The rest of a block, if it is short and each arm of `expr` makes a closure for it.
    fn worth_copying(
        &mut self,
        var: Var,
        expr: &Expr,
        stmts: &[Stmt],
        tail: &Expr,
    ) -> Option<Block> {
        let is_closure =
            matches!(var.ty, Ty::Data(data) if self.program.data[data].signature().is_some());
        if !is_closure || expr.arms().is_empty() || stmts.len() > COPIED_INTO_ARMS {
            return None;
        }
        let rest = Block { stmts: stmts.to_vec(), tail: tail.clone() };
        let mut leaves = 0;
        for arm in expr.arms() {
            arm.body.tails(&mut |_| leaves += 1);
        }
        let is_applied =
            rest.any(&|expr| matches!(expr, Expr::Apply(closure, _) if closure.var() == Some(var)));
        // Readers of a global rely on its having one write.
        let writes_global = rest.any(&|expr| matches!(expr, Expr::Prim(Prim::WriteGlobal(_), _)));
        let cost = leaves * rest.size();
        (is_applied
            && !writes_global
            && (cost <= COPIED_INTO_ARMS || !self.eager.is_empty())
            && self.budget.spend(cost))
        .then_some(rest)
    }

    /// `let var = expr in rest`, with the rest at each leaf of the simplified `expr`.
    fn attach(
        &mut self,
        expr: Expr,
        (var, rest): (Var, &Block),
        ty: Ty,
        renaming: &mut Renaming,
    ) -> Block {
        match expr {
            _ if expr.diverges() => expr.into(),
            Expr::Match(subject, arms) => {
                let arms = arms.into_iter().map(|Arm { tag, fields, body }| Arm {
                    tag,
                    fields,
                    body: Code(body.stmts).finish(self.attach(
                        body.tail,
                        (var, rest),
                        ty,
                        renaming,
                    )),
                });
                Expr::Match(subject, arms.collect()).into()
            }
            _ => {
                let mut code = Code::default();
                renaming.insert(var, self.bind(&mut code, var.ty, expr));
                self.nested_in(code, rest.clone(), ty, renaming)
            }
        }
    }

    fn expr(&mut self, mut expr: Expr, ty: Ty, renaming: &mut Renaming, code: &mut Code) -> Expr {
        expr.atoms_mut(&mut |atom| *atom = rename(*atom, renaming));
        match expr {
            Expr::Prim(Prim::FreshInstance, _) if self.current.runs_once => {
                self.program.fixed_instances += 1;
                Expr::Atom(Atom::Const(Const::Instance(self.program.fixed_instances - 1)))
            }
            Expr::Prim(Prim::WriteGlobal(global), ref args) if self.current.runs_once => {
                self.spread_global(global, args[0], code);
                expr
            }
            Expr::Prim(Prim::ReadGlobal(global), _) => {
                self.gather_global(global, code).map_or(expr, Expr::Atom)
            }
            Expr::Prim(prim, ref args) => fold(self.program, prim, args).map_or(expr, Expr::Atom),
            Expr::Call(call) => self.call(call, code),
            Expr::Apply(closure, argument) => match self.known(closure) {
                Some((tag, args)) => {
                    let function = self.program.data[closure.ty().data()].variants[tag].function;
                    self.call(
                        Call { function: function.expect("a closure has a function"), args }
                            .with(&[argument]),
                        code,
                    )
                }
                None => expr,
            },
            Expr::Match(subject, arms) => self.matching(subject, arms, ty, renaming, code),
            Expr::Handle(_) => {
                expr.calls_mut(&mut |call| self.specialize(call));
                expr
            }
            Expr::Construct(..) => self.construct(expr),
            Expr::Atom(_) | Expr::Perform(_) => expr,
        }
    }

    fn matching(
        &mut self,
        subject: Atom,
        mut arms: Vec<Arm>,
        ty: Ty,
        renaming: &mut Renaming,
        code: &mut Code,
    ) -> Expr {
        if let Some((tag, _)) = self.known(subject) {
            arms.retain(|arm| arm.tag.is_none_or(|other| other == tag));
            arms.truncate(1);
        }
        if arms.len() <= 1 {
            let Some(arm) = arms.pop() else { return Expr::IMPOSSIBLE };
            if let Some(tag) = arm.tag.filter(|_| !arm.fields.is_empty()) {
                self.open(subject, tag, &arm.fields, renaming, code);
            }
            return self.block(arm.body, ty, renaming, code);
        }
        let arms = arms.into_iter().map(|Arm { tag, fields: old, body }| {
            let fields = self.program.vars_like(&atoms(&old));
            renaming.extend(old.into_iter().zip(atoms(&fields)));
            self.known.extend(subject.var().zip(tag.map(|tag| (tag, atoms(&fields)))));
            let body = self.nested(body, ty, renaming);
            subject.var().and_then(|var| self.known.swap_remove(&var));
            Arm { tag, fields, body }
        });
        let arms: Vec<_> = arms.collect();
        let is_identity = |arm: &Arm| {
            arm.body.stmts.is_empty()
                && arm.tag.is_some_and(|tag| rebuilds(&arm.body.tail, subject, tag, &arm.fields))
        };
        if arms.iter().all(is_identity) { Expr::Atom(subject) } else { Expr::Match(subject, arms) }
    }
}

fn rename(atom: Atom, renaming: &Renaming) -> Atom {
    atom.var().map_or(atom, |var| renaming[&var])
}

/// Ends a block, with its last statement as the tail if that is all it returns.
fn finish(mut code: Code, tail: Expr) -> Block {
    let returns = |var: Var| matches!(tail, Expr::Atom(atom) if atom == Atom::Var(var) || atom == Atom::UNIT && var.ty == Ty::UNIT);
    match code.0.pop() {
        Some(Stmt::Let(var, last)) if returns(var) => code.finish(last),
        Some(Stmt::Unpack(value, tag, fields)) if rebuilds(&tail, value, tag, &fields) => {
            finish(code, Expr::Atom(value))
        }
        last => {
            code.0.extend(last);
            code.finish(tail)
        }
    }
}

/// Whether the expression makes the value again, from the fields that were taken out of it.
fn rebuilds(expr: &Expr, value: Atom, tag: Tag, fields: &[Var]) -> bool {
    match expr {
        Expr::Construct(data, built, args) => {
            (Ty::Data(*data), *built) == (value.ty(), tag) && *args == atoms(fields)
        }
        Expr::Atom(atom) => *atom == Atom::tag(value.ty().data(), tag),
        _ => false,
    }
}
