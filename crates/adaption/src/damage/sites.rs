//! Joins the marks of neighbouring rails into places of damage.

use recontour_geometry::Interval;

use super::marks::Mark;

/// The width of a rail. It covers six points of the sensor's line, of which a reflection displaces four at most.
pub const RAIL_WIDTH_MM: f64 = 0.3;
/// Where one view alone shows the surface, nothing contradicts a reflection. One lasts for up to four lines, so a mark
/// there must be longer than this, or be on two rails.
pub const LONGEST_REFLECTION_MM: f64 = 0.3;
/// Marks within this distance of each other in a section belong to the same site.
const NEAR_MM: f64 = 2.5 * RAIL_WIDTH_MM;

/// Groups items whose marks touch each other and have the same sense, hollow or mound.
pub fn join<T>(items: Vec<T>, mark: impl Fn(&T) -> &Mark) -> Vec<Vec<T>> {
    let touch = |a: &Mark, b: &Mark| {
        a.sense == b.sense
            && a.stretch.within(b.stretch).length() >= 0.0
            && (a.deepest.at - b.deepest.at).norm() < NEAR_MM
    };
    let mut groups: Vec<Vec<T>> = Vec::new();
    for item in items {
        let touched = groups.extract_if(.., |group| group.iter().any(|other| touch(mark(other), mark(&item))));
        let mut joined: Vec<T> = touched.flatten().collect();
        joined.push(item);
        groups.push(joined);
    }
    groups
}

/// Tells whether marks are too large to be a reflection or a single misplaced line. It is meant for marks that only one
/// view may have seen.
pub fn outgrows_reflection(marks: &[&Mark]) -> bool {
    let length = Interval::around(marks.iter().flat_map(|mark| &mark.floor).map(|line| line.s)).length();
    marks.iter().any(|mark| mark.floor.len() >= 2) && (marks.len() >= 2 || length > LONGEST_REFLECTION_MM)
}
