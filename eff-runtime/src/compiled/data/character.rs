//! The primitives on characters.

#[inline]
pub fn code(character: char) -> i64 {
    u32::from(character).into()
}

#[inline]
pub fn of_code(code: i64) -> Option<char> {
    char::from_u32(code.try_into().ok()?)
}

#[inline]
pub fn size(character: char) -> i64 {
    character.len_utf8() as i64
}

macro_rules! classes {
    ($($name:ident)*) => {$(
        #[inline]
        pub fn $name(character: char) -> bool {
            character.$name()
        }
    )*};
}

classes!(is_alphabetic is_numeric is_whitespace is_uppercase is_lowercase is_control);
