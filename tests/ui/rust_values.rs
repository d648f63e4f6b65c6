use eff::eff;

pub struct Line {
    pub sku: String,
    pub cents: u32,
}

pub enum Payment {
    Card { token: u64 },
    Invoice { days: u16 },
    Voucher(String, u8),
}

pub struct Order {
    pub lines: Vec<Line>,
    pub payment: Payment,
}

impl Order {
    fn total(&self, discount: u8) -> u32 {
        discount.into()
    }
}

fn members(order: &Order) {
    eff! { length ($order.line : int list) };
    eff! { $order.totl 5 + 1 };
    eff! { $order.total + 1 };
    eff! { $order.total () + 1 };
    eff! { $order.total "five" + 1 };
    eff! { sum (map (fun line -> line.sku) $order.lines) };
    eff! { iter (fun line -> print_line line.cents) $order.lines };
    eff! { length $order.payment };
}

fn coverage(order: &Order) {
    eff! { match $order.payment with Payment::Card _ -> 1 | Payment::Invoice _ -> 2 };
    eff! {
        match $order.payment with
        | Payment::Invoice { days } when days > 30 -> 1
        | Payment::Card _ | Payment::Voucher _ -> 2
    };
}

fn patterns(order: &Order) {
    eff! { match $order.payment with Payment::Cart _ -> 1 | _ -> 2 };
    eff! { match $order.payment with Payment::Invoice { day } -> day + 1 | _ -> 2 };
    eff! { match $order.payment with Payment::Voucher code -> code | _ -> "" };
}

fn constructors() {
    eff! { Line { sku = "nut" } };
    eff! { Line { sku = 1; cents = 2 } };
    eff! { Some { sku: "nut" } };
    eff! { Vec::new () };
    eff! { String::from "nut" };
    eff! { #use logging ;; logging::run () };
    eff! { logging::run () };
    eff! { type t = Nil | More ;; let x = More in x :: Nil };
}

fn uses(order: &Order, mut numbers: Vec<u8>) {
    eff! { print_endline ($order.total 0) };
    eff! { $order.payment = Payment::Card { token = 1 } };
    eff! { $numbers.retain (fun n -> n > 1); () };
}

eff! {
    mod unannotated {
        pub let total order = order.lines.len () + 1
    }
}

eff! { pub mod logging { pub let run () = 1 } }

fn main() {}
