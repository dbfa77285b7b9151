/* The language server. It exists only where HAVE_CJSON is defined. */
#ifndef PARTC_LSP_SERVER_H
#define PARTC_LSP_SERVER_H

#include <stdio.h>

#include "job/input.h"

/* What the documents are meant for, as `partc check` is told it. */
struct lsp_options {
    const char *dialect;      /* of parts; NULL for the machine's, or else the default */
    const char *machine_file; /* read anew for each check; may be NULL */
    bool flat;
    struct input_options input;
};

/* Answers a client until it leaves. Leaving without a shutdown is an error, as in the protocol. */
void lsp_serve(struct context *context, const struct lsp_options *options, FILE *in, FILE *out);

#endif
