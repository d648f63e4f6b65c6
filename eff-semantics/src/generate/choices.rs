//! The random choices behind a program, kept as a tree that follows the program's shape.
//!
//! Every tree stands for some well-typed program: a choice that is missing is 0, which a generator
//! takes as its simplest option. So shrinking the tree shrinks the program and keeps it well typed.

/// The choices made for one subterm, and for each of its own subterms.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Recipe {
    draws: Vec<usize>,
    parts: Vec<Recipe>,
}

/// Makes choices at random or replays them, and records them either way.
pub struct Choices {
    random: Option<fastrand::Rng>,
    /// The subterms that have been entered and not yet left, outermost first.
    open: Vec<Level>,
}

struct Level {
    replayed: Recipe,
    recorded: Recipe,
    /// About how many more nodes a random subterm should have.
    size: f32,
}

impl Choices {
    pub fn random(seed: u64, size: f32) -> Self {
        let root = Level { replayed: Recipe::default(), recorded: Recipe::default(), size };
        Self { random: Some(fastrand::Rng::with_seed(seed)), open: vec![root] }
    }

    pub fn replay(recipe: Recipe) -> Self {
        let root = Level { replayed: recipe, recorded: Recipe::default(), size: 0.0 };
        Self { random: None, open: vec![root] }
    }

    pub fn finish(mut self) -> Recipe {
        self.open.swap_remove(0).recorded
    }

    fn level(&mut self) -> &mut Level {
        self.open.last_mut().expect("the root is never left")
    }

    /// Starts a subterm with `share` of this one's size.
    pub fn enter(&mut self, share: f32) {
        let level = self.level();
        let replayed = level.replayed.parts.get_mut(level.recorded.parts.len());
        let (replayed, size) =
            (replayed.map(std::mem::take).unwrap_or_default(), level.size * share);
        self.open.push(Level { replayed, recorded: Recipe::default(), size });
    }

    pub fn leave(&mut self) {
        let part = self.open.pop().expect("a subterm was entered").recorded;
        self.level().recorded.parts.push(part);
    }

    /// An index of `weights`, never one of weight 0 unless all are.
    pub fn weighted(&mut self, weights: &[u32]) -> usize {
        let total: u32 = weights.iter().sum();
        let drawn = self.random.as_mut().map(|random| {
            let mut left = random.u32(0..total.max(1));
            let passed =
                |weight: &&u32| left.checked_sub(**weight).map(|rest| left = rest).is_some();
            weights.iter().take_while(passed).count()
        });
        let first = weights.iter().position(|weight| *weight > 0).unwrap_or(0);
        self.record(
            drawn,
            |index| if weights.get(index).is_some_and(|w| *w > 0) { index } else { first },
        )
    }

    /// Like [`Choices::weighted`], but a subterm that is too small to grow takes option 0.
    pub fn grow(&mut self, weights: &[u32]) -> usize {
        if self.random.is_some() && self.level().size < 1.0 {
            return self.record(Some(0), |index| index);
        }
        self.weighted(weights)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        let drawn = self.random.as_mut().map(|random| random.usize(0..bound));
        self.record(drawn, |index| index % bound)
    }

    /// True once in `odds` times.
    pub fn one_in(&mut self, odds: u32) -> bool {
        self.weighted(&[odds - 1, 1]) == 1
    }

    /// One of `items`, with a liking for the last ones.
    pub fn recent<T>(&mut self, mut items: Vec<T>) -> Option<T> {
        let last = items.len().checked_sub(1)?;
        let drawn =
            self.random.as_mut().map(|random| random.usize(0..=last).min(random.usize(0..=last)));
        Some(items.swap_remove(last - self.record(drawn, |back| back.min(last))))
    }

    fn record(&mut self, drawn: Option<usize>, allowed: impl FnOnce(usize) -> usize) -> usize {
        let level = self.level();
        let replayed = || level.replayed.draws.get(level.recorded.draws.len()).copied();
        let choice = allowed(drawn.or_else(replayed).unwrap_or(0));
        level.recorded.draws.push(choice);
        choice
    }
}

impl Recipe {
    /// Every recipe that differs in one place and is simpler there, the boldest changes first.
    fn simplifications(&self) -> Vec<Recipe> {
        let mut paths = vec![Vec::new()];
        let (mut cuts, mut tweaks) = (Vec::new(), Vec::new());
        let mut next = 0;
        while let Some(path) = paths.get(next).cloned() {
            next += 1;
            let node = path.iter().fold(self, |node, index: &usize| &node.parts[*index]);
            paths.extend((0..node.parts.len()).map(|index| [&path[..], &[index]].concat()));
            if !path.is_empty() {
                let inner =
                    node.parts.iter().flat_map(|part| std::iter::once(part).chain(&part.parts));
                let replacements = std::iter::once(Recipe::default()).chain(inner.cloned());
                cuts.extend(replacements.map(|part| (path.clone(), part)));
            }
            for (index, _) in node.draws.iter().enumerate().filter(|(_, draw)| **draw > 0) {
                let mut part = node.clone();
                part.draws[index] = 0;
                tweaks.push((path.clone(), part));
            }
        }
        let replaced = |(path, part): (Vec<usize>, Recipe)| {
            let mut whole = self.clone();
            *path.iter().fold(&mut whole, |node, index| &mut node.parts[*index]) = part;
            whole
        };
        cuts.into_iter().chain(tweaks).map(replaced).collect()
    }
}

/// Shrinks a failing program until no simplification of it fails.
///
/// `generate` makes a program with its text, whose length is what shrinks. `first_failing` is given
/// up to `batch` programs at a time, so that it can compile them together.
pub fn shrink<P>(
    recipe: Recipe,
    batch: usize,
    generate: impl Fn(&mut Choices) -> (P, String),
    mut first_failing: impl FnMut(&[P]) -> Option<usize>,
) -> P {
    let replay = |recipe| {
        let mut choices = Choices::replay(recipe);
        let (program, text) = generate(&mut choices);
        (program, text, choices.finish())
    };
    let (mut best, mut text, mut recipe) = replay(recipe);
    let mut tried = std::collections::HashSet::new();
    'shrunk: loop {
        let length = text.len();
        let replayed = recipe.simplifications().into_iter().map(replay);
        let mut candidates =
            replayed.filter(|(_, text, _)| text.len() < length && tried.insert(text.clone()));
        loop {
            let mut some: Vec<_> = candidates.by_ref().take(batch).collect();
            if some.is_empty() {
                return best;
            }
            some.sort_by_key(|(_, text, _)| text.len());
            let (mut programs, mut rest): (Vec<_>, Vec<_>) =
                some.into_iter().map(|(program, text, recipe)| (program, (text, recipe))).unzip();
            if let Some(index) = first_failing(&programs) {
                (best, (text, recipe)) = (programs.swap_remove(index), rest.swap_remove(index));
                continue 'shrunk;
            }
        }
    }
}
