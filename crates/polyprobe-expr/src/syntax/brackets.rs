//! What stands between the items of a bracket: separators, options, and the closing mark.

use super::error::{Result, quote, refuse};
use super::expression::{Frame, Role, Step};
use super::functions::Function;
use super::lexer::Kind;
use super::names::indices;
use super::parser::{Parser, Value};

/// Options of a call that cannot change its value. Any other is refused, not ignored.
#[rustfmt::skip]
const HARMLESS_OPTIONS: [&str; 16] = [
    "algorithm", "datatype", "deep", "domain", "evaluate", "extension", "immutable", "method",
    "ncols", "nrows", "order", "proof", "readonly", "ring", "sparse", "storage",
];

impl Parser<'_> {
    /// Reads what follows a finished item.
    pub fn separator(&mut self, frame: &mut Frame) -> Result<Step> {
        let token = self.lexer.token;
        match (token.kind, frame.role) {
            (Kind::Mark(b','), role) => {
                self.comma(role)?;
                frame.separated = true;
                self.next_item(frame)
            }
            (_, Role::Statement) => self.end_statement(frame),
            (Kind::Mark(mark), _) if mark == frame.closer => self.close(frame),
            (Kind::Mark(b';'), Role::List | Role::PrintedRows | Role::Angles) => {
                self.end_row(frame)?;
                self.lexer.advance();
                self.next_item(frame)
            }
            (Kind::Mark(b'|'), Role::Angles) => {
                self.lexer.advance();
                Ok(Step::Operand)
            }
            (Kind::End | Kind::Mark(b';' | b'$'), _) => Err(self.unclosed(frame)),
            (Kind::Mark(found @ (b')' | b']' | b'}')), _) => refuse!(
                token.start,
                "this `{}` does not match its bracket, which needs `{}`",
                char::from(found),
                char::from(frame.closer)
            ),
            (_, Role::PrintedRows) => Ok(Step::Operand),
            _ => Err(self.unexpected(&format!("an operator or `{}`", char::from(frame.closer)))),
        }
    }

    fn comma(&mut self, role: Role) -> Result<()> {
        let comma = self.lexer.take();
        let text = self.lexer.text;
        let before = text[..comma.start].trim_end_matches(|c: char| c.is_ascii_digit());
        let between_digits = before.len() < comma.start
            && !before.ends_with(|c: char| c.is_alphabetic() || matches!(c, '_' | '^'))
            && text[comma.end..].starts_with(|c: char| c.is_ascii_digit());
        let sequence = matches!(role, Role::Statement | Role::Group | Role::AfterName);
        if between_digits && sequence && !self.lexer.dialect.singular {
            refuse!(
                comma.start,
                "a comma between digits is ambiguous: write a point for a decimal (0.5), \
                 nothing between thousands (1000), or brackets around a list ([0, 5])"
            );
        }
        Ok(())
    }

    /// Goes to the start of the next item, past options and rings, or closes the frame.
    pub fn next_item(&mut self, frame: &mut Frame) -> Result<Step> {
        match frame.role {
            Role::Call(function) => while self.option(function)? {},
            Role::List if frame.closer == b'}' => self.cell(frame),
            // Magma names the ring of a sequence: [R | a, b].
            Role::List if !frame.separated && self.is_ring(self.lexer.word()) => {
                let next = self.lexer.ahead();
                if next.token.kind == Kind::Mark(b'|') {
                    self.lexer = next.ahead();
                }
            }
            _ => {}
        }
        frame.partial.at = self.lexer.token.start;
        match (self.lexer.token.kind, frame.role) {
            (Kind::End | Kind::Mark(b';' | b'$' | b':'), Role::Statement) => {
                self.end_statement(frame)
            }
            (_, Role::Statement) => Ok(Step::Operand),
            (Kind::Mark(mark), _) if mark == frame.closer => self.close(frame),
            _ => Ok(Step::Operand),
        }
    }

    /// Skips a `name = value` option or a ring, with its comma.
    fn option(&mut self, function: Function) -> Result<bool> {
        if self.lexer.token.kind != Kind::Name {
            return Ok(false);
        }
        let (start, name) = (self.lexer.token.start, self.lexer.word());
        let keyword = matches!(self.lexer.ahead().token.kind, Kind::Assign | Kind::Arrow);
        let ring = matches!(function, Function::Matrix | Function::Identity | Function::Poly)
            && (self.is_ring(name) || super::rings::is_other_ring(name));
        if !keyword && !ring {
            return Ok(false);
        }
        let mut depth = 0usize;
        loop {
            match self.lexer.token.kind {
                Kind::Mark(b',' | b')' | b']' | b'}') if depth == 0 => break,
                Kind::End => break,
                Kind::Mark(b'(' | b'[' | b'{') => depth += 1,
                Kind::Mark(b')' | b']' | b'}') => depth -= 1,
                _ => {}
            }
            self.lexer.advance();
        }
        let option = &self.lexer.text[start..self.lexer.consumed];
        super::rings::require_rationals(option, start)?;
        let harmless = HARMLESS_OPTIONS.iter().any(|known| known.eq_ignore_ascii_case(name))
            || name == "shape" && option.ends_with("[]");
        if keyword && !harmless {
            refuse!(start, "the option `{}` may change the value, and is not read", quote(option));
        }
        Ok(self.lexer.eat(Kind::Mark(b',')))
    }

    /// Reads the `(row, column) =` with which Maple prints a matrix entry, as two items.
    fn cell(&mut self, frame: &mut Frame) {
        let mut lexer = self.lexer;
        if lexer.token.kind == Kind::Mark(b'(')
            && let Some(&[row, column]) = indices(&mut lexer).as_deref()
            && lexer.eat(Kind::Assign)
        {
            self.lexer = lexer;
            self.stacks.items.extend([Value::Word(row), Value::Word(column)]);
            frame.rows += 1;
        }
    }

    fn end_row(&mut self, frame: &mut Frame) -> Result<()> {
        let entries = self.stacks.items.split_off(frame.items + frame.rows);
        if !entries.is_empty() {
            let row = self.list(&entries, frame.at)?;
            self.stacks.items.push(row);
            frame.rows += 1;
        }
        Ok(())
    }

    fn close(&mut self, frame: &mut Frame) -> Result<Step> {
        let at = frame.at;
        self.lexer.advance();
        if frame.role == Role::PrintedRows || frame.rows > 0 && frame.closer != b'}' {
            self.end_row(frame)?;
            let another = frame.role == Role::PrintedRows && self.lexer.token.new_line;
            if another && self.lexer.token.kind == Kind::Mark(b'[') {
                self.check_not_drawn(at)?;
                self.check_not_drawn(self.lexer.token.start)?;
            }
            if another && self.lexer.eat(Kind::Mark(b'[')) {
                return Ok(Step::Operand);
            }
        }
        let items = std::mem::take(&mut self.stacks.items);
        let value = match (frame.role, &items[frame.items..]) {
            (Role::Call(function), arguments) => self.apply(function, arguments, at)?,
            (_, []) => refuse!(at, "these brackets are empty"),
            (Role::Group | Role::AfterName, &[only]) => only,
            (Role::AfterName, _) => return Err(self.unknown_function(at)),
            (Role::List, [_]) if frame.blank_product && frame.closer == b']' => refuse!(
                at,
                "blanks in this list are ambiguous: write `[a, b]` for two entries, \
                 or `[a*b]` for a product"
            ),
            (Role::List, [_]) if frame.loose_sign && frame.closer == b']' => refuse!(
                at,
                "a sign in this list is ambiguous: write `[a, -b]` for two entries, \
                 or `[a - b]` for a difference"
            ),
            (Role::List, cells) if frame.closer == b'}' && frame.rows > 0 => {
                self.matrix_of_cells(&items[..frame.items], cells, frame.rows, at)?
            }
            (Role::Angles, columns) if !frame.separated && frame.rows == 0 => {
                self.side_by_side(columns, at)?
            }
            (Role::Angles, rows) => self.stacked(rows, at)?,
            (_, entries) => self.list(entries, at)?,
        };
        self.stacks.items = items;
        self.stacks.items.truncate(frame.items);
        self.leave(frame);
        Ok(Step::Operator(value))
    }

    /// Refuses a padded row without a name, since Maxima and Maple draw exponents and gaps so.
    fn check_not_drawn(&self, row: usize) -> Result<()> {
        let inside = self.lexer.text[row..].strip_prefix("[ ").unwrap_or("");
        let rest = inside.trim_start_matches(|c: char| c == ' ' || c.is_ascii_digit());
        if rest.starts_with(']') && inside[..inside.len() - rest.len()].ends_with(' ') {
            refuse!(
                row,
                "this row is ambiguous: it may be entries, or the exponents of a drawn matrix; \
                 put commas between entries (Maxima: `display2d: false`; Maple: `lprint`)"
            );
        }
        Ok(())
    }

    fn end_statement(&mut self, frame: &Frame) -> Result<Step> {
        let token = self.lexer.token;
        match token.kind {
            Kind::End | Kind::Mark(b';' | b'$' | b':') => {}
            Kind::Mark(mark @ (b')' | b']' | b'}')) => {
                refuse!(token.start, "this `{}` closes no bracket", char::from(mark))
            }
            Kind::Name | Kind::Mark(b'(') if token.new_line && frame.blank_product => {
                if self.lexer.text[..token.start].ends_with([' ', '\t']) && !self.at_assignment() {
                    refuse!(
                        token.start,
                        "this line is ambiguous: start it with `*` if the product goes on, \
                         or end the line before with `;` if it is another expression"
                    );
                }
            }
            Kind::Mark(b'>') if token.new_line && self.lexer.rest().starts_with(">  ") => refuse!(
                token.start,
                "this `>` is ambiguous: remove it if the line goes on with the one before, \
                 or end that line with `;`"
            ),
            Kind::Assign => return Err(self.unexpected("an operator")),
            _ if token.new_line => {}
            _ => return Err(self.unexpected("an operator")),
        }
        let items = self.stacks.items.split_off(frame.items);
        match items[..] {
            [only] => Ok(Step::Done(only)),
            _ => self.list(&items, frame.at).map(Step::Done),
        }
    }

    /// Whether the `[` that is next opens rows without commas: `[a b; c d]`, or a row on each line.
    pub fn printed_rows(&self) -> bool {
        let mut lexer = self.lexer.ahead();
        let (mut depth, mut rows) = (0usize, false);
        loop {
            let token = lexer.take();
            match token.kind {
                // An index is stepped over whole, and any other `[` ends the scan, so that no
                // token is scanned for more than one list.
                Kind::Name if lexer.touches(b'[') => _ = indices(&mut lexer),
                Kind::Mark(b'(') => depth += 1,
                Kind::Mark(b')') => depth = depth.saturating_sub(1),
                Kind::Mark(b';') => rows = true,
                Kind::Mark(b',') if depth > 0 => {}
                Kind::Mark(b']') => {
                    return rows || lexer.token.new_line && lexer.token.kind == Kind::Mark(b'[');
                }
                Kind::Mark(b',' | b'[') | Kind::End => return false,
                _ => {}
            }
        }
    }
}
