//! Declarations of rings and variables, imports and settings: statements that compute nothing.

use super::error::{At, Result, quote, refuse};
use super::lexer::{Kind, Lexer};
use super::names::Meaning;
use super::number::natural;
use super::parser::{Parser, Value};

#[rustfmt::skip]
const RINGS: [&str; 14] = [
    "QQ", "ZZ", "SR", "Rationals", "RationalField", "Integers", "IntegerRing", "PolynomialRing",
    "LaurentPolynomialRing", "FunctionField", "RationalFunctionField", "FieldOfFractions",
    "FractionField", "frac",
];

/// Whether a name builds a ring whose arithmetic is not that of the rationals.
pub(super) fn is_other_ring(name: &str) -> bool {
    matches!(name, "GF" | "FF" | "FiniteField" | "GaloisField" | "Zmod" | "IntegerModRing")
        || matches!(name, "NumberField" | "QuadraticField" | "CyclotomicField" | "quotient" | "quo")
        || matches!(
            name,
            "modulus" | "Modulus" | "ZZ_I" | "QQ_I" | "SkewCommutative" | "WeylAlgebra"
        )
}

/// Refuses a ring or an option that makes the coefficients anything but rational.
pub(super) fn require_rationals(text: &str, at: usize) -> Result<()> {
    let tight: String = text.split_whitespace().collect();
    let modular = ["Integers(", "IntegerRing("]
        .iter()
        .any(|ring| tight.split(ring).skip(1).any(|rest| !rest.starts_with(')')));
    let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    if modular || tight.contains('/') || words.any(is_other_ring) {
        refuse!(
            at,
            "only rational coefficients are supported, and `{}` asks for others",
            quote(text)
        );
    }
    Ok(())
}

impl<'a> Parser<'a> {
    pub fn is_ring(&self, name: &str) -> bool {
        match self.names.meanings.get(name) {
            Some(meaning) => matches!(meaning, Meaning::Ring),
            None => RINGS.contains(&name),
        }
    }

    /// Skips the statement that is next, if it only declares or sets something.
    pub fn declaration(&mut self) -> Result<bool> {
        let (word, second) = (self.lexer.word(), self.lexer.ahead());
        let next = second.token;
        let argument = !next.new_line && matches!(next.kind, Kind::Name | Kind::Quoted);
        let call = matches!(next.kind, Kind::Mark(b'(' | b'['));
        let alone =
            next.new_line || matches!(next.kind, Kind::End | Kind::Mark(b';' | b':' | b'$'));
        if self.lexer.dialect.form && self.form_declaration()? {
            return Ok(true);
        }
        if self.lexer.token.kind != Kind::Name || self.names.meanings.contains_key(word) {
            return Ok(false);
        }
        match word {
            "ring" if argument => return self.singular_ring().map(|()| true),
            "qring" if argument => require_rationals("quotient ring", next.start)?,
            "minpoly" if self.lexer.dialect.singular => {
                require_rationals("NumberField", next.start)?
            }
            "from" | "import" | "LIB" | "use" | "needsPackage" | "loadPackage" if argument => {}
            "with" | "interface" | "kill" | "ClearAll" | "Clear" | "init_printing" | "option"
            | "default" | "load" | "quit" | "exit" | "var" | "symbols"
                if call => {}
            "restart" | "quit" | "exit" if alone => {}
            "display2d" | "linel" if next.kind == Kind::Mark(b':') => self.lexer = second.ahead(),
            "short" if self.lexer.dialect.singular && next.kind == Kind::Assign => {}
            _ => return self.assigned_declaration(),
        }
        self.skip_statement();
        Ok(true)
    }

