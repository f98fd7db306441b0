#!/bin/sh
# The namelist driver: its output, and what it makes of files as people type them.
# Usage: driver.sh DRIVER CHECKER
# shellcheck source=ffi-tests/script-test.sh
. "$SLAR_SOURCE/ffi-tests/script-test.sh"
driver=$1
"$driver" "$SLAR_SOURCE/examples-fortran/landau.nml"
"$2" 128 512 1
echo '&vlasov nx = 2048, nv = 1100, t_end = 0 /' >in.nml
"$driver" in.nml
"$2" 1024 1024 1

run() {
    printf '%b' "$1" >in.nml
    "$driver" in.nml
}
same() {
    run "$1" >/dev/null
    cmp history.csv plain.csv || fail "read differently: $1"
}
run "&vlasov storage = 'full' /" | grep -q '40.000  full grid' || fail "storage = 'full' gave no full grid"
"$2" 128 512 128
run "&vlasov case = 'two_stream' nx = 32 nv = 64 dt = 0.25 storage = 'Auto' /" | grep -q '40.000  full grid' ||
    fail "storage = 'auto' kept a saturated run at low rank"

run '&vlasov\nnx = 16\nnv = 32\ndt = 0.25\nt_end = 1\n/\n'
[ "$(wc -l <history.csv)" -eq 6 ] || fail "four steps should give a header and five rows"
cp history.csv plain.csv
same '\0357\0273\0277&vlasov\r\nnx = 16\r\nnv = 32\r\ndt = 0.25\r\nt_end = 1\r\n/\r\n'
same '&vlasov\rnx = 16\rnv = 32\rdt = 0.25\rt_end = 1\r/'
same "My run\n &VLASOV NX=16,\tNV\0302\0240= 32 ! it's 1/2\n\n dt=2.5d-1 t_end=1, case='Weak_Landau'\n &END\nNotes\n"
same "&vlasov nx=16 nv=32 dt=0.25 t_end=1 history='./history.csv' /"
same '&vlasov nx =\n 16 nv ! points\n = 32\n, dt\n=\n0.25 t_end = 1*1\n/'
same "&mesh nx = 4, file = 'a/b &vlasov' /\n&vlasov nx=16 nv=32 dt=0.25 t_end=1 /\n&output\ndt = 9\n/\n"
same '&vlasov_old nx=8 / &vlasov nx=16 nv=32 dt=0.25 t_end=1/ &vlasov nx=8 /'
same "&vlasov nx=16 nv=32 dt=0.25 t_end=1 / that's all, with k = 0.5\nIt's CFL = 2\n"
same "Run with k = 0.5\n\$vlasov nx=16 nv=32 dt=0.25 case='weak_\nlandau' t_end=1\n/ 4 steps\n"
same "&vlasov nx=16 nv=32 dt=0.25 t_end=1 storage='low_rank' /"
for order in LE BE; do
    printf '\357\273\277&vlasov nx=16 nv=32 dt=0.25 t_end=1 /\r\n' | iconv -f UTF-8 -t "UTF-16$order" >in.nml
    rm history.csv
    "$driver" in.nml
    cmp history.csv plain.csv || fail "UTF-16$order was read differently"
done

refused 'line 2' run '&vlasov\ndt = 1/10\n/\n'
refused 'line 2' run '&vlasov\ndt = 1 / 10\n/\n'
refused 'line 3' run '&vlasov dt =\n\n1/pi\n/\n'
refused 'is missing' run '&vlasov nx = 16\n&output dt = 9 /\n'
refused 'line 2' run '&vlasov\ndt = 0,1\n/\n'
refused 'line 3' run '&vlasov\nnx = 16\nny = 16\n/\n'
refused 'line 2' run '&vlasov\nnx = 16.5\n/\n'
refused 'line 2' run '&vlasov\nnx =\n/\n'
refused 'line 1' run '&vlasov nx = , nv = 32 /\n'
refused 'line 1' run '&vlasov nx nv = 32 /\n'
refused 'line 2' run '&vlasov\ncase = two_stream\n/\n'
refused 'line 2' run "&vlasov\ncase = 'two_stream\n/\n"
refused 'line 3' run '&vlasov\n/\nnx = 16\n'
refused 'is missing' run '&vlasov\nnx = 16\n'
refused 'no line begins' run ''
refused 'UTF-8' run '&\0000v\0000'
refused "'landau'" run "&vlasov case = 'landau' /"
refused "'energy'" run "&vlasov conserve = 'energy' /"
refused "'dense'" run "&vlasov storage = 'dense' /"
refused 'dt needs' run '&vlasov dt = nan /'
refused 'dt = 0' run '&vlasov dt = 0 /'
refused 't_end needs' run '&vlasov t_end = 4*pi /'
refused 't_end = -1' run '&vlasov t_end = -1 /'
refused 'nv: ' run '&vlasov nv = -3 /'
refused 'absent/f.npy' run "&vlasov phase_space = 'absent/f.npy' /"
refused 'overwrite' run "&vlasov history = './in.nml' /"
refused 'overwrite' run "&vlasov phase_space = './history.csv' /"
ln -s /dev/full full.csv
refused 'disk full' run "&vlasov t_end = 0 history = 'full.csv' /"
refused 'absent.nml' "$driver" absent.nml
cmp history.csv plain.csv || fail "a refused run changed the last history"
