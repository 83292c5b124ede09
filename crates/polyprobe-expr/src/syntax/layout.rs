//! Flattens the two-dimensional printing of Macaulay2, Maxima and Maple, where exponents sit on
//! the line above and indices on the line below. Read line by line, it would mean something else.

use super::dialect::Dialect;
use super::error::{Result, refuse};

/// Longer lines were not drawn for a terminal.
const WIDTH: usize = 4096;

/// The text with each drawn formula on its base line, or `None` if nothing is drawn.
/// Line numbers stay as they were.
pub(super) fn flatten(text: &str, dialect: Dialect) -> Result<Option<String>> {
    let mut lines = text.split_inclusive('\n').chain([""]);
    let (mut above, mut base) = ("", lines.next().unwrap_or(""));
    // `flat` stands for `text[..copied]`, and `start` is where `base` begins.
    let (mut flat, mut copied, mut start) = (String::new(), 0, 0);
    for below in lines {
        let free = start - above.len() >= copied;
        let upper = Some(above).filter(|line| free && is_numerals(line)).unwrap_or("");
        let lower = Some(below).filter(|line| is_numerals(line)).unwrap_or("");
        let rule =
            dialect.macaulay && base.trim().len() > 20 && base.trim().bytes().all(|b| b == b'-');
        let merged =
            match (upper, lower) {
                _ if start < copied || base.len() > WIDTH => None,
                _ if rule => Some((String::new(), "", "")),
                ("", "") => None,
                _ => [(upper, lower), (upper, ""), ("", lower)].into_iter().find_map(
                    |(upper, lower)| Some((merge(upper, base, lower, dialect)?, upper, lower)),
                ),
            };
        if let Some((line, upper, lower)) = merged {
            flat.push_str(&text[copied..start - upper.len()]);
            flat.extend([if upper.is_empty() { "" } else { "\n" }, &line, "\n"]);
            flat.push_str(if lower.is_empty() { "" } else { "\n" });
            copied = start + base.len() + lower.len();
        } else if let Some(column) = fraction_bar(above, base, below) {
            refuse!(
                start + column,
                "this looks like the bar of a drawn fraction; print the formula on one line \
                 (Maxima: `display2d: false`; Maple: `lprint`; Macaulay2: `toString`)"
            );
        }
        (above, base, start) = (base, below, start + base.len());
    }
    Ok((copied > 0).then(|| flat + &text[copied..]))
}

fn is_numerals(line: &str) -> bool {
    line.starts_with(' ')
        && line.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b' ' | b'-' | b'\r' | b'\n'))
        && line.bytes().any(|byte| byte.is_ascii_digit())
        && line.len() <= WIDTH
}

/// One line from three, if every numeral is an exponent, an index, or half of a fraction.
fn merge(above: &str, base: &str, below: &str, dialect: Dialect) -> Option<String> {
    let mut base: Vec<char> = base.trim_end().chars().collect();
    let (above, below) = (above.trim_end(), below.trim_end());
    let width = base.len().max(above.len()).max(below.len());
    base.resize(width + 1, ' ');
    let (above, below) = (format!("{above:width$} "), format!("{below:width$} "));
    let (mut line, mut column, mut changed) = (String::new(), 0, false);
    while column < width {
        let bar = base[column..].iter().take_while(|&&c| c == '-').count();
        let run = |row: &str| row[column..].find(' ').unwrap_or(0);
        let span = if bar > 0 { bar } else { run(&above).max(run(&below)) };
        let (top, bottom) =
            (above[column..column + span].trim(), below[column..column + span].trim());
        if top.is_empty() && bottom.is_empty() {
            line.extend(&base[column..column + span.max(1)]);
            column += span.max(1);
            continue;
        }
        let numeral = |text: &str| {
            text.strip_prefix('-').unwrap_or(text).parse::<num_bigint::BigUint>().is_ok()
        };
        if bar > 0 {
            (numeral(top) && numeral(bottom)).then(|| line += &format!("({top}/{bottom})"))?;
        } else {
            let blank = base[column..column + span].iter().all(|&c| c == ' ');
            // A drawn sum keeps its own blank before the sign, after the room for the exponent.
            let crowded = matches!(base[column + span], '+' | '-' | '=' | ':');
            let attached = base[..column].last().is_some_and(|&c| c.is_alphanumeric() || c == ')');
            (blank && !crowded && (attached || line.ends_with("] ") && bottom.is_empty()))
                .then_some(())?;
            line.truncate(line.trim_end().len());
            if !bottom.is_empty() {
                let index =
                    if dialect.macaulay { format!("_{bottom}") } else { format!("[{bottom}]") };
                (numeral(bottom) && !line.ends_with(')')).then(|| line += &index)?;
            }
            if !top.is_empty() {
                numeral(top).then(|| line += &format!("^{top}"))?;
            }
            line.push(' ');
        }
        (column, changed) = (column + span, true);
    }
    changed.then_some(line)
}

/// The column of a `-` that has something right above and below it, in lines that are otherwise
/// drawn around this one.
fn fraction_bar(above: &str, base: &str, below: &str) -> Option<usize> {
    let drawn = |line: &str| line.starts_with(' ') && line.len() <= WIDTH;
    if !drawn(above) || !drawn(below) || base.len() > WIDTH {
        return None;
    }
    let at = |line: &str, column: usize| line.as_bytes().get(column).copied().unwrap_or(b' ');
    let mut bar = None;
    for (column, byte) in base.bytes().enumerate().filter(|(_, byte)| !byte.is_ascii_whitespace()) {
        let (top, bottom) = (at(above, column), at(below, column));
        if byte == b'-' && top.is_ascii_alphanumeric() && bottom.is_ascii_alphanumeric() {
            bar = bar.or(Some(column));
        } else if byte != b'-' && !(top.is_ascii_whitespace() && bottom.is_ascii_whitespace()) {
            return None;
        }
    }
    bar
}
