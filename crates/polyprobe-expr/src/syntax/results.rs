//! Takes a text through the parser, from the choice of dialect to the nodes of its results.

use std::borrow::Cow;

use super::dialect::Dialect;
use super::error::{self, Fault};
use super::lexer::Lexer;
use super::parser::{Parser, Value};
use super::{Document, Limits, ParseError, Shape, Warning, json, layout};
use crate::{Builder, Node};

/// A text that is parsed but not yet compiled.
#[derive(Debug)]
pub(super) struct Results<'a> {
    /// The text that was given, or its flattened form.
    text: Cow<'a, str>,
    pub outputs: Vec<Node>,
    pub shape: Shape,
    pub warnings: Vec<Warning>,
    origins: Vec<(usize, usize)>,
    /// The order of the variables, if the text states one.
    pub order: Option<Vec<String>>,
}

impl<'a> Results<'a> {
    /// Adds the expressions of a text to a builder.
    pub fn read(text: &'a str, limits: &Limits, builder: &mut Builder) -> Result<Self, ParseError> {
        let is_json = json::is_json(text);
        let dialect = if is_json { Dialect::default() } else { Dialect::detect(text) };
        let flat = if is_json { Ok(None) } else { layout::flatten(text, dialect) };
        let text = flat.map_err(|fault| fault.locate(text))?.map_or(Cow::from(text), Cow::from);
        let mut parser = Parser::new(Lexer::new(&text, dialect), limits, std::mem::take(builder));
        let mut order = None;
        let values = if is_json {
            parser.json().map(|(value, names)| {
                order = Some(names);
                vec![(value, 0)]
            })
        } else {
            parser.statements()
        };
        let mut origins = Vec::new();
        let gathered = values.and_then(|values| parser.gather(&values, &mut origins));
        let (outputs, shape) = gathered.map_err(|fault| fault.locate(&text))?;
        let warnings =
            parser.warnings.into_iter().map(|fault| Warning(fault.locate(&text))).collect();
        *builder = parser.builder;
        Ok(Self { text, outputs, shape, warnings, origins, order })
    }

    pub fn compile(mut self, builder: Builder) -> Result<Document, ParseError> {
        let mut program = builder.finish(&self.outputs);
        if let Some(order) = self.order.take() {
            program = program.and_then(|program| program.with_variables(order));
        }
        let program = program.map_err(|error| self.fault(error))?;
        let Self { text, shape, warnings, origins, .. } = self;
        let flattened = if let Cow::Owned(text) = text { Some(text) } else { None };
        Ok(Document { program, shape, warnings, origins, flattened })
    }

    /// An error that is about the results as a whole.
    pub fn fault(&self, message: impl ToString) -> ParseError {
        Fault::new(self.origins[0].1, message).locate(&self.text)
    }
}

impl Parser<'_> {
    /// Makes the last checks, and lays the values out as one list of outputs.
    fn gather(
        &mut self,
        values: &[(Value, usize)],
        origins: &mut Vec<(usize, usize)>,
    ) -> error::Result<(Vec<Node>, Shape)> {
        self.check_calls()?;
        self.check_scientific()?;
        self.warn_of_names();
        let (mut outputs, mut shape) = (Vec::new(), Shape::Single);
        for &(value, at) in values {
            if values.len() > 1 {
                self.warn_of_prose(at);
            }
            origins.push((outputs.len(), at));
            let Value::Table(table) = value else {
                outputs.push(self.node(value, at)?);
                continue;
            };
            self.reserve(self.tables[table].entries.len(), at)?;
            let table = &self.tables[table];
            outputs.extend_from_slice(&table.entries);
            let (rows, columns) = table.size();
            let first = shape == Shape::Single;
            shape = table.rows.map_or(Shape::List(rows), |_| Shape::Matrix(rows, columns));
            if first && values.len() > 1 {
                self.warn(at, "these entries and the other results are joined into one flat list");
            }
        }
        if values.len() > 1 {
            shape = Shape::List(outputs.len());
        }
        Ok((outputs, shape))
    }
}
