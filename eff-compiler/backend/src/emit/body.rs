//! The statements and expressions of one function.

use indexmap::IndexSet;

use super::Emitter;
use super::text::put;
use crate::ir::*;

pub struct Body<'a> {
    pub emitter: &'a Emitter<'a>,
    pub out: &'a mut String,
    function: FnId,
    jump: Jump,
    used: IndexSet<Var>,
    /// The variables that hold a reference. The others hold their value.
    references: IndexSet<Var>,
    /// The nodes that have been emptied on this path, and can hold another value of their variant.
    spares: Vec<(DataId, Tag, Var)>,
}

/// How a tail call within a loop is made.
#[derive(Clone, Copy)]
pub enum Jump {
    /// The function is alone in its loop, and assigns its parameters.
    Assign,
    /// Several functions share the loop with this number, which matches on the next call.
    Dispatch(usize),
}

/// Whether control can come out at the end of some code. rustc warns of whatever follows code where
/// it cannot, so nothing does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum End {
    /// It always panics or jumps.
    Unreached,
    Reached,
}

/// How a value that is being opened gives up its fields.
#[derive(Clone, Copy, PartialEq)]
enum Access {
    /// It is a reference, and they become references.
    Borrow,
    /// It is needed afterwards, so they are cloned.
    Clone,
    Move,
    /// They are moved, and its node is kept for the next value of its variant.
    Reuse,
}

impl<'a> Body<'a> {
    pub fn emit(emitter: &'a Emitter<'a>, out: &'a mut String, function: FnId, jump: Jump) -> End {
        Self::new(emitter, out, function, jump)
            .block(&emitter.program.functions[function].body, true)
    }

    /// If the function starts by testing for a case that only returns a value, the opposite test.
    pub fn past_base_case(emitter: &Emitter, function: FnId) -> Option<String> {
        let Block { stmts, tail: Expr::Match(subject, arms) } =
            &emitter.program.functions[function].body
        else {
            return None;
        };
        let [Stmt::Let(var, Expr::Prim(test @ Prim::Test(_), args))] = &stmts[..] else {
            return None;
        };
        let only_returns =
            |arm: &&Arm| arm.body.stmts.is_empty() && matches!(arm.body.tail, Expr::Atom(_));
        let tag = arms.iter().find(only_returns).filter(|_| subject.var() == Some(*var))?.tag?;
        let args: Vec<_> = args.iter().map(|&arg| arg.var().map_or(arg, Atom::Var)).collect();
        let test =
            Body::new(emitter, &mut String::new(), function, Jump::Assign).prim(*test, &args);
        Some(if tag == 0 { test } else { format!("!({test})") })
    }

    fn new(emitter: &'a Emitter<'a>, out: &'a mut String, function: FnId, jump: Jump) -> Self {
        let Function { params, body, .. } = &emitter.program.functions[function];
        let borrowed =
            params.iter().enumerate().filter(|&(place, _)| emitter.borrows(function, place));
        let references = borrowed.map(|(_, &param)| param).collect();
        Self {
            emitter,
            out,
            function,
            jump,
            used: body.used_vars(),
            references,
            spares: Vec::new(),
        }
    }

    /// An expression for the atom's value, which the receiver may keep.
    pub fn owned(&self, atom: Atom) -> String {
        match atom {
            Atom::Const(constant) => self.constant(constant),
            Atom::Var(var) | Atom::Moved(var) if self.emitter.layout.is_copy(var.ty) => {
                format!("v{}", var.id)
            }
            Atom::Moved(var) if !self.references.contains(&var) => format!("v{}", var.id),
            Atom::Var(var) | Atom::Moved(var) => format!("v{}.clone()", var.id),
        }
    }

    /// An expression for a reference to the atom's value. At its last use the value moves to a
    /// temporary, which the statement drops.
    pub fn borrowed(&self, atom: Atom) -> String {
        match atom.var() {
            Some(var) if self.emitter.is_slot(var.ty) => format!("&mut *v{}", var.id),
            Some(var) if self.references.contains(&var) => format!("v{}", var.id),
            Some(var) if atom == Atom::Moved(var) => format!("&(v{},).0", var.id),
            Some(var) => format!("&v{}", var.id),
            None => format!("&{}", self.owned(atom)),
        }
    }

    fn constant(&self, constant: Const) -> String {
        let Emitter { program, layout, .. } = self.emitter;
        match constant {
            Const::Int(value) if value < 0 => format!("({value}i64)"),
            Const::Int(value) => format!("{value}i64"),
            Const::Nat(value) => format!("{value}u64"),
            Const::Instance(value) => format!("{value}u64"),
            Const::Float(bits) => format!("f64::from_bits({bits})"),
            Const::Char(value) => format!("{value:?}"),
            Const::Text(text) => {
                let text = &program.texts[text];
                format!("Text::literal({text:?}, {})", text.chars().count())
            }
            Const::Site(text) => format!("&{:?}", program.texts[text]),
            Const::Outermost => "0usize".into(),
            Const::NoFault => "rt::fault::Pending::NONE".into(),
            Const::Tag(data, tag) => layout.variant(program, data, tag),
        }
    }

