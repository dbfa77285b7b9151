/* Finds the faults of one document, as `partc check` does. */
#ifndef PARTC_LSP_CHECK_H
#define PARTC_LSP_CHECK_H

#include "lsp/document.h"
#include "lsp/server.h"

/* The diagnostics are left in the context. */
void check_document(struct context *context, const struct lsp_options *options, const char *path,
                    enum language language);
/* How programs are read: the machine file settles what the options leave open. */
struct input_options input_options_of(struct context *context, const struct lsp_options *options);

#endif
