//! What each name stands for, and the ways to write an indexed one.

use std::collections::HashMap;
use std::fmt::Write;
use std::hash::{BuildHasherDefault, Hasher};

use super::characters::{GREEK, continues_name, starts_name};
use super::error::{Fault, Result, quote, refuse};
use super::functions::{Function, is_transcendental};
use super::lexer::{Kind, Lexer};
use super::monomial::KnownVariables;
use super::parser::{Parser, Value};
use crate::Node;

const CONSTRUCTORS: [&str; 4] = ["Symbol", "Subscript", "Indexed", "IndexedBase"];

#[derive(Default)]
pub(super) struct Names {
    pub meanings: HashMap<Box<str>, Meaning, BuildHasherDefault<NameHasher>>,
    pub known: KnownVariables,
    /// The variables in order of appearance, with the offset of their first use.
    pub variables: Vec<(Box<str>, Node, usize)>,
    /// The generators of the last declared ring, for Magma's `P.1` and Singular's monomials.
    pub generators: Vec<String>,
    /// Names that were read as a factor before `(`. Each must also occur as a plain variable.
    pub factors: Vec<(Box<str>, usize)>,
    /// Names that were given an index in parentheses. None may also occur as a plain variable.
    pub indexed: HashMap<Box<str>, usize>,
    /// For a name assigned entry by entry, the largest row and column, or 0 columns for a list.
    pub extents: HashMap<Box<str>, (i64, i64)>,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    /// `plain` is set once it has been seen where it cannot be a function.
    Variable {
        node: Node,
        at: usize,
        plain: bool,
    },
    Assigned {
        value: Value,
        at: usize,
        used: bool,
    },
    Ring,
}

/// How a name at the start of an operand was read.
pub(super) enum Reading {
    Value(Value),
    /// A variable that multiplies the group that is next.
    Factor(Value),
    /// A function whose bracket is next.
    Call(Function),
    /// A function whose argument is next, without a bracket.
    Prefix(Function),
}

impl Names {
    pub fn is_variable(&self, name: &str) -> bool {
        matches!(self.meanings.get(name), Some(Meaning::Variable { plain: true, .. }))
    }

    pub fn is_assigned(&self, name: &str) -> bool {
        matches!(self.meanings.get(name), Some(Meaning::Assigned { .. }))
    }

    pub fn only_variable(&self) -> Option<Node> {
        (self.variables.len() == 1).then(|| self.variables[0].1)
    }
}

