//! Random programs that move local instances around in closures, references, continuations and
//! recursive calls. None that is accepted may let an operation escape.
//!
//! `EFF_SEEDS=0..100000 cargo test -p eff-compiler --test effects random` tries more.

use eff_semantics::evaluate::Stop;

use crate::support::{check, run, with_preamble};

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Unit,
    Bool,
    Coin,
    Maybe(&'static Type),
    Ref(&'static Type),
    Function(&'static Type, &'static Type),
}
use Type::{Bool, Coin, Function, Maybe, Ref, Unit};

const THUNK: Type = Function(&Unit, &Bool);
const VISITOR: Type = Function(&Coin, &Bool);
const HELD: &[Type] = &[THUNK, Maybe(&Coin)];
const ARGUMENTS: &[Type] = &[Unit, THUNK, Maybe(&Coin), VISITOR, Function(&THUNK, &Bool)];

/// A program has one `new`, and nearly every call is under a handler for the instance in scope.
/// Thus an operation escapes mostly when two runs of that `new` meet.
struct Generator {
    random: fastrand::Rng,
    scope: Vec<(String, Type)>,
    /// The variable that the `new` binds, where it is in scope.
    local: Option<String>,
    names: usize,
}

impl Generator {
    fn name(&mut self) -> String {
        self.names += 1;
        format!("x{}", self.names)
    }

    fn known(&mut self, wanted: impl Fn(Type) -> bool) -> Option<(String, Type)> {
        let fitting: Vec<_> = self.scope.iter().filter(|(_, ty)| wanted(*ty)).collect();
        self.random.choice(fitting).cloned()
    }

    fn under(&mut self, name: &str, ty: Type, body: impl FnOnce(&mut Self) -> String) -> String {
        self.scope.push((name.to_owned(), ty));
        let term = body(self);
        self.scope.pop();
        term
    }

    fn any(&mut self, types: &'static [Type]) -> &'static Type {
        &types[self.random.usize(..types.len())]
    }

    /// A computation that runs the `new` some number of times.
    fn around(&mut self, depth: u32) -> String {
        let (x, p) = (self.name(), self.name());
        let Some(depth) = depth.checked_sub(1) else {
            let make = ["new coin", "mint ()", "with_toss mint"][self.random.usize(..3)];
            self.local = Some(x.clone());
            let body = self.under(&x, Coin, |this| this.uses(3));
            self.local = None;
            return format!("(let {x} = {make} in {body})");
        };
        let from = self.any(ARGUMENTS);
        let function = Function(from, &Bool);
        let term = match self.random.u8(..10) {
            0..=2 => {
                let held = self.any(HELD);
                let first = self.value(*held);
                format!(
                    "let {x} = ref {first} in {}",
                    self.under(&x, Ref(held), |this| this.around(depth))
                )
            }
            3 => format!("ignore (penny#toss ()); {}", self.around(depth)),
            4 => format!("for _ = 1 to 2 do ignore {} done; true", self.around(depth)),
            5 => format!("exists id (with every penny handle {})", self.around(depth)),
            6..=7 => {
                let body = self.under(&p, *from, |this| this.around(depth));
                let monomorphic = if self.random.bool() { "id " } else { "" };
                let [first, second] = [(); 2].map(|()| self.value(*from));
                format!("let {x} = {monomorphic}(fun {p} -> {body}) in {x} {first} && {x} {second}")
            }
            _ => {
                let again = format!("(fun y -> n{x} = 0 || {x} (n{x} - 1) y)");
                let body = self.under(&again, function, |this| {
                    this.under(&p, *from, |this| this.around(depth))
                });
                format!("let rec {x} n{x} {p} = {body} in {x} 1 {}", self.value(*from))
            }
        };
        format!("({term})")
    }

    /// A computation that moves and calls what is in scope.
    fn uses(&mut self, count: u32) -> String {
        let Some(count) = count.checked_sub(1) else { return self.call() };
        let x = self.name();
        let cell = self.known(|ty| matches!(ty, Ref(_)));
        match (self.random.u8(..6), cell) {
            (0..=2, Some((cell, Ref(&held)))) => {
                let next = self.value(held);
                format!(
                    "(let {x} = !{cell} in {cell} := {next}; {})",
                    self.under(&x, held, |this| this.uses(count))
                )
            }
            (3, Some((cell, Ref(&THUNK)))) => {
                let paused = format!(
                    "handle (pause#emit (); {}) with pause#emit () k -> {cell} := k; true",
                    self.call()
                );
                format!("(({paused}) && {})", self.uses(count))
            }
            _ => format!("({} && {})", self.call(), self.uses(count)),
        }
    }

    fn call(&mut self) -> String {
        let (call, odds) = match self.known(|ty| matches!(ty, Coin | Maybe(_) | Function(..))) {
            Some((coin, Coin)) => (format!("{coin}#toss ()"), 30),
            Some((maybe, Maybe(_))) => {
                (format!("match {maybe} with Some c -> c#toss () | None -> true"), 30)
            }
            // A recursive call is worth making outside the handler.
            Some((function, Function(&from, _))) => (
                format!("{function} {}", self.value(from)),
                if function.starts_with('(') { 2 } else { 30 },
            ),
            _ => return "true".to_owned(),
        };
        match &self.local {
            Some(local) if self.random.u8(..odds) > 0 => {
                format!("(with heads {local} handle {call})")
            }
            _ => format!("({call})"),
        }
    }

    fn value(&mut self, ty: Type) -> String {
        let coin = self.known(|ty| ty == Coin).map(|(coin, _)| coin);
        match (self.known(|each| each == ty), ty, coin) {
            (Some((known, _)), ..) if self.random.u8(..3) == 0 => known,
            (_, Coin, coin) => coin.unwrap_or("penny".to_owned()),
            (_, Maybe(_), coin) => coin.map_or("None".to_owned(), |coin| format!("(Some {coin})")),
            (_, THUNK, coin) => {
                coin.map_or("(fun () -> true)".to_owned(), |coin| format!("{coin}#toss"))
            }
            (_, Function(&from, _), _) => {
                let x = self.name();
                // Functions are left out of its scope, so that this ends.
                let all = self.scope.clone();
                self.scope.retain(|(_, ty)| !matches!(ty, Function(..)));
                let local = self.local.take_if(|_| self.random.bool());
                let body = self.under(&x, from, |this| this.uses(1));
                (self.scope, self.local) = (all, local.or(self.local.take()));
                format!("(fun {x} -> {body})")
            }
            _ => "()".to_owned(),
        }
    }
}

fn program(seed: u64) -> String {
    let random = fastrand::Rng::with_seed(seed);
    let body =
        Generator { random, scope: Vec::new(), local: None, names: 0 }.around(2 + seed as u32 % 4);
    let helpers = "let pause = new source\nlet with_toss f = ignore (dime#toss ()); f ()";
    with_preamble(&format!("{helpers};;\nwith every dime handle with every penny handle {body}"))
}

#[test]
fn no_operation_escapes_from_an_accepted_program() {
    let seeds = std::env::var("EFF_SEEDS").unwrap_or("0..600".to_owned());
    let (first, end) = seeds.split_once("..").expect("EFF_SEEDS is a range");
    let seeds = first.parse::<u64>().unwrap()..end.parse().unwrap();
    let (total, mut accepted, mut escaping) = (seeds.clone().count(), 0, 0);
    for seed in seeds {
        let text = program(seed);
        let is_accepted = check(&text).program.is_some();
        let escapes = matches!(run(&text), Err(Stop::Unhandled(_)));
        assert!(!(is_accepted && escapes), "seed {seed}:\n{text}");
        accepted += usize::from(is_accepted);
        escaping += usize::from(escapes);
    }
    println!("of {total} programs, {accepted} are accepted and {escaping} let an operation escape");
    assert!(accepted > total / 4 && escaping > total / 10);
}
