//! Programs in `tests/cases/rust`.

macro_rules! whole_programs {
    ($($name:ident)*) => {$(
        #[allow(clippy::unit_arg, reason = "the cases stay as they are written")]
        mod $name {
            include!(concat!("../cases/rust/", stringify!($name), ".rs"));

            #[test]
            fn prints_its_output() {
                crate::support::prints(concat!("tests/cases/rust/", stringify!($name), ".rs"), main);
            }
        }
    )*};
}

whole_programs!(derive export_uses_resources inline_snippet one_handler_for_all own_types);
