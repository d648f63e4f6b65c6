//! Reads Rust's string and character literals. `syn` could, but it takes a tenth of a user's first build.

use proc_macro2::Literal;
use rustc_literal_escaper::{unescape_char, unescape_str};

pub struct RustString {
    pub value: String,
    pub has_suffix: bool,
}

/// `None` for any other kind of literal. rustc itself reports an escape that is wrong.
pub fn read(literal: &Literal) -> Option<RustString> {
    let text = literal.to_string();
    let (prefix, rest) = text.split_once('"')?;
    let (inside, after) = rest.rsplit_once('"')?;
    let mut value = String::new();
    match prefix.trim_end_matches('#') {
        "" => unescape_str(inside, |_, character| {
            if let Ok(character) = character {
                value.push(character);
            }
        }),
        "r" => value.push_str(inside),
        _ => return None,
    }
    Some(RustString { value, has_suffix: !after.trim_start_matches('#').is_empty() })
}

/// `None` for the text of any other kind of literal.
pub fn character(text: &str) -> Option<char> {
    unescape_char(text.strip_prefix('\'')?.strip_suffix('\'')?).ok()
}

#[cfg(test)]
mod tests {
    fn read(text: &str) -> Option<(String, bool)> {
        super::read(&text.parse().unwrap()).map(|string| (string.value, string.has_suffix))
    }

    #[test]
    fn strings_have_the_value_that_rust_gives_them() {
        macro_rules! check {
            ($($text:literal)*) => {
                $(assert_eq!(read(stringify!($text)), Some(($text.into(), false)));)*
            };
        }
        check!("" "a\"b\\" "\n\r\t\0\x41\u{1_f600}é" r"\n" r##"a"#b"## "one \
                two");
    }

    #[test]
    fn a_suffix_is_noticed() {
        assert_eq!(read("\"a\"b"), Some(("a".into(), true)));
        assert_eq!(read("r#\"a\"#b"), Some(("a".into(), true)));
    }

    #[test]
    fn other_literals_are_not_strings() {
        for text in ["'\"'", "b'\"'", "b\"a\"", "c\"a\"", "br#\"a\"#", "1"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
