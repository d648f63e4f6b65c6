//! Primitives as Rust expressions.

use base::typed::Primitive;

use super::body::Body;
use super::text::tuple;
use crate::ir::*;

impl Body<'_> {
    pub(super) fn prim(&mut self, prim: Prim, atoms: &[Atom]) -> String {
        let pass = |(place, &atom): (usize, &Atom)| match atom {
            _ if prim.consumes(place) || self.emitter.layout.is_copy(atom.ty()) => self.owned(atom),
            Atom::Const(Const::Text(text)) if prim == Prim::Panic => {
                format!("{:?}", self.emitter.program.texts[text])
            }
            _ => self.borrowed(atom),
        };
        let mut args: Vec<_> = atoms.iter().enumerate().map(pass).collect();
        let cell = match atoms.first().map(|atom| atom.ty()).filter(|_| prim.opens_cell()) {
            Some(ty) if self.emitter.program.is_fixed_cell(ty) => {
                args[0] = format!("&mut cx.cells.of_{}[{} as usize]", ty.data().0, args[0]);
                "slot"
            }
            Some(ty) if self.emitter.is_slot(ty) => "slot",
            _ => "Cell",
        };
        let all = args.join(", ");
        let arg = |place: usize| args.get(place).map_or("", String::as_str);
        let (a, b, c, d) = (arg(0), arg(1), arg(2), arg(3));
        let first = atoms.first().map(|atom| atom.ty());
        let (integer, other) = if first == Some(Ty::NAT) { ("nat", "int") } else { ("int", "nat") };
        match prim {
            Prim::Checked(operator) => {
                format!("{integer}::{}({all})", names(operator).0)
            }
            Prim::Wrapping(operator) => format!("{a}.wrapping_{}({b})", names(operator).1),
            Prim::Overflow(operator) => {
                format!("rt::fault::first({d}, {a}.overflowing_{}({b}).1, {c})", names(operator).1)
            }
            Prim::Overflows(operator) => format!("{a}.overflowing_{}({b}).1", names(operator).1),
            Prim::Link(tag, place) => self.link(tag, place, atoms),
            Prim::Raise => format!("rt::fault::raise({a})"),
            Prim::Float(operator) => format!("float::{}({all})", names(operator).0),
            Prim::FloatNegate => format!("float::negate({a})"),
            Prim::Cast => {
                format!("{a} as {}", if first == Some(Ty::FLOAT) { "i64" } else { "f64" })
            }
            Prim::CheckedCast => format!("rt::arithmetic::{other}_of_{integer}({all})"),
            Prim::Test(Relation::Equal) if first == Some(Ty::FLOAT) => {
                format!("float::equal({all})")
            }
            Prim::Test(Relation::Equal) => format!("{a} == {b}"),
            Prim::Test(Relation::Less) => format!("{a} < {b}"),
            Prim::Test(Relation::LessOrEqual) => format!("{a} <= {b}"),
            Prim::Compare => format!("rt::arithmetic::compare(&{a}, &{b})"),
            Prim::Concat => format!("{a}.concat({b})"),
            Prim::Show => format!("rt::data::text::show(&{a})"),
            Prim::ShowPayload => format!("rt::data::text::show_payload(&{a})"),
            Prim::Library(primitive) => library(primitive, &all),
            Prim::Optional(primitive, option) => {
                let (program, layout) = (self.emitter.program, self.emitter.layout);
                format!(
                    "match {} {{ Some(found) => {}, None => {} }}",
                    library(primitive, &all),
                    layout.construct(program, option, 1, &["found".into()]),
                    layout.variant(program, option, 0)
                )
            }
            Prim::World(name) => format!("From::from(rt::world::{name}({all}))"),
            Prim::Panic => format!("rt::fault::panic({all})"),
            Prim::Impossible => "rt::fault::impossible()".into(),
            Prim::FreshInstance if self.emitter.program.is_module => {
                format!("rt::fresh_in_module({})", self.emitter.program.fixed_instances)
            }
            Prim::FreshInstance => "rt::fresh(&mut cx.instances)".into(),
            Prim::NewCell => format!("Cell::new({a})"),
            Prim::ReadCell => format!("{cell}::read({a})"),
            Prim::WriteCell => format!("{cell}::write({all})"),
            Prim::TakeCell => format!("{cell}::take({a})"),
            Prim::VacateCell => format!("{cell}::vacate({a})"),
            Prim::NewSlot => format!("&mut Some({a})"),
            Prim::Release => format!("::core::mem::drop({a})"),
            Prim::CellVersion => format!("Cell::version({a})"),
            Prim::CommitCell => format!("Cell::commit({all})"),
            Prim::Host(host) => format!("cx.host.call_{}({})", host.0, tuple(&args)),
            Prim::ReadGlobal(global) => format!("rt::global(&cx.globals.global_{})", global.0),
            Prim::WriteGlobal(global) => {
                format!("{{ cx.own_globals().global_{} = Some({a}); }}", global.0)
            }
            Prim::Machine(prim) => match prim {
                MachinePrim::Find => format!(
                    "cx.machine.find(rt::machine::Operation {{ symbol: {a}, instance: {b} }}).unwrap_or(usize::MAX)"
                ),
                MachinePrim::Found => format!("{a} != usize::MAX"),
                MachinePrim::Handler => format!("cx.machine.handler({a}).clone()"),
                MachinePrim::Mask => format!("cx.machine.mask({a})"),
                MachinePrim::Unmask => format!("{{ cx.machine.mask({a}); }}"),
                MachinePrim::SaveFrame => format!("cx.machine.save_frame({a})"),
                MachinePrim::SaveMask => format!("cx.machine.save_mask({a})"),
                MachinePrim::Install => format!("cx.machine.install({all})"),
                MachinePrim::Capture => format!("cx.machine.capture({all})"),
                MachinePrim::Resume => format!("cx.machine.resume({all})"),
                MachinePrim::Pause => "()".into(),
                MachinePrim::Proceed => format!("cx.machine.proceed({a})"),
                MachinePrim::Drive => format!("rt::machine::drive::<Eff>(cx).unwrap_or({a})"),
            },
        }
    }
}

fn library(primitive: Primitive, args: &str) -> String {
    format!("rt::data::{}({args})", primitive.name().replacen('_', "::", 1))
}

/// In the runtime, and in Rust's methods.
fn names(operator: Arithmetic) -> (&'static str, &'static str) {
    match operator {
        Arithmetic::Add => ("add", "add"),
        Arithmetic::Subtract => ("subtract", "sub"),
        Arithmetic::Multiply => ("multiply", "mul"),
        Arithmetic::Divide => ("divide", "div"),
        Arithmetic::Remainder => ("remainder", "rem"),
    }
}
