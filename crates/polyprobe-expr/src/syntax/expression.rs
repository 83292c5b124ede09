//! Reads one expression. Open brackets live on a stack of frames, so depth costs no call stack.

use super::error::{Fault, Result, quote, refuse};
use super::functions::Function;
use super::lexer::Kind;
use super::names::Reading;
use super::parser::{Parser, Value};
use super::term::Partial;
use crate::Node;

/// The unfinished parts of all open frames. Each frame owns the top of each stack.
#[derive(Default)]
pub(super) struct Stacks {
    /// Finished entries of lists and arguments of calls.
    pub items: Vec<Value>,
    /// Bases and exponents.
    pub factors: Vec<(Node, i64)>,
    pub prefixes: Vec<(Prefix, usize)>,
    outer: Vec<Frame>,
}

/// An operator that waits for the rest of its factor.
#[derive(Clone, Copy)]
pub(super) enum Prefix {
    Minus,
    PowerOf(Value),
    /// A function without brackets, as in Macaulay2's `det M`.
    Apply(Function),
}

/// What a pair of brackets holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Statement,
    Group,
    /// The group in `x(y + 1)`, which is no call if `x` is a variable.
    AfterName,
    List,
    /// A matrix as GP, Sage and Magma print it, with blanks between the entries.
    PrintedRows,
    /// Maple's `<a, b; c, d>` and `<<a | b>, <c | d>>`.
    Angles,
    Call(Function),
}

pub(super) struct Frame {
    pub role: Role,
    /// The mark that closes it.
    pub closer: u8,
    /// Where it opens, or where its function is named.
    pub at: usize,
    /// Where its part of each stack begins.
    pub items: usize,
    pub factors: usize,
    pub prefixes: usize,
    /// How many rows have been ended.
    pub rows: usize,
    /// Whether a separator has been met.
    pub separated: bool,
    /// Whether it has a product that is written with a blank.
    pub blank_product: bool,
    /// Whether it is a list with a sign that may start an entry, as in `[a -b]`.
    pub loose_sign: bool,
    pub partial: Partial,
}

/// What must come next.
pub(super) enum Step {
    Operand,
    /// The operators after this operand.
    Operator(Value),
    /// Nothing: this is the value of the statement.
    Done(Value),
}

