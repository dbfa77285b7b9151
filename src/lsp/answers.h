/* What the server says about one document, as the protocol's JSON. */
#ifndef PARTC_LSP_ANSWERS_H
#define PARTC_LSP_ANSWERS_H

#include "lsp/server.h"
#include "lsp/wire.h"

struct question {
    struct context *context; /* from documents_snapshot, for this question alone */
    const struct lsp_options *options;
    const struct document *documents, *document;
    struct cursor position;
};

typedef cJSON *answer_function(const struct question *question);
answer_function answer_completion, answer_hover, answer_definition, answer_outline;

/* The context's diagnostics, for the document at `path`. */
cJSON *diagnostics_as_json(struct context *context, const char *path);

#endif
