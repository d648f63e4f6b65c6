//! The module's exports and its one import.

use std::cell::RefCell;

use serde_json::json;

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// Copies a message out of the module's memory.
    safe fn post(start: *const u8, length: usize);
}

thread_local! {
    static REQUEST: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Where the page is to write a request of this many bytes.
#[unsafe(no_mangle)]
extern "C" fn room_for_request(length: usize) -> *mut u8 {
    REQUEST.set(vec![0; length]);
    REQUEST.with_borrow_mut(Vec::as_mut_ptr)
}

/// Posts `{ printed }` for each piece of output, and then `{ answer }`, or `{ crash }` at a panic.
#[unsafe(no_mangle)]
extern "C" fn answer_request() {
    let send = |message: String| post(message.as_ptr(), message.len());
    std::panic::set_hook(Box::new(move |panic| {
        send(json!({ "crash": format!("the playground has a bug: {panic}") }).to_string())
    }));
    let request = serde_json::from_slice(&REQUEST.take()).unwrap_or_default();
    let answer = crate::answer(&request, &|text| send(json!({ "printed": text }).to_string()));
    send(json!({ "answer": answer }).to_string());
}
