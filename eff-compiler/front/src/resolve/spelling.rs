//! Finds the name that a misspelt one was meant to be.

/// With more names than this to try, a guess takes longer than it is worth.
const CANDIDATES: usize = 2_000;

/// The known name that is closest in spelling, if one is close.
pub fn nearest<'n>(name: &str, known: impl IntoIterator<Item = &'n str>) -> Option<&'n str> {
    let most = (name.len() / 3).min(2);
    let near = |other: &&str| other.len() <= 64 && other.len().abs_diff(name.len()) <= most;
    let known: Vec<_> = known.into_iter().take(10 * CANDIDATES + 1).collect();
    let candidates: Vec<_> = known.iter().copied().filter(near).collect();
    if known.len() > 10 * CANDIDATES || candidates.len() > CANDIDATES {
        return None;
    }
    (0..=most).find_map(|edits| {
        let fits = |other: &&str| within(name.as_bytes(), other.as_bytes(), edits);
        candidates.iter().copied().filter(fits).min()
    })
}

/// Whether so many insertions, deletions, changes and swaps make the words equal, ignoring case.
fn within(mut left: &[u8], mut right: &[u8], edits: usize) -> bool {
    while let ([a, more_left @ ..], [b, more_right @ ..]) = (left, right)
        && a.eq_ignore_ascii_case(b)
    {
        (left, right) = (more_left, more_right);
    }
    if left.is_empty() || right.is_empty() || edits == 0 {
        return left.len().max(right.len()) <= edits;
    }
    let rest = |from_left, from_right| within(&left[from_left..], &right[from_right..], edits - 1);
    let swapped = matches!((left, right), ([a, b, ..], [c, d, ..]) if (a, b) == (d, c));
    rest(1, 1) || rest(1, 0) || rest(0, 1) || (swapped && rest(2, 2))
}
