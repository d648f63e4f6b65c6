/// A constant for a module to read.
const START_AT: i64 = 3;

/// A Rust type that is `Clone`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ticket(pub i64);

/// A private Rust type without traits.
struct Token;

/// It has the name of a type in the module below.
type Colour = Ticket;

::eff::eff! {
    /// Types, exports and handlers of each kind.
    pub mod everything {
        pub type colour = Red | Green
        /// It contains itself.
        pub type ('a, 'b) tree = Leaf of 'b | Node of ('a, 'b) tree * 'a * ('a, 'b) tree
        pub type point = { across : float; label : string option; steps : (nat * bool) list }
        pub type void = Void of empty
        pub type wide = Wide of (int * int * int * int * int * int * int * int * int * int * int * int * int) list
        pub type voucher = rust { Ticket }
        type far = rust { super::Colour }
        pub type 'a wallet = Bare | Holds of voucher * 'a
        pub type desk = { first : voucher; queued : voucher list }
        type secret = Secret of int * colour
        type source = effect
            operation fetch : string * voucher -> voucher
            operation store : point list -> unit
            operation stop : unit -> empty
        end
        instance archive : source
        effect Ask : int

        let counted = ref ($START_AT : int)
        let primes = [2; 3; 5]

        pub let bump () = incr counted; !counted + length primes
        pub let camelCase someName = someName + 1
        pub let shade = function Red -> Green | Green -> Red
        pub let rec mirror = function Leaf x -> Leaf x | Node (l, x, r) -> Node (mirror r, x, mirror l)
        pub let nudge (place : point) = { across = place.across +. 1.0; label = place.label; steps = place.steps }
        pub let vanish (nothing : void) = ([nothing], Some nothing)
        pub let impossible (nothing : empty) = (nothing, 1)
        pub let widen (parts : wide) = parts
        pub let conceal n = Secret (n, Red)
        pub let reveal (Secret (n, _)) = n
        pub let mint (number : int) : voucher = rust { Ticket(number) }
        pub let worth (given : far) : int = rust { given.0 }
        pub let shadowed (field : int) (given : voucher) : int = rust { Ticket(given.0).0 } + field
        pub let pocket given extra = Holds (given, extra)
        pub let front (counter : desk) = counter.first :: counter.queued
        pub let each (visit : string -> unit) words = iter visit words
        pub let give_up (halt : int -> empty) n : int = if n > 0 then n else (match halt n with)
        pub let twice (f : int -> int) = compose f f
        pub let quiet = handler effect Ask k -> k 1
        pub let asks () : int ! {Ask} = perform Ask + perform Ask
        pub let keep (item : 'a) given : 'a * voucher ! {archive, Ask} =
            archive.store [];
            if perform Ask = 0 then (match archive.stop () with) else (item, archive.fetch ("key", given))
        effect Hand : voucher * string -> unit
        pub let hand_out given words : unit ! {Hand} = iter (fun word -> perform (Hand (given, word))) words
        type 'a pile = Bottom | On of 'a * 'a pile
        pub let pile_up (items : 'a iterator) = Iterator.fold (fun pile item -> On (item, pile)) Bottom items
        pub let top = function Bottom -> None | On (item, _) -> Some item
        pub let hand_all given (words : string iterator) : unit ! {Hand} = hand_out given (Iterator.to_list words)
        pub let rec forever n : int = forever (n + 1)
        pub let rec ones () = 1 :: ones ()
        pub let rec ping n : int = pong n and pong n = ping (n + 1)
        pub let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1)

        pub type flags = { a : bool; b : bool; c : bool; d : bool; flags_e : bool }
        pub type http = HttpGet | HttpPut | HttpPost | URL of string list list list option
        pub type lopsided = Small | Large of (point * point * point * point * point * point)
        pub type ('a, 'b, 'c, 'd) four = Four of 'a * 'b * 'c * 'd
        pub let is_set (foo : flags) (a : bool) (b : bool) (c : bool) (d : bool) = foo.a && a && b && c && d
        pub let same (_x : http) (l : lopsided) (f : (int, 'a, 'b, 'c) four) = (_x, l, f)
        pub let numbers x (n : nat) =
            (x *. 3.14159265358979 -. 0.1234567890123456789, -. x /. 0.0, 0.0 /. 0.0 = x, 16777217.0,
             n < 0, n <= 18446744073709551615, n = n, int_of_float x < 0 - 9223372036854775807,
             float_of_int 1000000007 < x, not (x <= 1.0), int_of_nat n * 0 + 0, true = (n = 1), (1 = 1) < true)
        pub let texts s = [s ^ "{s} {} é\u{200b}\u{202e}\00\\"; ""; if s = "" then "\"" else "/"]
        pub let rec idle unused n = if n = 0 then () else (idle unused (n - 1); ())
        pub let all x = let a = x + 1 in let b = a + 1 in let c = b + 1 in let d = c + 1 in
            let e = d + 1 in let f = e + 1 in let g = f + 1 in let h = g + 1 in
            let rec deep n = if n = 0 then a + b + c + d + e + f + g + h else 1 + deep (n - 1) in deep x
        type names = effect
            operation to_text : unit -> string
            operation is_new : unit -> bool
            operation from_str : string -> unit
            operation len : unit -> nat
            operation next : unit -> int option
        end
        instance odd_names : names
        pub let drop () : unit ! {odd_names} = odd_names.from_str (odd_names.to_text ())
        pub let main () = ()
        pub let everything_again = 1

        law shading (c : colour) : shade (shade c) ~ c
    }
}

::eff::eff! {
    /// For threads, and built on another.
    #[send]
    pub mod threaded {
        effect Flip : bool
        let drawn = ref 0
        pub let draw () = incr drawn; !drawn
        type deck = { cards : int list }
        pub let deal (cards : int iterator) : deck ! {Flip} = { cards = Iterator.first 5 cards }
        pub let choose (decorate : string -> string) a b : string ! {Flip} =
            decorate (if perform Flip then a else b)

        pub type node = Tip | Fork of node array * (string, node) map | Line of node queue * char set
        pub type 'a crate_of = { stored : 'a array; raw : bytes }
        pub type coupon = rust { Ticket }
        type spot = { row : int; mark : char option }
        effect Save : (string, int) map * int array * bytes -> int set

        pub let known (tree : node) = Set.singleton tree
        pub let boxed (packed : 'a crate_of) = (packed.stored, packed)
        pub let spots (rows : int queue) =
            Set.size (Set.of_list (map (fun row -> ({ row = row; mark = None }, ())) (Queue.to_list rows)))
        pub let nothing (voids : empty array) = (voids, Queue.of_list (Array.to_list voids))
        pub let issued (given : (int, coupon) map) : nat = rust { given.len() } + 0
        pub let saved table : char ! {Save} =
            if Set.mem 1 (perform (Save (table, Array.empty, Bytes.empty))) then '\u{202e}' else '\''
        pub let mixed (bits : nat) x = (rotate_left (bit_not bits) 3, shift_left 1 2, wrapping_mul 3 0, sqrt x)
    }
}

::eff::eff! {
    /// It uses two modules, and needs only one.
    mod borrower {
        #use everything
        #use threaded
        pub let again () = bump () + 1
        pub let lighter (hue : colour) = shade hue
        pub let asks_again () : int ! {Ask, Flip} = if perform Flip then asks () / bump () else 0
    }
}

::eff::eff! {
    /// With concurrency and clean-up.
    pub mod together {
        type token = rust { Ticket }
        effect Fetch : string -> token
        effect Stop : unit -> empty
        pub let first (item : 'a) keys : 'a * token ! {Fetch, Stop} =
            Task.on_failure (fun () -> absurd (perform (Stop ()))) (fun () ->
                (item, Task.race (map (fun key () -> perform (Fetch key)) keys)))
    }
}

::eff::eff! { mod vacant {} }

::eff::eff! {
    /// Nothing uses it, and it has a type that is more private than itself.
    mod idle {
        pub type token = rust { Token }
        pub type label = Unread of token
        effect Show : token -> unit
        pub let show given : token ! {Show} = perform (Show given); given
    }
}

::eff::eff! {
    /// It is public, and that type is not.
    pub mod leaky {
        pub type token = rust { Token }
        pub type label = Unread of token
        pub type record = { unread : token }
        effect Show : token -> unit
        pub let same (given : token) : token = given
        pub let show given : token ! {Show} = perform (Show given); given
    }
}

/// A Rust enum for Eff to look into.
enum Parcel {
    /// Its fields have no names.
    Boxed(u8, Ticket),
    /// Its fields have.
    Flat {
        /// A collection.
        sides: [u16; 2],
    },
    /// It has no fields.
    Lost,
}

::eff::eff! {
    /// Fields, methods, patterns and constructors.
    mod opening {
        type parcel = rust { Parcel }
        pub let weight (given : parcel) : int = match given with
            | Parcel::Lost -> 0
            | Parcel::Boxed (count, inside) -> count + inside.0.pow 2
            | Parcel::Flat { sides } -> sum sides
        pub let boxed (count : int) : parcel = if count = 0 then Parcel::Lost else Parcel::Boxed (count, rust { Ticket(1) })
    }
}

/// The same in an expression.
#[inline]
pub fn members(words: &[&str], narrow: fn(u8, &str) -> f32) {
    let flat = Parcel::Flat { sides: [1, 2] };
    let _: (i64, i64) = (opening::weight(flat), opening::weight(opening::boxed(1)));
    let _: (bool, f64) = ::eff::eff! { ($words.len () > 0 && $words.is_empty (), ($narrow 1 "a" : float)) };
}

/// Expressions with each kind of input, block and result.
#[inline]
pub fn expressions(numbers: &[i64], words: &[&str], couple: (bool, f64), given: Ticket, stop: fn() -> !) {
    let (mut calls, double) = (START_AT, i64::wrapping_neg);
    let perhaps = numbers.first().copied();
    let _: (i64, bool) = ::eff::eff! {
        #use everything
        #use threaded
        type held = rust { Ticket }
        effect Flip : bool ;;
        let total = fold_left (+) (string_length (join " " $words)) (map $double $numbers) in
        let held : held = $given in
        let unopened = rust { Ticket(total) } in
        rust { calls = calls.wrapping_add(held.0).wrapping_add(unopened.0); };
        let greeting : string = rust { "hello" } in
        if total < 0 then (match (rust { stop() } : empty) with) else
        (handle (if perform Flip then bump () else string_length greeting) with effect Flip k -> k true + k false),
        $perhaps = Some 1 && $couple = (true, 0.0)
    };
    let _: bool = ::eff::eff! { type answer = { agreed : bool; scores : int list } ;; { agreed = true; scores = [1] } }.agreed;
    ::eff::eff! { () };
    let _: i64 = ::eff::eff! { Iterator.fold (+) 0 $numbers };
    ::eff::eff! { if $calls = 0 then (rust { stop(); }; ()) };
    let _: ::eff::Sealed = ::eff::eff! { fun n -> n + 1 };
    let _: i64 = ::eff::eff! { 1 + rust { ::eff::eff! { 1 + rust { calls } } } };
}


/// A module in a function.
#[inline]
pub fn inside() {
    ::eff::eff! { pub mod local { pub let one = 1 } }
    let _: (i64,) = (local::one(),);
}
