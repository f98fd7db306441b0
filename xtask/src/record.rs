//! The ABI record: one declaration of C, Fortran 77 or Fortran 2008 a line. Lines are added, and never change.

use std::collections::BTreeSet;

use crate::Result;

/// Splits at each `separator` that is outside brackets.
fn split_outside_brackets(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let splits_here = move |letter| {
        depth += i32::from("({".contains(letter)) - i32::from(")}".contains(letter));
        letter == separator && depth == 0
    };
    text.split(splits_here).map(str::trim).filter(|part| !part.is_empty())
}

fn c_declarations(header: &str) -> Vec<String> {
    let is_code = |line: &&str| {
        let is_comment = line.starts_with("/*") || line.starts_with(" *");
        !is_comment && !line.starts_with('#') && !line.contains("extern \"C\"")
    };
    let code = header.lines().filter(is_code).collect::<Vec<_>>().join(" ");
    let constants = header.lines().filter(|line| line.starts_with("#define SLAR_") && *line != "#define SLAR_H");
    constants
        .map(String::from)
        .chain(split_outside_brackets(&code, ';').map(|statement| format!("{statement};")))
        .collect()
}

fn f77_declarations(source: &str) -> Vec<String> {
    let entry_points = source.match_indices("fn slar_").filter_map(|(i, _)| source[i..].split_inclusive(')').next());
    let types = source.match_indices("\ntype ").filter_map(|(i, _)| source[i..].split(';').next());
    entry_points.chain(types.filter(|text| text.contains("unsafe extern"))).map(String::from).collect()
}

/// Each public name and type, and the arguments of each routine and callback, whose names are keywords for callers.
fn module_declarations(module: &str) -> Vec<String> {
    let joined = module.replace("&\n", "");
    let mut lines = joined.lines().map(|line| line.split('!').next().unwrap_or_default().trim());
    let (mut declarations, mut reachable) = (Vec::new(), BTreeSet::new());
    let mut generic = "";
    while let Some(line) = lines.next() {
        let line = line.trim_start_matches("pure ").trim_start_matches("recursive ");
        if let Some(names) = line.strip_prefix("public ::") {
            reachable.extend(split_outside_brackets(names, ','));
            declarations.extend(split_outside_brackets(names, ',').map(|name| format!("public {name}")));
        } else if let Some(name) = line.strip_prefix("interface ") {
            generic = name;
        } else if let Some(names) = line.strip_prefix("module procedure ") {
            reachable.extend(split_outside_brackets(names, ','));
            let member = |name| format!("interface {generic}: module procedure {name}");
            declarations.extend(split_outside_brackets(names, ',').map(member));
        } else if line.starts_with("type,") && line.contains("public ::") {
            let mut parts: Vec<_> = lines.by_ref().take_while(|line| *line != "end type").collect();
            parts.truncate(parts.iter().position(|part| *part == "private").map_or(parts.len(), |i| i + 1));
            declarations.push(format!("{line}; {}", parts.join("; ")));
        } else if let Some(rest) = line.strip_prefix("subroutine ").or(line.strip_prefix("function ")) {
            let name = rest.split('(').next().unwrap_or_default();
            let body = lines.by_ref().take_while(|line| !["end subroutine", "end function"].contains(line));
            let arguments: Vec<_> =
                body.filter(|line| line.contains("intent(") || line.starts_with("procedure(")).collect();
            if reachable.contains(name) || name.ends_with("_method") {
                declarations.push([vec![line], arguments].concat().join("; "));
            }
        }
    }
    declarations
}

/// The lines that the record would have for these three sources.
pub fn declarations(header: &str, f77_source: &str, module: &str) -> Vec<String> {
    let languages =
        [("c", c_declarations(header)), ("f77", f77_declarations(f77_source)), ("f2008", module_declarations(module))];
    let mut lines = Vec::new();
    for (language, declarations) in languages {
        for declaration in declarations {
            let spaced = declaration.split_whitespace().collect::<Vec<_>>().join(" ");
            lines.push(format!("{language}: {}", spaced.replace("( ", "(").replace(", )", ")").replace(" )", ")")));
        }
    }
    lines
}

/// What a line promises to callers. It is nothing to them how Fortran declarations are grouped or ordered,
/// or whether an array of reals is a target during the call.
fn promises(line: &str) -> Vec<String> {
    if let Some((generic, names)) = line.split_once("module procedure ") {
        return names.split(", ").map(|name| format!("{generic}{name}")).collect();
    }
    let Some((routine, declarations)) = line.split_once("; ").filter(|_| line.starts_with("f2008: subroutine")) else {
        return vec![line.into()];
    };
    let mut arguments = BTreeSet::new();
    for (attributes, names) in declarations.split("; ").filter_map(|declaration| declaration.split_once(" :: ")) {
        let attributes =
            if attributes.starts_with("real") { attributes.trim_end_matches(", target") } else { attributes };
        arguments.extend(split_outside_brackets(names, ',').map(|name| format!("{attributes} :: {name}")));
    }
    vec![format!("{routine} {arguments:?}")]
}

/// The record with the new declarations added. Fails if a recorded one is gone or has changed.
pub fn extend(record: &str, declarations: &[String]) -> Result<String> {
    let present: BTreeSet<_> = declarations.iter().flat_map(|line| promises(line)).collect();
    let broken: Vec<_> = record.lines().filter(|line| !promises(line).iter().all(|p| present.contains(p))).collect();
    if !broken.is_empty() {
        return Err(
            format!("A released interface may only be added to. Removed or changed:\n{}", broken.join("\n")).into()
        );
    }
    let recorded: BTreeSet<_> = record.lines().flat_map(promises).collect();
    let added = declarations.iter().filter(|line| !promises(line).iter().all(|p| recorded.contains(p)));
    let lines: BTreeSet<&str> = record.lines().chain(added.map(String::as_str)).collect();
    Ok(lines.iter().map(|line| format!("{line}\n")).collect())
}