impl Parser<'_> {
    #[inline(always)]
    pub fn name(&mut self) -> Result<Reading> {
        let token = self.lexer.take();
        let name = self.lexer.name(token);
        use Kind::{Minus, Over, Plus, Power, Times};
        if matches!(self.lexer.token.kind, Plus | Minus | Times | Over | Power) {
            return self.lookup(&name, token.start).map(Reading::Value);
        }
        self.name_in_context(&name, token.start)
    }

    fn name_in_context(&mut self, name: &str, at: usize) -> Result<Reading> {
        let name = self.qualified(name);
        let next = self.lexer.token;
        let bracket = matches!(next.kind, Kind::Mark(b'(' | b'[')) && !next.new_line;
        let operand = !next.new_line
            && matches!(
                next.kind,
                Kind::Name | Kind::Word | Kind::Number | Kind::Mark(b'{' | b'@' | b'<')
            );
        let meaning = self.names.meanings.get(name).copied();
        if matches!(meaning, Some(Meaning::Ring))
            || meaning.is_none() && matches!(name, "QQ" | "ZZ" | "SR")
        {
            if self.lexer.eat(Kind::Mark(b'!')) {
                return Ok(Reading::Prefix(Function::Wrap));
            } else if self.lexer.touches(b'(') {
                return Ok(Reading::Call(Function::Wrap));
            } else if self.lexer.touches(b'.') {
                return self.generator(at).map(Reading::Value);
            }
        }
        if name == "S"
            && meaning.is_none()
            && self.lexer.touches(b'(')
            && !self.lexer.dialect.singular
        {
            if self.lexer.dialect.python {
                return Ok(Reading::Call(Function::Wrap));
            }
            refuse!(
                at,
                "`S(...)` is ambiguous: write `(...)` for SymPy's number, `S[...]` for an index, or `S*(...)`"
            );
        }
        if meaning.is_none() && (bracket || operand) {
            match Function::named(name) {
                // `det [[a, b], [c, d]]` has a list for its argument, and `Det[m]` a name.
                Some(function) if bracket && !self.list_follows(name) => {
                    return Ok(Reading::Call(function));
                }
                Some(function) if function.takes_one() => {
                    self.lexer.eat(Kind::Mark(b'@'));
                    return Ok(Reading::Prefix(function));
                }
                _ if is_transcendental(name) => return Err(self.unknown_function(at)),
                _ => {}
            }
            if let Some(name) = self.constructed_name(name, at)? {
                return self.lookup(&name, at).map(Reading::Value);
            }
        }
        if next.spaced || !matches!(next.kind, Kind::Mark(b'(' | b'[' | b'{')) {
            return self.lookup(name, at).map(Reading::Value);
        }
        if self.names.is_assigned(name) {
            let name = quote(name);
            match next.kind {
                Kind::Mark(b'(') => refuse!(
                    at,
                    "`{name}(...)` is ambiguous: substitution is not read; \
                     for a product, write `{name}*(...)`"
                ),
                _ => refuse!(
                    at,
                    "entries of `{name}` cannot be picked out, since systems count from 0 or 1"
                ),
            }
        }
        if let Some(indexed) = indexed_name(name, &mut self.lexer) {
            self.check_indexed(name, next.kind, at)?;
            return self.lookup(&indexed, at).map(Reading::Value);
        }
        if next.kind != Kind::Mark(b'(') {
            refuse!(
                at,
                "`{}[...]` is neither a known function nor a variable with integer indices",
                quote(name)
            );
        }
        if meaning.is_none() {
            if is_word(name) {
                return Err(self.unknown_function(at));
            }
            self.names.factors.push((name.into(), at));
        }
        Ok(Reading::Factor(match meaning {
            Some(Meaning::Variable { node, .. }) => Value::Node(node),
            _ => self.variable(name, at, false),
        }))
    }

    fn list_follows(&self, function: &str) -> bool {
        self.lexer.token.kind == Kind::Mark(b'[') && function.starts_with(char::is_lowercase)
    }

    /// Steps over a package before a function: `sympy.expand`, `LinearAlgebra:-Determinant`.
    fn qualified<'n>(&mut self, name: &'n str) -> &'n str
    where
        Self: 'n,
    {
        let mut lexer = self.lexer;
        let found = match name {
            "sympy" | "sp" | "sym" | "sy" | "smp" => lexer.eat(Kind::Mark(b'.')),
            "LinearAlgebra" | "linalg" => {
                lexer.eat(Kind::Mark(b'[')) || lexer.eat(Kind::Mark(b':')) && lexer.eat(Kind::Minus)
            }
            _ => false,
        };
        if !found || lexer.token.kind != Kind::Name {
            return name;
        }
        let function = lexer.take();
        lexer.eat(Kind::Mark(b']'));
        self.lexer = lexer;
        lexer.source(function)
    }

    /// Refuses `binomial(5, 2)` and `Zeta[3]`, which would pass for indexed variables.
    fn check_indexed(&mut self, name: &str, opener: Kind, at: usize) -> Result<()> {
        let parenthesised = opener == Kind::Mark(b'(') && !name.ends_with('_');
        if parenthesised && !self.lexer.dialect.singular {
            if is_word(name) || matches!(name, "gamma" | "zeta") {
                let name = quote(name);
                refuse!(
                    at,
                    "`{name}(...)` is ambiguous: as a call it is unknown; for an indexed variable, write `{name}[...]`"
                );
            }
            if !self.names.indexed.contains_key(name) {
                self.names.indexed.insert(name.into(), at);
            }
        } else if opener == Kind::Mark(b'[')
            && is_capitalised_word(name)
            && !self.lexer.text[..at].ends_with('\'')
            && !self.lexer.dialect.singular
        {
            let name = quote(name);
            refuse!(
                at,
                "`{name}[...]` is ambiguous: as a call it is unknown; for an indexed variable, write `{name}_(...)`"
            );
        }
        Ok(())
    }

    /// Reads the brackets of `Symbol('x')`, `Subscript[x, 1]` and `Indexed('x', 1)`.
    pub fn constructed_name(&mut self, constructor: &str, at: usize) -> Result<Option<String>> {
        if !CONSTRUCTORS.contains(&constructor) {
            return Ok(None);
        }
        let (mut name, mut indices, mut depth) = (None, Vec::new(), 0usize);
        loop {
            let token = self.lexer.take();
            let written = self.lexer.name(token);
            match token.kind {
                Kind::Mark(b'(' | b'[') => depth += 1,
                Kind::Mark(b')' | b']') if depth > 1 => depth -= 1,
                Kind::Mark(b')' | b']') if name.is_some() => break,
                Kind::Mark(b',') => {}
                Kind::Name
                    if matches!(&*written, "Symbol" | "IndexedBase" | "Integer" | "Subscript") => {}
                // An assumption, like `real=True`.
                Kind::Name if self.lexer.eat(Kind::Assign) => self.lexer.advance(),
                Kind::Name if name.is_none() => name = Some(written.into_owned()),
                Kind::Quoted if name.is_none() => name = Some(written[1..written.len() - 1].into()),
                Kind::Word => indices.push(token.value),
                Kind::Minus if self.lexer.token.kind == Kind::Word => {
                    indices.push(-self.lexer.take().value)
                }
                _ => refuse!(token.start, "`{constructor}` takes a name and integer indices"),
            }
        }
        let name = name.unwrap_or_default();
        let Some(name) =
            canonical_name(&name).filter(|name| indices.is_empty() || !name.ends_with(']'))
        else {
            refuse!(at, "`{}` is not a name: use letters, digits and `_`", quote(&name))
        };
        Ok(Some(if indices.is_empty() {
            indexed_name(&name, &mut self.lexer).unwrap_or(name)
        } else {
            spell(&name, &indices)
        }))
    }

    /// Reads FORM's `[a_1]`, which is one name.
    pub fn form_name(&mut self) -> Result<Value> {
        let at = self.lexer.take().start;
        let token = self.lexer.take();
        let name = self.lexer.name(token);
        let name = indexed_name(&name, &mut self.lexer).unwrap_or(name.into_owned());
        if token.kind != Kind::Name || !self.lexer.eat(Kind::Mark(b']')) {
            refuse!(at, "a FORM name in brackets must hold only letters, digits and `_` here");
        }
        self.lookup(&name, at)
    }

    /// Reads GP's `%3`, Maxima's `%o3`, Maple's `` `x` `` and Magma's `$.1`.
    pub fn marked_name(&mut self) -> Result<Value> {
        let (mark, mut next) = (self.lexer.token, self.lexer.ahead());
        if mark.kind == Kind::Mark(b'$') && next.touches(b'.') {
            self.lexer = next;
            return self.generator(mark.start);
        }
        let attached = !next.token.spaced && matches!(next.token.kind, Kind::Name | Kind::Word);
        let token = if attached { next.take() } else { mark };
        let label = &self.lexer.text[mark.start..token.end];
        let name = match mark.kind {
            Kind::Mark(b'%') if self.names.is_assigned(label) => label.into(),
            Kind::Mark(b'`') if token.kind == Kind::Name && next.eat(Kind::Mark(b'`')) => {
                next.name(token)
            }
            _ => return Err(self.unexpected("a number, a name or `(`")),
        };
        self.lexer = next;
        self.lookup(&name, mark.start)
    }

    /// Reads the `.1` after a ring. A generator without a name becomes `x[1]`.
    fn generator(&mut self, at: usize) -> Result<Value> {
        self.lexer.advance();
        let token = self.lexer.take();
        if token.kind != Kind::Word || token.value == 0 {
            refuse!(at, "a ring's generators are read only by name, or as `.1`, `.2` and so on");
        }
        let declared = self.names.generators.get(token.value as usize - 1).cloned();
        self.lookup(&declared.unwrap_or_else(|| spell("x", &[token.value])), at)
    }

    #[inline(always)]
    pub fn lookup(&mut self, name: &str, at: usize) -> Result<Value> {
        match self.names.meanings.get_mut(name) {
            Some(Meaning::Variable { node, plain, .. }) => {
                *plain = true;
                Ok(Value::Node(*node))
            }
            Some(Meaning::Assigned { value, used, .. }) => {
                *used = true;
                Ok(*value)
            }
            Some(Meaning::Ring) => refuse!(at, "`{}` is a ring, not an expression", quote(name)),
            None => self.first_use(name, at),
        }
    }

    fn first_use(&mut self, name: &str, at: usize) -> Result<Value> {
        if let Some(table) = self.collect_entries(name, at)? {
            return Ok(table);
        }
        if self.lexer.dialect.singular
            && let Some(monomial) = self.short_monomial(name, at)?
        {
            return Ok(monomial);
        }
        Ok(self.variable(name, at, true))
    }

    fn variable(&mut self, name: &str, at: usize, plain: bool) -> Value {
        let node = self.builder.variable(name);
        self.names.meanings.insert(name.into(), Meaning::Variable { node, at, plain });
        if plain {
            self.names.known.insert(name, node);
        }
        self.names.variables.push((name.into(), node, at));
        Value::Node(node)
    }

    /// Refuses the names whose reading hung on the rest of the text.
    pub fn check_calls(&self) -> Result<()> {
        let is_variable = |name: &str| {
            self.names.is_variable(name) || self.names.generators.iter().any(|known| known == name)
        };
        if let Some((_, at)) = self.names.factors.iter().find(|(name, _)| !is_variable(name)) {
            return Err(self.unknown_function(*at));
        }
        let clashes = self.names.indexed.iter().filter(|(name, _)| self.names.is_variable(name));
        let Some((name, &at)) = clashes.min_by_key(|(_, at)| **at) else { return Ok(()) };
        let name = quote(name);
        let message = format!(
            "`{name}(...)` is ambiguous, since `{name}` is also a variable: \
             write `{name}[...]` for an index, or `{name}*(...)` for a product"
        );
        Err(Fault::new(at, message))
    }
}

