//! The workflow again, with three faults that can each be switched on.

use crate::model::{Carrier, Fault, Receipt};
use crate::workflow::orders;

eff::eff! {
    #[send]
    pub mod faulty {
        #use orders
        pub type slip = NoSlip | NoRefund | NewKey | FirstCarrier
        let failed : fault exception = exception "order"

        let retry request () = match request 0 with
            | Err Fault::Transient -> shop.sleep 10; or_raise failed (request 1)
            | answer -> or_raise failed answer

        pub let place (slip : slip) (order : order) : (receipt, fault) result ! {shop} =
            with result_catch failed handle Task.saga (fun saga ->
                let reserve line = Task.step saga
                    (retry (fun _ -> shop.reserve (order.id, line)))
                    (fun () -> shop.release (order.id, line)) in
                Task.iter reserve order.lines;
                let quote = Task.race [
                    (fun () -> shop.quote Carrier::Post);
                    (fun () -> shop.quote Carrier::Courier);
                    (fun () -> shop.sleep 5000; raise failed Fault::NoQuote)] in
                let cents = order.total () + quote.cents in
                let charge attempt =
                    let key = if slip = NewKey then order.id + attempt else order.id in
                    if slip <> NoRefund && (attempt = 0 || slip = NewKey) then
                        Task.undo saga (fun () -> shop.refund key);
                    shop.charge (key, cents) in
                Task.shield (retry charge);
                let carrier : carrier = if slip = FirstCarrier then Carrier::Post else quote.carrier in
                Task.shield (retry (fun _ -> shop.ship (order.id, carrier)));
                Receipt { carrier = carrier; cents = cents })
    }
}
