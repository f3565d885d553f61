#!/usr/bin/env bash
# Runs a map through a real one-node Slurm, and compares it with a local run. Needs Debian and root: make test-slurm
# The daemons get their own key, state and ports, talk over loopback, and are stopped at the end.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
python=${PYTHON_IN_VENV:-$root/.venv/bin/python}
[ "$(id -u)" = 0 ] || { echo "This installs and starts Slurm, so it needs root." >&2; exit 2; }

if [ "$(command -v slurmctld slurmd sbatch srun munged | wc -l)" != 5 ]; then (
    # Keep the packages from starting their system-wide services.
    if [ ! -e /usr/sbin/policy-rc.d ]; then
        trap 'rm -f /usr/sbin/policy-rc.d' EXIT
        printf '#!/bin/sh\nexit 101\n' >/usr/sbin/policy-rc.d
        chmod 755 /usr/sbin/policy-rc.d
    fi
    export DEBIAN_FRONTEND=noninteractive
    apt-get update -qq
    apt-get install -y -qq --no-install-recommends munge slurmctld slurmd slurm-client >/dev/null
) fi

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
stop() {
    scancel --user root 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$work"
}
export SLURM_CONF=$work/slurm.conf
mkdir "$work/state" "$work/spool" "$work/bin"
# The executor plugin drops SLURM_CONF before it calls srun, so put it back for the real one.
printf '#!/bin/sh\nSLURM_CONF=%q exec %q "$@"\n' "$SLURM_CONF" "$(command -v srun)" >"$work/bin/srun"
chmod 755 "$work/bin/srun"
export PATH=$work/bin:$PATH
cat >"$SLURM_CONF" <<CONF
ClusterName=wigglewell
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
JobCompType=jobcomp/filetxt
JobCompLoc=$work/finished.txt
MinJobAge=600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000 State=UNKNOWN
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
trap stop EXIT
(umask 077 && head -c 1024 /dev/urandom >"$work/munge.key")
munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" >"$work/munge.log" 2>&1 &
daemons+=($!)
sleep 1
slurmctld -D >"$work/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N localhost >"$work/slurmd.log" 2>&1 &
daemons+=($!)
for _ in $(seq 30); do
    [ "$(sinfo --noheader --format %t 2>/dev/null)" = idle ] && break
    sleep 1
done
[ "$(sinfo --noheader --format %t)" = idle ] || { tail -n 20 "$work"/*.log >&2; exit 1; }

printf 'maps: {wiggle_map: {batch_seconds: 0.7}}\n' >"$work/batches.yaml"
map=(-m snakemake maps --snakefile "$root/Snakefile" --configfile "$root/config/examples/wiggle_map.yaml" "$work/batches.yaml")
"$python" "${map[@]}" --directory "$work/local" --cores 2 --quiet
# This cluster has no accounting database, so there is no account and no sacct.
timeout 900 "$python" "${map[@]}" --directory "$work/cluster" --workflow-profile slurm \
    --slurm-no-account --slurm-status-command squeue --slurm-init-seconds-before-status-checks 5 ||
    { tail -n 20 "$work"/slurm*.log "$work"/cluster/.snakemake/slurm_logs/*/*/*.log >&2; exit 1; }

"$python" - "$work" <<'PYTHON'
import sys
from pathlib import Path

from wigglewell import load

work = Path(sys.argv[1])
local, cluster = (load(work / name / "results/maps/wiggle_map.nc") for name in ("local", "cluster"))
batches = len(list(work.glob("cluster/results/maps/batches/*/*.nc")))
completed = (work / "finished.txt").read_text().count("JobState=COMPLETED")
assert completed == batches > 1, f"Slurm completed {completed} jobs for {batches} batches"
assert cluster.identical(local), "the maps differ"
print(f"Slurm ran {completed} batches, and their map of {local.nu_ueV.size} points is identical to the local one.")
PYTHON