    fn block(&mut self, block: &Block, is_tail: bool) -> End {
        self.rest(&block.stmts, &block.tail, is_tail)
    }

    fn rest(&mut self, stmts: &[Stmt], tail: &Expr, is_tail: bool) -> End {
        for stmt in stmts {
            match stmt {
                Stmt::Let(_, Expr::Prim(Prim::Release, args))
                    if self.access(args[0]) == Access::Borrow => {}
                Stmt::Let(_, expr) if expr.diverges() => return self.expr(expr, false),
                Stmt::Let(var, expr) => {
                    let ty = self.emitter.layout.ty(var.ty);
                    match expr {
                        Expr::Call(_)
                        | Expr::Construct(..)
                        | Expr::Prim(Prim::Checked(_) | Prim::Test(_) | Prim::NewSlot, _) => {
                            put!(self.out, "let v{} = ", var.id)
                        }
                        _ => put!(self.out, "let v{}: {ty} = ", var.id),
                    }
                    let end = self.expr(expr, false);
                    self.out.push_str(";\n");
                    if end == End::Unreached {
                        return end;
                    }
                    self.references.swap_remove(var);
                }
                Stmt::Unpack(value, tag, fields) => {
                    let (place, access) = (self.place(*value), self.access(*value));
                    let (pattern, bindings) = self.open(value.ty().data(), *tag, fields, access);
                    let is_alone =
                        self.emitter.live.variants(self.emitter.program, value.ty().data()).len()
                            == 1;
                    let otherwise = if is_alone { "" } else { " else { rt::fault::impossible() }" };
                    put!(self.out, "let {pattern} = {place}{otherwise}; {bindings}\n");
                }
            }
        }
        match tail {
            Expr::Atom(Atom::UNIT) => End::Reached,
            tail => self.expr(tail, is_tail),
        }
    }

    fn expr(&mut self, expr: &Expr, is_tail: bool) -> End {
        let text = match expr {
            Expr::Atom(atom) => self.owned(*atom),
            Expr::Prim(prim, args) => self.prim(*prim, args),
            Expr::Construct(data, tag, fields) => self.construct(*data, *tag, fields),
            Expr::Call(call)
                if is_tail && self.emitter.calls.is_jump(self.function, call.function) =>
            {
                self.jump(call);
                return End::Unreached;
            }
            Expr::Call(call) => self.emitter.call(call.function, self.args(call)),
            Expr::Match(subject, arms) => return self.matching(*subject, arms, is_tail),
            Expr::Apply(..) | Expr::Perform(_) | Expr::Handle(_) => {
                unreachable!("the machine has replaced these")
            }
        };
        self.out.push_str(&text);
        if expr.diverges() { End::Unreached } else { End::Reached }
    }

    fn construct(&mut self, data: DataId, tag: Tag, fields: &[Atom]) -> String {
        let Emitter { program, layout, .. } = self.emitter;
        let fields: Vec<_> = fields.iter().map(|&field| self.owned(field)).collect();
        match self.spares.iter().rposition(|spare| (spare.0, spare.1) == (data, tag)) {
            Some(place) => {
                let (variant, spare) =
                    (layout.variant(program, data, tag), self.spares.remove(place).2.id);
                format!("{variant}(spare{spare}.fill(({},)))", fields.join(", "))
            }
            None => layout.construct(program, data, tag, &fields),
        }
    }

    /// Puts a node in the hole, and makes its field at `place` the next hole. The function's loop
    /// declares `hole`.
    pub fn link(&mut self, tag: Tag, place: usize, fields: &[Atom]) -> String {
        let data = fields[place].ty().data();
        let (node, variant) = (
            self.construct(data, tag, fields),
            self.emitter.layout.variant(self.emitter.program, data, tag),
        );
        format!(
            "{{ rt::fill(hole, {node}); let {variant}(node) = hole else {{ rt::fault::impossible() }}; hole = &mut node.only().{place}; }}"
        )
    }

    fn args(&self, Call { function, args }: &Call) -> Vec<String> {
        let pass = |(place, &arg)| {
            if self.emitter.borrows(*function, place) {
                self.borrowed(arg)
            } else {
                self.owned(arg)
            }
        };
        args.iter().enumerate().map(pass).collect()
    }

    /// A tail call within the function's loop.
    fn jump(&mut self, call: &Call) {
        let mut args = self.args(call);
        for (text, arg) in args.iter_mut().zip(&call.args) {
            if let Some(slot) = arg.var().filter(|var| self.emitter.is_slot(var.ty)) {
                *text = format!("v{}", slot.id);
            }
        }
        match self.jump {
            Jump::Assign => {
                let params = self.emitter.params(call.function).into_iter();
                let changed = params.zip(args).filter(|(param, arg)| param != arg);
                let (params, args): (Vec<_>, Vec<_>) = changed.unzip();
                put!(self.out, "{{ ({}) = ({}); continue }}", params.join(", "), args.join(", "));
            }
            Jump::Dispatch(number) => {
                let name = self.emitter.function_name(call.function);
                put!(self.out, "{{ next = Next{number}::{name}({}); continue }}", args.join(", "));
            }
        }
    }

