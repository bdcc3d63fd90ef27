//! The arguments of an outside program, as a module or a policy writes them.

use crate::Error;

pub(super) const INPUT: &str = "%input%";
pub(super) const CONFIG: &str = "%config%";
/// Placeholders that only an extension policy fills.
pub(super) const POLICY: &str = "%policy%";
pub(super) const REPORT: &str = "%report%";
pub(super) const STYLE: &str = "%style%";

/// Splits parameters at white space outside quotes. Nothing else is special.
pub(super) fn split_parameters(text: &str) -> Result<Vec<String>, Error> {
    let (mut arguments, mut current, mut quote) = (Vec::new(), None::<String>, None);
    for c in text.chars() {
        match (c, quote) {
            ('"' | '\'', None) => (quote, current) = (Some(c), Some(current.unwrap_or_default())),
            _ if quote == Some(c) => quote = None,
            (_, None) if c.is_whitespace() => arguments.extend(current.take()),
            _ => current.get_or_insert_default().push(c),
        }
    }
    match quote {
        Some(quote) => Err(Error::invalid(format!(
            "a {quote} is not closed in the parameters {text}"
        ))),
        None => Ok(arguments.into_iter().chain(current).collect()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_keep_words_together_and_nothing_else_is_special() {
        let split = split_parameters(" -a 'b c'  --d=\"it's\" '' $(e);f\\g ").unwrap();
        assert_eq!(split, ["-a", "b c", "--d=it's", "", "$(e);f\\g"]);
        assert!(split_parameters("-a 'b").is_err());
    }
}
