/* The program's commands. Each takes its own name as argv[0] and returns the exit status. */
#ifndef OWNS_CLI_COMMANDS_H
#define OWNS_CLI_COMMANDS_H

typedef int command_fn(int argc, char **argv);

command_fn serve_command, backup_command, restore_command;
command_fn token_create_command, token_list_command, token_revoke_command;

#endif
