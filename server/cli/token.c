/* `owns token`. A running daemon sees each change at its next request. */
#include "cli/commands.h"
#include "cli/flags.h"
#include "store/tokens.h"

#include <stdio.h>
#include <stdlib.h>

int token_create_command(int argc, char **argv) {
  const char *data = NULL;
  const char *role = NULL;
  const char *name = NULL;
  const flag flags[] = {
      {"role", "ROLE", FLAG_TEXT, &role, "member", .help = "read-only, member or admin"},
      flag_data_directory(&data),
      {0}};
  const command_syntax syntax = {"token create NAME [FLAGS]",
                                 "Prints a new token for the member NAME. Only its hash is kept.\n"
                                 "From the first token on, every request needs one.",
                                 flags, .operand = &name};
  const int status = flags_parse(&syntax, argc, argv);
  if (status != FLAGS_PARSED) {
    return status;
  }
  if (role_from_name(role) == ROLE_NONE) {
    return complain(EXIT_USAGE, "--role is read-only, member or admin, not %s", role);
  }
  problem why;
  char token[TOKEN_SIZE];
  data_store *store = store_open(data, STORE_ADMINISTER, &why);
  const bool created = store && store_create_token(store, name, role_from_name(role), token, &why);
  store_close(store);
  if (!created) {
    return complain(EXIT_FAILURE, "%s", why.detail);
  }
  fprintf(stderr, "A token for %s (%s), for the daemon on %s. It cannot be shown again.\n", name,
          role, data);
  return puts(token) >= 0 && fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

static const char *cell(const json_t *token, const char *key) {
  const char *text = json_string_value(json_object_get(token, key));
  return text ? text : "-";
}

int token_list_command(int argc, char **argv) {
  const char *data = NULL;
  const flag flags[] = {flag_data_directory(&data), {0}};
  const command_syntax syntax = {"token list [FLAGS]", "Lists every token that has been issued.",
                                 .flags = flags};
  const int status = flags_parse(&syntax, argc, argv);
  if (status != FLAGS_PARSED) {
    return status;
  }
  problem why;
  data_store *store = store_open(data, STORE_INSPECT, &why);
  json_t *tokens = store ? store_list_tokens(store, &why) : NULL;
  store_close(store);
  if (!tokens) {
    return complain(EXIT_FAILURE, "%s", why.detail);
  }
  printf("%-8s  %-16s  %-9s  %-10s  %s\n", "ID", "MEMBER", "ROLE", "CREATED", "REVOKED");
  for (size_t k = 0; k < json_array_size(tokens); k++) {
    const json_t *token = json_array_get(tokens, k);
    printf("%-8s  %-16s  %-9s  %.10s  %.10s\n", cell(token, "id"), cell(token, "owner"),
           cell(token, "role"), cell(token, "created"), cell(token, "revoked"));
  }
  json_decref(tokens);
  return EXIT_SUCCESS;
}

int token_revoke_command(int argc, char **argv) {
  const char *data = NULL;
  const char *which = NULL;
  const flag flags[] = {flag_data_directory(&data), {0}};
  const command_syntax syntax = {"token revoke ID|NAME [FLAGS]",
                                 "Revokes the token with this id, or every token of this member.",
                                 flags, .operand = &which};
  const int status = flags_parse(&syntax, argc, argv);
  if (status != FLAGS_PARSED) {
    return status;
  }
  problem why;
  int64_t count = 0;
  data_store *store = store_open(data, STORE_INSPECT, &why);
  const bool revoked = store && store_revoke_tokens(store, which, &count, &why);
  store_close(store);
  if (!revoked) {
    return complain(EXIT_FAILURE, "%s", why.detail);
  }
  printf("Revoked %lld token%s.\n", (long long)count, count == 1 ? "" : "s");
  return EXIT_SUCCESS;
}