/// Whether a name looks like a function's: three letters or more, and not a Greek letter.
pub(super) fn is_word(name: &str) -> bool {
    name.chars().filter(|c| c.is_alphabetic()).count() >= 3
        && !GREEK.iter().any(|(_, letter)| *letter == name)
}

/// Whether `name[1]` could be a call in Mathematica.
pub(crate) fn is_capitalised_word(name: &str) -> bool {
    is_word(name) && name.starts_with(|c: char| c.is_ascii_uppercase())
}

/// Whether a bracket after this name is read as a call.
pub(crate) fn is_function(name: &str) -> bool {
    Function::named(name).is_some() || is_transcendental(name) || CONSTRUCTORS.contains(&name)
}

/// The one spelling of a variable's name, such as `x[1,2]` for `x(1)(2)`; `None` if it is no name.
pub fn canonical_name(written: &str) -> Option<String> {
    let mut lexer = Lexer::new(written, Default::default());
    let token = lexer.take();
    let base = lexer.name(token);
    let name = indexed_name(&base, &mut lexer).unwrap_or(base.into_owned());
    let plain = name
        .split('[')
        .next()
        .is_some_and(|base| base.starts_with(starts_name) && base.chars().all(continues_name));
    (token.kind == Kind::Name && plain && lexer.consumed == written.trim_end().len())
        .then_some(name)
}

