//! The ranks in which a Fortran caller may pass the arrays of a call.
//!
//! Fortran 2008 has no argument of any rank, so each choice is a routine of its own under one generic name.

use crate::calls::Call;

/// The most axes of space, and of velocity.
pub const MAX_AXES: usize = 3;

/// How one routine takes one array.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Form {
    Required(usize),
    Optional(usize),
    /// The array keeps its place among the arguments, but nothing can be passed for it.
    LeftOut,
}

/// Whether an index of a shape runs over the components of a vector.
pub fn is_component(index: &str) -> bool {
    ["3", "space_axes", "velocity_axes"].contains(&index)
}

/// The rank of each array, for every choice that is offered. The first choice is the flattest.
fn choices(shapes: &[&[String]]) -> Vec<Vec<usize>> {
    let flat = |shape: &[String]| shape.iter().filter(|index| !is_component(index)).count();
    let mut choices = vec![shapes.iter().map(|shape| flat(shape)).collect::<Vec<_>>()];
    let on_the_grid = shapes.iter().copied().flatten().any(|index| index == "space" || index == "velocity");
    if on_the_grid {
        for space in 1..=MAX_AXES {
            for velocity in space..=MAX_AXES {
                let axes = |index: &String| match index.as_str() {
                    "space" => space,
                    "velocity" => velocity,
                    _ => 1,
                };
                choices.push(shapes.iter().map(|shape| shape.iter().map(axes).sum()).collect());
            }
        }
    } else {
        // In lists of points, each vector may have an index for its components or not.
        for (i, shape) in shapes.iter().enumerate() {
            for mut choice in choices.clone() {
                choice[i] = shape.len();
                choices.push(choice);
            }
        }
    }
    let mut distinct = Vec::new();
    for choice in choices {
        if !distinct.contains(&choice) {
            distinct.push(choice);
        }
    }
    distinct
}

/// The forms of the arrays in each routine.
///
/// A compiler tells routines apart by their required arguments alone. So where two choices differ only in
/// optional arrays, the later becomes one routine for each array that may be the first of those to be passed.
pub fn routines(call: &Call) -> Vec<Vec<Form>> {
    let (shapes, optional): (Vec<_>, Vec<_>) = call.arrays().map(|(_, shape, optional)| (shape, optional)).unzip();
    let choices = choices(&shapes);
    let arrays = 0..shapes.len();
    let mut routines = Vec::new();
    for (position, ranks) in choices.iter().enumerate() {
        let form = |i: usize| if optional[i] { Form::Optional(ranks[i]) } else { Form::Required(ranks[i]) };
        let mut forms: Vec<Form> = arrays.clone().map(form).collect();
        let looks_alike = |other: &&Vec<usize>| arrays.clone().all(|i| optional[i] || other[i] == ranks[i]);
        let Some(earlier) = choices[..position].iter().find(looks_alike) else {
            routines.push(forms);
            continue;
        };
        for i in arrays.clone().filter(|&i| earlier[i] != ranks[i]) {
            forms[i] = Form::Required(ranks[i]);
            routines.push(forms.clone());
            forms[i] = Form::LeftOut;
        }
    }
    routines
}
