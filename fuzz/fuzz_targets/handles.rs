//! Small solvers that between them use every record of a checkpoint. Several axes and walls exist only in the C interface.

use std::ffi::c_void;
use std::ptr::{null, null_mut};

// Links the entry points.
use slar as _;

pub const OK: i32 = 0;
pub const ERROR_CHECKPOINT: i32 = 8;
pub const ERROR_INTERNAL: i32 = 9;
const PERIODIC: i32 = 101;
const ZERO: i32 = 102;
const WALL: i32 = 103;
const CONSERVE_ALL: i32 = 303;
const STORAGE_LOW_RANK: i32 = 651;
const STORAGE_FULL: i32 = 652;
const STORAGE_AUTO: i32 = 653;
const WALL_REFLECTING: i32 = 702;
const WALL_INFLOW: i32 = 703;
const FIXED_FIELD: i32 = 752;
const COLLIDE_BGK: i32 = 802;
const COLLIDE_DOUGHERTY: i32 = 803;

/// The points of each space axis and of each velocity axis.
const NX: i32 = 5;
const NV: i32 = 6;
pub const KINDS: usize = 6;

#[repr(C)]
#[derive(Clone, Copy)]
struct Axis {
    lo: f64,
    hi: f64,
    n: i32,
    boundary: i32,
}

type Raw = *mut c_void;
type Velocity = unsafe extern "C" fn(f64, i32, *const f64, *const f64, *mut f64, *mut f64, *mut c_void) -> i32;

unsafe extern "C" {
    fn slar_advection_create(x: &Axis, y: &Axis, velocity: Velocity, user: *mut c_void, solver: &mut Raw) -> i32;
    fn slar_vlasov_create_nd(axes: i32, x: *const Axis, solver: &mut Raw) -> i32;
    fn slar_vlasov_add_species_nd(solver: Raw, axes: i32, v: *const Axis, q: f64, m: f64, species: &mut i32) -> i32;
    fn slar_vlasov_set_storage(solver: Raw, storage: i32) -> i32;
    fn slar_vlasov_set_conservation(solver: Raw, mode: i32) -> i32;
    fn slar_vlasov_set_magnetic_field(solver: Raw, n: i32, b: *const f64) -> i32;
    fn slar_vlasov_set_wall(solver: Raw, species: i32, axis: i32, end: i32, kind: i32, n: i32, f: *const f64) -> i32;
    fn slar_vlasov_set_wall_field(solver: Raw, end: i32, kind: i32, value: f64) -> i32;
    fn slar_vlasov_set_source(solver: Raw, s: i32, rank: i32, u: *const f64, ldu: i32, v: *const f64, ldv: i32) -> i32;
    fn slar_vlasov_set_collisions(solver: Raw, species: i32, model: i32, n: i32, frequency: &f64) -> i32;
    fn slar_set_memory_limit(solver: Raw, bytes: i64) -> i32;
    fn slar_init_dense(solver: Raw, species: i32, f: *const f64, stride_x: i32, stride_y: i32) -> i32;
    fn slar_step(solver: Raw, dt: f64) -> i32;
    fn slar_get_rank(solver: Raw, species: i32, rank: &mut i32) -> i32;
    fn slar_evaluate(solver: Raw, species: i32, n: i32, x: *const f64, y: *const f64, f: &mut f64) -> i32;
    fn slar_checkpoint_size(solver: Raw, bytes: &mut i64) -> i32;
    fn slar_save_buffer(solver: Raw, buffer: *mut u8, capacity: i64, bytes: &mut i64) -> i32;
    fn slar_restore_buffer(solver: Raw, buffer: *const u8, bytes: i64) -> i32;
    fn slar_destroy(solver: &mut Raw);
}

unsafe extern "C" fn shear(_: f64, n: i32, _: *const f64, y: *const f64, a: *mut f64, b: *mut f64, _: Raw) -> i32 {
    // SAFETY: the library passes arrays of n.
    unsafe {
        a.copy_from(y, n as usize);
        std::slice::from_raw_parts_mut(b, n as usize).fill(0.1);
    }
    0
}

#[track_caller]
fn ok(status: i32) {
    assert_eq!(status, OK);
}

pub struct Handle(Raw);

