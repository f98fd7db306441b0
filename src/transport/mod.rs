//! One SLAR update: carry a low-rank distribution along a flow by sampling it at the feet of
//! characteristics.

mod distribution;
mod features;
mod flow;
mod gauge;
mod pace;
#[cfg(test)]
mod point;
mod sampler;
mod settings;
mod table;
mod update;
mod window;

pub(crate) use distribution::{Distribution, Report};
pub(crate) use flow::{Direction, Flow, MAX_TRACE_STEPS, SharedFlow};
#[cfg(test)]
pub(crate) use point::value_at;
pub(crate) use settings::{Background, Settings};
pub(crate) use table::Table;
pub(crate) use update::{Purpose, Sampled, Source};
pub(crate) use window::Window;
