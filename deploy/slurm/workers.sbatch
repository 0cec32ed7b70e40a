#!/bin/sh
# A job array of workers. Options before the file name go to sbatch, those after it to each worker:
#
#   sbatch --array=1-200 workers.sbatch --server head:7151 --tls-ca ca.pem --token-file worker.token
#
#SBATCH --job-name=cmcrt
#SBATCH --array=1-16
#SBATCH --cpus-per-task=1
# A thread takes at most about 1.5 GB; `cmcrt plan` shows how much for a given job.
#SBATCH --mem-per-cpu=1600M
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --output=cmcrt-%A-%a.log
#SBATCH --open-mode=append
# --requeue does not cover the time limit, so this shell (B:) asks to be warned of it.
#SBATCH --signal=B:USR1@60

# Not $SLURM_JOB_ID: for one of the tasks, that names the whole array.
task=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID

requeue() {
  echo "The time limit is near: requeueing $task" >&2
  until $ending || scontrol requeue "$task"; do
    sleep 5 # Slurm's controller may be busy or restarting.
    kill -0 "$worker" 2>/dev/null || return
  done
}

# To requeue or cancel a task, Slurm sends SIGTERM to all its processes. The worker then hands its
# batches back, and this shell has to stay until it has.
ending=false
trap 'ending=true signalled=true' TERM
trap 'signalled=true; requeue' USR1

cmcrt worker --name "slurm-$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID" \
  --threads "${SLURM_CPUS_PER_TASK:-1}" --exit-when-idle "${CMCRT_IDLE_SECONDS:-900}" "$@" &
worker=$!

while true; do
  signalled=false
  wait "$worker"
  status=$?
  # A signal interrupts `wait` with a status above 128.
  if ! $signalled || [ "$status" -le 128 ]; then exit "$status"; fi
done
