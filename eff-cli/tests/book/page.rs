//! The fenced blocks of a Markdown page.

use std::fs;
use std::ops::Range;
use std::path::PathBuf;

pub struct Page {
    path: PathBuf,
    lines: Vec<String>,
    pub fences: Vec<Fence>,
}

pub struct Fence {
    pub kind: Kind,
    pub code: String,
    /// `FILE:LINE`, which no other fence has.
    pub place: String,
    lines: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Rust(Expect),
    Eff(Expect),
    /// What the program before it prints.
    Output,
    /// Calls of `eff`, each followed by what it prints.
    Console,
    Fragment,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Expect {
    Success,
    Panic,
    Refusal,
}

impl Kind {
    fn of(label: &str) -> Option<Self> {
        Some(match label {
            "rust" => Self::Rust(Expect::Success),
            "rust,should_panic" => Self::Rust(Expect::Panic),
            "rust,compile_fail" => Self::Rust(Expect::Refusal),
            "eff" => Self::Eff(Expect::Success),
            "eff,panic" => Self::Eff(Expect::Panic),
            "eff,error" => Self::Eff(Expect::Refusal),
            "output" => Self::Output,
            "console" => Self::Console,
            "text" | "sh" | "toml" => Self::Fragment,
            _ => return None,
        })
    }
}

impl Page {
    pub fn read(path: PathBuf) -> Self {
        let lines: Vec<_> = fs::read_to_string(&path).unwrap().lines().map(String::from).collect();
        let marks: Vec<_> =
            (0..lines.len()).filter(|&line| lines[line].trim_start().starts_with("```")).collect();
        let mut fences: Vec<Fence> = Vec::new();
        for pair in marks.chunks(2) {
            let name = path.strip_prefix(crate::root()).unwrap().display();
            let place = format!("{name}:{}", pair[0] + 1);
            let &[open, close] = pair else { panic!("{place}: the fence is not closed") };
            let kind = Kind::of(&lines[open].trim()[3..]);
            let kind = kind.unwrap_or_else(|| panic!("{place}: unknown kind of fence"));
            let follows_program =
                matches!(fences.last(), Some(Fence { kind: Kind::Rust(_) | Kind::Eff(_), .. }));
            assert!(kind != Kind::Output || follows_program, "{place}: an output of no program");
            let code = lines[open + 1..close].iter().map(|line| line.clone() + "\n").collect();
            fences.push(Fence { kind, code, place, lines: open + 1..close });
        }
        Self { path, lines, fences }
    }

    pub fn output_of(&self, program: usize) -> Option<usize> {
        (self.fences.get(program + 1)?.kind == Kind::Output).then_some(program + 1)
    }

    pub fn program_before(&self, index: usize) -> Option<&str> {
        let program = self.fences[..index].iter().rfind(|fence| matches!(fence.kind, Kind::Eff(_)));
        program.map(|fence| fence.code.as_str())
    }

    /// Replaces the contents of these fences, which are in the order of the page.
    pub fn rewrite(&mut self, changes: Vec<(usize, String)>) {
        for (index, text) in changes.into_iter().rev() {
            let lines = text.trim_end().lines().map(String::from);
            self.lines.splice(self.fences[index].lines.clone(), lines);
            fs::write(&self.path, self.lines.join("\n") + "\n").unwrap();
        }
    }
}
