//! Reads statements: prompts, assignments, and the bare expressions that are the results.

use super::error::{Result, quote, refuse};
use super::lexer::{Kind, Lexer};
use super::matrix::Table;
use super::names::{Meaning, indexed_name, indices, spell};
use super::parser::{Parser, Value};

/// The words that Singular and FORM put before the name that they assign.
#[rustfmt::skip]
const TYPES: [&str; 12] = [
    "poly", "number", "int", "bigint", "ideal", "list", "def", "matrix", "Local", "local", "Global", "global",
];

/// What an assignment sets.
struct Target {
    name: String,
    at: usize,
    /// The size in Singular's `matrix m[2][2] = ...`.
    size: Option<(i64, i64)>,
}

impl<'a> Parser<'a> {
    /// Reads the whole text. Returns the bare expressions with their offsets, or else the last
    /// assignment.
    pub fn statements(&mut self) -> Result<Vec<(Value, usize)>> {
        let (mut results, mut last) = (Vec::new(), None);
        loop {
            let label = self.label();
            let at = self.lexer.token.start;
            match self.lexer.token.kind {
                Kind::End => break,
                Kind::Mark(b'$') if self.lexer.ahead().touches(b'.') => {}
                Kind::Mark(b';' | b':' | b'$') => {
                    self.lexer.advance();
                    continue;
                }
                _ => {}
            }
            if self.macaulay_type() || self.declaration()? {
                continue;
            }
            let target = self.target().map(|(target, lexer)| {
                self.lexer = lexer;
                target
            });
            let mut value = self.expression()?;
            match target {
                Some(Target { name, at, size }) => {
                    if let Some((rows, columns)) = size {
                        let entries = if let Value::Table(_) = value {
                            value
                        } else {
                            self.list(&[value], at)?
                        };
                        value =
                            self.matrix(&[Value::Word(rows), Value::Word(columns), entries], at)?;
                    }
                    // `x = Symbol('x')` and GP's `x = 'x` only declare the variable.
                    let same = matches!((self.names.meanings.get(&*name), value),
                        (Some(Meaning::Variable { node, .. }), Value::Node(other)) if *node == other);
                    if !same {
                        self.assign(&name, value, at, false)?;
                        last = Some((name, at));
                    }
                }
                None => results.push((value, at)),
            }
            for name in label.as_deref().into_iter().chain(["%"]) {
                self.assign(name, value, at, true)?;
            }
        }
        if results.is_empty() && self.lexer.dialect.form {
            // FORM has no bare expressions: whatever it defines is a result.
            results.extend(self.unused().map(|(at, _, value)| (value, at)));
            results.sort_by_key(|&(_, at)| at);
        }
        if results.is_empty() {
            let Some((name, at)) = last else {
                refuse!(self.lexer.consumed, "the input is empty: there is no expression to expand")
            };
            let whole = self.collect_entries(name.split('[').next().unwrap_or(&name), at);
            let value = match whole {
                Ok(Some(table)) => table,
                _ => self.lookup(&name, at)?,
            };
            results.push((value, at));
            self.warn_unused(&name);
        }
        Ok(results)
    }

    /// Skips prompts and labels. Returns the name by which GP or Maxima can recall the value.
    fn label(&mut self) -> Option<String> {
        let rest = self.lexer.rest();
        if rest.starts_with("Out[") || rest.starts_with("In[") || rest.starts_with("In [") {
            let end = rest.bytes().take(40).position(|byte| matches!(byte, b'=' | b':' | b'\n'))?;
            let length = if rest[end..].starts_with(":=") { end + 2 } else { end + 1 };
            if !rest[end..].starts_with('\n') {
                self.lexer.seek(self.lexer.token.start + length);
            }
            return None;
        }
        let mut next = self.lexer;
        let first = next.take();
        let numbered = |word: &str, letters: &[char]| {
            word.strip_prefix(letters).is_some_and(|number| number.parse::<u32>().is_ok())
        };
        let mut recall = None;
        let found = match (first.kind, next.source(first)) {
            (Kind::Mark(b'>'), _) => {
                while next.touches(b'>') {
                    next.advance();
                }
                true
            }
            (Kind::Mark(b'?'), _) => true,
            (Kind::Name, "gp") => next.eat(Kind::Mark(b'>')),
            (Kind::Name, "sage") => next.eat(Kind::Mark(b':')),
            (Kind::Name, word) if self.lexer.dialect.macaulay && numbered(word, &['i']) => {
                next.eat(Kind::Mark(b':'))
            }
            (Kind::Mark(b'%'), _) if next.token.kind == Kind::Word => {
                recall = Some(format!("%{}", next.take().value));
                next.eat(Kind::Assign)
            }
            (Kind::Mark(b'('), _)
                if next.eat(Kind::Mark(b'%')) && numbered(next.word(), &['i', 'o', 't']) =>
            {
                recall = Some(format!("%o{}", &next.word()[1..]));
                next.advance();
                let closed = next.eat(Kind::Mark(b')'));
                if next.rest().starts_with("/R/") {
                    next.seek(next.token.start + 3);
                }
                closed && self.starts_line(first.start)
            }
            _ => false,
        };
        if found {
            self.lexer = next;
        }
        recall.filter(|_| found)
    }

