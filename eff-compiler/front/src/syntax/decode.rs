//! From the bytes of a file to its text, with `\n` at the end of each line.

/// Why bytes are not text.
pub struct Undecodable {
    /// The text before the fault.
    pub before: String,
    pub cause: Encoding,
}

#[derive(Clone, Copy)]
pub enum Encoding {
    Utf32,
    Binary,
    /// UTF-16 that ends in the middle of a character.
    CutOff,
    /// With the first byte that is not UTF-8.
    Other(u8),
}

/// Decodes UTF-8, or UTF-16 that starts with its byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<String, Undecodable> {
    let refuse = |cause| Err(Undecodable { before: String::new(), cause });
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => refuse(Encoding::Utf32),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0, ..] | [_, 0, ..] => refuse(Encoding::Binary),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => utf8(rest),
    }
}

fn utf8(bytes: &[u8]) -> Result<String, Undecodable> {
    let Some(chunk) = bytes.utf8_chunks().next() else { return Ok(String::new()) };
    let text = unix_lines(chunk.valid());
    match chunk.invalid() {
        [] => Ok(text),
        [byte, ..] => Err(Undecodable { before: text, cause: Encoding::Other(*byte) }),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Undecodable> {
    let (pairs, odd) = bytes.as_chunks();
    let mut whole = odd.is_empty();
    let text: String = char::decode_utf16(pairs.iter().copied().map(unit))
        .map_while(|character| character.inspect_err(|_| whole = false).ok())
        .collect();
    let text = unix_lines(&text);
    if whole { Ok(text) } else { Err(Undecodable { before: text, cause: Encoding::CutOff }) }
}

fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
