#!/bin/sh
# A job array of workers. Options before the file name go to sbatch, those after it to each worker:
#
#   sbatch --array=1-200 workers.sbatch --server head:7151 --tls-ca ca.pem --token-file worker.token
#
#SBATCH --job-name=cmcrt
#SBATCH --array=1-16
#SBATCH --cpus-per-task=1
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --output=cmcrt-%A-%a.log
# A worker hands its batches back on SIGTERM; B: sends that to this process, before the time is up.
#SBATCH --signal=B:TERM@30

exec cmcrt worker --name "slurm-$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID" \
  --threads "${SLURM_CPUS_PER_TASK:-1}" --exit-when-idle "${CMCRT_IDLE_SECONDS:-900}" "$@"
