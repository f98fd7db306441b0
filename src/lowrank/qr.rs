//! Thin QR factorisations, by Cholesky where that is safe and by Householder where it is not.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::householder::{
    apply_block_householder_sequence_on_the_left_in_place_scratch as reflect_scratch,
    apply_block_householder_sequence_on_the_left_in_place_with_conj as reflect,
};
use faer::linalg::qr::no_pivoting::factor::{qr_in_place, qr_in_place_scratch};
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Conj, Par};

use super::Columns;
use crate::error::{Error, Result};
use crate::machine::Machine;

/// Cholesky QR loses orthogonality as the square of the condition number, here at most about 1e-10.
const WORST_CONDITION: f64 = 1e3;

/// Runs a faer routine with the scratch space that it asks for.
pub(super) fn with_scratch<T>(
    machine: &Machine,
    request: StackReq,
    work: impl FnOnce(&mut MemStack) -> T,
) -> Result<T> {
    let _lease = machine.memory.lease(request.size_bytes())?;
    let mut scratch =
        MemBuffer::try_new(request).map_err(|_| Error::Memory("out of memory for a factorisation".into()))?;
    Ok(work(MemStack::new(&mut scratch)))
}

enum Basis<'a> {
    /// `Q = matrix inverse`.
    Implicit {
        matrix: &'a Columns,
        inverse: Columns,
    },
    Reflections {
        vectors: Columns,
        blocks: Columns,
    },
}

pub(super) struct Qr<'a> {
    basis: Basis<'a>,
    pub r: Columns,
}

impl<'a> Qr<'a> {
    /// None if the columns, scaled to unit length, are too near to dependent.
    pub fn cholesky(machine: &Machine, matrix: &'a Columns) -> Result<Option<Self>> {
        let (memory, n) = (&machine.memory, matrix.count());
        let gram = matrix.gram(machine)?;
        let lengths: Vec<f64> = (0..n).map(|k| gram.column(k)[k].sqrt()).collect();
        let mut lower = Columns::from_fn(memory, n, n, |i, j| gram.column(j)[i] / (lengths[i] * lengths[j]))?;
        let request = cholesky_in_place_scratch::<f64>(n, Par::Seq, Default::default());
        let factored = with_scratch(machine, request, |stack| {
            cholesky_in_place(lower.as_faer_mut(), Default::default(), Par::Seq, stack, Default::default())
        })?;
        if factored.is_err() {
            return Ok(None);
        }
        let mut inverse = Columns::from_fn(memory, n, n, |_, _| 0.0)?;
        invert_lower_triangular(inverse.as_faer_mut(), lower.as_faer(), Par::Seq);
        let condition = inverse.as_faer().norm_l2();
        if condition.is_nan() || condition > WORST_CONDITION {
            return Ok(None);
        }
        let r = Columns::from_fn(memory, n, n, |i, j| if i <= j { lower.column(i)[j] * lengths[j] } else { 0.0 })?;
        let inverse = Columns::from_fn(memory, n, n, |i, j| inverse.column(i)[j] / lengths[i])?;
        Ok(Some(Self { basis: Basis::Implicit { matrix, inverse }, r }))
    }

    pub fn householder(machine: &Machine, matrix: &Columns) -> Result<Self> {
        let (memory, rows, n) = (&machine.memory, matrix.rows(), matrix.count());
        let size = rows.min(n);
        let mut vectors = Columns::from_fn(memory, rows, n, |i, j| matrix.column(j)[i])?;
        // Blocks of one reflection use only faer's vector kernels, which have run-time dispatch.
        let mut blocks = Columns::from_fn(memory, 1, size, |_, _| 0.0)?;
        with_scratch(machine, qr_in_place_scratch::<f64>(rows, n, 1, Par::Seq, Default::default()), |stack| {
            qr_in_place(vectors.as_faer_mut(), blocks.as_faer_mut(), Par::Seq, stack, Default::default())
        })?;
        let r = Columns::from_fn(memory, size, n, |i, j| if i <= j { vectors.column(j)[i] } else { 0.0 })?;
        Ok(Self { basis: Basis::Reflections { vectors, blocks }, r })
    }

    /// `Q small`, with room for `spare` more columns.
    pub fn expand(&self, machine: &Machine, small: &Columns, spare: usize) -> Result<Columns> {
        match &self.basis {
            Basis::Implicit { matrix, inverse } => matrix.times(machine, &inverse.times(machine, small, 0)?, spare),
            Basis::Reflections { vectors, blocks } => {
                let mut product = Columns::unset(&machine.memory, vectors.rows(), small.count(), spare)?;
                for (column, top) in product.iter_mut().zip(small.iter()) {
                    column[..top.len()].copy_from_slice(top);
                    column[top.len()..].fill(0.0);
                }
                let vectors = vectors.as_faer().subcols(0, blocks.count());
                with_scratch(machine, reflect_scratch::<f64>(vectors.nrows(), 1, small.count()), |stack| {
                    reflect(vectors, blocks.as_faer(), Conj::No, product.as_faer_mut(), Par::Seq, stack);
                })?;
                Ok(product)
            }
        }
    }
}
