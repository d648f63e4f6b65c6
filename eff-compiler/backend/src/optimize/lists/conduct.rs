//! How much of what a function does could show if it ran at another time.

use indexmap::{IndexMap, IndexSet};

use crate::facts::Exposed;
use crate::ir::*;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Conduct {
    /// It returns, and nothing shows that it ran.
    Total,
    /// The same, unless it panics.
    Faulty,
    /// It may also use cells, which nothing can look at after a panic.
    Stateful,
    Any,
}

impl Conduct {
    /// Whether code can take turns with the later code that it feeds, provided that it gets to
    /// finish before that panics or returns.
    pub fn interleaves_with(self, later: Self) -> bool {
        use Conduct::*;
        matches!((self, later), (Total, _) | (Faulty, Stateful) | (_, Total | Faulty))
    }
}

pub struct Conducts {
    exposed: Exposed,
    functions: IndexMap<FnId, Conduct>,
}

impl Conducts {
    pub fn new(program: &Program) -> Self {
        Self { exposed: Exposed::new(program), functions: IndexMap::new() }
    }

    /// A function that it calls, other than itself, may do anything unless it has been added.
    pub fn add(&mut self, program: &Program, function: FnId) {
        let Function { params, body, .. } = &program.functions[function];
        let mut walk = Walk {
            conducts: self,
            function,
            params,
            below: Vec::new(),
            nearer: IndexMap::new(),
            progress: (0..params.len()).collect(),
            recurs: false,
        };
        let conduct = walk.block(body);
        let ends = !walk.recurs || !walk.progress.is_empty();
        self.functions.insert(function, if ends { conduct } else { Conduct::Any });
    }

    pub fn of_function(&self, function: FnId) -> Conduct {
        self.functions.get(&function).copied().unwrap_or(Conduct::Any)
    }

    /// Apart from its arms.
    pub fn of(&self, expr: &Expr) -> Conduct {
        match expr {
            Expr::Atom(_) | Expr::Construct(..) | Expr::Match(..) => Conduct::Total,
            Expr::Call(call) => self.of_function(call.function),
            Expr::Prim(prim, args) => match (prim, &args[..]) {
                _ if prim.is_pure() => Conduct::Total,
                (Prim::Impossible, _) => Conduct::Total,
                (
                    Prim::Checked(Arithmetic::Divide | Arithmetic::Remainder),
                    [_, Atom::Const(Const::Int(1..) | Const::Nat(1..)), _],
                ) => Conduct::Total,
                (Prim::Checked(_) | Prim::CheckedCast | Prim::Raise | Prim::Panic, _) => {
                    Conduct::Faulty
                }
                (Prim::NewCell | Prim::FreshInstance, _) => Conduct::Stateful,
                (_, [cell, ..]) if prim.opens_cell() && !self.exposed.contains(cell.ty()) => {
                    Conduct::Stateful
                }
                _ => Conduct::Any,
            },
            _ => Conduct::Any,
        }
    }
}

/// A recursion ends if one parameter gets nearer to its end with each call: the call passes a part
/// of it, or the next integer when it is below another.
struct Walk<'a> {
    conducts: &'a Conducts,
    function: FnId,
    params: &'a [Var],
    /// The integers that are known to be less than some other on this path.
    below: Vec<Atom>,
    /// Each variable that is nearer to the end than some other, with the first such.
    nearer: IndexMap<Var, Var>,
    /// The places of the parameters that have got nearer in every call so far.
    progress: IndexSet<usize>,
    recurs: bool,
}

impl Walk<'_> {
    fn block(&mut self, block: &Block) -> Conduct {
        let (mut worst, mut test) = (Conduct::Total, None);
        for stmt in &block.stmts {
            match stmt {
                Stmt::Let(var, Expr::Prim(Prim::Checked(Arithmetic::Add), args))
                    if self.below.contains(&args[0])
                        && matches!(args[1], Atom::Const(Const::Int(1) | Const::Nat(1))) =>
                {
                    self.descend(args[0], &[*var]);
                }
                Stmt::Let(var, Expr::Prim(Prim::Test(relation), args)) => {
                    test = Some((Atom::Var(*var), *relation, args[0], args[1]));
                }
                Stmt::Let(_, expr) => worst = worst.max(self.expr(expr, test)),
                Stmt::Unpack(value, _, fields) => self.descend(*value, fields),
            }
        }
        worst.max(self.expr(&block.tail, test))
    }

    fn descend(&mut self, from: Atom, to: &[Var]) {
        if let Some(from) = from.var() {
            let first = self.nearer.get(&from).copied().unwrap_or(from);
            self.nearer.extend(to.iter().map(|&var| (var, first)));
        }
    }

    /// `test` is the latest comparison, after the variable for its result.
    fn expr(&mut self, expr: &Expr, test: Option<(Atom, Relation, Atom, Atom)>) -> Conduct {
        match expr {
            Expr::Call(Call { function, args }) if *function == self.function => {
                let source = |place: usize| self.nearer.get(&args[place].var()?);
                self.progress.retain(|&place| source(place) == Some(&self.params[place]));
                self.recurs = true;
                Conduct::Total
            }
            Expr::Match(subject, arms) => arms.iter().fold(Conduct::Total, |worst, arm| {
                let known = self.below.len();
                self.below.extend(match (test.filter(|test| test.0 == *subject), arm.tag) {
                    (Some((_, Relation::Less, less, _)), Some(1))
                    | (Some((_, Relation::LessOrEqual, _, less)), Some(0)) => Some(less),
                    _ => None,
                });
                self.descend(*subject, &arm.fields);
                let conduct = self.block(&arm.body);
                self.below.truncate(known);
                worst.max(conduct)
            }),
            _ => self.conducts.of(expr),
        }
    }
}
