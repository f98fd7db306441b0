#!/bin/sh
# Two ranks with a beam each match one process that holds both. Usage: mpi.sh MPIEXEC EXAMPLE CHECKER
# shellcheck source=ffi-tests/script-test.sh
. "$SLAR_SOURCE/ffi-tests/script-test.sh"
# Shared memory and loopback only, also as root and on one core.
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
export OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_hwloc_base_binding_policy=none
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_mpi_yield_when_idle=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
"$1" -n 2 "$2" >history.csv
"$3" <history.csv
if readelf -d "$SLAR_LIB/libslar.so.1" | grep -i 'NEEDED.*mpi'; then fail "the library links MPI"; fi
