//! A shortcut through `x^2*y*z^3` for variables that have been met before. Long written-out sums
//! consist of little else, and need no tokens for it.

use super::expression::Frame;
use super::parser::Parser;
use crate::Node;

const SLOT_BITS: u32 = 10;

/// Variables with names of up to eight bytes, packed into a word. A name never stops being a
/// variable, so entries never go stale; a collision only sends a name the long way.
pub(super) struct KnownVariables(Box<[Option<(u64, Node)>]>);

impl Default for KnownVariables {
    fn default() -> Self {
        Self(vec![None; 1 << SLOT_BITS].into())
    }
}

impl KnownVariables {
    pub fn insert(&mut self, name: &str, node: Node) {
        if let Some((key, len)) = packed_name(name.as_bytes())
            && len == name.len()
        {
            self.0[slot(key)] = Some((key, node));
        }
    }

    /// The power that a text starts with, and the text after it.
    #[inline(always)]
    fn power<'t>(&self, text: &'t [u8]) -> Option<((Node, i64), &'t [u8])> {
        let (key, len) = packed_name(text)?;
        let (_, node) = self.0[slot(key)].filter(|entry| entry.0 == key)?;
        let mut rest = match &text[len..] {
            [b'^', rest @ ..] | [b'*', b'*', rest @ ..] => rest,
            rest => return Some(((node, 1), rest)),
        };
        let (mut exponent, before) = (0i64, rest.len());
        while let [digit @ b'0'..=b'9', tail @ ..] = rest {
            (exponent, rest) =
                (exponent.wrapping_mul(10).wrapping_add(i64::from(digit - b'0')), tail);
        }
        (1..=18).contains(&(before - rest.len())).then_some(((node, exponent), rest))
    }
}

impl Parser<'_> {
    /// Takes the powers that start at the next token, which is a name, as far as each is followed by
    /// `*` and a letter, or by a sign between blanks. Returns whether that was the whole product.
    #[inline]
    pub fn known_powers(&mut self, frame: &Frame) -> bool {
        let pending = self.stacks.prefixes.len() > frame.prefixes || frame.partial.slash != 0;
        if pending || self.limits.exponent_bits < 64 {
            return false;
        }
        let (text, start) = (self.lexer.text.as_bytes(), self.lexer.token.start);
        let (mut rest, mut whole) = (&text[start..], false);
        while !whole && let Some((power, after)) = self.names.known.power(rest) {
            (rest, whole) = match after {
                [b'*', b'a'..=b'z' | b'A'..=b'Z', ..] => (&after[1..], false),
                [b' ', b'+' | b'-', b' ', ..] => (after, true),
                _ => break,
            };
            self.stacks.factors.push(power);
        }
        if text.len() - rest.len() > start {
            self.lexer.seek(text.len() - rest.len());
        }
        whole
    }
}

#[inline(always)]
fn packed_name(text: &[u8]) -> Option<(u64, usize)> {
    let (mut key, mut len) = (0, 0);
    while let Some(&byte @ (b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_')) = text.get(len) {
        (key, len) = (key << 8 | u64::from(byte), len + 1);
    }
    (1..=8).contains(&len).then_some((key, len))
}

#[inline(always)]
fn slot(key: u64) -> usize {
    (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - SLOT_BITS)) as usize
}
