/* The open documents, and the thread that checks them. A check can take seconds, as on a loop that
 * does not end yet, and questions are answered meanwhile. */
#ifndef PARTC_LSP_WORKSPACE_H
#define PARTC_LSP_WORKSPACE_H

#include <pthread.h>

#include "lsp/server.h"
#include "lsp/wire.h"

struct workspace {
    struct context settings; /* only branched */
    const struct lsp_options *options;
    FILE *out;
    struct document *documents; /* the first thread changes them, and so may read them freely */

    pthread_t checker;
    pthread_mutex_t lock; /* of the documents, `is_ending` and `out` */
    pthread_cond_t change;
    bool is_running, is_ending;
};

/* Set the first three members before. False if no thread can be had. */
bool workspace_start(struct workspace *workspace);
/* Waits for the checks that are due, and frees the documents. May be called again. */
void workspace_end(struct workspace *workspace);
void workspace_send(struct workspace *workspace, cJSON *message);

/* The protocol's notifications, with their parameters. */
typedef void notification_function(struct workspace *workspace, const cJSON *parameters);
notification_function workspace_open, workspace_change, workspace_close, workspace_check_all;

#endif
