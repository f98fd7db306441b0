//! The entry points that take exactly the arguments of their C function.

use libc::c_void;

use super::{Handle, entry_points};
use crate::ffi::{checkpoint, inspect, lifecycle, settings, state, vlasov};

macro_rules! forward {
    ($(fn $name:ident($($argument:ident: $type:ty),*) => $target:path;)*) => {
        entry_points! { $(fn $name($($argument: $type),*) { $target($($argument),*) })* }
    };
}

forward! {
    fn slar_step_(solver: Handle, dt: f64) => lifecycle::slar_step;
    fn slar_advance_(solver: Handle, t_end: f64, dt_max: f64) => lifecycle::slar_advance;
    fn slar_cfl_step_(solver: Handle, cfl: f64, dt: *mut f64) => lifecycle::slar_cfl_step;
    fn slar_set_time_(solver: Handle, t: f64) => lifecycle::slar_set_time;
    fn slar_get_time_(solver: Handle, t: *mut f64) => lifecycle::slar_get_time;

    fn slar_set_tolerances_(solver: Handle, cross: f64, svd: f64, mode: i32) => settings::slar_set_tolerances;
    fn slar_get_tolerances_(solver: Handle, cross: *mut f64, svd: *mut f64, mode: *mut i32)
        => settings::slar_get_tolerances;
    fn slar_set_max_rank_(solver: Handle, rank: i32) => settings::slar_set_max_rank;
    fn slar_get_max_rank_(solver: Handle, rank: *mut i32) => settings::slar_get_max_rank;
    fn slar_set_interpolation_(solver: Handle, degree: i32) => settings::slar_set_interpolation;
    fn slar_get_interpolation_(solver: Handle, degree: *mut i32) => settings::slar_get_interpolation;
    fn slar_set_trace_steps_(solver: Handle, steps: i32) => settings::slar_set_trace_steps;
    fn slar_get_trace_steps_(solver: Handle, steps: *mut i32) => settings::slar_get_trace_steps;
    fn slar_set_threads_(solver: Handle, threads: i32) => settings::slar_set_threads;
    fn slar_get_threads_(solver: Handle, threads: *mut i32) => settings::slar_get_threads;
    fn slar_set_seed_(solver: Handle, seed: i64) => settings::slar_set_seed;
    fn slar_get_seed_(solver: Handle, seed: *mut i64) => settings::slar_get_seed;
    fn slar_set_memory_limit_(solver: Handle, bytes: i64) => settings::slar_set_memory_limit;
    fn slar_get_memory_limit_(solver: Handle, bytes: *mut i64) => settings::slar_get_memory_limit;

    fn slar_vlasov_get_species_(solver: Handle, species: i32, charge: *mut f64, mass: *mut f64)
        => vlasov::slar_vlasov_get_species;
    fn slar_vlasov_set_conservation_(solver: Handle, mode: i32) => vlasov::slar_vlasov_set_conservation;
    fn slar_vlasov_get_conservation_(solver: Handle, mode: *mut i32) => vlasov::slar_vlasov_get_conservation;
    fn slar_vlasov_set_filter_(solver: Handle, factor: f64) => vlasov::slar_vlasov_set_filter;
    fn slar_vlasov_get_filter_(solver: Handle, factor: *mut f64) => vlasov::slar_vlasov_get_filter;
    fn slar_vlasov_set_linear_solver_(solver: Handle, preconditioner: i32, max_iterations: i32)
        => vlasov::slar_vlasov_set_linear_solver;
    fn slar_vlasov_get_linear_solver_(solver: Handle, preconditioner: *mut i32, max_iterations: *mut i32)
        => vlasov::slar_vlasov_get_linear_solver;
    fn slar_vlasov_get_field_(solver: Handle, n: i32, e: *mut f64) => vlasov::slar_vlasov_get_field;
    fn slar_vlasov_get_moments_(
        solver: Handle, species: i32, n: i32, density: *mut f64, flux: *mut f64, energy: *mut f64
    ) => vlasov::slar_vlasov_get_moments;

    fn slar_init_dense_(solver: Handle, species: i32, f: *const f64, stride_x: i32, stride_y: i32)
        => state::slar_init_dense;
    fn slar_init_factors_(
        solver: Handle, species: i32, rank: i32, u: *const f64, ldu: i32, sigma: *const f64, v: *const f64, ldv: i32
    ) => state::slar_init_factors;
    fn slar_get_rank_(solver: Handle, species: i32, rank: *mut i32) => state::slar_get_rank;
    fn slar_get_dense_(solver: Handle, species: i32, f: *mut f64, stride_x: i32, stride_y: i32)
        => state::slar_get_dense;
    fn slar_get_factors_(
        solver: Handle, species: i32, capacity: i32, u: *mut f64, ldu: i32, sigma: *mut f64, v: *mut f64, ldv: i32
    ) => state::slar_get_factors;
    fn slar_evaluate_(solver: Handle, species: i32, n: i32, x: *const f64, y: *const f64, f: *mut f64)
        => state::slar_evaluate;

    fn slar_get_species_count_(solver: Handle, count: *mut i32) => inspect::slar_get_species_count;
    fn slar_get_diagnostic_(solver: Handle, species: i32, which: i32, value: *mut f64) => inspect::slar_get_diagnostic;
    fn slar_get_timing_(solver: Handle, phase: i32, seconds: *mut f64) => inspect::slar_get_timing;

    fn slar_checkpoint_size_(solver: Handle, bytes: *mut i64) => checkpoint::slar_checkpoint_size;
    fn slar_save_buffer_(solver: Handle, buffer: *mut c_void, capacity: i64, bytes: *mut i64)
        => checkpoint::slar_save_buffer;
    fn slar_restore_buffer_(solver: Handle, buffer: *mut c_void, bytes: i64) => checkpoint::slar_restore_buffer;
}
