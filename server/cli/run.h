/* `owns run`: jobs and sweeps with no daemon. */
#ifndef OWNS_CLI_RUN_H
#define OWNS_CLI_RUN_H

/* argv[0] is "run". Returns the program's exit status. */
int run_command(int argc, char **argv);

#endif
