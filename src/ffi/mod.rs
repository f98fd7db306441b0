//! The C interface: check pointers, call the core, map errors.
//!
//! Every entry point trusts what the header asks of its caller, and no more: a pointer is null or
//! points to as many values as documented, and a handle is null or live.
#![allow(unsafe_code)]
#![allow(non_camel_case_types)]

pub(crate) mod block;
mod callbacks;
mod checkpoint;
mod constants;
pub(crate) mod desk;
mod f77;
mod guard;
mod handle;
pub(crate) mod host;
mod inspect;
mod lifecycle;
mod moments;
mod plasma;
mod pointers;
mod settings;
mod state;
mod strided;
pub(crate) mod system;
mod types;
mod vlasov;
mod walls;
