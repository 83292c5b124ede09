//! Recognises the few systems whose text cannot be read like everyone else's.

/// Declarations come first, so this many bytes are enough to find them.
const HEAD: usize = 1 << 14;

/// Readings that are switched on by a sure sign of their system. All else is read for everyone.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Dialect {
    /// `*` in the first column starts a comment, `[a_1]` is a name, and only `;` ends a statement.
    pub form: bool,
    /// `--` starts a comment, `//` is a quotient, and `i1 :` is a prompt.
    pub macaulay: bool,
    /// `//` is a quotient.
    pub python: bool,
    /// `x2y` is a monomial. The `ring` statement sets this when it is met.
    pub singular: bool,
}

impl Dialect {
    pub fn detect(text: &str) -> Self {
        let end = (0..=HEAD.min(text.len())).rfind(|&end| text.is_char_boundary(end));
        let mut dialect = Self::default();
        let mut first = true;
        for line in text[..end.unwrap_or(0)].split(['\n', '\r']).map(str::trim) {
            let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
            let numbered = |letter| {
                word.strip_prefix(letter).is_some_and(|number: &str| number.parse::<u32>().is_ok())
            };
            let names = rest.starts_with(|c: char| c.is_alphabetic() || c == '[');
            dialect.form |= matches!(word, ".end" | ".sort")
                || first && word == "FORM" && rest.starts_with(|c: char| c.is_ascii_digit())
                || names && line.ends_with([';', ',']) && matches!(word, "Symbols" | "Symbol")
                || names && rest.contains('=') && matches!(word, "Local" | "Global");
            dialect.macaulay |= first && word == "--" && rest.starts_with(char::is_alphabetic)
                || numbered('i') && rest.starts_with(": ") && !line.ends_with(['$', ';'])
                || numbered('o') && rest.starts_with("= ") && text.contains(&format!("{word} : "))
                || rest.starts_with("= QQ[") && !rest.contains(['\'', '"']) && !word.contains('<');
            dialect.python |= matches!(word, "sage:" | ">>>")
                || matches!(word, "import" | "from") && rest.starts_with("sympy")
                || word.contains(".<");
            first &= line.is_empty();
        }
        dialect
    }
}
