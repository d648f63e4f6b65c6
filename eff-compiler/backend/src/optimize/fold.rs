//! Primitives whose results are known.

use crate::ir::*;

/// Doubling a string again and again must not fill the memory of the compiler.
const LONGEST_TEXT: usize = 128;

pub fn fold(program: &mut Program, prim: Prim, args: &[Atom]) -> Option<Atom> {
    use Atom::Const as C;
    match (prim, args) {
        (Prim::Raise, [C(Const::NoFault)]) => Some(Atom::UNIT),
        (Prim::Test(Relation::Equal), &[a, b]) if a.ty() == Ty::Instance => {
            a.same_instance(b).map(Atom::bool)
        }
        (Prim::Test(relation), &[C(Const::Int(a)), C(Const::Int(b))]) => Some(test(relation, a, b)),
        (Prim::Test(relation), &[C(Const::Nat(a)), C(Const::Nat(b))]) => Some(test(relation, a, b)),
        (Prim::Test(relation), &[C(Const::Tag(_, a)), C(Const::Tag(_, b))]) => {
            Some(test(relation, a, b))
        }
        (
            Prim::Checked(operator) | Prim::Wrapping(operator),
            &[C(Const::Int(a)), C(Const::Int(b)), ..],
        ) => arithmetic(operator, a, b).map(Atom::int),
        (Prim::Concat, &[C(Const::Text(a)), C(Const::Text(b))]) => {
            let parts = [&*program.texts[a], &*program.texts[b]];
            let text = (parts[0].len() + parts[1].len() <= LONGEST_TEXT).then(|| parts.concat())?;
            Some(program.text(text))
        }
        _ => None,
    }
}

fn test<T: Ord>(relation: Relation, a: T, b: T) -> Atom {
    Atom::bool(match relation {
        Relation::Equal => a == b,
        Relation::Less => a < b,
        Relation::LessOrEqual => a <= b,
    })
}

fn arithmetic(operator: Arithmetic, a: i64, b: i64) -> Option<i64> {
    match operator {
        Arithmetic::Add => a.checked_add(b),
        Arithmetic::Subtract => a.checked_sub(b),
        Arithmetic::Multiply => a.checked_mul(b),
        Arithmetic::Divide => a.checked_div(b),
        Arithmetic::Remainder => a.checked_rem(b),
    }
}
