//! Thin QR factorisations, by Cholesky where that is safe and by Householder where it is not.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::householder::make_householder_in_place;
use faer::{ColMut, Par};

use super::Columns;
use crate::error::{Error, Result};
use crate::machine::{Machine, with_product_buffer};
use crate::simd::{Isa, products, vector};

/// Cholesky QR loses orthogonality as the square of the condition number, here at most about 1e-10.
const WORST_CONDITION: f64 = 1e3;

/// Runs a faer routine with the scratch space that it asks for.
pub(super) fn with_scratch<T: Send>(
    machine: &Machine,
    request: StackReq,
    work: impl FnOnce(&mut MemStack) -> T + Send,
) -> Result<T> {
    let _lease = machine.memory.lease(request.size_bytes())?;
    let mut scratch =
        MemBuffer::try_new(request).map_err(|_| Error::Memory("out of memory for a factorisation".into()))?;
    let stack = MemStack::new(&mut scratch);
    with_product_buffer(|| work(stack))
}

/// Applies `I - w w^T / tau`, where `w` is 1 followed by `tail`, to as many last entries of `column`.
fn reflect(isa: Isa, tail: &[f64], tau: f64, column: &mut [f64]) {
    let (head, rest) = column.split_at_mut(column.len() - tail.len());
    let amount = (head[head.len() - 1] + vector::dot(isa, tail, rest)) / tau;
    head[head.len() - 1] -= amount;
    vector::add_multiple(isa, rest, -amount, tail);
}

enum Basis<'a> {
    /// `Q = matrix inverse`.
    Implicit {
        matrix: &'a Columns,
        inverse: Columns,
    },
    Reflections {
        vectors: Columns,
        taus: Vec<f64>,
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
        let r = Columns::from_fn(memory, n, n, |i, j| if i <= j { lower.column(i)[j] * lengths[j] } else { 0.0 })?;
        // Column j of R^-1 is (e_j - R^-1[:, :j] R[:j, j]) / R[j, j]. With the columns of the matrix scaled to unit
        // length, the Frobenius norm of R^-1 measures their condition number.
        let mut inverse = Columns::with_capacity(memory, n, n)?;
        let mut squared_condition = 0.0;
        for (j, r) in r.iter().enumerate() {
            let (earlier, column) = inverse.next()?;
            column.fill(0.0);
            products::accumulate(machine.isa, &mut column[..j], earlier.rows(0, j), r);
            column[j] = -1.0;
            vector::scale(machine.isa, &mut column[..=j], -1.0 / r[j]);
            let scaled = column[..=j].iter().zip(&lengths).map(|(entry, length)| entry * length);
            squared_condition += scaled.map(|entry| entry * entry).sum::<f64>();
            inverse.keep_next();
        }
        if squared_condition.is_nan() || squared_condition > WORST_CONDITION * WORST_CONDITION {
            return Ok(None);
        }
        Ok(Some(Self { basis: Basis::Implicit { matrix, inverse }, r }))
    }

    /// faer's own driver skips a column that is within `16 rows eps` of the ones before it, which
    /// would lose a small wave on a fine grid.
    pub fn householder(machine: &Machine, matrix: &Columns) -> Result<Self> {
        let (memory, rows, n) = (&machine.memory, matrix.rows(), matrix.count());
        let size = rows.min(n);
        let mut vectors = Columns::from_fn(memory, rows, n, |i, j| matrix.column(j)[i])?;
        let mut taus = Vec::with_capacity(size);
        for k in 0..size {
            let mut columns = vectors.iter_mut().skip(k);
            let Some((head, tail)) = columns.next().and_then(|column| column[k..].split_first_mut()) else { break };
            let tau = make_householder_in_place(head, ColMut::from_slice_mut(tail)).tau;
            columns.for_each(|column| reflect(machine.isa, tail, tau, column));
            taus.push(tau);
        }
        let r = Columns::from_fn(memory, size, n, |i, j| if i <= j { vectors.column(j)[i] } else { 0.0 })?;
        Ok(Self { basis: Basis::Reflections { vectors, taus }, r })
    }

    /// `Q small`, with room for `spare` more columns.
    pub fn expand(&self, machine: &Machine, small: &Columns, spare: usize) -> Result<Columns> {
        match &self.basis {
            Basis::Implicit { matrix, inverse } => matrix.times(machine, &inverse.times(machine, small, 0)?, spare),
            Basis::Reflections { vectors, taus } => {
                let mut product = Columns::unset(&machine.memory, vectors.rows(), small.count(), spare)?;
                for (column, top) in product.iter_mut().zip(small.iter()) {
                    column[..top.len()].copy_from_slice(top);
                    column[top.len()..].fill(0.0);
                    for (k, tau) in taus.iter().enumerate().rev() {
                        reflect(machine.isa, &vectors.column(k)[k + 1..], *tau, column);
                    }
                }
                Ok(product)
            }
        }
    }
}
