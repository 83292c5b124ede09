//! Any bytes parse and compile to a program, or give an error that can be shown.
#![no_main]

use polyprobe::syntax::{Document, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = decode(bytes);
    match text.parse::<Document>() {
        Ok(document) => {
            document.location(&text, 0);
            assert!(document.warnings().iter().all(|warning| !warning.to_string().is_empty()));
        }
        Err(error) => assert!(!error.to_string().is_empty() && error.location().line() >= 1),
    }
});
