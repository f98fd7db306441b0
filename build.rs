//! Compiles the C shim, and gives the shared library its name.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=src/ffi/host.c");
    cc::Build::new().file("src/ffi/host.c").compile("slar_host");
    if env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libslar.so.{}", env!("CARGO_PKG_VERSION_MAJOR"));
        // Threads that outlive a dlclose may still have the Rust runtime's destructors to run.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
    }
}
