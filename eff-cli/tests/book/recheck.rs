//! Every accepted program of the book and the repository, through the second checker.

use std::fs;
use std::sync::atomic::{AtomicUsize, Ordering};

use eff_compiler::typed::Program;
use eff_compiler::{Disk, NoFiles, check_file, check_text};
use eff_semantics::recheck::recheck;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use crate::page::Expect::Success;
use crate::page::Kind;
use crate::{files, pages, root, rust};

#[derive(Default)]
struct Tally(AtomicUsize);

impl Tally {
    fn program(&self, program: Option<&Program>, place: &str) {
        if let Some(program) = program {
            assert_eq!(recheck(program), Ok(()), "{place}");
            self.0.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// Checks each call of `eff!` among the tokens.
    fn calls(&self, tokens: TokenStream, place: &str) {
        let trees: Vec<TokenTree> = tokens.into_iter().collect();
        for (index, tree) in trees.iter().enumerate() {
            let TokenTree::Group(group) = tree else { continue };
            match &trees[..index] {
                [.., TokenTree::Ident(name), TokenTree::Punct(bang)]
                    if name == "eff" && bang.as_char() == '!' =>
                {
                    let (phrases, inspect) =
                        (group.stream(), |it: &Program| self.program(Some(it), place));
                    eff_compiler::inspect(quote!(::eff; #phrases), root(), &Disk, &inspect);
                }
                _ => self.calls(group.stream(), place),
            }
        }
    }
}

#[test]
fn the_rules_derive_the_book() {
    let (tally, mut running) = (Tally::default(), 0);
    for fence in pages().iter().flat_map(|page| &page.fences) {
        running += usize::from(matches!(fence.kind, Kind::Rust(Success) | Kind::Eff(Success)));
        match fence.kind {
            Kind::Rust(_) => tally.calls(rust::program(&fence.code).parse().unwrap(), &fence.place),
            Kind::Eff(_) => {
                let checked = check_text("main.eff", &fence.code, &NoFiles);
                tally.program(checked.program.as_ref(), &fence.place);
            }
            _ => {}
        }
    }
    // A few snippets use the runtime by hand.
    assert!(tally.0.into_inner() > running * 9 / 10);
}

#[test]
fn the_rules_derive_the_cases_examples_and_benchmarks() {
    let tally = Tally::default();
    for folder in ["tests", "examples", "benches"].map(|name| root().join(name)) {
        for path in files(&folder, "eff") {
            tally.program(check_file(&path, &Disk).program.as_ref(), &path.to_string_lossy());
        }
        for path in files(&folder, "rs") {
            let tokens = fs::read_to_string(&path).unwrap().parse().unwrap();
            tally.calls(tokens, &path.to_string_lossy());
        }
    }
    assert!(tally.0.into_inner() >= 200);
}
