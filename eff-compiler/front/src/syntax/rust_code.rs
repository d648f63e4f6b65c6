//! The little that the compiler reads of a `rust { }` block: where it ends, and which of its names
//! may be Eff's variables.

use base::limits;

use super::token::{continues_name, starts_name};

/// The length of the block that `text` starts with, and the names in it, sorted, that stand where a
/// variable could. The block must end, within the limit on nesting.
pub fn scan_block(text: &str) -> Option<(usize, Vec<String>)> {
    let (mut rest, mut depth, mut names) = (text, 0, Vec::new());
    let mut selecting = false;
    loop {
        let first = rest.chars().next()?;
        let mut length = first.len_utf8();
        match first {
            '{' | '(' | '[' if depth == limits::NESTING => return None,
            '{' | '(' | '[' => depth += 1,
            '}' | ')' | ']' => depth -= 1,
            '/' if rest.starts_with("//") => length = rest.find('\n')?,
            '/' if rest.starts_with("/*") => length = comment_length(rest)?,
            '.' | ':' if rest[1..].starts_with(first) => length = 2,
            '\'' => length = quote_length(rest)?,
            '"' => length = string_length(rest)?,
            _ if continues_name(first) => {
                let word = word_at(rest.strip_prefix("r#").unwrap_or(rest));
                length = word.len() + if rest.starts_with("r#") { 2 } else { 0 };
                if let Some(raw) = raw_string_length(rest) {
                    length = raw?;
                } else if !selecting && may_be_variable(word, rest[length..].trim_start()) {
                    names.push(word);
                }
            }
            _ => {}
        }
        let piece;
        (piece, rest) = rest.split_at(length);
        if first != '/' && piece.contains('"') {
            captured_by_format(piece, &mut names);
        }
        if !first.is_whitespace() {
            selecting = piece == "." || piece == "::";
        }
        if depth == 0 {
            names.sort_unstable();
            names.dedup();
            return Some((text.len() - rest.len(), names.into_iter().map(Into::into).collect()));
        }
    }
}

fn word_at(text: &str) -> &str {
    text.split(|character| !continues_name(character)).next().unwrap_or_default()
}

fn may_be_variable(word: &str, after: &str) -> bool {
    let is_macro = after.starts_with('!') && !after.starts_with("!=");
    word.starts_with(starts_name) && !is_macro && !after.starts_with("::")
}

/// Finds `name` and `width` in `"{name:width$}"`.
fn captured_by_format<'a>(string: &'a str, names: &mut Vec<&'a str>) {
    for hole in string.split("{{").flat_map(|part| part.split('{').skip(1)) {
        let Some((hole, _)) = hole.split_once('}') else { continue };
        let (name, format) = hole.split_once(':').unwrap_or((hole, ""));
        names.push(name.trim_end());
        for counted in format.split_inclusive('$').filter_map(|part| part.strip_suffix('$')) {
            let word = counted.rsplit(|character| !continues_name(character)).next();
            names.extend(word.map(|word| word.trim_start_matches('0')));
        }
    }
}

fn comment_length(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        let (change, length) = match text.as_bytes().get(at..at + 2)? {
            b"/*" => (1, 2),
            b"*/" => (-1, 2),
            _ => (0, 1),
        };
        depth += change;
        at += length;
    }
    Some(at)
}

/// The length of a character literal or a lifetime.
fn quote_length(text: &str) -> Option<usize> {
    let mut inside = text[1..].chars();
    match (inside.next()?, inside.next()?) {
        ('\\', _) => Some(text.len() - inside.as_str().split_once('\'')?.1.len()),
        (only, '\'') => Some(2 + only.len_utf8()),
        _ => Some(1 + word_at(&text[1..]).len()),
    }
}

fn string_length(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        match text.as_bytes().get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// If a raw string starts here, its length, provided that it ends.
fn raw_string_length(text: &str) -> Option<Option<usize>> {
    let fence = text.strip_prefix(['b', 'c']).unwrap_or(text).strip_prefix('r')?;
    let inside = fence.trim_start_matches('#').strip_prefix('"')?;
    let closing = format!("\"{}", &fence[..fence.len() - inside.len() - 1]);
    Some(inside.split_once(&closing).map(|(_, after)| text.len() - after.len()))
}

#[cfg(test)]
mod tests {
    use super::scan_block;

    #[test]
    fn braces_in_literals_and_comments_do_not_count() {
        let block = "{ f('}', '\\'', \"\\\"}\", r#\"}\"}\"#, /* } /* } */ */ { 'a: 1 }) // }\n }";
        assert_eq!(scan_block(&format!("{block} }}")), Some((block.len(), vec!["f".into()])));
        assert_eq!(scan_block("{ \"} "), None);
    }

    #[test]
    fn only_possible_variables_are_mentions() {
        let block = r#"{ a.b(c::d, e!(r#fn != g..h, "{i} {{j}} {k:>0l$.m$}")) }"#;
        assert_eq!(scan_block(block).unwrap().1, ["a", "fn", "g", "h", "i", "k", "l", "m"]);
    }
}
