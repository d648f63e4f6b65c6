//! Compiles and runs every snippet of the book and the README, and checks what they show.
//!
//! The book's architecture guide lists the kinds of fence. With `BLESS=1` in the environment, the
//! outputs in the pages are rewritten to what the snippets print.

mod command;
mod page;
mod recheck;
mod rust;

use std::path::{Path, PathBuf};
use std::{env, fs};

use page::{Expect, Kind, Page};

/// What running a fence gave.
struct Outcome {
    ended: Expect,
    /// What it printed, or its errors.
    text: String,
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn scratch() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("packages/book")
}

fn files(directory: &Path, extension: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(directory).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(files(&path, extension));
        } else if path.extension().is_some_and(|other| other == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

fn pages() -> Vec<Page> {
    let mut paths = files(&root().join("book/src"), "md");
    paths.push(root().join("README.md"));
    paths.into_iter().map(Page::read).collect()
}

#[test]
fn snippets_do_what_the_pages_say() {
    let mut pages = pages();
    let compiled = rust::run(pages.iter().flat_map(|page| &page.fences));

    let mut faults = Vec::new();
    for page in &mut pages {
        let mut shown = Vec::new();
        for (index, fence) in page.fences.iter().enumerate() {
            let (expected, outcome) = match fence.kind {
                Kind::Rust(expected) => (expected, &compiled[&fence.place]),
                Kind::Eff(expected) => (expected, &command::run(&fence.code)),
                Kind::Console => {
                    shown.push((index, command::replay(&fence.code, page.program_before(index))));
                    continue;
                }
                Kind::Output | Kind::Fragment => continue,
            };
            if outcome.ended != expected {
                faults.push(format!("{}: expected {expected:?}:\n{}", fence.place, outcome.text));
            } else if let Some(output) = page.output_of(index) {
                shown.push((output, outcome.text.clone()));
            }
            if let Some(by_macro) = compiled.get(&fence.place)
                && by_macro.text != outcome.text
            {
                faults.push(format!("{}: the macro differs:\n{}", fence.place, by_macro.text));
            }
        }
        shown.retain(|(index, text)| page.fences[*index].code.trim_end() != text.trim_end());
        if env::var_os("BLESS").is_some() {
            page.rewrite(shown);
        } else {
            let stale = |(index, text): (usize, String)| {
                format!(
                    "{}: stale (BLESS=1 rewrites it); it is now:\n{text}",
                    page.fences[index].place
                )
            };
            faults.extend(shown.into_iter().map(stale));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n\n"));
}

#[test]
fn every_page_is_in_the_summary() {
    let source = root().join("book/src");
    let summary = fs::read_to_string(source.join("SUMMARY.md")).unwrap();
    for path in files(&source, "md") {
        let name = path.strip_prefix(&source).unwrap().to_str().unwrap().replace('\\', "/");
        assert!(name == "SUMMARY.md" || summary.contains(&format!("({name})")), "{name}");
    }
}

#[test]
fn every_example_is_tested_and_listed() {
    let manifest = fs::read_to_string(root().join("Cargo.toml")).unwrap().replace('\r', "");
    let listing = fs::read_to_string(root().join("book/src/examples.md")).unwrap();
    for entry in fs::read_dir(root().join("examples")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(manifest.contains(&format!("name = \"{name}\"\ntest = true")), "{name} is not run");
        assert!(listing.contains(&format!("`{name}`")), "{name} is not in the book");
    }
}
