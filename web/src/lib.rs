//! The WebAssembly of the page. It passes bytes on, and decides nothing.
//!
//! The page writes a request and then a file into the memory at `reserve`, calls `validate`, and
//! reads the answer at `message`.

use std::cell::RefCell;

thread_local! {
    static MESSAGE: RefCell<Vec<u8>> = RefCell::default();
}

/// Makes room for a message of so many bytes.
#[unsafe(no_mangle)]
pub extern "C" fn reserve(length: usize) -> *mut u8 {
    MESSAGE.set(vec![0; length]);
    message()
}

/// Where the message is.
#[unsafe(no_mangle)]
pub extern "C" fn message() -> *mut u8 {
    MESSAGE.with_borrow_mut(Vec::as_mut_ptr)
}

/// Replaces the message by its answer, and gives the length of that.
#[unsafe(no_mangle)]
pub extern "C" fn validate(request_length: usize) -> usize {
    let message = MESSAGE.take();
    let (request, file) = message.split_at(request_length);
    let answer = tensio::cli::page::answer(request, file).into_bytes();
    let length = answer.len();
    MESSAGE.set(answer);
    length
}
