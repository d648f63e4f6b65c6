//! The programs in `tests/cases/names`.

use crate::support::{lists_all, prints};

macro_rules! whole_programs {
    ($($name:ident)*) => {
        $(mod $name {
            include!(concat!("../cases/names/", stringify!($name), ".rs"));

            #[test]
            fn prints_its_output() {
                super::prints(concat!("tests/cases/names/", stringify!($name), ".rs"), main);
            }
        })*

        #[test]
        fn every_program_is_listed() {
            let stems = [$(stringify!($name),)* "same_member_twice"];
            let paths = stems.map(|stem| format!("tests/cases/names/{stem}.eff"));
            lists_all("tests/cases/names", &paths.each_ref().map(String::as_str));
        }
    };
}

whole_programs!(cfg_attr_send cfg_on_definitions hygiene_of_blocks hygiene_of_inputs qualified);

#[test]
fn same_member_twice() {
    let program = || eff::eff! { #use "tests/cases/names/same_member_twice.eff" };
    prints("tests/cases/names/same_member_twice.eff", program);
}
