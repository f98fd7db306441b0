//! The one description of the interface: the Rust signatures, with the shapes of `xtask/arrays.toml`.

use quote::ToTokens;
use toml::{Table, Value};

use crate::Result;

/// A call that takes one of these by value has arrays, whose shapes its signature does not tell.
const COUNTS: [&str; 5] = ["n", "nx", "ny", "nv", "capacity"];

pub struct Constant {
    pub name: String,
    pub value: i32,
}

pub struct Call {
    pub name: String,
    /// Its module within `src/ffi`.
    pub file: String,
    pub arguments: Vec<Argument>,
    /// The Rust type of the result, or "".
    pub result: String,
    /// Fortran routines written by hand that share the call's generic name.
    pub also: Vec<String>,
}

pub struct Argument {
    pub name: String,
    /// The Rust type, such as `*mut f64`.
    pub rust: String,
    pub role: Role,
}

pub enum Role {
    /// It is what its type says, and a pointer is to one result.
    Plain,
    /// `shape` names the one or two indices that the array has in C.
    Array { shape: Vec<String>, optional: bool },
    /// A size that Fortran 2008 does not ask for: the points of `space` or `velocity`.
    Points(String),
    /// A size that Fortran 2008 reads from the first array whose shape names it.
    Extent,
    /// Used only by Fortran that is written by hand.
    Hidden,
    /// A pointer to reals, of which nothing says whether it is to one or to many.
    Unknown,
}

impl Call {
    /// The name without `slar_`.
    pub fn stem(&self) -> &str {
        self.name.trim_start_matches("slar_")
    }

    pub fn arrays(&self) -> impl Iterator<Item = (&Argument, &[String], bool)> {
        self.arguments.iter().filter_map(|argument| match &argument.role {
            Role::Array { shape, optional } => Some((argument, &shape[..], *optional)),
            _ => None,
        })
    }
}

impl Argument {
    pub fn is_written(&self) -> bool {
        self.rust.starts_with("*mut")
    }

    /// The choice of a species, which is optional in Fortran 2008.
    pub fn is_species(&self) -> bool {
        self.name == "species" && self.rust == "i32"
    }
}

pub fn constants(header: &str) -> Result<Vec<Constant>> {
    let mut constants = Vec::new();
    for line in header.lines().filter(|line| line.starts_with("#define SLAR_")) {
        if let Some((name, value)) = line.trim_start_matches("#define ").split_once(' ') {
            let value = value.parse().map_err(|_| format!("{name} is not a plain 32-bit integer"))?;
            constants.push(Constant { name: name.into(), value });
        }
    }
    Ok(constants)
}

fn type_name(rust: &syn::Type) -> String {
    rust.to_token_stream().to_string().replace("* ", "*").replace("libc :: ", "")
}

fn names(table: &Table, key: &str) -> Vec<String> {
    let list = table.get(key).and_then(Value::as_array).into_iter().flatten();
    list.filter_map(Value::as_str).map(String::from).collect()
}

/// `body` is that of the entry point, without spaces.
fn role(table: &Table, name: &str, rust: &str, body: &str) -> Role {
    let is_one_result = ["put", "Out::new"].iter().any(|writer| body.contains(&format!("{writer}(\"{name}\"")))
        || names(table, "scalars").iter().any(|other| other == name);
    let indices = |shape: &str| shape.split(',').map(|index| index.trim().to_string()).collect::<Vec<_>>();
    let is_an_index = table.values().filter_map(Value::as_str).flat_map(indices).any(|index| index == name);
    match table.get(name).and_then(Value::as_str) {
        Some(shape) if rust.starts_with('*') => {
            Role::Array { shape: indices(shape), optional: names(table, "optional").iter().any(|other| other == name) }
        }
        Some(side) => Role::Points(side.into()),
        None if is_an_index && rust == "i32" => Role::Extent,
        None if names(table, "hidden").iter().any(|other| other == name) => Role::Hidden,
        None if rust == "*const f64" || (rust == "*mut f64" && !is_one_result) => Role::Unknown,
        None => Role::Plain,
    }
}

/// The entry points in the Rust source of one file.
pub fn parse(file: &str, source: &str, shapes: &Table) -> Result<Vec<Call>> {
    let mut calls = Vec::new();
    for item in syn::parse_file(source)?.items {
        let syn::Item::Fn(syn::ItemFn { sig: signature, block, .. }) = item else { continue };
        let name = signature.ident.to_string();
        if signature.abi.is_none() || !name.starts_with("slar_") {
            continue;
        }
        let table = shapes.get(&name).and_then(Value::as_table).cloned().unwrap_or_default();
        let body = block.to_token_stream().to_string().replace(' ', "");
        let mut arguments = Vec::new();
        for input in &signature.inputs {
            let syn::FnArg::Typed(input) = input else { continue };
            let (name, rust) = (input.pat.to_token_stream().to_string(), type_name(&input.ty));
            arguments.push(Argument { role: role(&table, &name, &rust, &body), name, rust });
        }
        let is_known = |key: &str| {
            ["optional", "scalars", "hidden", "also"].contains(&key)
                || arguments.iter().any(|argument| argument.name == key)
        };
        if let Some(key) = table.keys().chain(&names(&table, "optional")).find(|key| !is_known(key)) {
            return Err(format!("xtask/arrays.toml: {name} has no argument {key}").into());
        }
        let result = match &signature.output {
            syn::ReturnType::Type(_, rust) => type_name(rust),
            syn::ReturnType::Default => String::new(),
        };
        calls.push(Call { name, file: file.into(), arguments, result, also: names(&table, "also") });
    }
    Ok(calls)
}

/// Refuses a call whose Fortran 2008 routine cannot be generated.
pub fn check_is_described(call: &Call) -> Result<()> {
    for Argument { name, rust, role } in &call.arguments {
        let advice = match (role, rust.as_str()) {
            (Role::Unknown, _) => "give its shape in xtask/arrays.toml",
            (Role::Plain, "i32") if COUNTS.contains(&name.as_str()) => "say what it counts in xtask/arrays.toml",
            (Role::Plain, "*mut slar_solver" | "i32" | "i64" | "f64" | "*mut i32" | "*mut i64" | "*mut f64") => {
                continue;
            }
            (Role::Array { .. }, "*const f64" | "*mut f64") => continue,
            (Role::Points(_) | Role::Extent | Role::Hidden, _) => continue,
            _ => "write the routine by hand in xtask/fortran/",
        };
        return Err(format!("{} has no Fortran 2008 counterpart, because of {name}: {advice}", call.name).into());
    }
    Ok(())
}
