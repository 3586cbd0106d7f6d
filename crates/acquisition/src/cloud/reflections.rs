//! Removes reflections, which are short runs of points that jump away from the surface and come back.
//!
//! A step that does not come back is an edge, and is kept. A short island of points between stretches with no data is
//! kept too, since that is how a thin nose looks from above.

/// Neighbours are compared across at most this many missing points.
const MAX_SKIP: usize = 1;

/// Removes each run of at most `longest` points that is entered and left by opposite jumps above `jump`.
pub fn remove(heights: &mut [Option<f64>], jump: f64, longest: usize) {
    let Some(mut before) = heights.iter().position(Option::is_some) else { return };
    let next_after = |heights: &[Option<f64>], index: usize| (index + 1..heights.len()).find(|&i| heights[i].is_some());
    let rise = |heights: &[Option<f64>], from: usize, to: usize| {
        heights[from].zip(heights[to]).filter(|_| to - from <= MAX_SKIP + 1).map(|(from, to)| to - from)
    };
    while let Some(first) = next_after(heights, before) {
        if let Some(entry) = rise(heights, before, first).filter(|rise| rise.abs() > jump) {
            let run =
                std::iter::successors(Some(first), |&i| next_after(heights, i)).take_while(|&i| i < first + longest);
            let exits = run.map_while(|last| Some((last, rise(heights, last, next_after(heights, last)?)?)));
            // The exit must come back by more than half of the entry's jump. Otherwise a reflection on a flank of the
            // run could end the run early.
            let back = jump.max(0.5 * entry.abs());
            if let Some((last, _)) = { exits }.find(|&(_, exit)| -entry.signum() * exit > back) {
                heights[first..=last].fill(None);
                before = last;
                continue;
            }
        }
        before = first;
    }
}

/// Restores the points of a line that the comparison with its neighbouring lines has removed, where they are the floor
/// of a notch. A removed run counts as such a floor if it has more than `longest` points, or if it is all that the line
/// shows of a thin nose. `before` is the line as it was before that comparison.
pub fn restore_notches(line: &mut [Option<f64>], before: &[Option<f64>], longest: usize) {
    let mut first = 0;
    while first < line.len() {
        let length = (first..line.len()).take_while(|&i| line[i].is_none() && before[i].is_some()).count();
        let is_blind = |index: Option<usize>| index.and_then(|index| *before.get(index)?).is_none();
        let is_whole = length > 1 && is_blind(first.checked_sub(1)) && is_blind(Some(first + length));
        if length > longest || is_whole {
            line[first..first + length].copy_from_slice(&before[first..first + length]);
        }
        first += length + 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The indices that go, with 9 standing for a missing point.
    fn removed(heights: &[f64]) -> Vec<usize> {
        let before: Vec<Option<f64>> = heights.iter().map(|&height| (height != 9.0).then_some(height)).collect();
        let mut after = before.clone();
        remove(&mut after, 0.2, 3);
        (0..heights.len()).filter(|&i| before[i] != after[i]).collect()
    }

    #[test]
    fn spikes_and_runs_go_whichever_way_they_point() {
        assert_eq!(removed(&[0.0, 0.5, 0.0, 0.1, -0.6, -0.5, -0.55, 0.1]), [1, 4, 5, 6]);
        assert_eq!(removed(&[0.0, 9.0, 1.0, 1.0, 9.0, 0.1]), [2, 3]);
    }

    #[test]
    fn a_floor_that_is_wide_or_all_of_a_nose_is_put_back() {
        let restored = |before: &str| {
            let height = |letter: char, kept: &str| kept.contains(letter).then_some(1.0);
            let mut line: Vec<Option<f64>> = before.chars().map(|letter| height(letter, "o")).collect();
            restore_notches(&mut line, &before.chars().map(|letter| height(letter, "ox")).collect::<Vec<_>>(), 3);
            line.iter().map(|height| if height.is_some() { 'o' } else { '.' }).collect::<String>()
        };
        // An x has jumped against its neighbouring lines.
        assert_eq!(restored("oxxxxo.oxxxo.xx.x."), "oooooo.o...o.oo...");
    }

    #[test]
    fn slopes_edges_plateaus_and_islands_stay() {
        assert_eq!(removed(&[0.0, 0.15, 0.3, 0.45, 0.3, 0.15]), [0; 0]);
        assert_eq!(removed(&[0.0, 0.0, 1.0, 1.0, 2.0, 2.0]), [0; 0]);
        assert_eq!(removed(&[0.0, 1.0, 1.0, 1.0, 1.0, 0.0]), [0; 0]);
        assert_eq!(removed(&[-5.0, 9.0, 9.0, 1.0, 1.0, 9.0, 9.0, -5.0]), [0; 0]);
    }
}
