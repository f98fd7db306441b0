//! The checks of `make lint` can fail, and a new call needs no more than its signature and shapes.

use super::*;

/// The record after one edit to a generated file.
fn record_after(file: &str, old: &str, new: &str) -> Result<String> {
    let [header, forwarded, module] = ["include/slar.h", "src/ffi/f77/forwarded.rs", "include/slar.f90"].map(|name| {
        let text = read(&path(name)).unwrap();
        assert!(name != file || text.contains(old), "{file} has no {old}");
        if name == file { text.replacen(old, new, 1) } else { text }
    });
    let declarations = record::declarations(&header, &(f77_by_hand()? + &forwarded), &module);
    record::extend(&read(&path("abi/record.txt"))?, &declarations)
}

#[test]
fn the_record_takes_an_addition() {
    let record = record_after("include/slar.h", "#define SLAR_OK 0", "#define SLAR_OK 0\nint slar_new(void);").unwrap();
    assert!(record.contains("c: int slar_new(void);\n"));
}

#[test]
fn the_record_refuses_a_removal_or_a_change() {
    for (file, old, new, named) in [
        ("include/slar.h", "slar_status slar_step(", "slar_status slar_stride(", "slar_step"),
        ("include/slar.h", "double t_end", "float t_end", "slar_advance"),
        ("include/slar.h", "SLAR_ZERO 102", "SLAR_ZERO 0", "SLAR_ZERO"),
        ("include/slar.h", "int32_t boundary;", "int64_t boundary;", "slar_axis"),
        ("include/slar.h", "int32_t (*slar_profile_fn)", "void (*slar_profile_fn)", "slar_profile_fn"),
        ("src/ffi/f77/forwarded.rs", "t_end: f64", "t_end: f32", "slar_advance_"),
        ("include/slar.f90", "slar_step(solver, dt", "slar_step(solver, h", "slar_step"),
        ("include/slar.f90", "intent(in) :: t_end", "intent(inout) :: t_end", "slar_advance"),
        ("include/slar.f90", "slar_save,", "", "slar_save"),
        ("include/slar.f90", "set_seed_32, ", "", "slar_set_seed"),
    ] {
        let error = record_after(file, old, new).unwrap_err().to_string();
        assert!(error.contains(named), "{error}");
    }
}

fn new_call(arguments: &str, shapes: &str) -> Vec<calls::Call> {
    let source = format!("pub extern \"C\" fn slar_new(solver: *mut slar_solver, {arguments}) -> slar_status {{}}");
    calls::parse("new", &source, &shapes.parse().unwrap()).unwrap()
}

#[test]
fn a_plain_call_reaches_both_fortrans() {
    let calls = new_call("species: i32, n: i32, heat: *mut f64", "slar_new = { n = 'space', heat = 'space' }");
    let module = module::write(&calls, &[]).unwrap();
    assert!(module.contains("subroutine slar_new(solver, heat, species, stat, errmsg)"));
    assert!(module.contains(":: heat(:, :, :)"));
    let forwarded = f77::forwarded(&calls, "").unwrap();
    assert!(forwarded.contains("fn slar_new_(solver: Handle, species: i32, n: i32, heat: *mut f64)"));
}

#[test]
fn a_call_without_a_counterpart_is_refused() {
    for arguments in ["n: i32, heat: *mut f64", "heat: *mut f64", "heat: *const f64", "drive: slar_drive_fn"] {
        let error = module::write(&new_call(arguments, ""), &[]).unwrap_err().to_string();
        assert!(error.contains("slar_new has no Fortran 2008 counterpart"), "{error}");
    }
    let error = f77::forwarded(&new_call("drive: slar_drive_fn", ""), "").unwrap_err().to_string();
    assert!(error.contains("slar_new has no Fortran 77 counterpart"), "{error}");
}
