//! Lists and matrices: their constructors, and the little arithmetic that all systems agree on.

use super::error::{At, Fault, Result, refuse};
use super::parser::{Parser, Value};
use crate::Node;

/// A list, or a matrix stored row by row. It is never empty.
#[derive(Clone)]
pub(super) struct Table {
    /// `None` for a list.
    pub rows: Option<usize>,
    pub entries: Vec<Node>,
}

impl Table {
    /// Rows and columns. A list counts as a column.
    pub fn size(&self) -> (usize, usize) {
        let rows = self.rows.unwrap_or(self.entries.len());
        (rows, self.entries.len() / rows)
    }

    pub fn transposed(&self) -> Self {
        let (rows, columns) = self.size();
        let entries = (0..rows * columns).map(|k| self.entries[k % rows * columns + k / rows]);
        Self { rows: self.rows.map(|_| columns), entries: entries.collect() }
    }
}

impl Parser<'_> {
    pub fn store(&mut self, table: Table, at: usize) -> Result<Value> {
        if table.rows.is_some() {
            let (rows, columns) = table.size();
            self.check_size(rows.max(columns) as i64, at)?;
        }
        self.reserve(table.entries.len(), at)?;
        self.tables.push(table);
        Ok(Value::Table(self.tables.len() - 1))
    }

    /// A short text can copy a named matrix many times, so the copies are counted.
    pub fn reserve(&mut self, entries: usize, at: usize) -> Result<()> {
        self.entries += entries;
        let side = self.limits.matrix.max(1000);
        let limit = side.saturating_mul(side).saturating_mul(8);
        if self.entries > limit.saturating_add(4 * self.lexer.text.len()) {
            refuse!(at, "the matrices hold over {limit} entries in all; raise --max-matrix");
        }
        Ok(())
    }

    pub fn check_size(&self, size: i64, at: usize) -> Result<usize> {
        let limit = self.limits.matrix;
        match usize::try_from(size) {
            Ok(0) | Err(_) => refuse!(at, "a matrix needs at least one row and one column"),
            Ok(size) if size <= limit => Ok(size),
            Ok(_) => refuse!(
                at,
                "a matrix with {size} rows or columns is over the limit of {limit}; \
                 raise it with --max-matrix"
            ),
        }
    }

    /// A list of expressions, or a matrix from a list of rows.
    pub fn list(&mut self, items: &[Value], at: usize) -> Result<Value> {
        if !items.iter().any(|item| matches!(item, Value::Table(_))) {
            let entries = self.nodes(items, at)?;
            return self.store(Table { rows: None, entries }, at);
        }
        self.check_size(items.len() as i64, at)?;
        let mut entries = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let number = index + 1;
            let row = match *item {
                Value::Table(table) if self.tables[table].rows.is_none() => table,
                Value::Table(_) => {
                    refuse!(at, "lists nest at most two deep, as the rows of a matrix")
                }
                _ => refuse!(at, "row {number} of this matrix is not a list like the others"),
            };
            let length = self.tables[row].entries.len();
            self.check_size(length as i64, at)?;
            if length * index != entries.len() {
                let first = entries.len() / index;
                refuse!(
                    at,
                    "this matrix is ragged: row {number} has length {length}, but row 1 has {first}"
                );
            }
            entries.extend_from_slice(&self.tables[row].entries);
        }
        self.store(Table { rows: Some(items.len()), entries }, at)
    }

    /// Every system's `Matrix(...)`: rows as arguments, a list of rows, or sizes and entries.
    pub fn matrix(&mut self, arguments: &[Value], at: usize) -> Result<Value> {
        let (rows, columns, table) = match *arguments {
            [Value::Table(table)] if self.tables[table].rows.is_some() => return Ok(arguments[0]),
            [Value::Table(_), ..] => return self.list(arguments, at),
            [Value::Word(rows), Value::Table(table)] => (rows, None, table),
            [Value::Word(rows), Value::Word(columns), Value::Table(table)] => {
                (rows, Some(columns), table)
            }
            [only @ Value::Node(_)] => {
                let entries = self.nodes(&[only], at)?;
                return self.store(Table { rows: Some(1), entries }, at);
            }
            _ => refuse!(at, "a matrix needs its entries, as in `Matrix([[a, b], [c, d]])`"),
        };
        let rows = self.check_size(rows, at)?;
        let given = &self.tables[table];
        let count = given.entries.len();
        let columns = self.check_size(columns.unwrap_or(count.div_ceil(rows) as i64), at)?;
        if count != rows * columns || given.rows.is_some_and(|given| given != rows) {
            refuse!(at, "the {count} entries given do not make {rows} rows of {columns}");
        }
        self.store(Table { rows: Some(rows), entries: given.entries.clone() }, at)
    }

    /// Maple's `Matrix(2, 2, {(1, 1) = a, ...})`. The sizes end `before`; `cells` are triples.
    pub fn matrix_of_cells(
        &mut self,
        before: &[Value],
        cells: &[Value],
        count: usize,
        at: usize,
    ) -> Result<Value> {
        let (&[.., Value::Word(rows), Value::Word(columns)], true) =
            (before, cells.len() == 3 * count)
        else {
            refuse!(
                at,
                "entries by position belong in `Matrix(rows, columns, {{(1, 1) = a, ...}})`"
            )
        };
        let (rows, columns) = (self.check_size(rows, at)?, self.check_size(columns, at)?);
        let mut entries = vec![self.node(Value::Word(0), at)?; rows * columns];
        for cell in cells.chunks(3) {
            match *cell {
                [Value::Word(i @ 1..), Value::Word(j @ 1..), value]
                    if i as usize <= rows && j as usize <= columns =>
                {
                    entries[(i as usize - 1) * columns + j as usize - 1] = self.node(value, at)?;
                }
                _ => refuse!(at, "an entry lies outside the {rows} rows and {columns} columns"),
            }
        }
        self.store(Table { rows: Some(rows), entries }, at)
    }

    /// Maple's `<a | b>`: expressions or columns, from left to right.
    pub fn side_by_side(&mut self, columns: &[Value], at: usize) -> Result<Value> {
        let Value::Table(table) = self.list(columns, at)? else { return Ok(columns[0]) };
        let table = &self.tables[table];
        let table = match table.rows {
            Some(_) => table.transposed(),
            None => Table { rows: Some(1), ..table.clone() },
        };
        self.store(table, at)
    }

    /// Maple's `<a, b>`: expressions or rows, from top to bottom.
    pub fn stacked(&mut self, rows: &[Value], at: usize) -> Result<Value> {
        let mut lists = rows.to_vec();
        for row in &mut lists {
            if let Value::Table(table) = *row
                && self.tables[table].rows == Some(1)
            {
                *row = self.store(Table { rows: None, ..self.tables[table].clone() }, at)?;
            }
        }
        self.list(&lists, at)
    }

    pub fn identity(&mut self, size: i64, at: usize) -> Result<Value> {
        let size = self.check_size(size, at)?;
        let bits = self.nodes(&[Value::Word(0), Value::Word(1)], at)?;
        let entries = (0..size * size).map(|k| bits[usize::from(k % (size + 1) == 0)]).collect();
        self.store(Table { rows: Some(size), entries }, at)
    }

    /// Adds a multiple of a matrix to a sum of matrices, and returns the new sum.
    pub fn add_scaled(
        &mut self,
        sum: Option<usize>,
        scale: Node,
        matrix: usize,
        at: usize,
    ) -> Result<usize> {
        let mut table = self.tables[matrix].clone();
        if table.rows.is_none() {
            refuse!(at, "a list cannot be added or multiplied; to group, use ( ) without commas");
        }
        if sum.is_some_and(|sum| self.tables[sum].size() != table.size()) {
            refuse!(at, "these matrices differ in their numbers of rows or columns");
        }
        self.reserve(table.entries.len(), at)?;
        for (position, entry) in table.entries.iter_mut().enumerate() {
            *entry = self.builder.mul(scale, *entry).at(at)?;
            if let Some(sum) = sum {
                *entry = self.builder.add(self.tables[sum].entries[position], *entry).at(at)?;
            }
        }
        self.tables.push(table);
        Ok(self.tables.len() - 1)
    }

    pub fn matrix_product(&self, at: usize) -> Fault {
        let message = "a product of matrices is ambiguous: Mathematica and Maxima take it entry \
            by entry, and others row by column; write the entries out";
        Fault::new(at, message)
    }

    pub fn matrix_plus_scalar(&self, at: usize) -> Fault {
        let message = "a matrix plus an expression is ambiguous: it may be added to each entry \
            or to the diagonal; write `x*eye(n)` for the diagonal";
        Fault::new(at, message)
    }
}