impl Parser<'_> {
    /// Reads up to the end of a statement. A sequence with commas yields a list.
    pub fn expression(&mut self) -> Result<Value> {
        let mut frame = self.frame(Role::Statement, 0, self.lexer.token.start);
        let mut step = Step::Operand;
        loop {
            step = match step {
                Step::Operand => self.operand(&mut frame)?,
                Step::Operator(value) => self.operator(value, &mut frame)?,
                Step::Done(value) => return Ok(value),
            };
        }
    }

    fn frame(&self, role: Role, closer: u8, at: usize) -> Frame {
        let Stacks { items, factors, prefixes, .. } = &self.stacks;
        Frame {
            role,
            closer,
            at,
            items: items.len(),
            factors: factors.len(),
            prefixes: prefixes.len(),
            rows: 0,
            separated: false,
            blank_product: false,
            loose_sign: false,
            partial: Partial::new(self.lexer.token.start),
        }
    }

    /// Consumes an opening bracket. A method passes its receiver as the first item.
    fn open(
        &mut self,
        frame: &mut Frame,
        role: Role,
        at: usize,
        first: Option<Value>,
    ) -> Result<Step> {
        let limit = self.limits.nesting;
        if self.stacks.outer.len() >= limit {
            refuse!(
                at,
                "brackets nest deeper than the limit of {limit}; raise it with --max-nesting"
            );
        }
        let closer = match self.lexer.take().kind {
            Kind::Mark(b'(') => b')',
            Kind::Mark(opener) => opener + 2, // so it is in ASCII for [ ], { } and < >
            _ => 0,
        };
        let inner = self.frame(role, closer, at);
        self.stacks.outer.push(std::mem::replace(frame, inner));
        self.stacks.items.extend(first);
        self.next_item(frame)
    }

    /// Makes the enclosing frame the current one.
    pub fn leave(&mut self, frame: &mut Frame) {
        if let Some(outer) = self.stacks.outer.pop() {
            *frame = outer;
        }
    }

    #[inline(always)]
    fn operand(&mut self, frame: &mut Frame) -> Result<Step> {
        if self.lexer.token.kind == Kind::Name && self.known_powers(frame) {
            return Ok(Step::Operator(Value::Word(1)));
        }
        let at = self.lexer.token.start;
        let role = match self.lexer.token.kind {
            Kind::Word => return Ok(Step::Operator(Value::Word(self.lexer.take().value))),
            Kind::Number => return self.literal(frame).map(Step::Operator),
            Kind::Name => match self.name()? {
                Reading::Value(value) => return Ok(Step::Operator(value)),
                Reading::Call(function) => Role::Call(function),
                Reading::Prefix(function) => {
                    self.stacks.prefixes.push((Prefix::Apply(function), at));
                    return Ok(Step::Operand);
                }
                Reading::Factor(value) => {
                    self.implicit = true;
                    self.end_factor(value, frame)?;
                    Role::AfterName
                }
            },
            Kind::Minus => {
                self.lexer.advance();
                self.stacks.prefixes.push((Prefix::Minus, at));
                return Ok(Step::Operand);
            }
            Kind::Plus | Kind::Mark(b'\'') => {
                self.lexer.advance();
                return Ok(Step::Operand);
            }
            // Mathematica's terminal and Maple's prompt mark a line that goes on.
            Kind::Mark(b'>') if self.lexer.token.new_line && frame.role != Role::Angles => {
                self.lexer.advance();
                return Ok(Step::Operand);
            }
            Kind::Mark(b'(') => Role::Group,
            Kind::Mark(b'[') if self.lexer.dialect.form => {
                return self.form_name().map(Step::Operator);
            }
            Kind::Mark(b'[') if self.printed_rows() => Role::PrintedRows,
            Kind::Mark(b'[' | b'{') => Role::List,
            Kind::Mark(b'<') => Role::Angles,
            Kind::Mark(b'%' | b'$' | b'`') => return self.marked_name().map(Step::Operator),
            Kind::End if frame.role != Role::Statement => return Err(self.unclosed(frame)),
            _ => return Err(self.unexpected("a number, a name or `(`")),
        };
        self.open(frame, role, at, None)
    }

    #[inline(always)]
    fn operator(&mut self, value: Value, frame: &mut Frame) -> Result<Step> {
        let token = self.lexer.token;
        match token.kind {
            Kind::Power => {
                self.lexer.advance();
                self.stacks.prefixes.push((Prefix::PowerOf(value), token.start));
            }
            Kind::Times | Kind::Over => {
                self.end_factor(value, frame)?;
                frame.partial.slash = if token.kind == Kind::Over { token.start } else { 0 };
                self.lexer.advance();
            }
            Kind::Plus | Kind::Minus
                if frame.role != Role::PrintedRows || !self.is_loose_sign() =>
            {
                frame.loose_sign |= frame.role == Role::List
                    && token.kind == Kind::Minus
                    && (self.is_loose_sign() || self.is_padded_sign());
                self.next_term(value, frame)?;
            }
            Kind::Mark(b',') if self.is_comma_of_sum(frame) => self.next_term(value, frame)?,
            Kind::Superscript => {
                let exponent = self.superscript()?;
                return self.power(value, exponent, token.start).map(Step::Operator);
            }
            Kind::Mark(b'.') if !(self.lexer.dialect.form && token.new_line) => {
                let (function, at) = self.method()?;
                return match self.lexer.token.kind {
                    Kind::Mark(b'(') => self.open(frame, Role::Call(function), at, Some(value)),
                    _ => self.apply(function, &[value], at).map(Step::Operator),
                };
            }
            Kind::Mark(b'~') => {
                self.lexer.advance();
                return self.apply(Function::Transpose, &[value], token.start).map(Step::Operator);
            }
            Kind::Word | Kind::Number | Kind::Name | Kind::Mark(b'(') if self.goes_on(frame) => {
                self.implicit_product(value, frame)?;
            }
            _ => {
                self.end_factor(value, frame)?;
                let mut item = self.end_sum(frame)?;
                while let Some(function) = self.postfix() {
                    item = self.apply(function, &[item], token.start)?;
                }
                self.stacks.items.push(item);
                return self.separator(frame);
            }
        }
        Ok(Step::Operand)
    }

    /// Ends a term with its last factor, and takes the sign of the next.
    #[inline(always)]
    fn next_term(&mut self, factor: Value, frame: &mut Frame) -> Result<()> {
        self.end_factor(factor, frame)?;
        self.end_term(frame)?;
        frame.partial.coefficient = if self.lexer.take().kind == Kind::Minus { -1 } else { 1 };
        frame.partial.at = self.lexer.token.start;
        Ok(())
    }

    /// Whether the comma stands before a term of `Add(…)`, which then stays as flat as after a `+`.
    fn is_comma_of_sum(&self, frame: &Frame) -> bool {
        if frame.role != Role::Call(Function::Sum) || frame.closer != b')' {
            return false;
        }
        let next = self.lexer.ahead();
        match next.token.kind {
            Kind::Name => !matches!(next.ahead().token.kind, Kind::Assign | Kind::Arrow),
            kind => matches!(kind, Kind::Word | Kind::Number | Kind::Minus),
        }
    }

    /// Whether the sign would start an entry of a printed row, as in `[a -b]` but not `[a - b]`.
    #[inline(always)]
    fn is_loose_sign(&self) -> bool {
        self.lexer.token.spaced && !self.lexer.token.new_line && !self.lexer.ahead().token.spaced
    }

    /// Whether two blanks stand before the sign, as between the entries of Maxima's `[ a  - b ]`.
    fn is_padded_sign(&self) -> bool {
        !self.lexer.token.new_line && self.lexer.text[..self.lexer.token.start].ends_with("  ")
    }

    /// Whether an operand that follows another belongs to the same product.
    fn goes_on(&self, frame: &Frame) -> bool {
        match frame.role {
            Role::Statement => !self.lexer.token.new_line || self.lexer.dialect.form,
            Role::PrintedRows => !self.lexer.token.spaced,
            _ => true,
        }
    }

    fn implicit_product(&mut self, value: Value, frame: &mut Frame) -> Result<()> {
        let (token, text) = (self.lexer.token, self.lexer.text);
        let right = self.lexer.word();
        if matches!(token.kind, Kind::Word | Kind::Number) {
            let right = quote(right);
            refuse!(
                token.start,
                "the number after this factor is ambiguous: write `*{right}` for a product, \
                 `^{right}` for a power, or join the digits of one number"
            );
        }
        let after_digit =
            !token.spaced && text[..token.start].ends_with(|c: char| c.is_ascii_digit());
        if after_digit && right.starts_with('_') {
            refuse!(
                token.start,
                "`_` after a digit is ambiguous: join the digits of one number, or write `*` before a name"
            );
        }
        if token.kind == Kind::Name && matches!(right, "mod" | "div" | "where" | "for") {
            refuse!(token.start, "`{right}` is not read; only polynomials over the rationals are");
        }
        if frame.partial.slash != 0 {
            let literals = is_fraction(&text[..self.lexer.consumed], frame.partial.slash);
            let below = quote(
                text[frame.partial.slash..self.lexer.consumed].trim_start_matches(['/', '÷']),
            );
            let right = if token.kind == Kind::Name { quote(right) } else { "(...)".into() };
            let readings = format!("`.../{below}*{right}` or `.../({below}*{right})`");
            if !(literals && (token.spaced || self.lexer.dialect.singular)) {
                refuse!(token.start, "this product after `/` is ambiguous: write {readings}");
            }
            // Mathematica prints `1/2 x` and Singular `1/2x`, and both mean half of x.
            if !self.lexer.dialect.singular && self.warnings.is_empty() {
                let message = format!("read as Mathematica does, the first of {readings}");
                self.warn(token.start, message);
            }
        }
        self.implicit = true;
        frame.blank_product |= token.spaced;
        self.end_factor(value, frame)
    }

    pub fn unclosed(&self, frame: &Frame) -> Fault {
        let text = self.lexer.text;
        let at = frame.at + text[frame.at..].find(['(', '[', '{', '<', '（', '［']).unwrap_or(0);
        let opener = text[at..].chars().next().unwrap_or('(');
        let closer = char::from(frame.closer);
        Fault::new(at, format!("this `{opener}` is never closed; a `{closer}` is missing"))
    }
}

/// Whether a text ends with two integer literals around the `/` at this offset.
fn is_fraction(text: &str, slash: usize) -> bool {
    let digit = |c: char| c.is_ascii_digit() || c.is_whitespace() || c == '\\';
    let (above, below) = text.split_at(slash);
    let before = above.trim_end_matches(digit);
    below.chars().skip(1).all(digit)
        && above[before.len()..].contains(|c: char| c.is_ascii_digit())
        && !before.ends_with(|c: char| c.is_alphabetic() || matches!(c, '_' | '^' | '/'))
}
