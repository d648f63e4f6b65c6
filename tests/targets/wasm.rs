//! The programs as a module for `wasm.mjs`.

#![no_main]
// The target has no standard output, so this takes what is printed as the test harness does.
#![feature(internal_output_capture)]
#![allow(internal_features)]

use std::sync::{Arc, Mutex};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn is_wanted(path: *const u8, length: usize) -> bool;
    safe fn write(text: *const u8, length: usize);
}

#[unsafe(no_mangle)]
extern "C" fn run() {
    let output = Arc::new(Mutex::new(Vec::new()));
    std::io::set_output_capture(Some(output.clone()));
    cases::PROGRAMS.iter().find(|(path, _)| is_wanted(path.as_ptr(), path.len())).unwrap().1();
    let output = output.lock().unwrap();
    write(output.as_ptr(), output.len());
}

#[unsafe(no_mangle)]
extern "C" fn draw(entropy: u64) -> i64 {
    eff::add_entropy(entropy);
    eff::eff! { rnd.int 1000000000000 }
}
