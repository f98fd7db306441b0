#!/bin/sh
# Sealing an archive must keep what catches a panic, also beside another Rust library. No input makes slar
# panic, so a small library that does is sealed in the same way.
# shellcheck source=ffi-tests/script-test.sh
. "$SLAR_SOURCE/ffi-tests/script-test.sh"
cat >panics.rs <<'END'
#[no_mangle]
pub extern "C" fn slar_catches() -> i32 {
    std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(()))).unwrap_or(7)
}
END
sed s/slar_catches/other_catches/ panics.rs >other.rs
rustc --crate-name slar --crate-type cdylib,staticlib panics.rs
rustc --crate-type staticlib other.rs
"$SLAR_SOURCE/scripts/stage-libraries.sh" . sealed
cat >host.c <<'END'
int slar_catches(void), other_catches(void);
int main(void) { return slar_catches() + other_catches() != 14; }
END
"$SLAR_CC" host.c sealed/libslar.a libother.a -lpthread -ldl -lm -o host
./host || fail "the panic was not caught"
