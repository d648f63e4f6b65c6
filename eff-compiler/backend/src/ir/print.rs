//! The intermediate language as text, for whoever works on a pass.

use std::fmt::{Display, Formatter, Result};

use super::data::*;
use super::ids::*;
use super::prim::*;
use super::program::*;
use super::term::*;

impl Display for Program {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let printer = Printer(self);
        for (id, function) in self.functions.iter() {
            if function.body.stmts.is_empty()
                && matches!(function.body.tail, Expr::Prim(Prim::Impossible, _))
            {
                continue;
            }
            writeln!(
                out,
                "fn {}",
                printer.call(&Call { function: id, args: atoms(&function.params) })
            )?;
            printer.block(out, &function.body, 1)?;
        }
        Ok(())
    }
}

struct Printer<'a>(&'a Program);

impl Printer<'_> {
    fn block(&self, out: &mut Formatter, block: &Block, depth: usize) -> Result {
        let indent = "  ".repeat(depth);
        for stmt in &block.stmts {
            match stmt {
                Stmt::Let(var, expr) => {
                    write!(out, "{indent}v{} = ", var.id)?;
                    self.expr(out, expr, depth)?;
                }
                Stmt::Unpack(value, tag, fields) => {
                    let pattern = self.variant(value.ty().data(), *tag, &atoms(fields));
                    writeln!(out, "{indent}{pattern} = {}", self.atoms(&[*value]))?;
                }
            }
        }
        write!(out, "{indent}")?;
        self.expr(out, &block.tail, depth)
    }

    fn expr(&self, out: &mut Formatter, expr: &Expr, depth: usize) -> Result {
        let op =
            |op: OpId, instance| format!("{}#{}", self.atoms(&[instance]), self.0.ops[op].name);
        match expr {
            Expr::Atom(atom) => writeln!(out, "{}", self.atoms(&[*atom])),
            Expr::Prim(prim, args) => writeln!(out, "{prim:?}({})", self.atoms(args)),
            Expr::Construct(data, tag, fields) => {
                writeln!(out, "{}", self.variant(*data, *tag, fields))
            }
            Expr::Call(call) => writeln!(out, "{}", self.call(call)),
            Expr::Apply(function, argument) => {
                writeln!(out, "apply {}", self.atoms(&[*function, *argument]))
            }
            Expr::Perform(perform) => writeln!(
                out,
                "{} {}",
                op(perform.op, perform.instance),
                self.atoms(&[perform.parameter])
            ),
            Expr::Handle(handle) => {
                write!(
                    out,
                    "handle {} with val {}",
                    self.call(&handle.body),
                    self.call(&handle.value)
                )?;
                for case in &handle.cases {
                    write!(out, " | {} {}", op(case.op, case.instance), self.call(&case.call))?;
                }
                writeln!(out)
            }
            Expr::Match(subject, arms) => {
                writeln!(out, "match {}", self.atoms(&[*subject]))?;
                arms.iter().try_for_each(|arm| {
                    let pattern = arm
                        .tag
                        .map(|tag| self.variant(subject.ty().data(), tag, &atoms(&arm.fields)));
                    writeln!(out, "{}| {}", "  ".repeat(depth), pattern.as_deref().unwrap_or("_"))?;
                    self.block(out, &arm.body, depth + 1)
                })
            }
        }
    }

    fn call(&self, call: &Call) -> String {
        format!(
            "{}_{}({})",
            self.0.functions[call.function].name,
            call.function.0,
            self.atoms(&call.args)
        )
    }

    fn variant(&self, data: DataId, tag: Tag, fields: &[Atom]) -> String {
        let Data { name, variants, .. } = &self.0.data[data];
        format!("{name}_{}.{}_{tag}({})", data.0, variants[tag].name, self.atoms(fields))
    }

    fn atoms(&self, atoms: &[Atom]) -> String {
        let atom = |atom: &Atom| match *atom {
            Atom::Var(var) | Atom::Moved(var) => format!("v{}", var.id),
            Atom::Const(Const::Text(text)) => format!("{:?}", self.0.texts[text]),
            Atom::Const(Const::Tag(data, tag)) => self.0.data[data].variants[tag].name.clone(),
            Atom::Const(Const::Site(_)) => "site".into(),
            Atom::Const(constant) => format!("{constant:?}"),
        };
        atoms.iter().map(atom).collect::<Vec<_>>().join(", ")
    }
}
