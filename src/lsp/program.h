/* G-code as far as it can be read, for its sites and its outline. */
#ifndef PARTC_LSP_PROGRAM_H
#define PARTC_LSP_PROGRAM_H

#include "lsp/site.h"

/* Bytes. A longer program comes from CAM, and is streamed or not read at all. */
enum { LARGEST_STUDIED = 1 << 20 };

/* The dialect and the kind of machine. The dialect is NULL if the text is no G-code. */
struct read_options program_recognise(struct context *context, const struct view *view,
                                      const struct input_options *options);
/* Lines with faults are left out. Empty if the rest does not hold together. */
statement_list program_statements(struct context *context, const struct view *view,
                                  const struct read_options *options);
/* As the dialect writes it: #101, R5, #<depth>. NULL unless the statement assigns a variable that
 * the user named. */
const char *program_assigned_name(struct arena *arena, const struct dialect *dialect,
                                  const struct statement *statement);
bool span_is_in(struct span span, const struct view *view);

#endif
