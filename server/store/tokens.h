/* Bearer tokens. Only a token's digest is stored. */
#ifndef OWNS_STORE_TOKENS_H
#define OWNS_STORE_TOKENS_H

#include "store/store.h"

#include <jansson.h>

enum { OWNER_SIZE = 65, TOKEN_SIZE = 64 };

/* Each may do all that those before it may. */
typedef enum { ROLE_NONE, ROLE_READ_ONLY, ROLE_MEMBER, ROLE_ADMIN } member_role;

typedef struct {
  char name[OWNER_SIZE];
  member_role role;
  bool tokens; /* whether the server asks for tokens at all */
} identity;

const char *role_name(member_role role);

/* ROLE_NONE for an unknown name. */
member_role role_from_name(const char *name);

bool store_create_token(data_store *store, const char *owner, member_role role,
                        char token[TOKEN_SIZE], problem *why);

/* Revokes the token with this id, or else every token of the member with this name. */
bool store_revoke_tokens(data_store *store, const char *id_or_owner, int64_t *count, problem *why);

/* A new array of objects with id, owner, role, created and revoked. */
json_t *store_list_tokens(data_store *store, problem *why);

/* Who holds `token`, which may be NULL: ROLE_NONE if no one does, and the admin "local" whatever
 * the token if none was ever issued. */
bool store_identify(data_store *store, const char *token, identity *who, problem *why);

#endif
