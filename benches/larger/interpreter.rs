//! A tree-walking interpreter with scopes on the stack and `Result` for exceptions.

enum Term {
    Literal(i64),
    Variable(i64),
    Let(i64, Box<[Term; 2]>),
    Binary(Operator, Box<[Term; 2]>),
    IfZero(Box<[Term; 3]>),
    Recur(Box<[Term; 2]>),
    Throw(Box<Term>),
    Try(i64, Box<[Term; 2]>),
}

enum Operator {
    Plus,
    Minus,
    Times,
    Quotient,
    Remainder,
}

enum Scope<'a> {
    Call(i64, i64),
    Let(i64, i64, &'a Scope<'a>),
}

impl Scope<'_> {
    fn find(&self, name: i64) -> i64 {
        match *self {
            Scope::Call(a, _) if name == 0 => a,
            Scope::Call(_, b) => b,
            Scope::Let(bound, x, _) if bound == name => x,
            Scope::Let(.., outer) => outer.find(name),
        }
    }
}

fn eval(term: &Term, scope: &Scope, function: &Term, calls: &mut i64) -> Result<i64, i64> {
    let mut here = |term| eval(term, scope, function, calls);
    match term {
        Term::Literal(n) => Ok(*n),
        Term::Variable(name) => Ok(scope.find(*name)),
        Term::Let(name, parts) => {
            let inner = Scope::Let(*name, here(&parts[0])?, scope);
            eval(&parts[1], &inner, function, calls)
        }
        Term::Binary(operator, parts) => {
            let (a, b) = (here(&parts[0])?, here(&parts[1])?);
            Ok(match operator {
                Operator::Plus => a + b,
                Operator::Minus => a - b,
                Operator::Times => a * b,
                Operator::Quotient => a / b,
                Operator::Remainder => a % b,
            })
        }
        Term::IfZero(parts) => {
            let branch = if here(&parts[0])? == 0 { &parts[1] } else { &parts[2] };
            here(branch)
        }
        Term::Recur(parts) => {
            let inner = Scope::Call(here(&parts[0])?, here(&parts[1])?);
            *calls += 1;
            eval(function, &inner, function, calls)
        }
        Term::Throw(value) => Err(here(value)?),
        Term::Try(name, parts) => here(&parts[0])
            .or_else(|x| eval(&parts[1], &Scope::Let(*name, x, scope), function, calls)),
    }
}

pub fn interpreter(n: i64) -> i64 {
    use {Operator::*, Term::*};
    let binary = |operator, a, b| Binary(operator, Box::new([a, Literal(b)]));
    let triple = binary(Plus, binary(Times, Variable(0), 3), 1);
    let next = IfZero(Box::new([
        binary(Remainder, Variable(0), 2),
        binary(Quotient, Variable(0), 2),
        triple,
    ]));
    let again =
        Let(2, Box::new([next, Recur(Box::new([Variable(2), binary(Plus, Variable(1), 1)]))]));
    let collatz =
        IfZero(Box::new([binary(Minus, Variable(0), 1), Throw(Box::new(Variable(1))), again]));
    let (mut calls, mut sum) = (0, 0);
    for start in 1..=n {
        let program =
            Try(3, Box::new([Recur(Box::new([Literal(start), Literal(0)])), Variable(3)]));
        sum += eval(&program, &Scope::Call(0, 0), std::hint::black_box(&collatz), &mut calls)
            .unwrap_or_else(|x| x);
    }
    sum + calls
}
