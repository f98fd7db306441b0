//! The Fortran 2008 routines of one call.
//!
//! A call without arrays is one subroutine. A call with arrays has a short subroutine for each choice of ranks,
//! and these share a function `do_NAME`, which sees the arrays as views of no particular rank.

use crate::calls::{Argument, Call, Role};
use crate::ranks::{self, Form, is_component};

const ERROR_ARGUMENTS: [&str; 2] =
    ["integer, intent(out), optional :: stat", "character(*), intent(inout), optional :: errmsg"];

/// A subroutine or function, indented for the module.
pub fn procedure(first_line: &str, body: &[String]) -> String {
    let end = if first_line.contains("subroutine ") { "subroutine" } else { "function" };
    let body: String = body.iter().map(|line| format!("    {line}\n")).collect();
    format!("  {first_line}\n{body}  end {end}\n")
}

pub fn colons(rank: usize) -> String {
    vec![":"; rank].join(", ")
}

/// What a Fortran caller passes: no sizes, and the species last.
fn visible(call: &Call) -> Vec<&Argument> {
    let mut arguments: Vec<_> = call.arguments.iter().collect();
    arguments.retain(|argument| matches!(argument.role, Role::Plain | Role::Array { .. }));
    arguments.sort_by_key(|argument| argument.is_species());
    arguments
}

fn name_list(call: &Call) -> String {
    visible(call).iter().map(|argument| argument.name.as_str()).collect::<Vec<_>>().join(", ")
}

/// The declaration of a scalar, or of an array as a view.
fn declare(argument: &Argument) -> String {
    let attributes = match (&argument.role, argument.rust.as_str()) {
        (Role::Array { .. }, _) => "type(array_view), intent(in)",
        _ if argument.is_species() => "integer, intent(in), optional",
        (_, "*mut slar_solver") => "type(slar_solver), intent(in)",
        (_, "i32") => "integer, intent(in)",
        (_, "*mut i32") => "integer, intent(out)",
        (_, "i64") => "integer(c_int64_t), intent(in)",
        (_, "*mut i64") => "integer(c_int64_t), intent(out)",
        (_, "f64") => "real(slar_real), intent(in)",
        _ => "real(slar_real), intent(out)",
    };
    format!("{attributes} :: {}", argument.name)
}

/// The Fortran value, of `type(array_index)`, for an index of a shape.
fn index_value(call: &Call, index: &str) -> String {
    match index {
        "space" | "velocity" => format!("over_{index}"),
        "space_axes" => "components(over_space%axes)".into(),
        "velocity_axes" => "components(over_velocity%axes)".into(),
        _ if is_component(index) => format!("components({index})"),
        _ if index.starts_with("SLAR_") => format!("counted(int({index}, c_int32_t), '{index}')"),
        _ => format!("counted(c_{index}, '{}')", first_with(call, index).0.name),
    }
}

/// The first array whose shape has this index.
fn first_with<'a>(call: &'a Call, index: &str) -> (&'a Argument, &'a [String]) {
    let found = call.arrays().find(|(_, shape, _)| shape.iter().any(|other| other == index));
    found.map(|(array, shape, _)| (array, shape)).expect("an index comes from a shape")
}