/// Reads the indices that touch a name, as in `x[1, 2]`, `x(1)(2)`, `x_(1,2)` and `x_{1}`.
pub(super) fn indexed_name(base: &str, lexer: &mut Lexer<'_>) -> Option<String> {
    let opener = match lexer.token.kind {
        Kind::Mark(opener @ (b'(' | b'[')) if !base.ends_with(']') => opener,
        Kind::Mark(b'{') if base.ends_with('_') => b'{',
        _ => return None,
    };
    let mut all = Vec::new();
    while lexer.touches(opener)
        && let Some(more) = indices(lexer)
    {
        all.extend(more);
    }
    let bare = base.strip_suffix('_').filter(|bare| opener != b'[' && !bare.is_empty());
    (!all.is_empty()).then(|| spell(bare.unwrap_or(base), &all))
}

/// Reads a bracket of integers. If the bracket holds anything else, nothing is consumed.
pub(super) fn indices(lexer: &mut Lexer<'_>) -> Option<Vec<i64>> {
    let Kind::Mark(opener) = lexer.token.kind else { return None };
    let closer = if opener == b'(' { b')' } else { opener + 2 };
    let (mut next, mut found) = (lexer.ahead(), Vec::new());
    loop {
        let sign = if next.eat(Kind::Minus) { -1 } else { 1 };
        let token = next.take();
        (token.kind == Kind::Word).then(|| found.push(sign * token.value))?;
        if next.eat(Kind::Mark(closer)) {
            *lexer = next;
            return Some(found);
        }
        next.eat(Kind::Mark(b',')).then_some(())?;
    }
}

pub(super) fn spell(base: &str, indices: &[i64]) -> String {
    let mut name = String::with_capacity(base.len() + 8);
    name.push_str(base);
    for (position, index) in indices.iter().enumerate() {
        _ = write!(name, "{}{index}", if position == 0 { '[' } else { ',' });
    }
    name + "]"
}

/// FNV-1a. A name is a few bytes long, where the standard hasher costs more than all the lexing.
pub(super) struct NameHasher(u64);

impl Default for NameHasher {
    fn default() -> Self {
        Self(0xCBF2_9CE4_8422_2325)
    }
}

impl Hasher for NameHasher {
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
