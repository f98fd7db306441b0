//! Calling the host's functions, and refusing what they should not return.

use crate::error::{Error, Result, try_format};
use crate::machine::Headroom;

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

/// Held during a callback, so that there is room for a message even if it uses up the heap.
const MESSAGE_ROOM: usize = 4096;

/// Runs `call` on the named outputs, and checks that it set every entry to a finite value and left the
/// library its memory. `place` describes entry `i` for the message.
pub(crate) fn invoke<const N: usize>(
    callback: &str,
    mut outputs: [(&str, &mut [f64]); N],
    place: impl Fn(usize) -> String,
    call: impl FnOnce([&mut [f64]; N]) -> Outcome,
) -> Result<()> {
    for (_, values) in &mut outputs {
        values.fill(f64::from_bits(UNWRITTEN));
    }
    let headroom = Headroom::promised();
    let mut message_room = Vec::<u8>::new();
    let _ = message_room.try_reserve_exact(MESSAGE_ROOM);
    let outcome = call(outputs.each_mut().map(|(_, values)| &mut **values));
    drop(std::hint::black_box(message_room));
    let has_memory = headroom.renew();

    let refuse = |fault: std::fmt::Arguments<'_>| {
        let also = if has_memory { "" } else { ", and the system is out of memory" };
        Err(Error::Callback(try_format(format_args!("the {callback} callback {fault}{also}"))))
    };
    if let Err(code) = outcome {
        return refuse(format_args!("returned {code}"));
    }
    for (name, values) in &outputs {
        let Some(i) = first_not_finite(values) else { continue };
        let (value, place) = (values[i], if has_memory { format!(" at {}", place(i)) } else { String::new() });
        return match value.to_bits() {
            UNWRITTEN => refuse(format_args!("left {name}[{i}] unwritten{place}")),
            _ if has_memory => refuse(format_args!("gave {name}[{i}] = {value:?}, which is not finite,{place}")),
            _ => refuse(format_args!("gave {name}[{i}] = {value:?}, which is not finite")),
        };
    }
    if !has_memory {
        return Err(Error::Memory(try_format(format_args!("out of memory after the {callback} callback returned"))));
    }
    Ok(())
}

fn first_not_finite(values: &[f64]) -> Option<usize> {
    // x * 0 is NaN unless x is finite. This pass vectorises, and a search with an early exit would not.
    let any = values.iter().fold(false, |found, value| found | (value * 0.0).is_nan());
    if any { values.iter().position(|value| !value.is_finite()) } else { None }
}
