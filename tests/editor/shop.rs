//! The crate in which `scripts/check-editor` asks rust-analyzer its questions.

use std::io::ErrorKind;

eff::eff! {
    pub mod money {
        /// Rounds down to whole tens.
        pub let round amount = amount / 10 * 10
        pub let double amount : int = 2 * amount
        let secret = 7
    }
}

eff::eff! {
    pub mod shop {
        #use crate::money as cash

        type prices = effect
            /// What one of these costs.
            operation price : string -> int
            operation restock : string -> unit
        end
        instance catalogue : prices
        effect Log : string -> unit

        /// One row of an order.
        pub type line = { item : string; count : int }
        type parcel = { weight : int; fragile : bool }
        type payment = Cash | Card of string

        /// The price of one item.
        let cost item = catalogue.price item

        let note text = perform (Log text)

        let twice action value = action (action value)

        let subtotal (row : line) =
            let each = cost row.item in
            let again () = cost "bag" in
            ignore again;
            each * row.count

        pub let total (rows : line list) : int ! {catalogue.price} =
            cash.round (fold_left (+) 0 (map subtotal rows))

        let free = handler
            | catalogue.price name k -> k (string_length name)

        let shadowed cost = let cost = cost + 1 in Card (to_string cost)

        pub let greeting (who : string) = "hello " ^ who
        let label (word : string) width = format "{word:>width$}: {} of {max_int}, {word}" 1
        type path = rust { std::path::PathBuf }
        pub let is_root (place : path) : bool = place.has_root ()
        type fault = rust { std::io::ErrorKind }
        pub let is_lost (kind : fault) = match kind with ErrorKind::NotFound -> true | _ -> false
        pub let shout (text : string) : string = rust { text.to_uppercase() }
    }
}

pub fn welcome() -> usize {
    let message = shop::greeting("you");
    let call = shop::total(Vec::new());
    message.len() + size_of_val(&call)
}

pub fn sum(limit: i64) -> i64 {
    let answer = eff::eff! {
        #use money
        let rec upto n = if n > $limit then 0 else n + upto (n + 1) ;;
        double (upto 1) + $limit
    };
    answer
}
