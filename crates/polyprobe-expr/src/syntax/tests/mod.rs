//! Tests of the parser, which judge a reading by the polynomials that it expands to.

mod drawings;
mod readings;
mod refusals;

use polyprobe_interp::Interpolator;

use super::Document;

#[track_caller]
fn parse(text: &str) -> Document {
    text.parse().unwrap_or_else(|error| panic!("{text}\n{error}"))
}

/// Each output in the plain format.
#[track_caller]
fn expand(text: &str) -> Vec<String> {
    let result = Interpolator::new().seed(1).run(parse(text).program()).unwrap();
    result.polynomials().iter().map(ToString::to_string).collect()
}

#[track_caller]
fn assert_reads(cases: &[(&str, &str)]) {
    for (text, plain) in cases {
        assert_eq!(expand(text), expand(plain), "{text}");
        assert_eq!(parse(text).shape(), parse(plain).shape(), "{text}");
    }
}
