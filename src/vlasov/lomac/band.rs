//! A sparse matrix with five diagonals that wrap round.

use sprs::CsMatI;

use crate::error::Result;
use crate::machine::{Lease, Machine};

/// Five entries, their columns, and where the row starts.
const BYTES_PER_ROW: usize = 5 * size_of::<f64>() + 6 * size_of::<u32>();

pub(in crate::vlasov) struct Band {
    matrix: CsMatI<f64, u32>,
    /// The largest absolute sum of a row.
    norm: f64,
    _storage: Lease,
}

/// How far to rotate a row to the left, from the order of its diagonals to that of its columns.
#[inline(always)]
fn rotation(i: usize, n: usize) -> usize {
    if i < 2 {
        2 - i
    } else if i + 2 >= n {
        n + 2 - i
    } else {
        0
    }
}

impl Band {
    pub fn new(machine: &Machine, n: usize) -> Result<Self> {
        let _storage = machine.memory.lease((n + 1) * BYTES_PER_ROW)?;
        let mut columns = Vec::with_capacity(5 * n);
        for i in 0..n {
            columns.extend((0..5).map(|k| ((i + n - 2 + (k + rotation(i, n)) % 5) % n) as u32));
        }
        let starts = (0..=n as u32).map(|i| 5 * i).collect();
        Ok(Self { matrix: CsMatI::new((n, n), starts, columns, vec![0.0; 5 * n]), norm: 0.0, _storage })
    }

    pub fn size(&self) -> usize {
        self.matrix.rows()
    }

    pub fn norm(&self) -> f64 {
        self.norm
    }

    /// Sets each row from its entries in columns `i - 2` to `i + 2`.
    pub fn assemble(&mut self, rows: impl Iterator<Item = [f64; 5]>) {
        let (n, mut norm) = (self.size(), 0.0);
        let stored = self.matrix.data_mut().as_chunks_mut::<5>().0;
        for (stored, row) in stored.iter_mut().zip(rows) {
            let sum = (row[0].abs() + row[1].abs()) + row[2].abs() + (row[3].abs() + row[4].abs());
            if sum > norm {
                norm = sum;
            }
            *stored = row;
        }
        for i in [0, 1, n - 2, n - 1] {
            stored[i].rotate_left(rotation(i, n));
        }
        self.norm = norm;
    }

    /// The entries of row `i` in columns `i - 2` to `i + 2`.
    #[inline(always)]
    pub fn row(&self, i: usize) -> [f64; 5] {
        let stored = &self.matrix.data().as_chunks::<5>().0[i];
        match rotation(i, self.size()) {
            0 => *stored,
            turn => std::array::from_fn(|k| stored[(k + 5 - turn) % 5]),
        }
    }

    pub fn entry(&self, i: usize, j: usize) -> f64 {
        self.matrix.get(i, j).copied().unwrap_or(0.0)
    }

    /// `out = self x`.
    pub fn apply(&self, x: &[f64], out: &mut [f64]) {
        let n = self.size();
        // Away from the corners the columns are consecutive, and their indices need not be read.
        let rows = &self.matrix.data().as_chunks::<5>().0[2..];
        for ((out, a), x) in out[2..].iter_mut().zip(rows).zip(x.windows(5)) {
            *out = (a[0] * x[0] + a[1] * x[1]) + a[2] * x[2] + (a[3] * x[3] + a[4] * x[4]);
        }
        for i in [0, 1, n - 2, n - 1] {
            out[i] = self.matrix.outer_view(i).map_or(0.0, |row| row.iter().map(|(j, a)| a * x[j]).sum());
        }
    }
}
