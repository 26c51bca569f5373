/* The executor that sends the members of sweeps to Slurm, as job arrays that run `owns run`. */
#ifndef OWNS_SLURM_SLURM_H
#define OWNS_SLURM_SLURM_H

#include "executors/executor.h"

extern const executor_type slurm_executor;

#endif
