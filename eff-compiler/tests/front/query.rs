//! What an editor is told. `scripts/check-editor` asks the same through rust-analyzer.

use std::io;
use std::path::Path;

use eff_compiler::query::{self, Analysis};
use eff_compiler::{Loader, NoFiles, limits};
use proptest::prelude::*;

use crate::damage;
use crate::support::programs;

const SHOP: &str = "
type prices = effect
  (** What one of these costs. *)
  operation price : string -> int
end
instance catalogue : prices
type line = { item : string; count : int }
type payment = Cash | Card of string

(** The price
    of one item. *)
let cost item = catalogue#price item
";

/// Analyses the shop and a text after it, and gives the offset of the ‸ in that.
fn analyse(text: &str) -> (Analysis, u32) {
    let text = format!("{SHOP}{text}");
    let mut call = query::text_as_call("main.eff", &text.replace('‸', ""));
    let analysis = limits::on_large_stack(|| query::analyse(&mut call, Path::new(""), &NoFiles));
    (analysis, text.find('‸').unwrap_or(0) as u32)
}

fn hover(text: &str) -> String {
    let (Analysis { index, .. }, offset) = analyse(text);
    let said = index.at(offset).map(|(_, it)| format!("{} {}", it.signature, it.docs));
    said.map(|said| said.trim().to_owned()).collect::<Vec<_>>().join(" | ")
}

/// The first few names that are offered.
fn offers(text: &str, count: usize) -> String {
    let (Analysis { index, .. }, offset) = analyse(text);
    let names = index.completions(offset).into_iter().map(|symbol| &*symbol.name);
    names.take(count).collect::<Vec<_>>().join(" ")
}

#[test]
fn hover_gives_the_type_with_its_dirt_and_the_comment() {
    for (text, said) in [
        ("let f = ‸cost", "cost : string -> int ! {catalogue#price} The price\nof one item."),
        (
            "let f c = c#‸price",
            "catalogue#price : string -> int ! {catalogue#price} What one of these costs.",
        ),
        ("let f ‸g = g 1 + 1", "g : int -> int ! 'd"),
        ("let f r = let ‸get () = !r in get", "get : unit -> 'a ! {'r#lookup}"),
        ("let f x = let ‸g () = cost x in 1", "g : unit -> int ! {catalogue#price}"),
        (
            "let f (‸g : unit -> int ! {catalogue#price}) = g ()",
            "g : unit -> int ! {catalogue#price}",
        ),
        ("let f () = for ‸i = 1 to 2 do () done", "i : int"),
        ("let f item = { ‸item; count = 1 }", "item : string | item : string"),
        ("let f = function (Card x, _) | (_, Card ‸x) -> x | _ -> \"\"", "x : string"),
        ("let f (x : ‸payment) = x", "type payment =\n    | Cash\n    | Card of string"),
        ("let f n = format \"‸{n:x} {}\" true", "n : int"),
        ("(** Not of x. *) let f ‸x = x + 1", "x : int"),
    ] {
        assert_eq!(hover(text), said, "{text}");
    }
}

#[test]
fn a_definition_keeps_its_type_while_it_is_half_typed() {
    let rests =
        ["+", "+ nothing", "+ \"text\"", "+ (1 +", "+ x.", "+ if", "+ (let y = 2", "+ \"open"];
    for rest in rests {
        let text = format!("let ‸f x = cost x {rest}\nlet g = 1");
        let said = hover(&text);
        assert!(said.starts_with("f : string -> int ! {catalogue#price}"), "{text}: {said}");
        assert_ne!(analyse(&text).0.checked.diagnostics, [], "{text}");
    }
}

#[test]
fn a_file_that_is_not_there_is_the_one_error_and_the_rest_has_types() {
    let text = "#use \"pri\"\nlet ‸f x = cost x + from_the_file x";
    assert_eq!(hover(text), "f : string -> int ! {catalogue#price}");
    let [error] = &analyse(text).0.checked.diagnostics[..] else { panic!() };
    assert!(error.message.starts_with("cannot read `pri`"), "{}", error.message);
}

#[test]
fn completion_offers_what_is_in_scope_the_nearest_first() {
    assert_eq!(offers("let f a = let b = 1 in ‸\nlet later = 2", 4), "b a cost catalogue");
    assert_eq!(offers("let f a = (fun b -> b) ‸", 3), "a cost catalogue");
    assert_eq!(offers("let rec f a = match a with Card n -> ‸", 3), "n a f");
    assert_eq!(offers("let f () = catalogue#‸", 9), "price");
    assert_eq!(offers("let f (row : line) = row.‸", 9), "item count");
    assert_eq!(offers("let f () = { item = \"\"; ‸c = 1 }", 9), "item count");
    assert_eq!(offers("let ‸", 9), "");
}

#[test]
fn a_sound_program_has_the_types_that_the_checker_prints() {
    for (path, text) in ["tests/programs", "tests/cases/safe"].into_iter().flat_map(programs) {
        let checked = eff_compiler::check_text("main.eff", &text, &NoFiles);
        let (program, mut call) =
            (checked.program.unwrap(), query::text_as_call("main.eff", &text));
        let analysis =
            limits::on_large_stack(|| query::analyse(&mut call, Path::new(""), &NoFiles));
        assert_eq!(analysis.checked.diagnostics, checked.diagnostics);
        for signature in checked.effects.signatures(&program, &checked.sources) {
            // A comment in a type is what no annotation could say, and an editor says it plainly.
            if signature.var.is_some() && !signature.ty.contains("(*") {
                let (_, symbol) = analysis.index.at(signature.span.start).next().unwrap();
                assert_eq!(
                    symbol.signature,
                    format!("{} : {}", signature.name, signature.ty),
                    "{path:?}"
                );
            }
        }
    }
}

#[test]
fn each_name_of_the_prelude_has_a_type_and_a_comment() {
    let groups = limits::on_large_stack(|| query::prelude(true));
    let symbols =
        groups.iter().flat_map(|group| &group.symbols).filter(|it| it.kind != query::Kind::Module);
    let lacking = symbols.clone().filter(|it| it.docs.is_empty() || !it.signature.contains(" : "));
    assert_eq!(lacking.map(|it| &it.signature).collect::<Vec<_>>(), [""; 0]);
    assert!(symbols.count() > 300);
}

struct Editor;

impl Loader for Editor {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        NoFiles.read(path)
    }

    fn is_editor(&self) -> bool {
        true
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: damage::config().cases / 10, ..damage::config() })]

    /// On one line, as rust-analyzer gives them.
    #[test]
    fn any_damaged_module_expands_for_an_editor(mut words in damage::program(), edit in damage::edit()) {
        edit.apply(&mut words);
        let text = damage::text(&words, "pub ").replace('\n', " ");
        if let Ok(input) = format!("eff; mod main {{ {text} }}").parse() {
            let code = eff_compiler::expand(input, Path::new(""), &Editor).to_string();
            prop_assert!(code.contains("__eff_names") || text.contains('#'), "{code}");
        }
    }
}
