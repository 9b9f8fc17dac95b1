#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mathc_testsuite::fuzz::exercise_style(bytes));
