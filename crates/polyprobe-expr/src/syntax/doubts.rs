//! Warns of variables that were probably meant as something else.

use super::error::quote;
use super::functions::is_transcendental;
use super::names::is_word;
use super::parser::Parser;

impl Parser<'_> {
    /// Gives the first warning of each kind.
    pub fn warn_of_names(&mut self) {
        let kinds = [Self::monomial, Self::function, Self::twin];
        for doubt in kinds {
            let mut variables = self.names.variables.iter();
            if let Some((at, message)) =
                variables.find_map(|(name, _, at)| Some((*at, doubt(self, name)?)))
            {
                self.warn(at, message);
            }
        }
    }

    /// Warns of a result that is a line of words, such as a title.
    pub fn warn_of_prose(&mut self, at: usize) {
        let rest = &self.lexer.text[at..];
        let after = rest.trim_start_matches(|c: char| c.is_alphabetic() || c == ' ');
        let line = &rest[..rest.len() - after.len()];
        let prose = line.split(' ').any(|word| is_word(word) && self.names.is_variable(word));
        if prose && (after.is_empty() || after.starts_with(['\n', '\r', ':', ';'])) {
            self.warn(at, "these words are read as variables; start a title or a comment with `#`");
        }
    }

    /// `x2y` anywhere; `xy` beside `x` and `y`; `x2` beside `2x`.
    fn monomial(&self, name: &str) -> Option<String> {
        let is_digit = |c: char| c.is_ascii_digit();
        let letters = || name.matches(|c| !is_digit(c));
        let known = letters().all(|letter| self.names.is_variable(letter));
        let suspect = match letters().count() {
            _ if !name.chars().all(char::is_alphanumeric) || self.lexer.dialect.singular => false,
            1 => known && self.implicit && name.ends_with(is_digit),
            count => known || count <= 4 && name.trim_end_matches(is_digit).contains(is_digit),
        };
        if !suspect {
            return None;
        }
        let mut product = String::new();
        for c in name.chars() {
            let same_number = is_digit(c) && product.ends_with(is_digit);
            if !product.is_empty() && !same_number {
                product.push(if is_digit(c) { '^' } else { '*' });
            }
            product.push(c);
        }
        let (name, product) = (quote(name), quote(&product));
        Some(format!("`{name}` is read as one name; for the monomial, write `{product}`"))
    }

    fn function(&self, name: &str) -> Option<String> {
        is_transcendental(name)
            .then(|| format!("`{name}` is read as a variable, not as a function"))
    }

    fn twin(&self, name: &str) -> Option<String> {
        let flat = name.strip_suffix(']')?.replace(['[', ','], "_");
        let message =
            || format!("`{}` and `{}` are read as different variables", quote(name), quote(&flat));
        self.names.is_variable(&flat).then(message)
    }
}
