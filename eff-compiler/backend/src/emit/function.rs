//! Functions, and the loops that their tail calls become.

use super::Emitter;
use super::body::{Body, End, Jump};
use super::text::{MOST_PARAMS, put, tuple};
use crate::ir::*;
use crate::prepare::links::hole;

impl Emitter<'_> {
    pub(super) fn functions(&self, out: &mut String) {
        for function in self.live.functions() {
            let number = self.calls.loops.of[function];
            let members = &self.calls.loops.members[number];
            if members.len() == 1 {
                self.header(out, function);
                self.alone(out, function);
                continue;
            }
            if members[0] == function {
                self.shared_loop(out, number);
            }
            if self.calls.is_entered[function] {
                self.header(out, function);
                let context = if self.calls.needs_context[function] { "cx, " } else { "" };
                put!(
                    out,
                    "dispatch{number}({context}Next{number}::{}({})) }}\n",
                    self.function_name(function),
                    self.params(function).join(", ")
                );
            }
        }
    }

    /// Whether the parameter is a reference. One that is `Copy` never is.
    pub(super) fn borrows(&self, function: FnId, place: usize) -> bool {
        let ty = self.program.functions[function].params[place].ty;
        self.is_slot(ty) || !self.ownership.owns(function, place) && !self.layout.is_copy(ty)
    }

    /// A variable of such a type is always a mutable reference.
    pub(super) fn is_slot(&self, ty: Ty) -> bool {
        self.program.kind(ty) == Some(DataKind::Slot)
    }

    pub(super) fn call(&self, function: FnId, args: impl IntoIterator<Item = String>) -> String {
        let context = self.calls.needs_context[function].then(|| "cx".into());
        let args = packed(context.into_iter().chain(args).collect());
        format!("{}({})", self.function_name(function), args.join(", "))
    }

    pub(super) fn params(&self, function: FnId) -> Vec<String> {
        self.program.functions[function]
            .params
            .iter()
            .map(|param| format!("v{}", param.id))
            .collect()
    }

    fn param_types(&self, function: FnId, reference: &str) -> Vec<String> {
        let params = self.program.functions[function].params.iter().enumerate();
        let ty = |(place, param): (usize, &Var)| {
            format!(
                "{}{}{}",
                if self.borrows(function, place) { reference } else { "" },
                if self.is_slot(param.ty) { "mut " } else { "" },
                self.layout.ty(param.ty)
            )
        };
        params.map(ty).collect()
    }

    /// The signature, the opening brace and the stack check.
    fn header(&self, out: &mut String, function: FnId) {
        let (name, params) = (self.function_name(function), self.params(function));
        // The runtime has a second call of it for a program that pauses, and both must be cheap.
        let runs_frames = self.program.machine.is_some_and(|machine| machine.run == function);
        if runs_frames && !self.program.pausable.is_empty() {
            out.push_str("#[cfg_attr(not(debug_assertions), inline(always))] ");
        }
        let (mut patterns, mut types) = (params.clone(), self.param_types(function, "&"));
        if self.calls.needs_context[function] {
            patterns.insert(0, "cx".into());
            types.insert(0, "&mut Context<'_>".into());
        }
        let mut signature = String::from("(");
        for (pattern, ty) in packed(patterns).iter().zip(packed(types)) {
            put!(signature, "{pattern}: {ty}, ");
        }
        put!(signature, ") -> {}", self.layout.ty(self.program.functions[function].result));
        // No call keeps a float in its register, so among its caller's calls such a loop would
        // take its sum through memory on every turn.
        if self.calls.is_jumped_to[function] && self.program.functions[function].result == Ty::FLOAT
        {
            out.push_str("#[inline(never)] ");
        }
        put!(out, "fn {name}{signature} {{\n");
        if self.calls.checks_stack[function] {
            // A function of its own keeps the closure out of the frame that recursion repeats.
            let call = self.call(function, params);
            put!(
                out,
                "#[cold] #[inline(never)] fn deeper{signature} {{ rt::stack::grow(move || {call}) }}\n"
            );
            // A base case needs no room, and in a branching recursion most calls are of one.
            let goes_on =
                Body::past_base_case(self, function).map_or_else(String::new, |test| test + " && ");
            put!(
                out,
                "if {goes_on}rt::stack::is_low() {{ return deeper{}; }}\n",
                &call[name.len()..]
            );
        }
    }

    /// The body of a function that shares its loop with no other.
    fn alone(&self, out: &mut String, function: FnId) {
        let is_loop = self.calls.is_jumped_to[function];
        if is_loop {
            for param in &self.params(function) {
                put!(out, "let mut {param} = {param};");
            }
        }
        let Function { body, result, .. } = &self.program.functions[function];
        let links = body.any(&|expr| matches!(expr, Expr::Prim(Prim::Link(..), _)));
        let (body, end) = self.body(function, Jump::Assign);
        match hole(self.program, *result) {
            Some(Atom::Const(Const::Tag(data, tag))) if links => {
                let hole = self.layout.variant(self.program, data, tag);
                put!(out, "let mut result = {hole}; let mut hole = &mut result;");
                match end {
                    End::Reached => {
                        put!(out, "loop {{ let last = {body}; *hole = last; return result; }} }}\n")
                    }
                    End::Unreached => put!(out, "loop {body} }}\n"),
                }
            }
            _ if is_loop => put!(out, "loop {{ {} }} }}\n", returned(body, end)),
            _ => put!(out, "{body} }}\n"),
        }
    }

    /// The function's body as a block.
    fn body(&self, function: FnId, jump: Jump) -> (String, End) {
        let mut body = String::from("{\n");
        let end = Body::emit(self, &mut body, function, jump);
        (body + "}", end)
    }

    fn shared_loop(&self, out: &mut String, number: usize) {
        let members = &self.calls.loops.members[number];
        let borrows = |&member: &FnId| {
            (0..self.program.functions[member].params.len())
                .any(|place| self.borrows(member, place))
        };
        let lifetime = if members.iter().any(borrows) { "<'a>" } else { "" };
        put!(out, "enum Next{number}{lifetime} {{");
        for &member in members {
            put!(
                out,
                "{}({}),",
                self.function_name(member),
                self.param_types(member, "&'a ").join(", ")
            );
        }
        let (context, result) = (
            if self.calls.needs_context[members[0]] { "cx: &mut Context<'_>, " } else { "" },
            self.layout.ty(self.program.functions[members[0]].result),
        );
        put!(
            out,
            "}}\nfn dispatch{number}{lifetime}({context}mut next: Next{number}{lifetime}) -> {result} {{ loop {{ match next {{\n"
        );
        for &member in members {
            let (body, end) = self.body(member, Jump::Dispatch(number));
            let (name, params) = (self.function_name(member), self.params(member).join(", "));
            put!(out, "Next{number}::{name}({params}) => {},\n", returned(body, end));
        }
        out.push_str("} } }\n");
    }
}

/// Leaves a loop with the value of a block, if it can have one.
fn returned(block: String, end: End) -> String {
    if end == End::Reached { format!("return {block}") } else { block }
}

/// Puts in a tuple the parameters or arguments that clippy would find too many.
fn packed(mut list: Vec<String>) -> Vec<String> {
    if list.len() > MOST_PARAMS {
        let rest = tuple(list.split_off(MOST_PARAMS - 1));
        list.push(rest);
    }
    list
}
