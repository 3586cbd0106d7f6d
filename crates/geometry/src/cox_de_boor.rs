//! The Cox-de Boor recurrence, which gives every B-spline basis here.
//!
//! `nurbs` runs it on numbers, for one parameter at a time. `knots` runs it once on polynomials, and keeps those.

use std::ops::{Div, Neg};

/// Turns the functions that are not zero in one span into those of the next degree, of which there is one more.
///
/// `functions` has room for that one at its end. `knot(0)` starts the span and `knot(1)` ends it.
/// `add_ramp(sum, f, knot)` is `sum + (t − knot) f`. `on_share` is given each old function over the width of its support,
/// from which the new functions' slopes follow.
#[inline(always)]
pub fn raise_degree<T>(
    functions: &mut [T],
    knot: impl Fn(isize) -> f64,
    add_ramp: impl Fn(T, T, f64) -> T,
    mut on_share: impl FnMut(usize, T),
) where
    T: Copy + Default + Neg<Output = T> + Div<f64, Output = T>,
{
    let degree = functions.len() - 1;
    let mut carried = T::default();
    for (k, function) in functions[..degree].iter_mut().enumerate() {
        let high = knot(k as isize + 1);
        let low = knot(k as isize + 1 - degree as isize);
        let share = *function / (high - low);
        on_share(k, share);
        *function = add_ramp(carried, -share, high);
        carried = add_ramp(T::default(), share, low);
    }
    functions[degree] = carried;
}
