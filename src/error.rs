//! The error type, and the checks that many calls share.

/// Why a call failed. A call that fails changes nothing.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is out of range; the message names it and its value.
    #[error("{0}")]
    Argument(String),
    /// The call does not fit the solver's kind, set-up or state.
    #[error("{0}")]
    State(String),
    /// A callback failed, or gave a value that is not finite.
    #[error("{0}")]
    Callback(String),
    /// The system's memory, or the solver's own limit, ran out.
    #[error("{0}")]
    Memory(String),
    /// An iteration did not converge, or a value overflowed.
    #[error("{0}")]
    Numerical(String),
    /// A file could not be read or written.
    #[error("{0}")]
    Io(String),
    /// A checkpoint is damaged, foreign, or does not fit this solver.
    #[error("{0}")]
    Checkpoint(String),
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Writes a short message without aborting when no memory is left; the message is then empty.
pub(crate) fn try_format(message: std::fmt::Arguments<'_>) -> String {
    const MOST_BYTES: usize = 512;
    let mut text = String::new();
    if text.try_reserve(MOST_BYTES).is_ok() {
        let _ = std::fmt::write(&mut text, message);
    }
    text
}

/// Returns an error of the given kind unless the condition holds. NaN fails any comparison.
macro_rules! ensure {
    ($condition:expr, $kind:ident, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::$kind(format!($($message)+)));
        }
    };
}
pub(crate) use ensure;

pub(crate) fn finite(name: &str, value: f64) -> Result<()> {
    ensure!(value.is_finite(), Argument, "{name} = {value:?} must be finite");
    Ok(())
}

pub(crate) fn positive(name: &str, value: f64) -> Result<()> {
    ensure!(value.is_finite() && value > 0.0, Argument, "{name} = {value:?} must be positive and finite");
    Ok(())
}

pub(crate) fn all_finite(name: &str, values: &[f64]) -> Result<()> {
    match values.iter().position(|value| !value.is_finite()) {
        Some(i) => finite(&format!("{name}[{i}]"), values[i]),
        None => Ok(()),
    }
}

pub(crate) fn in_range(name: &str, value: i64, least: usize, most: usize) -> Result<usize> {
    let fits = usize::try_from(value).is_ok_and(|value| (least..=most).contains(&value));
    ensure!(fits, Argument, "{name} = {value} must be from {least} to {most}");
    Ok(value as usize)
}

pub(crate) fn unset(species: usize) -> Error {
    Error::State(format!("the state of species {species} is not set; call one of the init functions first"))
}
