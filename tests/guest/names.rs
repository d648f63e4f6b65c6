//! Generated code builds without Rust's prelude, and beside items of every name that it uses.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::process::Command;

use crate::package::{EVERY_FORM, Package, files, quietly, target};

const KEYWORDS: &str = "_ as async await break const continue crate dyn else enum extern false fn for \
    if impl in let loop match mod move mut pub ref return self Self static struct super trait true \
    type unsafe use where while";

/// What the Rust in [`EVERY_FORM`] itself defines, binds or relies on.
const TAKEN: &str = "START_AT Ticket Token Colour idle leaky everything threaded borrower vacant expressions inside \
    numbers words couple given stop calls double perhaps number total held unopened bool \
    Parcel together opening members narrow flat";

/// The words in the expansion of a library.
fn words_of(library: &str) -> BTreeSet<String> {
    let package = Package::new("names_expanded", "");
    package.write("src/lib.rs", "");
    let built = quietly(&mut package.cargo("check --message-format=json"));
    let eff = built.split('"').find(|text| text.contains("libeff-")).unwrap();
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2024", "--crate-type=lib", "-Zunpretty=expanded", "--extern"]);
    rustc.arg(format!("eff={eff}")).arg("-L").arg(target().join("debug/deps"));
    rustc.arg(package.write("expanded.rs", library)).env("RUSTC_BOOTSTRAP", "1");
    let expansion = quietly(&mut rustc);
    let words = expansion.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
    words
        .filter(|word| word.starts_with(|first: char| !first.is_ascii_digit()))
        .map(String::from)
        .collect()
}

#[test]
fn any_name_may_be_taken() {
    let mut names = words_of(EVERY_FORM);
    names.retain(|name| {
        let is_reserved = name.to_lowercase().starts_with("__eff");
        !is_reserved && !KEYWORDS.split(' ').chain(TAKEN.split(' ')).any(|word| word == name)
    });
    assert!(["E", "handler", "visit", "other"].iter().all(|name| names.contains(*name)));

    // A unit struct is both a type and a constant.
    let mut library = String::from("#![no_implicit_prelude]\n#![allow(nonstandard_style)]\n");
    for name in &names {
        writeln!(library, "pub struct r#{name};").unwrap();
    }
    library += &["i64", "f64", "f32", "u16", "u8"]
        .iter()
        .fold(EVERY_FORM.to_owned(), |text, primitive| {
            text.replace(primitive, &format!("::core::primitive::{primitive}"))
        });
    library = library.replace("&str", "&::core::primitive::str");

    // No type parameter hides one of them. The module's own items do, as in any Rust module.
    names.retain(|name| name.starts_with(char::is_uppercase) && !name.contains('_'));
    names
        .retain(|name| !["Continuation", "AskHandler", "AsyncAskHandler"].contains(&name.as_str()));
    library += "::eff::eff! { pub mod holder { effect Ask : int\n";
    let types: Vec<_> = (0..names.len()).map(|number| format!("t{number}")).collect();
    for (ty, name) in types.iter().zip(&names) {
        writeln!(library, "type {ty} = rust {{ {name} }}").unwrap();
    }
    for (number, group) in types.chunks(12).enumerate() {
        let group = group.join(" * ");
        writeln!(library, "pub type ('a, 'b) both{number} = Both{number} of 'a * 'b * {group}")
            .unwrap();
        writeln!(
            library,
            "pub let pass{number} (x : {group}) y : ({group}) * 'a ! {{Ask}} = (x, y)"
        )
        .unwrap();
    }
    let package = Package::new("names", "");
    package.write("src/lib.rs", &(library + "} }\n"));
    quietly(&mut package.cargo("check --all-targets"));
}

#[test]
fn rustdoc_shows_no_generated_name() {
    let user = "::eff::eff! { pub mod user { #use everything
        pub let pass (c : colour) (v : voucher) : colour * voucher ! {archive} = (c, archive.fetch (\"\", v))
        pub let hide n = conceal n } }";
    let package = Package::new("documented", "");
    package.write("src/lib.rs", &format!("{EVERY_FORM}{user}"));
    quietly(&mut package.cargo("doc --no-deps"));
    for module in ["everything", "threaded", "user"] {
        let folder = target().join("doc/documented").join(module);
        for page in files(folder.to_str().unwrap(), "html") {
            let html = std::fs::read_to_string(&page).unwrap();
            let mut texts = html.split('<').filter_map(|part| Some(part.split_once('>')?.1));
            assert_eq!(texts.find(|text| text.to_lowercase().contains("__eff")), None, "{page:?}");
        }
    }
}
