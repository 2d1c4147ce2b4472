//! Finds the weights under which each sample is likeliest among the sentences of its form.
//!
//! It is gradient ascent on the conditional likelihood with a Gaussian prior (Johnson et al. 1999), by
//! AdaGrad (Duchi et al. 2011). The batches are fixed, so the result is the same on every run.

/// Up to so many contests are one batch, and then their order makes no difference.
const BATCH: usize = 512;
/// There are at least so many updates, and at least so many passes over all contests.
const UPDATES: usize = 200;
const PASSES: usize = 4;
/// The first step of each weight.
const RATE: f64 = 0.3;
/// The variance of the prior. One sample is then enough to outweigh a `%@weight` of a few.
const VARIANCE: f64 = 1.0;

/// A sample among its paraphrases.
pub struct Contest {
    pub rivals: Vec<Rival>,
    /// 1, or less if the sample has several forms.
    pub share: f64,
}

/// One derivation.
pub struct Rival {
    /// By the numbers of the features: how many more of each it has than the sample.
    pub features: Vec<(u32, f64)>,
    /// What the author's weights add.
    pub given: f64,
    pub is_sample: bool,
}

/// The weights of so many features.
pub fn fit(contests: &[Contest], features: usize) -> Vec<f64> {
    let batches = contests.len().div_ceil(BATCH).max(1);
    let mut weights = vec![0.0; features];
    let mut squares = vec![0.0; features];
    let mut gradient = vec![0.0; features];
    let mut odds = Vec::new();
    for update in 0..UPDATES.max(PASSES * batches) {
        // A batch takes every so many, since a file may be sorted.
        for contest in contests.iter().skip(update % batches).step_by(batches) {
            contest.add_gradient(&weights, &mut odds, &mut gradient);
        }
        for feature in 0..features {
            let pull_to_zero = weights[feature] / (VARIANCE * batches as f64);
            let slope = std::mem::take(&mut gradient[feature]) - pull_to_zero;
            squares[feature] += slope * slope;
            // The 1 keeps a rounding error from taking a whole step.
            weights[feature] += RATE * slope / f64::sqrt(1.0 + squares[feature]);
        }
    }
    weights
}

impl Contest {
    /// The features that the sample's derivations have, less those expected of any derivation.
    fn add_gradient(&self, weights: &[f64], odds: &mut Vec<f64>, gradient: &mut [f64]) {
        odds.clear();
        let mut highest = f64::MIN;
        for rival in &self.rivals {
            let mut score = rival.given;
            for &(feature, count) in &rival.features {
                score += weights[feature as usize] * count;
            }
            highest = highest.max(score);
            odds.push(score);
        }
        let mut of_all = 0.0;
        let mut of_sample = 0.0;
        for (rival, odds) in self.rivals.iter().zip(odds.iter_mut()) {
            *odds = f64::exp(*odds - highest).max(f64::MIN_POSITIVE);
            of_all += *odds;
            of_sample += if rival.is_sample { *odds } else { 0.0 };
        }
        for (rival, odds) in self.rivals.iter().zip(odds.iter()) {
            let seen = if rival.is_sample { odds / of_sample } else { 0.0 };
            let surprise = self.share * (seen - odds / of_all);
            for &(feature, count) in &rival.features {
                gradient[feature as usize] += surprise * count;
            }
        }
    }
}
