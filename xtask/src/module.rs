//! Puts `include/slar.f90` together. In `xtask/fortran/module.f90`, a line `!@ NAME` stands for another file
//! of that folder or for a generated part.

use crate::calls::{Argument, Call, Constant, Role, check_is_described};
use crate::ranks::MAX_AXES;
use crate::routine::{self, colons, procedure};
use crate::{COMMAND, Result, path, read};

/// Free-form Fortran allows 132.
const LINE_LENGTH: usize = 120;

/// Replaces the lines `!@ NAME` for which `part` has a text.
fn expand(text: &str, mut part: impl FnMut(&str) -> Result<Option<String>>) -> Result<String> {
    let mut expanded = String::new();
    for line in text.lines() {
        let replacement = line.trim().strip_prefix("!@ ").map(&mut part).transpose()?.flatten();
        expanded += &replacement.unwrap_or_else(|| format!("{line}\n"));
    }
    Ok(expanded)
}

/// Continues long lines after a comma or a closing bracket.
fn fold(text: &str) -> String {
    let mut folded = String::new();
    for line in text.lines() {
        let indent = " ".repeat(line.len() - line.trim_start().len() + 4);
        let mut rest = line.to_string();
        while rest.len() > LINE_LENGTH && !line.trim_start().starts_with('!') {
            let room = &rest[..LINE_LENGTH - 1];
            let Some(end) = room.rfind(" bind(").or(room.rfind(", ").max(room.rfind(") ")).map(|i| i + 1)) else {
                break;
            };
            folded += &format!("{} &\n", &rest[..end]);
            rest = format!("{indent}{}", rest[end..].trim_start());
        }
        folded += &format!("{rest}\n");
    }
    folded
}

fn c_declaration(call: &Call, Argument { name, rust, role }: &Argument) -> Result<String> {
    let (attributes, shape) = match rust.as_str() {
        _ if matches!(role, Role::Array { .. }) => ("type(c_ptr), value", ""),
        "i32" => ("integer(c_int32_t), value", ""),
        "i64" => ("integer(c_int64_t), value", ""),
        "f64" => ("real(c_double), value", ""),
        "*mut i32" => ("integer(c_int32_t), intent(inout)", ""),
        "*mut i64" => ("integer(c_int64_t), intent(inout)", ""),
        "*mut f64" => ("real(c_double), intent(inout)", ""),
        "*const slar_axis" => ("type(axis_struct), intent(in)", "(*)"),
        "*const c_char" => ("character(kind=c_char), intent(in)", "(*)"),
        "*mut *mut slar_solver" | "*mut *mut c_void" => ("type(c_ptr), intent(inout)", ""),
        callback if callback.ends_with("_fn") && callback.starts_with('*') => ("type(c_funptr), intent(inout)", ""),
        callback if callback.ends_with("_fn") => ("type(c_funptr), value", ""),
        pointer if pointer.starts_with('*') => ("type(c_ptr), value", ""),
        _ => return Err(format!("{}: Fortran has no type for {name}: {rust}", call.name).into()),
    };
    Ok(format!("{attributes} :: {name}{shape}"))
}

/// The C function `slar_NAME`, as `c_NAME`.
fn c_interface(call: &Call) -> Result<String> {
    let kind = match call.result.as_str() {
        "" => "subroutine",
        "*const c_char" => "pure type(c_ptr) function",
        _ => "integer(c_int32_t) function",
    };
    let names = call.arguments.iter().map(|argument| argument.name.as_str()).collect::<Vec<_>>().join(", ");
    let mut body = vec!["import".to_string()];
    for argument in &call.arguments {
        body.push(c_declaration(call, argument)?);
    }
    let text = procedure(&format!("{kind} c_{}({names}) bind(C, name='{}')", call.stem(), call.name), &body);
    Ok(text.lines().map(|line| format!("  {line}\n")).collect())
}

/// `view_RANK`, which finds where the elements of an array lie from the first and its neighbours.
fn view_function(rank: usize) -> String {
    let element = |next: Option<usize>| {
        let index = |i| if next == Some(i) { format!("min(2, size(array, {}))", i + 1) } else { "1".into() };
        format!("address_of(c_loc(array({})))", (0..rank).map(index).collect::<Vec<_>>().join(", "))
    };
    let mut body = vec![
        format!("real(slar_real), intent(in), optional, target :: array({})", colons(rank)),
        "if (.not. present(array)) return".into(),
        format!("view%rank = {rank}"),
        format!("view%extents(:{rank}) = shape(array, c_int64_t)"),
        "if (any(view%extents == 0)) return".into(),
        format!("view%first = {}", element(None)),
    ];
    body.extend((0..rank).map(|i| format!("view%gaps({}) = {} - view%first", i + 1, element(Some(i)))));
    procedure(&format!("recursive type(array_view) function view_{rank}(array) result(view)"), &body)
}

pub fn write(calls: &[Call], constants: &[Constant]) -> Result<String> {
    let file = |name: &str| read(&path(&format!("xtask/fortran/{name}")));
    let by_hand = expand(&file("module.f90")?, |name| name.ends_with(".f90").then(|| file(name)).transpose())?;
    let is_by_hand = |name: &str| {
        let openings = [format!("subroutine {name}("), format!("function {name}("), format!("interface {name}\n")];
        openings.iter().any(|opening| by_hand.contains(opening))
    };

    let (mut generics, mut routines) = (String::new(), Vec::new());
    for call in calls.iter().filter(|call| !is_by_hand(&call.name)) {
        check_is_described(call)?;
        let (mut names, texts): (Vec<_>, Vec<_>) = routine::subroutines(call).into_iter().unzip();
        routines.extend(texts);
        names.extend(call.also.iter().cloned());
        if names.len() > 1 {
            generics +=
                &format!("  interface {}\n    module procedure {}\n  end interface\n", call.name, names.join(", "));
        }
        if call.arrays().next().is_some() && !is_by_hand(&format!("do_{}", call.stem())) {
            routines.push(routine::shared_function(call));
        }
    }

    let constant = |Constant { name, value }: &Constant| format!("  integer, parameter, public :: {name} = {value}\n");
    let text = expand(&by_hand, |name| {
        Ok(Some(match name {
            "notice" => format!("! Generated by `{COMMAND}` from src/ffi and xtask/. Do not edit.\n"),
            "public" => {
                format!("  public :: {}\n", calls.iter().map(|call| &*call.name).collect::<Vec<_>>().join(", "))
            }
            "constants" => constants.iter().map(constant).collect(),
            "generics" => generics.clone(),
            "c_interfaces" => calls.iter().map(c_interface).collect::<Result<_>>()?,
            "routines" => routines.join("\n"),
            "views" => (1..=2 * MAX_AXES).map(view_function).collect::<Vec<_>>().join("\n"),
            _ => return Err(format!("xtask/fortran: no part is called {name}").into()),
        }))
    })?;
    Ok(fold(&text))
}
