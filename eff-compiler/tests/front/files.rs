//! Files as people save them, and `#use`.

use std::io;
use std::path::{Component, Path, PathBuf};

use eff_compiler::{Disk, Loader, check_file};

use crate::support::{inline_errors, render};

struct Files<'a>(&'a [(&'a str, &'a [u8])]);

impl Loader for Files<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let file = self.0.iter().find(|(name, _)| Path::new(name) == self.canonical(path));
        file.map(|(_, bytes)| bytes.to_vec()).ok_or(io::ErrorKind::NotFound.into())
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        let mut plain = PathBuf::new();
        for part in path.components() {
            if part != Component::ParentDir || !plain.pop() {
                plain.push(part);
            }
        }
        plain
    }
}

fn said(files: &[(&str, &[u8])]) -> String {
    render(&check_file(Path::new("main.eff"), &Files(files)))
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_text_and_columns() {
    let clean = "(* 注释 *)\nlet s = \"two\nlines\"\nlet t =\t\"é😀\" ^ nowhere";
    let marked = format!("\u{feff}{clean}");
    let windows = marked.replace('\n', "\r\n");
    for bytes in [
        clean.into(),
        clean.replace('\n', "\r").into(),
        marked.clone().into(),
        utf16(&marked, u16::to_be_bytes),
        utf16(&windows, u16::to_le_bytes),
        windows.into(),
    ] {
        let checked = check_file(Path::new("main.eff"), &Files(&[("main.eff", &bytes)]));
        assert_eq!(checked.sources[checked.diagnostics[0].span.source].text(), Some(clean));
        assert_eq!(
            render(&checked),
            "error: unknown name `nowhere`\n  at main.eff:4:16 «nowhere»\n"
        );
    }
}

#[test]
fn another_encoding_is_named() {
    let cut = utf16("\u{feff}1 + 😀", u16::to_le_bytes);
    let all = [
        &b"1;;\n\"caf\xe9\""[..],
        &utf16("1 + 1", u16::to_le_bytes),
        b"\xff\xfe\0\0\x31\0\0\0",
        &cut[..cut.len() - 2],
    ];
    insta::assert_snapshot!(all.map(|bytes| said(&[("main.eff", bytes)])).concat(), @r#"
    error: cannot read `main.eff`: the byte 0xE9 is not UTF-8, so it is in another encoding
      at main.eff:2:5 «»
      help: save the file as UTF-8
    error: cannot read `main.eff`: it is binary, or in UTF-16 without a byte-order mark
      at main.eff:1:1 «»
      help: save the file as UTF-8
    error: cannot read `main.eff`: it is in UTF-32
      at main.eff:1:1 «»
      help: save the file as UTF-8
    error: cannot read `main.eff`: its UTF-16 is cut off
      at main.eff:1:5 «»
      help: save the file as UTF-8
    "#);
}

#[test]
fn a_file_is_spliced_once_and_paths_start_at_the_file() {
    let files: &[(&str, &[u8])] = &[
        ("main.eff", b"#use \"lib/a.eff\"\n#use \"lib/b.eff\"\nf A"),
        ("lib/a.eff", b"#use \"b.eff\";; #use \"../lib/b.eff\" let f A = 1"),
        ("lib/b.eff", b"type t = A"),
    ];
    assert_eq!(said(files), "");
}

#[test]
fn a_missing_file_and_a_cycle_are_named() {
    let files: &[(&str, &[u8])] = &[
        ("main.eff", b"#use \"none.eff\" #use \"a.eff\""),
        ("a.eff", b"#use \"b.eff\""),
        ("b.eff", b"#use \"a.eff\""),
    ];
    insta::assert_snapshot!(said(files) + &said(&[]), @r#"
    error: cannot read `none.eff`: there is no such file
      at main.eff:1:6 «"none.eff"»
    error: `#use` goes round in a cycle: a.eff uses b.eff uses a.eff
      at b.eff:1:6 «"a.eff"»
    error: cannot read `main.eff`: there is no such file
      at main.eff:1:1 «»
    "#);
    let directory = render(&check_file(Path::new("src"), &Disk));
    assert!(directory.starts_with("error: cannot read `src`: "), "{directory}");
}

#[test]
fn the_macro_quotes_the_line_of_a_file() {
    let files =
        Files(&[("root/a.eff", b"#use \"b.eff\""), ("root/b.eff", b"let x = 1\nlet y = not x")]);
    insta::assert_snapshot!(inline_errors("#use \"a.eff\"", &files), @r#"
    error: mismatched types: expected `bool`, found `int`
       --> b.eff:2:13
      2 | let y = not x
        |             ^
      at «"a.eff"»
    "#);
}

#[test]
fn the_macro_makes_cargo_watch_each_file() {
    let files = Files(&[("root/a.eff", b"#use \"b.eff\""), ("root/b.eff", b"")]);
    let code =
        eff_compiler::expand("eff; #use \"a.eff\"".parse().unwrap(), Path::new("root"), &files);
    for name in ["a", "b"] {
        assert!(
            code.to_string().contains(&format!("include_bytes ! (\"root/{name}.eff\")")),
            "{code}"
        );
    }
}
