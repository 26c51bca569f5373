#include "cli/commands.h"
#include "cli/flags.h"
#include "cli/run.h"
#include "flowfile/flowfile.h"
#include "runner/runner.h"
#include "support/blas.h"

#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static command_fn version_command, help_command;

static const struct {
  const char *name, *verb; /* one word, or two */
  command_fn *run;
  const char *summary; /* NULL for an alias */
} commands[] = {{"serve", NULL, serve_command, "run the daemon"},
                {"run", NULL, run_command, "run a job without a daemon, and print its result"},
                {"token", "create", token_create_command, "issue a token to a member"},
                {"token", "list", token_list_command, "list the tokens"},
                {"token", "revoke", token_revoke_command, "revoke a token, or all of a member's"},
                {"backup", NULL, backup_command, "copy a data directory, while it is in use"},
                {"restore", NULL, restore_command, "make a data directory from a backup"},
                {"version", NULL, version_command, "print the version"},
                {RUNNER_COMMAND, NULL, runner_command, NULL},
                {"--version", NULL, version_command, NULL},
                {"help", NULL, help_command, NULL},
                {"--help", NULL, help_command, NULL},
                {"-h", NULL, help_command, NULL},
                {0}};

static void print_commands(FILE *out) {
  fputs("Usage: owns COMMAND [FLAGS]\n\n"
        "One-way Navier-Stokes marches through jets and boundary layers.\n\n",
        out);
  for (size_t k = 0; commands[k].name; k++) {
    if (commands[k].summary) {
      const int width =
          fprintf(out, "  %s %s", commands[k].name, commands[k].verb ? commands[k].verb : "");
      fprintf(out, "%*s%s\n", 16 - width, "", commands[k].summary);
    }
  }
  fputs("\n`owns COMMAND --help` describes each.\n", out);
}

static int version_command(int argc, char **argv) {
  (void)argc;
  (void)argv;
  printf("owns %s\n", owns_version());
  return EXIT_SUCCESS;
}

static int help_command(int argc, char **argv) {
  (void)argc;
  (void)argv;
  print_commands(stdout);
  return EXIT_SUCCESS;
}

static int dispatch(int argc, char **argv) {
  for (size_t k = 0; commands[k].name; k++) {
    const int words = commands[k].verb ? 2 : 1;
    if (argc > words && strcmp(argv[1], commands[k].name) == 0 &&
        (!commands[k].verb || strcmp(argv[2], commands[k].verb) == 0)) {
      return commands[k].run(argc - words, argv + words);
    }
  }
  if (argc > 2 && strcmp(argv[argc - 1], "--help") == 0) {
    return help_command(argc, argv);
  }
  if (argc > 1) {
    complain(EXIT_USAGE, "\"%s\" is not a whole command\n", argv[1]);
  }
  print_commands(stderr);
  return EXIT_USAGE;
}

int main(int argc, char **argv) {
  blas_start();
  if (flowfile_is_child(argc, argv)) {
    return flowfile_child_main(argc, argv);
  }
  if (sodium_init() < 0) {
    return complain(EXIT_FAILURE, "cannot start libsodium");
  }
  json_object_seed(0);
  return dispatch(argc, argv);
}