/// The local variables and statements that convert the arguments, call C, and leave its status in `code`.
fn statements(call: &Call) -> Vec<String> {
    let (mut locals, mut sizes, mut arrays, mut passed, mut after) = (vec![], vec![], vec![], vec![], vec![]);
    let mut before = vec!["code = SLAR_OK".to_string()];
    for argument in &call.arguments {
        let name = &argument.name;
        let mut value = format!("c_{name}");
        if argument.rust.ends_with("i32") {
            locals.push(format!("integer(c_int32_t) :: {value}"));
        }
        match (&argument.role, argument.rust.as_str()) {
            (Role::Array { shape, .. }, _) => {
                let indices = shape.iter().map(|index| index_value(call, index)).collect::<Vec<_>>().join(", ");
                locals.push(format!("type(c_array), target :: {value}"));
                arrays.push(format!("call lend(code, '{name}', {name}, {value}, {indices})"));
                if argument.is_written() {
                    after.push(format!("call take_back(code, {name}, {value})"));
                }
                value += "%address";
            }
            (Role::Points(side), _) => {
                sizes.push(format!("call narrow_size(code, '{name}', points_in(over_{side}), {value})"))
            }
            (Role::Extent, _) => {
                let (array, shape) = first_with(call, name);
                let extent = match shape {
                    [_, last] if is_component(last) => {
                        format!("vectors_in({}, {})", array.name, index_value(call, last))
                    }
                    [first, _] if first == name => format!("{}%extents(1)", array.name),
                    _ => format!("{0}%extents({0}%rank)", array.name),
                };
                sizes.push(format!("call narrow_size(code, 'the size of {}', {extent}, {value})", array.name));
            }
            _ if argument.is_species() => before.push("call select_species(code, species, c_species)".into()),
            (_, "i32") => before.push(format!("call narrow(code, '{name}', {name}, {value})")),
            (_, "*mut i32") => {
                before.push(format!("{value} = 0"));
                after.push(format!("{name} = {value}"));
            }
            (_, "*mut slar_solver") => value = format!("{name}%handle"),
            _ => value = name.clone(),
        }
        passed.push(value);
    }
    if !arrays.is_empty() && call.arguments.iter().any(Argument::is_species) {
        locals.push("type(array_index) :: over_space, over_velocity".into());
        before.push("call read_grid(code, solver, over_space, c_species, over_velocity)".into());
    } else if !arrays.is_empty() {
        locals.push("type(array_index) :: over_space".into());
        before.push("call read_grid(code, solver, over_space)".into());
    }
    let invoke = vec![format!("if (code == SLAR_OK) code = c_{}({})", call.stem(), passed.join(", "))];
    [locals, before, sizes, arrays, invoke, after].concat()
}

fn subroutine(call: &Call, name: &str, declarations: Vec<String>, body: Vec<String>) -> String {
    let lines = [declarations, ERROR_ARGUMENTS.map(String::from).to_vec(), body].concat();
    procedure(&format!("recursive subroutine {name}({}, stat, errmsg)", name_list(call)), &lines)
}

/// The subroutine for one choice of ranks.
fn with_ranks(call: &Call, name: &str, forms: &[Form]) -> String {
    let (mut declarations, mut passed) = (vec![], vec![]);
    let mut forms = forms.iter();
    for argument in visible(call) {
        let name = &argument.name;
        let form = if matches!(argument.role, Role::Array { .. }) { forms.next() } else { None };
        let real = format!("real(slar_real), intent({})", if argument.is_written() { "inout" } else { "in" });
        declarations.push(match form {
            None => declare(argument),
            Some(Form::Required(rank)) => format!("{real}, target :: {name}({})", colons(*rank)),
            Some(Form::Optional(rank)) => format!("{real}, optional, target :: {name}({})", colons(*rank)),
            Some(Form::LeftOut) => format!("type(left_out), intent(in), optional :: {name}"),
        });
        passed.push(match form {
            None => name.clone(),
            Some(Form::Required(rank) | Form::Optional(rank)) => format!("view_{rank}({name})"),
            Some(Form::LeftOut) => format!("no_view({name})"),
        });
    }
    let body = format!("call finish('{}', do_{}({}), stat, errmsg)", call.name, call.stem(), passed.join(", "));
    subroutine(call, name, declarations, vec![body])
}

/// The names and the text of a call's subroutines. The flattest has the call's own name.
pub fn subroutines(call: &Call) -> Vec<(String, String)> {
    if call.arrays().next().is_none() {
        let finish = format!("call finish('{}', code, stat, errmsg)", call.name);
        let body = [vec!["integer(c_int32_t) :: code".into()], statements(call), vec![finish]].concat();
        let declarations = visible(call).into_iter().map(declare).collect();
        return vec![(call.name.clone(), subroutine(call, &call.name, declarations, body))];
    }
    let digit = |form: &Form| match form {
        Form::Required(rank) | Form::Optional(rank) => rank.to_string(),
        Form::LeftOut => "0".into(),
    };
    let mut subroutines = Vec::new();
    for forms in ranks::routines(call) {
        let ranks: String = forms.iter().map(digit).collect();
        let name = if subroutines.is_empty() { call.name.clone() } else { format!("{}_{ranks}", call.stem()) };
        let text = with_ranks(call, &name, &forms);
        subroutines.push((name, text));
    }
    subroutines
}

/// The function that the subroutines of a call with arrays share.
pub fn shared_function(call: &Call) -> String {
    let first_line =
        format!("recursive integer(c_int32_t) function do_{}({}) result(code)", call.stem(), name_list(call));
    procedure(&first_line, &[visible(call).into_iter().map(declare).collect(), statements(call)].concat())
}
