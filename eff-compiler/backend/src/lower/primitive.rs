//! The prelude's primitives, in terms of those of the intermediate language.

use base::source::Span;
use base::typed::Primitive;

use super::Lowerer;
use super::term::{CONS, NIL, integer};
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
            Primitive::FloatNegate => Prim::FloatNegate,
            Primitive::FloatOfInt | Primitive::IntOfFloat => Prim::Cast,
            Primitive::IntOfNat | Primitive::NatOfInt => Prim::CheckedCast,
            Primitive::Equal => return self.test(Relation::Equal, args[0], args[1]),
            Primitive::Less => return self.test(Relation::Less, args[0], args[1]),
            Primitive::LessOrEqual => return self.test(Relation::LessOrEqual, args[0], args[1]),
            Primitive::ToString => return Expr::Atom(self.show_alone(args[0])),
            Primitive::Concat => Prim::Concat,
            Primitive::StringLength
            | Primitive::Substring
            | Primitive::StringFind
            | Primitive::Uppercase
            | Primitive::Lowercase
            | Primitive::Trim => Prim::Text(primitive.name()),
            Primitive::StringCodes => return self.string_codes(args[0], ty.data()),
            Primitive::StringOfCodes => return self.string_of_codes(args[0]),
            Primitive::ParseInt => return self.parse("is_int", primitive, args[0], ty.data()),
            Primitive::ParseFloat => return self.parse("is_float", primitive, args[0], ty.data()),
            Primitive::Choose
            | Primitive::Observe
            | Primitive::Print
            | Primitive::RandomInt
            | Primitive::RandomFloat => Prim::World(primitive.name()),
            Primitive::ReadLine => return Expr::Prim(Prim::World(primitive.name()), Vec::new()),
            Primitive::Panic => Prim::Panic,
        };
        Expr::Prim(prim, args)
    }

    fn parse(&mut self, test: &'static str, parse: Primitive, text: Atom, option: DataId) -> Expr {
        self.fill(option);
        let some = self.block(|this| {
            let ty = this.program.data[option].variants[1].fields[0];
            Expr::Construct(option, 1, vec![this.prim(ty, Prim::Text(parse.name()), &[text])])
        });
        Expr::branch(self.prim(Ty::BOOL, Prim::Text(test), &[text]), some, Atom::tag(option, 0))
    }

    /// Builds the list from the string's end.
    fn string_codes(&mut self, text: Atom, list: DataId) -> Expr {
        self.fill(list);
        let function = self.program.functions.next_id();
        self.lift(
            "codes",
            &[],
            (&[Ty::TEXT, Ty::INT, Ty::Data(list)], Ty::Data(list)),
            &mut |this, args| {
                let (text, offset, later) = (args[0], args[1], args[2]);
                let more = this.block(|this| {
                    let [code, offset] = ["code_before", "offset_before"]
                        .map(|name| this.prim(Ty::INT, Prim::Text(name), &[text, offset]));
                    Expr::call(
                        function,
                        vec![text, offset, this.construct(list, CONS, vec![code, later])],
                    )
                });
                let body = Block::if_equal(&mut this.program, offset, Atom::int(0), later, more);
                this.current.code.splice(body)
            },
        );
        let end = self.prim(Ty::INT, Prim::Text("end_offset"), &[text]);
        Expr::call(function, vec![text, end, Atom::tag(list, NIL)])
    }

    fn string_of_codes(&mut self, codes: Atom) -> Expr {
        let list = codes.ty().data();
        self.fill(list);
        let function = self.fold_list("of_codes", list, Ty::TEXT, |this, text, code| {
            let character = this.prim(Ty::TEXT, Prim::Text("of_code"), &[code]);
            this.prim(Ty::TEXT, Prim::Concat, &[text, character])
        });
        Expr::call(function, vec![codes, self.program.text("")])
    }
}
