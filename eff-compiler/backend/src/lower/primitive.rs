//! The prelude's primitives, in terms of those of the intermediate language.

use base::source::Span;
use base::typed::Primitive;

use super::Lowerer;
use super::term::integer;
use crate::ir::*;

/// Whether it can panic, and so needs a site.
pub fn can_fault(primitive: Primitive) -> bool {
    use Primitive::*;
    matches!(
        primitive,
        Add | Subtract | Multiply | Divide | Remainder | Negate | IntOfNat | NatOfInt | Panic
    )
}

impl Lowerer<'_> {
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        mut args: Vec<Atom>,
        ty: Ty,
        span: Span,
    ) -> Expr {
        if can_fault(primitive) {
            args.push(self.site(span));
        }
        let prim = match primitive {
            Primitive::Add => Prim::Checked(Arithmetic::Add),
            Primitive::Subtract => Prim::Checked(Arithmetic::Subtract),
            Primitive::Multiply => Prim::Checked(Arithmetic::Multiply),
            Primitive::Divide => Prim::Checked(Arithmetic::Divide),
            Primitive::Remainder => Prim::Checked(Arithmetic::Remainder),
            Primitive::Negate => {
                args.insert(0, integer(0, ty));
                Prim::Checked(Arithmetic::Subtract)
            }
            Primitive::FloatAdd => Prim::Float(Arithmetic::Add),
            Primitive::FloatSubtract => Prim::Float(Arithmetic::Subtract),
            Primitive::FloatMultiply => Prim::Float(Arithmetic::Multiply),
            Primitive::FloatDivide => Prim::Float(Arithmetic::Divide),
            Primitive::FloatRemainder => Prim::Float(Arithmetic::Remainder),
            Primitive::WrappingAdd => Prim::Wrapping(Arithmetic::Add),
            Primitive::WrappingSubtract => Prim::Wrapping(Arithmetic::Subtract),
            Primitive::WrappingMultiply => Prim::Wrapping(Arithmetic::Multiply),
            Primitive::FloatNegate => Prim::FloatNegate,
            Primitive::FloatOfInt | Primitive::IntOfFloat => Prim::Cast,
            Primitive::IntOfNat | Primitive::NatOfInt => Prim::CheckedCast,
            Primitive::Equal => return self.test(Relation::Equal, args[0], args[1]),
            Primitive::Less => return self.test(Relation::Less, args[0], args[1]),
            Primitive::LessOrEqual => return self.test(Relation::LessOrEqual, args[0], args[1]),
            Primitive::ToString => return Expr::Atom(self.show_alone(args[0])),
            Primitive::FormatPlain => match args[0].ty() {
                Ty::TEXT if args[1] == Atom::int(-1) => return Expr::Atom(args[0]),
                Ty::TEXT | Ty::CHAR | Ty::FLOAT => Prim::Library(primitive),
                _ => return Expr::Atom(self.show_alone(args[0])),
            },
            Primitive::FormatIsNumber => {
                let is_number = matches!(args[0].ty(), Ty::INT | Ty::NAT | Ty::FLOAT);
                return Expr::Atom(Atom::bool(is_number));
            }
            Primitive::Concat => Prim::Concat,
            Primitive::Choose
            | Primitive::Observe
            | Primitive::Print
            | Primitive::RandomInt
            | Primitive::RandomFloat => Prim::World(primitive.name()),
            Primitive::ReadLine => return Expr::Prim(Prim::World(primitive.name()), Vec::new()),
            Primitive::Panic => Prim::Panic,
            _ if primitive.signature().ends_with(" option") => {
                self.fill(ty.data());
                Prim::Optional(primitive, ty.data())
            }
            _ => Prim::Library(primitive),
        };
        Expr::Prim(prim, args)
    }
}
