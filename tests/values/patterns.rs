//! Patterns and constructors.

use std::cmp::Ordering;
use std::io::{self, ErrorKind};
use std::ops::Bound;
use std::rc::Rc;

use eff::eff;

use crate::shop::*;

pub enum Expr {
    Number(i32),
    Sum(Box<Expr>, Box<Expr>),
    Product { factors: Vec<Expr> },
    Shared(Rc<Expr>),
}

#[derive(Debug, PartialEq)]
pub enum Token {
    Plus,
    Number(u8),
}

#[derive(Debug)]
pub enum Fault {
    Declined(u16),
    Io(io::Error),
}

#[derive(Debug, PartialEq)]
pub struct Metres(pub u16);

eff! {
    pub mod rules {
        pub type order = rust { Order }
        type expr = rust { Expr }
        type token = rust { Token }
        type metres = rust { Metres }
        type line = rust { Line }
        type fault = rust { Fault }

        pub let fee (o : order) : int = match o.payment with
            | Payment::Card { token = [] } -> 1
            | Payment::Card { token } -> length token
            | Payment::Invoice { days, payer: Some (Customer { name = "ada" }) } when days > 30 -> 3
            | Payment::Invoice { days; .. } when days > 30 -> 500
            | Payment::Voucher ("free", _) | Payment::Cash -> 0
            | Payment::Voucher (_, percent) -> percent
            | Payment::Invoice _ -> 4

        pub let rec value (e : expr) : int = match e with
            | Expr::Number n -> n
            | Expr::Sum (a, b) -> value a + value b
            | Expr::Product { factors } -> fold_left (fun all factor -> all * value factor) 1 factors
            | Expr::Shared inner -> value inner

        pub let rec chain (n : int) : expr = if n = 0 then Expr::Number 0 else Expr::Sum (chain (n - 1), Expr::Number n)

        pub let rec add : token list -> int = function
            | Token::Number n :: Token::Plus :: rest -> n + add rest
            | [Token::Number n] -> n
            | _ -> -1

        pub let tokens (n : int) : token list = Token::Plus :: Token::Number n :: map Token::Number [1]
        pub let twice (Metres n : metres) : metres = Metres (2 * n)
        pub let line (sku : string) : line = Line { sku, cents: 2 + 3, weight: 1.5 }

        pub let size (path : string) : (int, fault) result =
            if path = "" then Err (Fault::Declined 400) else
            match rust { std::fs::read(&path) } with
            | Ok contents -> Ok (Bytes.length contents)
            | Err error -> Err (Fault::Io error)

        pub let is_missing (outcome : (int, fault) result) = match outcome with
            | Err (Fault::Io error) -> (match error.kind () with ErrorKind::NotFound -> true | _ -> false)
            | Ok _ | Err (Fault::Declined _) -> false
    }
}

#[test]
fn the_first_arm_that_matches_runs() {
    let invoice = |days, name: Option<_>| Payment::Invoice {
        days,
        payer: name.map(|name| Box::new(Customer { name, place: (0, (0, 0)) })),
    };
    let payments = [
        Payment::Card { token: vec![] },
        Payment::Card { token: vec![9, 9] },
        invoice(60, Some("ada")),
        invoice(60, Some("kurt")),
        invoice(5, None),
        Payment::Voucher("free".into(), 9),
        Payment::Voucher("other".into(), 9),
        Payment::Cash,
    ];
    assert_eq!(payments.map(|it| rules::fee(Order::new(it))), [1, 2, 3, 500, 4, 0, 9, 0]);
    let order = Order::new(invoice(60, None));
    assert_eq!(eff! { #use rules ;; fee $order }, 500);
}

#[test]
fn a_deep_value_is_walked_in_place() {
    let number = |n| Box::new(Expr::Number(n));
    let factors = vec![Expr::Sum(number(1), number(2)), Expr::Shared(Rc::new(Expr::Number(5)))];
    let mut whole = Expr::Product { factors };
    for _ in 0..100_000 {
        whole = Expr::Sum(Box::new(whole), number(1));
    }
    assert_eq!(rules::value(&whole), 100_015);
    // Its own destructor recurses.
    while let Expr::Sum(rest, _) = whole {
        whole = *rest;
    }
}

#[test]
fn paths_and_lists_are_told_apart() {
    assert_eq!(rules::add(vec![Token::Number(1), Token::Plus, Token::Number(2)]), 3);
    assert_eq!(rules::add(vec![Token::Plus]), -1);
    assert_eq!(rules::tokens(7), [Token::Plus, Token::Number(7), Token::Number(1)]);
    assert_eq!(eff! { let x = None in x::Some 1::None::[] }, [None, Some(1), None]);
}

#[test]
fn structs_are_built_and_opened() {
    assert_eq!(rules::twice(Metres(4)), Metres(8));
    assert_eq!(rules::line("pin"), Line { sku: "pin".into(), cents: 5, weight: 1.5 });
    let tree =
        eff! { fold_left (fun all n -> Expr::Sum (all, Expr::Number n)) (Expr::Number 0) [1; 2] };
    assert_eq!((rules::value(tree), rules::value(rules::chain(3))), (3, 6));
}

#[test]
fn an_error_that_is_not_clone_is_wrapped_and_opened() {
    assert!(matches!(rules::size(""), Err(Fault::Declined(400))));
    let missing = rules::size("no such file");
    assert!(matches!(&missing, Err(Fault::Io(error)) if error.kind() == ErrorKind::NotFound));
    assert!(rules::is_missing(missing));
}

#[test]
fn generic_and_foreign_types_need_no_declaration() {
    let (bound, order) = (Bound::Included(3_u8), 1.cmp(&2));
    let found = eff! {
        let sign = function Ordering::Less -> -1 | Ordering::Equal -> 0 | Ordering::Greater -> 1 ;;
        match $bound with
        | Bound::Included n | Bound::Excluded n -> n * sign $order + u8::MAX
        | Bound::Unbounded -> 0
    };
    assert_eq!(found, 252);
    assert_eq!(eff! { std::ops::Bound::Excluded "a" }, Bound::Excluded(String::from("a")));
}

#[derive(PartialEq)]
enum Level {
    Low,
    High,
}

impl Level {
    const USUAL: Self = Self::Low;
}

#[test]
fn a_constant_may_overlap_a_variant() {
    let ranks = eff! {
        let rank strict = function Level::USUAL when strict -> 0 | Level::Low -> 1 | Level::High -> 2 ;;
        (rank true Level::Low, rank false Level::Low, rank true Level::High)
    };
    assert_eq!(ranks, (0, 1, 2));
}

#[test]
fn the_cases_of_a_handler_match_together() {
    let total = eff! {
        type token = rust { Token }
        effect Read : token -> int ;;
        handle perform (Read Token::Plus) + perform (Read (Token::Number 4)) with
        | effect (Read Token::Plus) k -> k 10
        | effect (Read (Token::Number n)) k -> k n
    };
    assert_eq!(total, 14);
}
