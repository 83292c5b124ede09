//! `polyprobe info`: what an expansion would give and take.

use std::ops::RangeInclusive;

use polyprobe::syntax::Shape;
use polyprobe::{BlackBox, Estimate};

use crate::arguments::Info;
use crate::input::Input;
use crate::output::Output;
use crate::progress::Bar;
use crate::report::{Outcome, Reporter};
use crate::{memory, units};

/// Longer lists of variables are cut short.
const LISTED: usize = 24;

/// The share of a further thread's time that shortens a run.
const THREAD_EFFICIENCY: f64 = 0.7;

type Rows = Vec<(&'static str, String)>;

pub fn run(arguments: &Info) -> Outcome {
    let (reporter, available) = (Reporter { quiet: arguments.run.quiet }, memory::default_limit());
    let input = Input::read(&arguments.source, &arguments.limits, available, reporter)?;
    let (program, names) = (input.program(), input.program().names());
    let mut rows = Rows::new();
    match input.shape() {
        Shape::Single => {}
        Shape::Matrix(r, c) => {
            rows.push(("results", format!("a {r} by {c} matrix, described as a whole")))
        }
        _ => rows.push(("results", format!("{}, described together", program.outputs()))),
    }
    rows.push((
        "variables",
        match names.len() {
            0 => "0".into(),
            count => format!("{} ({})", units::count(count as u64), list(names.iter().cloned())),
        },
    ));

    let bar = Bar::start(reporter, 1);
    let options = arguments.run.interpolator().max_memory(available).observer(bar.feed());
    if let Some(guarantee) = options.is_zero(program).map_err(|error| input.explain(error))? {
        rows.push(("zero", format!("yes (chance of error below 2^-{})", guarantee.error_bits())));
        rows.push(("terms", "0".into()));
    } else {
        let estimate = options.estimate(program).map_err(|error| input.explain(error))?;
        rows.push(("zero", "no".into()));
        rows.extend(degrees(&estimate, &names));
        rows.extend(costs(&estimate));
        if estimate.memory() > available {
            let available = units::size(available as f64);
            rows.push(("fits", format!("no: this machine allows {available}")));
        }
    }
    drop(bar);
    Output::Standard
        .write(|out| rows.iter().try_for_each(|(label, text)| writeln!(out, "{label:13} {text}")))
}

fn degrees(estimate: &Estimate, names: &[String]) -> Rows {
    let span = |range: Option<RangeInclusive<i64>>| match range.map(RangeInclusive::into_inner) {
        Some((low, high)) if low == high => low.to_string(),
        Some((low, high)) => format!("{low}..{high}"),
        None => "unknown".into(),
    };
    let each =
        names.iter().enumerate().map(|(x, name)| format!("{name} {}", span(estimate.exponents(x))));
    let homogeneous = estimate.total_degree().map(|range| range.start() == range.end());
    vec![
        ("degrees", if names.is_empty() { "none".into() } else { list(each) }),
        ("total degree", span(estimate.total_degree())),
        ("homogeneous", homogeneous.map_or("unknown", |yes| if yes { "yes" } else { "no" }).into()),
    ]
}

fn costs(estimate: &Estimate) -> Rows {
    let about = if estimate.is_lower_bound() { "over" } else { "about" };
    let threads = rayon::current_num_threads();
    let seconds = estimate.time().as_secs_f64() / (1.0 + THREAD_EFFICIENCY * (threads - 1) as f64);
    let threads = units::counted(threads as u64, "thread");
    let bits = estimate
        .coefficient_bits()
        .map(|bits| format!("up to about {}", units::counted(bits, "bit")));
    vec![
        ("terms", format!("{about} {}", units::count(three_digits(estimate.terms().max(1))))),
        ("coefficients", bits.unwrap_or("unknown".into())),
        ("time", format!("{about} {} on {threads}", units::time(seconds))),
        ("memory", format!("{about} {}", units::size(estimate.memory() as f64))),
    ]
}

/// Rounds away the digits that an estimate cannot vouch for.
fn three_digits(value: u64) -> u64 {
    let unit = 10u64.pow(value.ilog10().saturating_sub(2));
    value.saturating_add(unit / 2) / unit * unit
}

fn list(items: impl ExactSizeIterator<Item = String>) -> String {
    let rest = items.len().saturating_sub(LISTED);
    let more = (rest > 0).then(|| format!("and {} more", units::count(rest as u64)));
    items.take(LISTED).chain(more).collect::<Vec<_>>().join(", ")
}
