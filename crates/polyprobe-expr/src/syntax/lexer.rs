//! Splits text into tokens, skipping blanks, comments and line joins.

use std::borrow::Cow;

use super::characters::{self, continues_name, is_blank, named_letter, starts_name};
use super::dialect::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// An integer of at most 18 digits, which is in [`Token::value`].
    Word,
    /// Any other number.
    Number,
    Name,
    Superscript,
    Quoted,
    Plus,
    Minus,
    Times,
    Over,
    Power,
    /// `=` or `:=`.
    Assign,
    Arrow,
    /// A `//` that starts no comment.
    Slashes,
    /// An ASCII bracket or punctuation mark.
    Mark(u8),
    /// A comment or string that never ends.
    Unclosed,
    Other,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
    pub value: i64,
    /// Something was skipped before it.
    pub spaced: bool,
    /// A line ended before it.
    pub new_line: bool,
    /// A name that is not written in its one spelling.
    respelled: bool,
}

/// A position in a text. Copy it to look ahead.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    pub text: &'a str,
    pub dialect: Dialect,
    /// The next token to be consumed.
    pub token: Token,
    /// Where the last consumed token ended.
    pub consumed: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        let (spaced, new_line, respelled) = (false, false, false);
        let token =
            Token { kind: Kind::End, start: 0, end: 0, value: 0, spaced, new_line, respelled };
        let mut lexer = Self { text, dialect, token, consumed: 0 };
        lexer.advance();
        lexer
    }

    /// Consumes a token, and returns it.
    #[inline(always)]
    pub fn take(&mut self) -> Token {
        let token = self.token;
        self.advance();
        token
    }

    /// Consumes the next token if it is of this kind.
    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.token.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    /// The lexer as it will be after one more token.
    pub fn ahead(mut self) -> Self {
        self.advance();
        self
    }

    /// Goes on from a byte offset.
    pub fn seek(&mut self, offset: usize) {
        self.token.end = offset;
        self.advance();
    }

    /// Everything from the next token on.
    pub fn rest(&self) -> &'a str {
        &self.text[self.token.start..]
    }

    pub fn source(&self, token: Token) -> &'a str {
        &self.text[token.start..token.end]
    }

    /// The next token as it is written.
    pub fn word(&self) -> &'a str {
        self.source(self.token)
    }

    #[inline]
    pub fn name(&self, token: Token) -> Cow<'a, str> {
        let written = self.source(token);
        if token.respelled { characters::respell(written).into() } else { written.into() }
    }

    /// Whether the next token is this mark, with nothing before it.
    pub fn touches(&self, mark: u8) -> bool {
        self.token.kind == Kind::Mark(mark) && !self.token.spaced
    }

    /// Where the line that holds an offset ends.
    pub fn line_end(&self, offset: usize) -> usize {
        let rest = &self.text.as_bytes()[offset..];
        offset + rest.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(rest.len())
    }

    #[inline(always)]
    fn byte(&self, offset: usize) -> u8 {
        self.text.as_bytes().get(offset).copied().unwrap_or(0)
    }

    pub fn advance(&mut self) {
        self.consumed = self.token.end;
        self.token.new_line = false;
        self.token.respelled = false;
        let mut at = self.consumed;
        let (kind, end) = loop {
            let next = self.byte(at + 1);
            match self.byte(at) {
                b' ' | b'\t' => at += 1,
                b'\n' | b'\r' => {
                    self.token.new_line = true;
                    at += 1;
                }
                b'0'..=b'9' => break self.number(at),
                b'a'..=b'z' | b'A'..=b'Z' | b'_' => break self.identifier(at),
                b'+' => break (Kind::Plus, at + 1),
                b'^' => break (Kind::Power, at + 1),
                b'*' if next != b'*' && !self.dialect.form => {
                    break (Kind::Times, at + 1);
                }
                b'-' if !matches!(next, b'-' | b'>' | b'*') => break (Kind::Minus, at + 1),
                _ => match self.skippable(at) {
                    Some(Ok(end)) => at = end,
                    Some(Err(())) => break (Kind::Unclosed, self.text.len()),
                    None => break self.uncommon(at),
                },
            }
        };
        self.token.spaced = at > self.consumed;
        (self.token.kind, self.token.start, self.token.end) = (kind, at, end);
    }

    /// The end of the comment, line join or unusual blank that starts here.
    fn skippable(&self, at: usize) -> Option<Result<usize, ()>> {
        let rest = &self.text[at..];
        let line_start = at == 0 || matches!(self.byte(at - 1), b'\n' | b'\r');
        let until = |close: &str| rest[2..].find(close).map(|end| at + end + 4).ok_or(());
        Some(match rest.as_bytes() {
            [b'#', ..] | [b'\\', b'\\', ..] | [b'`', b'`', b'`', ..] => Ok(self.line_end(at)),
            [b'*', ..] if line_start && self.dialect.form => Ok(self.line_end(at)),
            [b'/', b'/', ..] if self.slashes_comment(at) => Ok(self.line_end(at)),
            [b'-', b'-', ..] if self.dialect.macaulay => Ok(self.line_end(at)),
            [b'-', b'*', ..] if self.dialect.macaulay => until("*-"),
            [b'/', b'*', ..] => until("*/"),
            [b'(', b'*', ..] => nested_comment(rest).map(|length| at + length).ok_or(()),
            [b'\\', ..] => Ok(self.line_join(at)?),
            _ => Ok(at + rest.chars().next().filter(|&c| is_blank(c))?.len_utf8()),
        })
    }

    /// Whether a `//` starts a comment. After an operand it may instead be Mathematica's postfix
    /// call or the quotient of Sage and Macaulay2, and to drop either would change the result.
    fn slashes_comment(&self, at: usize) -> bool {
        use Kind::{Mark, Name, Number, Superscript, Word};
        let operand = matches!(self.token.kind, Word | Number | Name | Superscript)
            || matches!(self.token.kind, Mark(b')' | b']' | b'}'));
        if !operand || self.token.new_line {
            return true;
        }
        let tail = self.text[at + 2..].trim_start_matches([' ', '\t']);
        let word = &tail[..tail.find(|c| !continues_name(c)).unwrap_or(tail.len())];
        let after = tail[word.len()..].trim_start_matches([' ', '\t']);
        let alone = after.is_empty() || after.starts_with(['\n', '\r', ';', ')', ']', '/']);
        let call = alone && super::functions::is_postfix(word);
        let short = word.chars().filter(|c| c.is_alphabetic()).count() <= 1;
        let formula = match word {
            "" => after.starts_with('('),
            _ => short && (alone || after.starts_with(['^', '*', '+'])),
        };
        !(call || formula || self.dialect.macaulay || self.dialect.python)
    }

    /// The start of the next line, if a backslash ends this one here.
    fn line_join(&self, at: usize) -> Option<usize> {
        let rest = self.text[at..].strip_prefix('\\')?.trim_start_matches([' ', '\t']);
        let rest = rest.strip_prefix("\r\n").or(rest.strip_prefix(['\n', '\r']))?;
        Some(self.text.len() - rest.len())
    }

    fn uncommon(&mut self, at: usize) -> (Kind, usize) {
        let rest = &self.text[at..];
        let Some(first) = rest.chars().next() else { return (Kind::End, at) };
        match rest.as_bytes() {
            [b'*', b'*', ..] => return (Kind::Power, at + 2),
            [b':', b'=', ..] => return (Kind::Assign, at + 2),
            [b'-' | b'=', b'>', ..] => return (Kind::Arrow, at + 2),
            [b'/', b'/', ..] => return (Kind::Slashes, at + 2),
            // Runs of dashes are fraction bars or comments far more often than stacked signs.
            [b'=' | b'!', b'=', ..] | [b'-', b'-', b'-' | b' ', ..] => {
                return (Kind::Other, at + 2);
            }
            [b'.', b'0'..=b'9', ..] if !self.follows_name(at) => return self.number(at),
            [quote @ (b'"' | b'\''), ..] => return self.quoted(at, *quote),
            _ => {}
        }
        if characters::superscript(first).is_some() {
            let length = rest.find(|c| characters::superscript(c).is_none());
            return (Kind::Superscript, at + length.unwrap_or(rest.len()));
        }
        let end = at + first.len_utf8();
        let kind = match characters::operator(first).or(u8::try_from(first).ok()) {
            Some(b'+') => Kind::Plus,
            Some(b'-') => Kind::Minus,
            Some(b'*') => Kind::Times,
            Some(b'/') => Kind::Over,
            Some(b'^') => Kind::Power,
            Some(b'=') => Kind::Assign,
            _ if starts_name(first) || named_letter(rest).is_some() => return self.identifier(at),
            Some(mark) if mark.is_ascii_punctuation() => Kind::Mark(mark),
            _ => Kind::Other,
        };
        (kind, end)
    }

    fn follows_name(&self, at: usize) -> bool {
        at == self.consumed && matches!(self.token.kind, Kind::Name | Kind::Mark(b'$' | b'.'))
    }

    /// A string, or the lone quote that GP and Maxima put before a name.
    fn quoted(&self, at: usize, quote: u8) -> (Kind, usize) {
        let after_opener = matches!(self.token.kind, Kind::Mark(b'(' | b'[' | b',') | Kind::Assign);
        let rest = &self.text.as_bytes()[at + 1..];
        let length = rest.iter().position(|&byte| byte == quote || matches!(byte, b'\n' | b'\r'));
        let closed = length.filter(|&length| rest[length] == quote);
        // In `['a, 'b]` the second quote is followed by a name, so it closes nothing.
        let closes = |&length: &usize| !self.byte(at + length + 2).is_ascii_alphabetic();
        match closed.filter(|length| quote == b'"' || after_opener && closes(length)) {
            Some(length) => (Kind::Quoted, at + length + 2),
            None if quote == b'"' => (Kind::Unclosed, self.text.len()),
            None => (Kind::Mark(quote), at + 1),
        }
    }

    #[inline(always)]
    fn identifier(&mut self, mut at: usize) -> (Kind, usize) {
        while matches!(self.byte(at), b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_') {
            at += 1;
        }
        if matches!(self.byte(at), b'\\' | 0x80..) {
            at = self.unusual_name(at);
        }
        (Kind::Name, at)
    }

    fn unusual_name(&mut self, mut at: usize) -> usize {
        self.token.respelled = true;
        let mut indexed = false;
        while let Some(c) = self.text[at..].chars().next() {
            indexed |= characters::subscript(c).is_some();
            let joined = |&next: &usize| self.text[next..].starts_with(continues_name);
            at = match named_letter(&self.text[at..]) {
                _ if characters::subscript(c).is_some() => at + c.len_utf8(),
                _ if indexed => break,
                Some((_, length)) => at + length,
                None if continues_name(c) => at + c.len_utf8(),
                None => match self.line_join(at).filter(joined) {
                    Some(next) => next,
                    None => break,
                },
            };
        }
        at
    }

    #[inline(always)]
    fn number(&mut self, start: usize) -> (Kind, usize) {
        let (mut at, mut value) = (start, 0i64);
        while let digit @ b'0'..=b'9' = self.byte(at) {
            value = value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
            at += 1;
        }
        self.token.value = value;
        let end = match self.byte(at) {
            b'.' | b'\\' | b'e' | b'E' | b'x' | b'*' => self.number_end(start, at),
            _ => at,
        };
        (if end == at && at - start <= 18 { Kind::Word } else { Kind::Number }, end)
    }

    /// The end of a number whose first run of digits ends here.
    #[inline(always)]
    fn number_end(&self, start: usize, at: usize) -> usize {
        match (self.byte(at), self.byte(at + 1)) {
            (b'*', next) if next != b'^' => at,
            _ => self.long_number_end(start, at),
        }
    }

    fn long_number_end(&self, start: usize, mut at: usize) -> usize {
        let bytes = self.text.as_bytes();
        // Python's way to write a huge integer. A short `0x1` is more likely 0 times x1.
        if let [b'0', b'x', rest @ ..] = &bytes[start..] {
            let length = rest.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
            return if length > 16 { start + 2 + length } else { at };
        }
        at = self.digits(at);
        let point = self.byte(at) == b'.' && self.byte(at + 1) != b'.';
        if point {
            at = self.digits(at + 1);
        }
        let exponent = match &bytes[at..] {
            [b'e' | b'E', ..] if point || !self.dialect.singular => at + 1,
            [b'*', b'^', ..] => at + 2,
            [b' ', b'E', ..] if point => at + 2,
            _ => return at,
        };
        let digits = exponent + usize::from(matches!(self.byte(exponent), b'+' | b'-'));
        if self.byte(digits).is_ascii_digit() { self.digits(digits) } else { at }
    }

    /// The end of a run of digits, which may go on after a backslash and the next line's indent.
    fn digits(&self, mut at: usize) -> usize {
        loop {
            while self.byte(at).is_ascii_digit() {
                at += 1;
            }
            let Some(line) = self.line_join(at) else { return at };
            let rest = self.text[line..].trim_start_matches([' ', '\t']);
            if !rest.starts_with(|c: char| c.is_ascii_digit()) {
                return at;
            }
            at = self.text.len() - rest.len();
        }
    }
}

/// The length of the `(* *)` comment that opens a text.
fn nested_comment(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (0, 0usize);
    loop {
        (at, depth) = match text.as_bytes().get(at..at + 2)? {
            b"(*" => (at + 2, depth + 1),
            b"*)" if depth == 1 => return Some(at + 2),
            b"*)" => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
}