impl Handle {
    /// One of the [`KINDS`], after two steps.
    pub fn new(kind: usize) -> Self {
        let (axes, boundary, storage) = match kind {
            0 | 1 => (1, PERIODIC, STORAGE_LOW_RANK),
            2 => (2, PERIODIC, STORAGE_LOW_RANK),
            3 => (2, PERIODIC, STORAGE_AUTO),
            4 => (1, WALL, STORAGE_LOW_RANK),
            _ => (1, WALL, STORAGE_FULL),
        };
        let x = [Axis { lo: 0.0, hi: 6.0, n: NX, boundary }; 2];
        let v = [Axis { lo: -4.0, hi: 4.0, n: NV, boundary: ZERO }; 2];
        let (rows, columns) = (NX.pow(axes as u32), NV.pow(axes as u32));
        let bell = |j: i32| (-0.5 * (f64::from(j % NV) - 2.5).powi(2)).exp();
        let value = |i: i32, j: i32| (1.0 + 0.1 * f64::from(i).cos()) * bell(j) * bell(j / NV);
        let f: Vec<f64> = (0..rows * columns).map(|k| value(k % rows, k / rows)).collect();
        let mut solver = null_mut();
        // SAFETY: every array is at least as long as the header asks.
        unsafe {
            if kind == 0 {
                ok(slar_advection_create(&x[0], &v[0], shear, null_mut(), &mut solver));
            } else {
                ok(slar_vlasov_create_nd(axes, x.as_ptr(), &mut solver));
                ok(slar_vlasov_add_species_nd(solver, axes, v.as_ptr(), -1.0, 1.0, &mut 0));
                ok(slar_vlasov_set_storage(solver, storage));
            }
            if kind > 0 && boundary == PERIODIC {
                ok(slar_vlasov_set_conservation(solver, CONSERVE_ALL));
            }
            if axes == 2 {
                let b: Vec<f64> = [0.0, 0.0, 0.7].into_iter().flat_map(|b| vec![b; rows as usize]).collect();
                ok(slar_vlasov_set_magnetic_field(solver, rows, b.as_ptr()));
            }
            if boundary == WALL {
                ok(slar_vlasov_set_wall(solver, 0, 0, 0, WALL_REFLECTING, 0, null()));
                ok(slar_vlasov_set_wall(solver, 0, 0, 1, WALL_INFLOW, columns, f.as_ptr()));
                ok(slar_vlasov_set_wall_field(solver, 0, FIXED_FIELD, 0.1));
                ok(slar_vlasov_set_source(solver, 0, 1, f.as_ptr(), rows, f.as_ptr(), columns));
                let model = if storage == STORAGE_FULL { COLLIDE_BGK } else { COLLIDE_DOUGHERTY };
                ok(slar_vlasov_set_collisions(solver, 0, model, 1, &0.3));
            }
            ok(slar_set_memory_limit(solver, 64 << 20));
            ok(slar_init_dense(solver, 0, f.as_ptr(), 1, rows));
            ok(slar_step(solver, 0.05));
            ok(slar_step(solver, 0.05));
        }
        Self(solver)
    }

    pub fn save(&self) -> Vec<u8> {
        let mut size = 0;
        // SAFETY: the handle is live, and the buffer has the size that is passed.
        unsafe {
            ok(slar_checkpoint_size(self.0, &mut size));
            let mut bytes = vec![0; size as usize];
            ok(slar_save_buffer(self.0, bytes.as_mut_ptr(), size, &mut 0));
            bytes
        }
    }

    pub fn restore(&self, bytes: &[u8]) -> i32 {
        // SAFETY: the handle is live, and the buffer has the size that is passed.
        unsafe { slar_restore_buffer(self.0, bytes.as_ptr(), bytes.len() as i64) }
    }

    /// The statuses of two getters.
    pub fn read(&self) -> [i32; 2] {
        let point = [0.5; 2].as_slice();
        // SAFETY: the handle is live, and has at most two axes on a side.
        unsafe {
            [slar_get_rank(self.0, 0, &mut 0), slar_evaluate(self.0, 0, 1, point.as_ptr(), point.as_ptr(), &mut 0.0)]
        }
    }

    pub fn step(&self) -> i32 {
        // SAFETY: the handle is live.
        unsafe { slar_step(self.0, 0.05) }
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: the handle is live.
        unsafe { slar_destroy(&mut self.0) }
    }
}