    fn matching(&mut self, subject: Atom, arms: &[Arm], is_tail: bool) -> End {
        let mut end = End::Unreached;
        let (data, access, place) =
            (subject.ty().data(), self.access(subject), self.place(subject));
        if let [first, second] = arms
            && data == DataId::BOOL
        {
            put!(self.out, "if {}{place} {{\n", if first.tag == Some(0) { "!" } else { "" });
            for &(arm, close) in &[(first, "} else {\n"), (second, "}")] {
                let spares = self.spares.clone();
                end = end.max(self.block(&arm.body, is_tail));
                self.spares = spares;
                self.out.push_str(close);
            }
            return end;
        }
        let is_copy = self.emitter.layout.is_copy(subject.ty());
        put!(self.out, "match {place} {{\n");
        for arm in arms {
            let is_needed = || !is_copy && subject.var().is_some_and(|var| arm.body.uses(var));
            let access = if access == Access::Move && !arm.fields.is_empty() && is_needed() {
                Access::Clone
            } else {
                access
            };
            let spares = self.spares.clone();
            let (pattern, bindings) = match arm.tag {
                Some(tag)
                    if access == Access::Move && self.emitter.layout.can_reuse(data, tag, arm) =>
                {
                    self.open(data, tag, &arm.fields, Access::Reuse)
                }
                Some(tag) => self.open(data, tag, &arm.fields, access),
                None => ("_".into(), String::new()),
            };
            put!(self.out, "{pattern} => {{\n");
            let (first, rest) = arm.body.stmts.split_at(letting_go(arm));
            self.rest(first, &Expr::Atom(Atom::UNIT), false);
            self.out.push_str(&bindings);
            end = end.max(self.rest(rest, &arm.body.tail, is_tail));
            self.spares = spares;
            self.out.push_str("}\n");
        }
        let is_complete =
            arms.len() >= self.emitter.live.variants(self.emitter.program, data).len();
        if arms.is_empty() || !is_complete && arms.iter().all(|arm| arm.tag.is_some()) {
            self.out.push_str("_ => rt::fault::impossible(),");
        }
        self.out.push('}');
        end
    }

    /// The value itself, for a pattern to look at.
    fn place(&self, value: Atom) -> String {
        match value.var() {
            Some(var) if self.references.contains(&var) => format!("*v{}", var.id),
            Some(var) => format!("v{}", var.id),
            None => self.owned(value),
        }
    }

    fn access(&self, value: Atom) -> Access {
        match value {
            Atom::Var(var) | Atom::Moved(var) if self.references.contains(&var) => Access::Borrow,
            Atom::Var(var) if !self.emitter.layout.is_copy(var.ty) => Access::Clone,
            _ => Access::Move,
        }
    }

    /// A pattern for the variant, and the statements that finish binding its fields.
    fn open(&mut self, data: DataId, tag: Tag, fields: &[Var], access: Access) -> (String, String) {
        let Emitter { program, layout, .. } = self.emitter;
        let (mut patterns, mut clones, mut moves) = (String::new(), String::new(), false);
        for field in fields {
            let (id, is_counted) =
                (field.id, self.used.contains(field) && !layout.is_copy(field.ty));
            self.references.swap_remove(field);
            match access {
                _ if !self.used.contains(field) => patterns.push_str("_,"),
                Access::Borrow | Access::Clone if is_counted => put!(patterns, "ref v{id},"),
                _ => put!(patterns, "v{id},"),
            }
            match access {
                Access::Borrow if is_counted => _ = self.references.insert(*field),
                Access::Clone if is_counted => put!(clones, "let v{id} = v{id}.clone();"),
                _ => moves |= is_counted,
            }
        }
        let variant = layout.variant(program, data, tag);
        match fields {
            [] => (variant, clones),
            _ if !layout.is_boxed(data, tag) => (format!("{variant}({patterns})"), clones),
            [first, ..] if access == Access::Reuse => {
                self.spares.push((data, tag, *first));
                (
                    format!("{variant}(node)"),
                    format!("let (({patterns}), mut spare{}) = node.empty();", first.id),
                )
            }
            _ if moves => (format!("{variant}(node)"), format!("let ({patterns}) = node.take();")),
            _ => (format!("{variant}(ref node)"), format!("let ({patterns}) = **node; {clones}")),
        }
    }
}

/// How many of the arm's first statements drop other values. They run before its node is opened,
/// which may then have no other pointer.
fn letting_go(arm: &Arm) -> usize {
    let lets_go = |stmt: &&Stmt| match stmt {
        Stmt::Let(_, Expr::Prim(Prim::Release | Prim::VacateCell, args)) => {
            args[0].var().is_some_and(|var| !arm.fields.contains(&var))
        }
        _ => false,
    };
    arm.body.stmts.iter().take_while(lets_go).count()
}