    fn starts_line(&self, offset: usize) -> bool {
        let before = self.lexer.text[..offset].trim_end_matches([' ', '\t', '\u{FEFF}']);
        before.is_empty() || before.ends_with(['\n', '\r'])
    }

    /// Skips Macaulay2's lines about types and rings: `o2 : R`, and `o1 = R`.
    fn macaulay_type(&mut self) -> bool {
        let next = self.lexer.ahead();
        let ring = next.token.kind == Kind::Assign && self.is_ring(next.ahead().word());
        let found = self.lexer.dialect.macaulay
            && self
                .lexer
                .word()
                .strip_prefix('o')
                .is_some_and(|number| number.parse::<u32>().is_ok())
            && (next.token.kind == Kind::Mark(b':') || ring);
        if found {
            self.lexer.seek(self.lexer.line_end(self.lexer.token.start));
        }
        found
    }

    pub fn at_assignment(&self) -> bool {
        self.target().is_some()
    }

    /// The target of the assignment that is next, and the lexer after its sign.
    fn target(&self) -> Option<(Target, Lexer<'a>)> {
        let mut lexer = self.lexer;
        let (word, next) = (lexer.word(), lexer.ahead().token);
        let typed =
            TYPES.contains(&word) || lexer.dialect.form && matches!(word, "L" | "l" | "G" | "g");
        if typed && next.kind == Kind::Name && !next.new_line {
            lexer.advance();
        }
        let token = Some(lexer.take()).filter(|token| token.kind == Kind::Name)?;
        let mut name = lexer.name(token).into_owned();
        let mut size = None;
        if word == "matrix" && token.start > self.lexer.token.start && lexer.touches(b'[') {
            size = Some((indices(&mut lexer)?[0], indices(&mut lexer)?[0]));
        } else if let Some(indexed) = indexed_name(&name, &mut lexer) {
            name = indexed;
        }
        let assigns = match lexer.take().kind {
            Kind::Assign => true,
            // Maxima's assignment, unless it is Maple's terminator or package sign.
            Kind::Mark(b':') => {
                let ended = lexer.token.new_line && self.names.meanings.contains_key(&*name);
                !(ended
                    || lexer.token.kind == Kind::End
                    || matches!(word, "LinearAlgebra" | "linalg"))
            }
            _ => false,
        };
        assigns.then_some((Target { name, at: token.start, size }, lexer))
    }

    pub fn assign(&mut self, name: &str, value: Value, at: usize, used: bool) -> Result<()> {
        if let Some(&Meaning::Variable { at, .. }) = self.names.meanings.get(name) {
            refuse!(
                at,
                "`{}` is used before its assignment; move the assignment up, \
                 or give the variable another name",
                quote(name)
            );
        }
        if let Some((base, indices)) = name.strip_suffix(']').and_then(|name| name.split_once('['))
        {
            if self.names.is_assigned(base) {
                refuse!(
                    at,
                    "entries of `{}` cannot be set one by one, since systems count from 0 or 1",
                    quote(base)
                );
            }
            let mut indices = indices.split(',').map(|index| index.parse().unwrap_or(0));
            let extent = self.names.extents.entry(base.into()).or_default();
            extent.0 = extent.0.max(indices.next().unwrap_or(0));
            extent.1 = extent.1.max(indices.next().unwrap_or(0));
        }
        self.names.meanings.insert(name.into(), Meaning::Assigned { value, at, used });
        Ok(())
    }

    /// The list or matrix `m`, if it was assigned as Singular prints it: `m[1,1]=a`, `m[1,2]=b`.
    pub fn collect_entries(&mut self, base: &str, at: usize) -> Result<Option<Value>> {
        let Some(&(rows @ 1.., columns)) = self.names.extents.get(base) else { return Ok(None) };
        let mut entries = Vec::new();
        for position in
            (1..=rows).flat_map(|row| (1..=columns.max(1)).map(move |column| [row, column]))
        {
            let name = spell(base, &position[..if columns == 0 { 1 } else { 2 }]);
            if !self.names.is_assigned(&name) {
                refuse!(
                    at,
                    "`{}` is used as a whole, but `{}` was never assigned",
                    quote(base),
                    quote(&name)
                );
            }
            entries.push(self.lookup(&name, at).and_then(|value| self.node(value, at))?);
        }
        self.store(Table { rows: (columns > 0).then_some(rows as usize), entries }, at).map(Some)
    }

    /// The offset, name and value of each assignment that nothing uses, in no order.
    fn unused(&self) -> impl Iterator<Item = (usize, &str, Value)> {
        self.names.meanings.iter().filter_map(|(name, meaning)| match *meaning {
            Meaning::Assigned { at, used: false, value } => Some((at, &**name, value)),
            _ => None,
        })
    }

    /// With no bare expression, an assignment that nothing uses was probably meant as a result.
    fn warn_unused(&mut self, result: &str) {
        let first = self.unused().min_by_key(|&(at, ..)| at);
        if let Some((at, name, _)) = first.filter(|_| !self.lexer.dialect.macaulay) {
            let (name, result) = (quote(name), quote(result));
            let message = format!(
                "`{name}` is never used, and only the last assignment is expanded; \
                 end with `[{name}, {result}]` for both"
            );
            self.warn(at, message);
        }
    }
}
