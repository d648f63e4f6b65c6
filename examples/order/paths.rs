//! The workflow under every answer, and in every order in which the answers can come.

use eff::search::{Failure, Search, check, choose};

use crate::model::{Carrier, Fault, Line, Order, Quote, Receipt};
use crate::planted::faulty::{self, Slip};
use crate::shop::{self, Request, Shop};
use crate::workflow::orders;

type Answer = Result<Result<(), Fault>, &'static str>;

#[derive(Default)]
struct Fake {
    shop: Shop,
    /// Whether the handler itself may fail, before a request that undoes nothing.
    may_be_down: bool,
    is_undoing: bool,
}

impl Fake {
    fn attempt(&mut self, request: Request, refusal: Fault) -> Answer {
        assert!(!self.is_undoing, "it goes on after undoing");
        if self.may_be_down && choose([false, true]) {
            return Err("the network is down");
        }
        let answer = choose([Ok(()), Err(refusal), Err(Fault::Transient)]);
        let is_unsure = matches!((&request, answer), (Request::Charge(..), Err(Fault::Transient)));
        if answer.is_ok() || is_unsure && choose([false, true]) {
            self.shop.apply(request);
        }
        Ok(answer)
    }

    fn undo(&mut self, request: Request) -> Result<(), &'static str> {
        self.is_undoing = true;
        self.shop.apply(request);
        Ok(())
    }

    /// All of the order has happened, or none of it.
    fn verify(&self, order: &Order, receipt: Option<Receipt>) {
        let Some(Receipt { carrier, cents }) = receipt else {
            return assert_eq!(self.shop, Shop::default(), "something is left behind");
        };
        assert_eq!(self.shop.reserved.len(), order.lines.len());
        assert_eq!(
            self.shop.charged.values().sum::<i64>(),
            i64::from(cents),
            "the charge is wrong"
        );
        assert_eq!(cents, order.total() + shop::quote(carrier).cents, "the price is wrong");
        assert_eq!(self.shop.shipped, [(order.id.into(), carrier)].into());
    }
}

impl orders::ShopHandler for Fake {
    type Error = &'static str;

    fn reserve(&mut self, key: i64, line: &Line) -> Answer {
        self.attempt(Request::Reserve(key, line.clone()), Fault::OutOfStock)
    }

    fn release(&mut self, key: i64, line: &Line) -> Result<(), Self::Error> {
        let is_last = self.shop.reserved.last().is_some_and(|last| last.1 == *line);
        assert!(is_last, "it does not release the last reservation first");
        self.undo(Request::Release(key, line.clone()))
    }

    fn quote(&mut self, carrier: &Carrier) -> Result<Quote, Self::Error> {
        Ok(shop::quote(*carrier))
    }

    fn charge(&mut self, key: i64, cents: i64) -> Answer {
        self.attempt(Request::Charge(key, cents), Fault::Declined)
    }

    fn refund(&mut self, key: i64) -> Result<(), Self::Error> {
        assert!(!self.shop.reserved.is_empty(), "it releases before it refunds");
        self.undo(Request::Refund(key))
    }

    fn ship(&mut self, key: i64, carrier: &Carrier) -> Answer {
        self.attempt(Request::Ship(key, *carrier), Fault::Declined)
    }

    fn sleep(&mut self, _milliseconds: i64) -> Result<(), Self::Error> {
        Ok(())
    }
}

#[test]
fn every_path_ships_the_order_or_leaves_nothing_behind() {
    let order = Order::of(&["bolt", "nut"]);
    let coverage = check(|| {
        let mut fake = Fake::default();
        let placed = orders::place(order.clone()).explore(&mut fake).unwrap();
        fake.verify(&order, placed.ok());
    });
    assert!(coverage.is_exhaustive && coverage.paths > 5_000, "{coverage}");
}

#[test]
fn so_it_does_if_the_handler_fails_or_the_call_is_cancelled() {
    let order = Order::of(&["bolt"]);
    let coverage = check(|| {
        let mut fake = Fake { may_be_down: true, ..Fake::default() };
        let placed = orders::place(order.clone()).explore_cancelling(&mut fake);
        fake.verify(&order, placed.ok().flatten().and_then(Result::ok));
    });
    assert!(coverage.is_exhaustive, "{coverage}");
}

fn search(slip: Slip) -> Option<Failure> {
    let order = Order::of(&["bolt"]);
    let found = Search::new().run(|| {
        let mut fake = Fake::default();
        let placed = faulty::place(slip, order.clone()).explore(&mut fake).unwrap();
        fake.verify(&order, placed.ok());
    });
    found.err().inspect(|failure| println!("{failure}"))
}

/// The steps after the reservation.
fn found(slip: Slip, message: &str) -> Vec<String> {
    let failure = search(slip).expect("the fault is found");
    assert!(failure.is_shortest && failure.message.contains(message), "{failure}");
    failure.steps[1..].to_vec()
}

#[test]
fn the_copy_is_right_without_its_faults() {
    assert_eq!(search(Slip::NoSlip), None);
}

#[test]
fn a_missing_refund_is_found() {
    let steps = found(Slip::NoRefund, "something is left behind");
    assert_eq!(
        steps[1..3],
        ["shop.charge(7, 1400) -> Ok(())", "shop.ship(7, Post) -> Err(Declined)"]
    );
}

#[test]
fn a_double_charge_after_a_retry_is_found() {
    let steps = found(Slip::NewKey, "the charge is wrong");
    let twice = [
        "shop.charge(7, 1400) -> Err(Transient)",
        "shop.sleep(10) -> ()",
        "shop.charge(8, 1400) -> Ok(())",
    ];
    assert_eq!(steps[1..4], twice);
}

#[test]
fn a_fault_that_needs_the_courier_to_answer_first_is_found() {
    let steps = found(Slip::FirstCarrier, "the price is wrong");
    assert_eq!(steps[0], "shop.quote(Courier) -> Quote { carrier: Courier, cents: 900 }");
    assert!(steps.iter().all(|step| !step.contains("Err")), "{steps:?}");
}