    /// `x, y = symbols('x y')`, `R.<x, y> = QQ[]`, `P<x, y> := PolynomialRing(...)`, `R = QQ[x, y]`.
    fn assigned_declaration(&mut self) -> Result<bool> {
        let (mut lexer, mut targets, mut generators) = (self.lexer, Vec::new(), false);
        while !lexer.eat(Kind::Assign) {
            let token = lexer.take();
            match token.kind {
                Kind::Name if targets.is_empty() || !token.new_line => {
                    targets.push(lexer.name(token).into_owned())
                }
                Kind::Mark(b'<') => generators = true,
                Kind::Mark(b',' | b'.' | b'>') => {}
                Kind::Mark(b'[' | b']') if generators => {}
                _ => return Ok(false),
            }
        }
        if lexer.ahead().touches(b'.') && lexer.ahead().ahead().token.kind == Kind::Name {
            lexer = lexer.ahead().ahead();
        }
        let (start, maker) = (lexer.token.start, lexer.word());
        let after = lexer.ahead().token;
        let makes = matches!(after.kind, Kind::Mark(b'[' | b';') | Kind::Over | Kind::End)
            || after.new_line;
        let ring = self.is_ring(maker) && (makes || RINGS[3..].contains(&maker));
        if generators || ring || is_other_ring(maker) && after.kind == Kind::Mark(b'(') {
            self.lexer = lexer;
            let text = self.skip_statement();
            require_rationals(text, start)?;
            self.names.meanings.insert(targets.remove(0).into(), Meaning::Ring);
            self.names.generators = targets;
        } else if matches!(maker, "symbols" | "var" | "gens" | "IndexedBase")
            && after.kind == Kind::Mark(b'(')
        {
            self.lexer = lexer;
            self.skip_statement();
            self.alias(&targets, lexer.ahead().ahead())?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Binds the names of `a, b = symbols('alpha beta')`, where they differ from the symbols.
    fn alias(&mut self, targets: &[String], argument: Lexer<'_>) -> Result<()> {
        let (at, text) = (argument.token.start, argument.word());
        if argument.token.kind != Kind::Quoted {
            return Ok(());
        }
        let symbols: Vec<_> =
            text[1..text.len() - 1].split([' ', ',']).filter(|name| !name.is_empty()).collect();
        if symbols.len() == targets.len() {
            for (target, symbol) in targets.iter().zip(symbols) {
                if let Some(symbol) =
                    super::canonical_name(symbol).filter(|symbol| symbol != target)
                {
                    let value = self.lookup(&symbol, at)?;
                    self.assign(target, value, at, true)?;
                }
            }
        }
        Ok(())
    }

    /// `ring r = 0, (x, y, z), dp;`, or with parameters `(0, a, b)`.
    fn singular_ring(&mut self) -> Result<()> {
        let mut lexer = self.lexer.ahead();
        let name = lexer.take();
        let at = self.lexer.token.start;
        self.lexer.dialect.singular = true;
        let text = self.skip_statement();
        let defined = lexer.eat(Kind::Assign);
        lexer.eat(Kind::Mark(b'('));
        if !defined
            || !matches!(lexer.word(), "0" | "QQ" | "ZZ" | "integer")
            || text.contains('/')
            || lexer.word() == "integer" && lexer.ahead().ahead().token.kind == Kind::Word
        {
            refuse!(
                at,
                "only rational coefficients are supported; declare `ring r = 0, (...), dp;`"
            );
        }
        self.names.generators.clear();
        lexer.advance();
        while lexer.token.start < self.lexer.consumed {
            let token = lexer.take();
            if token.kind == Kind::Name && !lexer.touches(b'(') {
                self.names.generators.push(lexer.name(token).into_owned());
            }
        }
        self.names.meanings.insert(lexer.source(name).into(), Meaning::Ring);
        Ok(())
    }

    /// Reads Singular's `x2y` as x²y, if its letters are all variables of the ring.
    pub fn short_monomial(&mut self, name: &str, at: usize) -> Result<Option<Value>> {
        let declared = |name: &str| self.names.generators.iter().any(|known| known == name);
        let mut letters = name.matches(|c: char| !c.is_ascii_digit());
        if declared(name) || !letters.all(declared) {
            return Ok(None);
        }
        if self.lexer.token.kind == Kind::Power {
            refuse!(
                at,
                "a power of `{}` is ambiguous: put the monomial or its last letter in ( )",
                quote(name)
            );
        }
        let (mut factors, mut rest) = (Vec::new(), name);
        while let Some(letter) = rest.chars().next() {
            let (letter, tail) = rest.split_at(letter.len_utf8());
            rest = tail.trim_start_matches(|c: char| c.is_ascii_digit());
            let mut factor = self.lookup(letter, at)?;
            if rest.len() < tail.len() {
                let exponent = natural(&tail.as_bytes()[..tail.len() - rest.len()]);
                let exponent = Value::Node(self.builder.integer(exponent.into()));
                factor = self.power(factor, exponent, at)?;
            }
            factors.push(self.node(factor, at)?);
        }
        Ok(Some(Value::Node(self.builder.product(&factors).at(at)?)))
    }

    /// Skips FORM's declarations, module ends and statistics.
    fn form_declaration(&mut self) -> Result<bool> {
        let (word, next) = (self.lexer.word().to_ascii_lowercase(), self.lexer.ahead());
        let line = &self.lexer.text[self.lexer.token.start..];
        let line = &line[..line.bytes().take(120).position(|byte| byte == b'\n').unwrap_or(0)];
        let report = ["Generated terms", "Terms in output", "Bytes used", "sec out of", "Run: "];
        if word == "." || report.iter().any(|phrase| line.contains(phrase)) {
            self.lexer.seek(self.lexer.line_end(self.lexer.token.start));
            return Ok(true);
        }
        match &*word {
            _ if next.token.kind == Kind::Assign => Ok(false),
            "id" | "identify" | "multiply" | "modulus" | "repeat" => {
                refuse!(
                    self.lexer.token.start,
                    "FORM's `{word}` is not read; give the expression that FORM prints"
                )
            }
            "s" | "symbol" | "symbols" | "autodeclare" | "print" | "format" | "on" | "off"
            | "b" | "bracket" | "brackets" | "cf" | "cfunction" | "cfunctions" => {
                if self.skip_statement().contains(':') {
                    refuse!(
                        next.token.start,
                        "a FORM symbol with a range of powers drops terms, and is not read"
                    );
                }
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    /// Consumes a statement up to its terminator, and returns its text.
    pub fn skip_statement(&mut self) -> &'a str {
        let start = self.lexer.token.start;
        let by_line = !self.lexer.dialect.form && !self.lexer.dialect.singular;
        let mut depth = 0usize;
        loop {
            match self.lexer.take().kind {
                Kind::Mark(b'(' | b'[' | b'{') => depth += 1,
                Kind::Mark(b')' | b']' | b'}') => depth = depth.saturating_sub(1),
                _ => {}
            }
            let next = self.lexer.token;
            let ends =
                matches!(next.kind, Kind::Mark(b';' | b'$' | b':')) || next.new_line && by_line;
            if next.kind == Kind::End || depth == 0 && ends {
                return &self.lexer.text[start..self.lexer.consumed];
            }
        }
    }
}
