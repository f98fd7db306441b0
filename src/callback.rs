//! Calling the host's functions, and refusing what they should not return.

use crate::error::{Error, Result, ensure};

/// What a callback returns: `Err` with a code of the host's choosing stops the call.
pub(crate) type Outcome = Result<(), i32>;
/// `(x, y, f)`.
pub(crate) type ProfileFn<'a> = dyn FnMut(&[f64], &[f64], &mut [f64]) -> Outcome + 'a;
/// `(t, x, y, a, b)`.
pub(crate) type VelocityFn = Box<dyn FnMut(f64, &[f64], &[f64], &mut [f64], &mut [f64]) -> Outcome + Send>;
/// `(t, points, charge_density, e)` for a field solver, `(t, points, x, e)` for a drive.
pub(crate) type FieldFn = Box<dyn FnMut(f64, usize, &[f64], &mut [f64]) -> Outcome + Send>;

/// A quiet NaN that arithmetic does not produce, which marks output that was left unwritten.
const UNWRITTEN: u64 = 0x7ff8_0000_51a2_51a2;

/// Runs `call` on the named outputs, and checks that it set every entry to a finite value.
/// `place` describes entry `i` for the message.
pub(crate) fn invoke<const N: usize>(
    callback: &str,
    mut outputs: [(&str, &mut [f64]); N],
    place: impl Fn(usize) -> String,
    call: impl FnOnce([&mut [f64]; N]) -> Outcome,
) -> Result<()> {
    for (_, values) in &mut outputs {
        values.fill(f64::from_bits(UNWRITTEN));
    }
    call(outputs.each_mut().map(|(_, values)| &mut **values))
        .map_err(|code| Error::Callback(format!("the {callback} callback returned {code}")))?;
    for (name, values) in &outputs {
        // x * 0 is NaN unless x is finite; a search with an early exit would not vectorise.
        if !values.iter().fold(false, |bad, value| bad | (value * 0.0).is_nan()) {
            continue;
        }
        for (i, value) in values.iter().enumerate() {
            ensure!(
                value.to_bits() != UNWRITTEN,
                Callback,
                "the {callback} callback left {name}[{i}] unwritten at {}",
                place(i)
            );
            ensure!(
                value.is_finite(),
                Callback,
                "the {callback} callback gave {name}[{i}] = {value:?}, which is not finite, at {}",
                place(i)
            );
        }
    }
    Ok(())
}
