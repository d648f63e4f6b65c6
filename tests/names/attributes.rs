//! `cfg`, `cfg_attr` and visibility.

use eff::eff;

eff! {
    pub mod configured {
        #[cfg(any())]
        #use nowhere::at::all
        #[cfg(any())]
        #use "missing.eff"
        #[cfg(any())]
        #use concat!(env!("NOT_SET"), "/missing.eff")

        #[cfg(test)]
        pub type level = Low | #[cfg(not(test))] Absent #[cfg(test)] | High
        #[cfg(not(test))]
        pub type level = unknown

        pub type point = { x : int; #[cfg(false)] y : unknown; #[cfg(true)] z : int }
        type log = effect
            #[cfg(not(test))]
            operation write : unknown -> unit
            #[cfg(test)]
            operation write : int -> unit
        end

        #[cfg(false)]
        instance journal : unknown
        #[cfg(all(test, not(false)))]
        instance journal : log
        #[cfg(false)]
        effect Ask : string
        #[cfg_attr(test, cfg_attr(all(), cfg(true), doc = "Asks."))]
        effect Ask : int
        #[cfg_attr(test, cfg(false))]
        law broken : 1 ~ 2

        pub let rank = function Low -> 1 | #[cfg(not(test))] Absent -> 2 | High -> 3
        pub let origin = { x = 0; #[cfg(false)] y = 1; z = 2 }
        pub let rec even n = n = 0 || odd (n - 1)
        #[cfg(false)]
        and odd n = unknown
        #[cfg(true)]
        and odd n = n <> 0 && even (n - 1)
        pub let local () =
            let x = 1 in
            #[cfg(false)]
            let x = 2 in
            handle journal.write x; perform Ask with
            #[cfg(false)]
            | effect Ask k -> k 0
            | effect Ask k -> k (x + 10)
            | journal.write _ k -> k ()
    }
}

#[test]
fn cfg_removes_any_definition() {
    use configured::{Level, Point};
    assert_eq!([Level::Low, Level::High].map(configured::rank), [1, 3]);
    assert_eq!(configured::origin(), Point { x: 0, z: 2 });
    assert_eq!((configured::even(4), configured::local()), (true, 11));
    assert_eq!(eff! { #use configured (rank High, local ()) }, (3, 11));
}

#[test]
fn cfg_in_an_expression() {
    let (base, mut log) = (40, Vec::new());
    let sum: i64 = eff! {
        #![cfg_attr(test, optimize(false))]
        #[cfg(test)] let step = 2
        #[cfg(not(test))] let step = $absent ;;
        #[cfg(not(test))] rust { log.push(0) } ;;
        rust { log.push(step) };
        $base + step
    };
    assert_eq!((sum, log), (42, vec![2]));
}

eff! { #[cfg(any())] mod absent { #use nowhere let x = 1 + true } }
eff! { #[cfg(all())] mod absent { pub let x = 1 } }
eff! { mod inner { #![cfg_attr(test, allow(missing_docs), send)] effect Ask : int pub let f () : int ! {Ask} = perform Ask } }

#[test]
fn cfg_on_a_module() {
    let step = std::thread::spawn(|| inner::f().step()).join().unwrap();
    assert!(absent::x() == 1 && matches!(step, inner::FStep::Ask(_)));
}

macro_rules! many {
    ($($condition:meta => $value:literal),*) => {
        eff! { let sum = 0 $(#[cfg($condition)] let sum = sum + $value)* ;; sum }
    };
}

#[test]
fn many_conditions() {
    let sum = many!(
        test => 1, not(test) => 2, any(test) => 4, any() => 8, all() => 16, not(all()) => 32,
        all(test, test) => 64, target_os = "none" => 128, not(target_os = "none") => 256
    );
    assert_eq!(sum, 1 + 4 + 16 + 64 + 256);
}

mod outer {
    pub mod inner {
        macro_rules! with_visibility {
            ($vis:vis) => {
                eff::eff! {
                    pub mod limited {
                        pub(crate) type side = Left | Right
                        pub(crate) let flip = function Left -> Right | Right -> Left
                        pub(in crate::attributes::outer) let near = 1
                        pub(super) let nearer = 2
                        $vis let given = 4
                    }
                }
            };
        }
        with_visibility!(pub(crate));

        pub fn nearer() -> i64 {
            limited::nearer()
        }
    }

    pub fn near() -> i64 {
        inner::limited::near()
    }
}

#[test]
fn a_restricted_export_is_seen_within_its_bounds() {
    use outer::inner::limited::{self, Side};
    assert_eq!(limited::flip(Side::Left), Side::Right);
    assert_eq!(outer::near() + outer::inner::nearer() + limited::given(), 7);
    assert_eq!(eff! { #use limited (flip Right, given) }, (Side::Left, 4));
}

eff! {
    pub mod marked {
        #[cfg_attr(test, derive(Default))]
        pub type mode = #[default] Quiet | Loud

        #[deprecated = "use `new_name`"]
        #[inline]
        pub let old_name () = Loud
    }
}

#[test]
#[expect(deprecated, reason = "the attribute is on the function")]
fn other_attributes_go_on_the_rust_item() {
    assert_eq!(
        [marked::Mode::default(), marked::old_name()],
        [marked::Mode::Quiet, marked::Mode::Loud]
    );
}
