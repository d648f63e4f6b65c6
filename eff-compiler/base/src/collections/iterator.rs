//! Collecting and flattening.

pub trait IteratorExt: Iterator + Sized {
    /// Like `collect::<Vec<_>>()`.
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        #[allow(clippy::while_let_on_iterator, reason = "`for` adds a copy of `into_iter`")]
        while let Some(item) = self.next() {
            items.push(item);
        }
        items
    }

    /// Like `collect::<Result<Vec<_>, _>>()`.
    fn try_collect_vec<T, E>(self) -> Result<Vec<T>, E>
    where
        Self: Iterator<Item = Result<T, E>>,
    {
        let mut items = Vec::new();
        for item in self {
            items.push(item?);
        }
        Ok(items)
    }

    /// Like `flatten`.
    fn concat(self) -> impl Iterator<Item = <Self::Item as IntoIterator>::Item>
    where
        Self::Item: IntoIterator,
    {
        self.concat_map(|each| each)
    }

    /// Like `flat_map`.
    fn concat_map<J: IntoIterator, F: FnMut(Self::Item) -> J>(
        self,
        open: F,
    ) -> Concat<Self, F, J::IntoIter> {
        Concat { outer: self, open, inner: None }
    }
}

impl<I: Iterator> IteratorExt for I {}

#[derive(Clone)]
pub struct Concat<I, F, Inner> {
    outer: I,
    open: F,
    inner: Option<Inner>,
}

impl<I: Iterator, F: FnMut(I::Item) -> J, J: IntoIterator> Iterator for Concat<I, F, J::IntoIter> {
    type Item = J::Item;

    fn next(&mut self) -> Option<J::Item> {
        loop {
            if let Some(inner) = &mut self.inner
                && let item @ Some(_) = inner.next()
            {
                return item;
            }
            match self.outer.next() {
                Some(each) => self.inner = Some((self.open)(each).into_iter()),
                None => return None,
            }
        }
    }
}
