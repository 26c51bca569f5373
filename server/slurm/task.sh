#!/bin/sh
# One task of an owns job array: task.sh DIRECTORY MARCHES PROGRAM ARGUMENT...
# Runs the program on this task's job files, MARCHES of them unless it is the last.

cd "$1" || exit
member=$((SLURM_ARRAY_TASK_ID * $2))
end=$((member + $2))
shift 2

while [ "$member" -lt "$end" ] && [ -e "$member.json" ]; do
  set -- "$@" "$member.json"
  member=$((member + 1))
done

# Tells the daemon that, from here on, a failure is one march's and not the node's.
"$1" version >"task-$SLURM_ARRAY_TASK_ID.version" || exit

export OPENBLAS_NUM_THREADS=1
exec "$@"
