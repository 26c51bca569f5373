#include "store/tokens.h"

#include "store/database.h"
#include "support/clock.h"

#include <ctype.h>
#include <sodium.h>
#include <stdio.h>
#include <string.h>

static const char *const role_names[] = {"none", "read-only", "member", "admin"};

const char *role_name(member_role role) { return role_names[role]; }

member_role role_from_name(const char *name) {
  member_role role = ROLE_ADMIN;
  while (role > ROLE_NONE && strcmp(name, role_names[role]) != 0) {
    role--;
  }
  return role;
}

static bool is_owner_name(const char *name) {
  size_t length = 0;
  while (isalnum((unsigned char)name[length]) || (name[length] && strchr("._@-", name[length]))) {
    length++;
  }
  return isalnum((unsigned char)name[0]) && name[length] == '\0' && length < OWNER_SIZE;
}

/* A token is "owns_", its public id, "_" and 160 random bits: too many to guess, so a fast hash
 * protects it as well as a slow one would. */
bool store_create_token(data_store *store, const char *owner, member_role role,
                        char token[TOKEN_SIZE], problem *why) {
  if (!is_owner_name(owner)) {
    return problem_set(
        why, PROBLEM_BAD_REQUEST,
        "a name is up to 64 letters, digits and . _ @ -, the first a letter or digit");
  }
  char id[ID_SIZE];
  id_create(id);
  unsigned char secret[20];
  char secret_text[2 * sizeof secret + 1];
  randombytes_buf(secret, sizeof secret);
  sodium_bin2hex(secret_text, sizeof secret_text, secret, sizeof secret);
  id[8] = '\0';
  snprintf(token, TOKEN_SIZE, "owns_%.8s_%s", id, secret_text);
  char hash[DIGEST_SIZE];
  text_digest(token, hash);

  db_session *db = db_write(store, DB_DURABLE);
  do {
    db_run(db, "INSERT OR IGNORE INTO owners (name) VALUES (?)", DB_VALUES(db_text(owner)));
    db_run(db, "INSERT INTO tokens (id, owner, role, hash, created) VALUES (?, ?, ?, ?, ?)",
           DB_VALUES(db_text(id), db_text(owner), db_text(role_name(role)), db_text(hash),
                     db_integer(clock_now())));
  } while (db_again(db));
  return db_end(db, why);
}

bool store_revoke_tokens(data_store *store, const char *id_or_owner, int64_t *count, problem *why) {
  db_session *db = db_write(store, DB_DURABLE);
  do {
    *count = db_run(db,
                    "UPDATE tokens SET revoked = ?2 WHERE revoked IS NULL AND"
                    " iif(?1 IN (SELECT id FROM tokens), id, owner) = ?1",
                    DB_VALUES(db_text(id_or_owner), db_integer(clock_now())));
  } while (db_again(db));
  if (*count == 0) {
    db_refuse(db, PROBLEM_NOT_FOUND, "no token in force has the id or owner %s", id_or_owner);
  }
  return db_end(db, why);
}

json_t *store_list_tokens(data_store *store, problem *why) {
  db_session *db = db_read(store);
  json_t *tokens = db_objects(db,
                              "SELECT id, owner, role, created AS [created:time],"
                              " revoked AS [revoked:time] FROM tokens ORDER BY rowid",
                              NULL);
  return db_end_with(db, tokens, why);
}

bool store_identify(data_store *store, const char *token, identity *who, problem *why) {
  char hash[DIGEST_SIZE] = "";
  if (token) {
    text_digest(token, hash);
  }
  db_session *db = db_read(store);
  *who = (identity){.tokens = db_number(db, "SELECT 1 FROM tokens LIMIT 1", NULL)};
  sqlite3_stmt *row = NULL;
  if (db_ok(db) && !who->tokens) {
    *who = (identity){.name = "local", .role = ROLE_ADMIN};
  } else if ((row = db_row(db, "SELECT owner, role FROM tokens WHERE hash = ? AND revoked IS NULL",
                           DB_VALUES(db_text(hash))))) {
    text_copy(who->name, sizeof who->name, db_column(row, 0));
    who->role = role_from_name(db_column(row, 1));
  }
  return db_end(db, why);
}
