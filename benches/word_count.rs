//! The `word_count` example beside plain Rust. Each reads a file that this writes first.

mod support;

use std::cmp::Reverse;
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use support::{best, is_wanted, serve, verdict};

const VOCABULARY: f64 = 50_000.0;
const SHOWN: i64 = 10;

fn path(megabytes: i64) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("words-{megabytes}.txt"))
}

/// Words by Zipf's law, some with a capital and some not in ASCII.
fn prose(megabytes: i64) -> String {
    let letters: Vec<char> = "etaoinshrdlucmfwypvbgké".chars().collect();
    let (mut text, mut seed) = (String::new(), 1_u64);
    while text.len() < megabytes as usize * 1_000_000 {
        seed = seed * 48_271 % 2_147_483_647;
        let rank = VOCABULARY.powf(seed as f64 / 2_147_483_647.0) as usize;
        let mut spelling = rank * rank * 31;
        text += if seed % 10 == 0 { "T" } else { "" };
        while spelling > 0 {
            text.push(letters[spelling % letters.len()]);
            spelling /= letters.len();
        }
        text += if seed % 13 == 0 { ".\n" } else { " " };
    }
    text
}

fn checksum(ranked: &[(String, i64)]) -> i64 {
    ranked.iter().zip(1..).map(|((word, count), place)| place * count + word.len() as i64).sum()
}

fn with_eff(megabytes: i64) -> i64 {
    checksum(&eff::eff! {
        #use "examples/word_count/count.eff";;
        commonest $SHOWN (rust { fs::read_to_string(path(megabytes)).unwrap() })
    })
}

fn plain(megabytes: i64) -> i64 {
    let text = fs::read_to_string(path(megabytes)).unwrap();
    let mut counts: HashMap<String, i64> = HashMap::new();
    for word in text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()) {
        *counts.entry(word.to_lowercase()).or_default() += 1;
    }
    let mut ranked: Vec<_> = counts.into_iter().collect();
    ranked.sort_unstable_by(|a, b| (Reverse(a.1), &a.0).cmp(&(Reverse(b.1), &b.0)));
    checksum(&ranked[..SHOWN as usize])
}

fn main() {
    serve(|name| if name == "eff" { with_eff } else { plain });
    if !is_wanted("word_count") {
        return;
    }
    println!("| Text | Eff | Rust | Time | Goal | Eff's peak | Rust's peak | Memory | Goal |");
    println!("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
    let times = [5, 50].map(|megabytes| {
        fs::write(path(megabytes), prose(megabytes)).unwrap();
        let [eff, rust] = best([("eff", megabytes), ("rust", megabytes)]);
        assert_eq!(eff.result, rust.result);
        let time = eff.milliseconds() / rust.milliseconds();
        let memory = eff.peak_kib.zip(rust.peak_kib).map_or(f64::NAN, |(a, b)| a as f64 / b as f64);
        println!(
            "| {megabytes} MB | {:.0} ms | {:.0} ms | {time:.2} | {} | {} | {} | {memory:.2} | {} |",
            eff.milliseconds(),
            rust.milliseconds(),
            verdict(time, 3.0),
            eff.peak(),
            rust.peak(),
            verdict(memory, 3.0),
        );
        eff.milliseconds()
    });
    let growth = times[1] / times[0];
    println!(
        "\nTen times the text takes {growth:.1} times as long. Goal: {}",
        verdict(growth, 12.0)
    );
}
