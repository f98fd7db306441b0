#!/bin/sh
# On a made-up machine that lacks gfortran and cmake, root gets them installed and a user gets the command.
# shellcheck source=ffi-tests/script-test.sh
. "$SLAR_SOURCE/ffi-tests/script-test.sh"
mkdir bin
tool() {
    printf '#!/bin/sh\n%s\n' "$2" >"bin/$1"
    chmod +x "bin/$1"
}
for name in cargo cc c++ objcopy git pkg-config valgrind shellcheck qemu-test mpiexec mpif90 python3; do
    tool "$name" 'exit 0'
done
tool uname 'echo test'
install_packages() { PATH=$scratch/bin "$SLAR_SOURCE/scripts/install-packages.sh"; }

refused 'equivalents: gfortran cmake' install_packages
tool apt-get 'echo "$*" >>apt.log'
tool id 'echo 1000'
refused 'sudo apt-get install --no-install-recommends gfortran cmake' install_packages
[ ! -e apt.log ] || fail "apt was run for a user"
tool id 'echo 0'
install_packages >said
grep 'Installing.*: gfortran cmake$' said || fail "the installation was not announced"
grep '^install .* gfortran cmake$' apt.log || fail "nothing was installed"

rm apt.log
tool gfortran 'exit 0'
tool cmake 'exit 0'
install_packages
[ ! -e apt.log ] || fail "apt was run with nothing missing"
