/* A result's tables as CSV: one line of names, then plain rows. */
#ifndef OWNS_EXPORT_TABLES_H
#define OWNS_EXPORT_TABLES_H

#include "export/output.h"

typedef enum { TABLE_CURVES, TABLE_OBSERVERS, TABLE_MODES, TABLE_GAINS } table_kind;

/* The table that a result of this analysis is mostly about. */
table_kind table_usual(const json_t *result);

/* The table as an object of columns: a new reference, or NULL without memory. */
json_t *table_of(const json_t *result, table_kind kind);

/* Each line begins with the members of `leading`, an object or NULL. Then come the columns that
 * `names` has, which may be the table itself; one that the table lacks is left empty. */
void csv_heading(output *out, const json_t *leading, const json_t *names);
void csv_rows(output *out, const json_t *leading, const json_t *names, const json_t *table);

#endif
