//! Runs the two front ends and writes down what they say.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use eff_compiler::source::{Sources, Span};
use eff_compiler::typed::Program;
use eff_compiler::{Checked, Loader, NoFiles};
use proc_macro2::{TokenStream, TokenTree};

pub fn check(text: &str) -> Checked {
    eff_compiler::check_skeletons("main.eff", text, &NoFiles)
}

#[track_caller]
pub fn accept(text: &str) -> Program {
    let checked = check(text);
    let said = render(&checked);
    checked.program.unwrap_or_else(|| panic!("{text}\n{said}"))
}

/// Each diagnostic with the text that it points at.
pub fn render(Checked { sources, diagnostics, .. }: &Checked) -> String {
    let place = |sources: &Sources, span: Span| {
        assert!(!span.in_prelude());
        let text = sources.snippet(span).expect("a span lies in its text");
        format!("{} «{}»", sources.position(span), text.lines().next().unwrap_or_default())
    };
    let mut out = String::new();
    for each in diagnostics {
        let severity = format!("{:?}", each.severity).to_lowercase();
        writeln!(out, "{severity}: {}\n  at {}", each.message, place(sources, each.span)).unwrap();
        for note in &each.notes {
            let at = note.span.map(|span| format!(" ({})", place(sources, span)));
            writeln!(out, "  note: {}{}", note.message, at.unwrap_or_default()).unwrap();
        }
        if let Some(help) = &each.help {
            writeln!(out, "  help: {help}").unwrap();
        }
    }
    out
}

/// The compile errors of `eff! { text }`, each with the text that it points at.
pub fn inline_errors(text: &str, loader: &dyn Loader) -> String {
    let input = format!("eff;\n{text}").parse().expect("the text is made of Rust tokens");
    let mut out = String::new();
    write_errors(eff_compiler::expand(input, Path::new("root"), loader), &mut out);
    out
}

fn write_errors(code: TokenStream, out: &mut String) {
    let trees: Vec<_> = code.into_iter().collect();
    for (index, tree) in trees.iter().enumerate() {
        match (tree, trees.get(index + 2)) {
            (TokenTree::Ident(name), Some(TokenTree::Group(text))) if name == "compile_error" => {
                let message = syn::parse2::<syn::LitStr>(text.stream()).unwrap().value();
                let marked = name.span().join(text.span()).and_then(|span| span.source_text());
                let message = message.replace('\n', "\n  ");
                writeln!(out, "error: {message}\n  at «{}»", marked.unwrap_or_default()).unwrap();
            }
            (TokenTree::Group(group), _) => write_errors(group.stream(), out),
            _ => {}
        }
    }
}

/// The `.eff` files in a directory of the repository, with their texts.
pub fn programs(directory: &str) -> Vec<(PathBuf, String)> {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(directory);
    let mut paths: Vec<_> =
        directory.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "eff"));
    paths.sort();
    paths.into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}
