//! Functions, and the loops that their tail calls become.

use base::collections::*;

use super::body::Body;
use super::{Emitter, put};
use crate::ir::*;

/// How a tail call within a loop is made.
#[derive(Clone, Copy)]
pub enum Jump {
    /// The function is alone in its loop, and assigns its parameters.
    Assign,
    /// Several functions share the loop with this number, which matches on the next call.
    Dispatch(usize),
}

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
        !self.ownership.owns(function, place)
            && !self.layout.is_copy(self.program.functions[function].params[place].ty)
    }

    pub(super) fn call(&self, function: FnId, args: impl IntoIterator<Item = String>) -> String {
        let context = self.calls.needs_context[function].then(|| "cx".into());
        format!(
            "{}({})",
            self.function_name(function),
            context.into_iter().chain(args).collect_vec().join(", ")
        )
    }

    pub(super) fn params(&self, function: FnId) -> Vec<String> {
        self.program.functions[function].params.mapped(|param| format!("v{}", param.id))
    }

    fn param_types(&self, function: FnId, reference: &str) -> Vec<String> {
        let params = self.program.functions[function].params.iter().enumerate();
        let ty = |(place, param): (usize, &Var)| {
            format!(
                "{}{}",
                if self.borrows(function, place) { reference } else { "" },
                self.layout.ty(param.ty)
            )
        };
        params.map(ty).collect_vec()
    }

    fn context_param(&self, function: FnId) -> &'static str {
        if self.calls.needs_context[function] { "cx: &mut Context<'_>, " } else { "" }
    }

    /// The signature, the opening brace and the stack check.
    fn header(&self, out: &mut String, function: FnId) {
        let (name, params) = (self.function_name(function), self.params(function));
        let mut signature = format!("({}", self.context_param(function));
        for (param, ty) in params.iter().zip(self.param_types(function, "&")) {
            put!(signature, "{param}: {ty}, ");
        }
        put!(signature, ") -> {}", self.layout.ty(self.program.functions[function].result));
        put!(out, "fn {name}{signature} {{\n");
        if self.calls.checks_stack[function] {
            // A function of its own keeps the closure out of the frame that recursion repeats.
            let call = self.call(function, params);
            put!(
                out,
                "#[cold] #[inline(never)] fn deeper{signature} {{ rt::stack::grow(move || {call}) }}\n"
            );
            put!(out, "if rt::stack::is_low() {{ return deeper{}; }}\n", &call[name.len()..]);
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
        let end = match super::links::hole(self.program, *result) {
            Some(Atom::Const(Const::Tag(data, tag))) if links => {
                let hole = self.layout.variant(self.program, data, tag);
                put!(
                    out,
                    "let mut result = {hole}; let mut hole = &mut result; loop {{ *hole = {{\n"
                );
                "}; return result; } }\n"
            }
            _ if is_loop => {
                out.push_str("loop { return {\n");
                "}; } }\n"
            }
            _ => "}\n",
        };
        Body::emit(self, out, function, Jump::Assign);
        out.push_str(end);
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
            self.context_param(members[0]),
            self.layout.ty(self.program.functions[members[0]].result),
        );
        put!(
            out,
            "}}\nfn dispatch{number}{lifetime}({context}mut next: Next{number}{lifetime}) -> {result} {{ loop {{ return match next {{\n"
        );
        for &member in members {
            put!(
                out,
                "Next{number}::{}({}) => {{\n",
                self.function_name(member),
                self.params(member).join(", ")
            );
            Body::emit(self, out, member, Jump::Dispatch(number));
            out.push_str("}\n");
        }
        out.push_str("}; } }\n");
    }
}
