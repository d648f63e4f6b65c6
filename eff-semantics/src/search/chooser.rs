//! The two ways to make the grammar's choices: at random, or in every possible way in turn.

use std::cmp::Reverse;

use crate::generate::Choices;

pub trait Chooser {
    /// The index of one of `weights` that is not 0. There is such a one.
    fn choose(&mut self, weights: &[u32]) -> usize;
}

/// Chooses at random. An option is *main* if it weighs over a quarter of the heaviest.
///
/// A hole takes a dozen constructs that fit together, and one stray construct mostly gets the
/// program refused. So most seeds favour the main options beyond their weight, and the rest mix
/// freely.
pub struct Dice {
    choices: Choices,
    /// What the weights of the main options are multiplied by.
    focus: u32,
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self { choices: Choices::random(seed, 0.0), focus: [32, 32, 6, 1][(seed % 4) as usize] }
    }
}

impl Chooser for Dice {
    fn choose(&mut self, weights: &[u32]) -> usize {
        let heaviest = weights.iter().copied().max().unwrap_or_default();
        let focused =
            |&weight: &u32| if 4 * weight > heaviest { weight * self.focus } else { weight };
        self.choices.weighted(&weights.iter().map(focused).collect::<Vec<_>>())
    }
}

/// Counts through sequences of choices. A sequence's *size* is the number of its choices that do
/// not take the heaviest option.
#[derive(Default)]
pub struct Odometer {
    wheels: Vec<Wheel>,
    /// How many choices of the current sequence have been asked for.
    read: usize,
}

/// One choice, whose options are ranked from the heaviest down.
struct Wheel {
    rank: usize,
    options: usize,
}

impl Odometer {
    pub fn size(&self) -> usize {
        self.wheels.iter().filter(|wheel| wheel.rank > 0).count()
    }

    /// Moves on to the next sequence of at most `size`, and says whether there is one.
    pub fn advance(&mut self, size: usize) -> bool {
        self.read = 0;
        while let Some(Wheel { rank, options }) = self.wheels.pop() {
            if rank + 1 < options && self.size() < size {
                self.wheels.push(Wheel { rank: rank + 1, options });
                return true;
            }
        }
        false
    }
}

impl Chooser for Odometer {
    fn choose(&mut self, weights: &[u32]) -> usize {
        let mut ranked: Vec<_> = (0..weights.len()).filter(|&index| weights[index] > 0).collect();
        ranked.sort_by_key(|&index| Reverse(weights[index]));
        if self.read == self.wheels.len() {
            self.wheels.push(Wheel { rank: 0, options: ranked.len() });
        }
        self.read += 1;
        ranked[self.wheels[self.read - 1].rank]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_odometer_gives_each_sequence_up_to_a_size_once() {
        let (mut odometer, mut seen) = (Odometer::default(), Vec::new());
        loop {
            let first = odometer.choose(&[1, 0, 5, 2]);
            seen.push((first, (first != 0).then(|| odometer.choose(&[3, 1]))));
            if !odometer.advance(1) {
                break;
            }
        }
        assert_eq!(seen, [(2, Some(0)), (2, Some(1)), (3, Some(0)), (0, None)]);
    }
}
