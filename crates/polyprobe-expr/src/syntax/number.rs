//! Reads literals exactly: long integers, decimals and superscripts.

use num_bigint::{BigInt, BigUint};
use polyprobe_ntt::big;

use super::characters;
use super::error::{At, Result, quote, refuse};
use super::lexer::Kind;
use super::parser::{Parser, Value};

impl Parser<'_> {
    /// Reads a [`Kind::Number`].
    pub fn number(&mut self) -> Result<Value> {
        let token = self.lexer.take();
        let (at, written) = (token.start, self.lexer.source(token));
        if let Some(value) =
            written.strip_prefix("0x").and_then(|hex| BigInt::parse_bytes(hex.as_bytes(), 16))
        {
            return Ok(Value::Node(self.builder.integer(value)));
        }
        let (mantissa, exponent) = written.split_once(['e', 'E', '^']).unwrap_or((written, ""));
        let digits = |text: &str| text.bytes().filter(u8::is_ascii_digit).collect::<Vec<_>>();
        let decimals = mantissa.split_once('.').map(|(_, tail)| digits(tail).len());
        if decimals.is_none() && written.contains(['e', 'E']) {
            self.scientific.get_or_insert((at, written));
        }
        let (next, word) = (self.lexer.token, self.lexer.word());
        let big_float = next.kind == Kind::Name
            && !next.spaced
            && word.trim_end_matches(char::is_numeric) == "b";
        if decimals.is_some() && big_float && word != "b" {
            let (number, word) = (quote(written), quote(word));
            refuse!(
                at,
                "this is ambiguous: write `{number}e{}` for Maxima's big float, or `{number}*{word}`",
                &word[1..]
            );
        }
        let value = Value::Node(self.builder.integer(natural(&digits(mantissa)).into()));
        let size = BigInt::from(natural(&digits(exponent)));
        let scale = if exponent.starts_with('-') { -size } else { size } - decimals.unwrap_or(0);
        if scale == BigInt::ZERO {
            return Ok(value);
        }
        let (value, ten) = (self.node(value, at)?, self.builder.integer(10.into()));
        let scale = self.builder.pow(ten, &scale).at(at)?;
        self.builder.mul(value, scale).map(Value::Node).at(at)
    }

    /// Reads a [`Kind::Superscript`].
    pub fn superscript(&mut self) -> Result<Value> {
        let token = self.lexer.take();
        let text: String =
            self.lexer.source(token).chars().filter_map(characters::superscript).collect();
        let digits = text.strip_prefix(['+', '-']).unwrap_or(&text);
        if digits.is_empty() || digits.contains(['+', '-']) {
            refuse!(token.start, "a raised exponent must be one integer; write others with `^( )`");
        }
        let size = Value::Node(self.builder.integer(natural(digits.as_bytes()).into()));
        if text.starts_with('-') { self.negate(size, token.start) } else { Ok(size) }
    }

    /// Refuses `2e-3` in a text that also has `e` as a variable.
    pub fn check_scientific(&self) -> Result<()> {
        let Some((at, written)) = self.scientific else { return Ok(()) };
        let (mantissa, rest) = written.split_at(written.find(['e', 'E']).unwrap_or(0));
        let name = rest.split(['+', '-']).next().unwrap_or(rest);
        if self.names.is_variable(name) {
            let (mantissa, rest) = (quote(mantissa), quote(rest));
            refuse!(
                at,
                "this is ambiguous, since `{name}` is a variable: write `{mantissa}.0{rest}` \
                 for the number, or `{mantissa}*{rest}`"
            );
        }
        Ok(())
    }
}

/// The value of a text that is nothing but ASCII digits.
pub(super) fn decimal(text: &str) -> Option<BigUint> {
    let word = |digits: &str| {
        digits.bytes().try_fold(0, |value, byte| {
            byte.is_ascii_digit().then(|| value * 10 + u64::from(byte - b'0'))
        })
    };
    match text.len() {
        19..=38 => {
            let (high, low) = text.split_at_checked(text.len() - 19)?;
            Some((u128::from(word(high)?) * 10u128.pow(19) + u128::from(word(low)?)).into())
        }
        _ => big::from_decimal(text),
    }
}

/// The value of ASCII digits; zero if there are none.
pub(super) fn natural(digits: &[u8]) -> BigUint {
    str::from_utf8(digits).ok().and_then(decimal).unwrap_or_default()
}
