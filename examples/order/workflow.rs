//! Placing an order: once for tokio, for the journal and for the tests.

use crate::model::{Carrier, Fault, Line, Order, Quote, Receipt};

eff::eff! {
    #[send]
    pub mod orders {
        pub type order = rust { Order } and line = rust { Line } and receipt = rust { Receipt }
        pub type carrier = rust { Carrier } and quote = rust { Quote } and fault = rust { Fault }

        /// The `int` that comes first is a key, under which a request is carried out only once.
        type services = effect
            operation reserve : int * line -> (unit, fault) result
            operation release : int * line -> unit
            operation quote : carrier -> quote
            operation charge : int * int -> (unit, fault) result
            operation refund : int -> unit
            operation ship : int * carrier -> (unit, fault) result
            operation sleep : int -> unit
        end
        instance shop : services
        let failed : fault exception = exception "order"

        let retry request () = match request () with
            | Err Fault::Transient -> shop.sleep 10; or_raise failed (request ())
            | answer -> or_raise failed answer

        /// Ships the order, or leaves nothing reserved and nothing charged.
        pub let place (order : order) : (receipt, fault) result ! {shop} =
            with result_catch failed handle Task.saga (fun saga ->
                let reserve line = Task.step saga
                    (retry (fun () -> shop.reserve (order.id, line)))
                    (fun () -> shop.release (order.id, line)) in
                Task.iter reserve order.lines;
                let quote = Task.race [
                    (fun () -> shop.quote Carrier::Post);
                    (fun () -> shop.quote Carrier::Courier);
                    (fun () -> shop.sleep 5000; raise failed Fault::NoQuote)] in
                let cents = order.total () + quote.cents in
                // A charge that seems to fail may have gone through, so the refund is owed first.
                Task.undo saga (fun () -> shop.refund order.id);
                Task.shield (retry (fun () -> shop.charge (order.id, cents)));
                Task.shield (retry (fun () -> shop.ship (order.id, quote.carrier)));
                Receipt { carrier = quote.carrier; cents = cents })
    }
}
