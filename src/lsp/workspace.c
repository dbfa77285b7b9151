/* Notifications change the documents and mark them; a second thread checks the marked ones. */
#include "lsp/server.h"

#ifdef HAVE_CJSON
#include <string.h>

#include "base/thread.h"
#include "lsp/answers.h"
#include "lsp/check.h"
#include "lsp/workspace.h"

static void publish(FILE *out, const struct document *document, cJSON *diagnostics) {
    cJSON *message = cJSON_CreateObject();
    cJSON_AddStringToObject(message, "method", "textDocument/publishDiagnostics");
    cJSON *parameters = cJSON_AddObjectToObject(message, "params");
    cJSON_AddStringToObject(parameters, "uri", document->uri);
    cJSON_AddNumberToObject(parameters, "version", document->version);
    cJSON_AddItemToObject(parameters, "diagnostics", diagnostics);
    wire_write(out, message);
}

/* Called with the lock, which it gives up while it works on a copy. */
static void check(struct workspace *workspace, struct document *document) {
    struct context context = documents_snapshot(&workspace->settings, workspace->documents);
    const char *uri = arena_copy_text(context.arena, document->uri, strlen(document->uri));
    const char *path = arena_copy_text(context.arena, document->path, strlen(document->path));
    enum language language = document->language;
    document->needs_check = false;

    pthread_mutex_unlock(&workspace->lock);
    check_document(&context, workspace->options, path, language);
    cJSON *diagnostics = diagnostics_as_json(&context, path);
    pthread_mutex_lock(&workspace->lock);

    document = *documents_find(&workspace->documents, uri);
    if (document && !document->needs_check)
        publish(workspace->out, document, diagnostics);
    else
        cJSON_Delete(diagnostics);
    context_discard(&context);
}

static void *keep_checking(void *data) {
    struct workspace *workspace = data;
    pthread_mutex_lock(&workspace->lock);
    for (;;) {
        struct document *document = workspace->documents;
        while (document && !document->needs_check)
            document = document->next;
        if (document)
            check(workspace, document);
        else if (workspace->is_ending)
            break;
        else
            pthread_cond_wait(&workspace->change, &workspace->lock);
    }
    pthread_mutex_unlock(&workspace->lock);
    return NULL;
}

static void announce_and_unlock(struct workspace *workspace) {
    pthread_cond_signal(&workspace->change);
    pthread_mutex_unlock(&workspace->lock);
}

bool workspace_start(struct workspace *workspace) {
    pthread_mutex_init(&workspace->lock, NULL);
    pthread_cond_init(&workspace->change, NULL);
    return workspace->is_running = thread_start(&workspace->checker, keep_checking, workspace);
}

static struct document *unlink_document(struct document **link) {
    struct document *document = *link;
    if (document)
        *link = document->next;
    return document;
}

void workspace_end(struct workspace *workspace) {
    if (!workspace->is_running)
        return;
    pthread_mutex_lock(&workspace->lock);
    workspace->is_ending = true;
    announce_and_unlock(workspace);
    pthread_join(workspace->checker, NULL);
    workspace->is_running = false;
    while (workspace->documents)
        document_destroy(unlink_document(&workspace->documents));
}

void workspace_send(struct workspace *workspace, cJSON *message) {
    pthread_mutex_lock(&workspace->lock);
    wire_write(workspace->out, message);
    pthread_mutex_unlock(&workspace->lock);
}

static struct document *take_out(struct workspace *workspace, const cJSON *identifier) {
    return unlink_document(documents_find(&workspace->documents, json_text(identifier, "uri")));
}

/* The one that was touched last is checked first. */
static void put_first(struct workspace *workspace, struct document *document,
                      const cJSON *identifier) {
    document->version = json_number(identifier, "version");
    document->needs_check = true;
    document->next = workspace->documents;
    workspace->documents = document;
}

void workspace_open(struct workspace *workspace, const cJSON *parameters) {
    const cJSON *item = json_member(parameters, "textDocument");
    pthread_mutex_lock(&workspace->lock);
    struct document *document = take_out(workspace, item);
    if (!document)
        document = document_create(workspace->settings.arena, json_text(item, "uri"),
                                   json_text(item, "languageId"));
    document_replace(document, NULL, json_text(item, "text"));
    put_first(workspace, document, item);
    announce_and_unlock(workspace);
}

void workspace_change(struct workspace *workspace, const cJSON *parameters) {
    const cJSON *identifier = json_member(parameters, "textDocument");
    const cJSON *changes = json_member(parameters, "contentChanges");
    pthread_mutex_lock(&workspace->lock);
    struct document *document = take_out(workspace, identifier);
    for (const cJSON *change = document && changes ? changes->child : NULL; change;
         change = change->next) {
        const cJSON *part = json_member(change, "range");
        struct range range = {json_position(part, "start"), json_position(part, "end")};
        document_replace(document, cJSON_IsObject(part) ? &range : NULL, json_text(change, "text"));
    }
    if (document)
        put_first(workspace, document, identifier);
    announce_and_unlock(workspace);
}

void workspace_close(struct workspace *workspace, const cJSON *parameters) {
    pthread_mutex_lock(&workspace->lock);
    struct document *document = take_out(workspace, json_member(parameters, "textDocument"));
    if (document) {
        publish(workspace->out, document, cJSON_CreateArray());
        document_destroy(document);
    }
    pthread_mutex_unlock(&workspace->lock);
}

/* Any of them may include the file that was saved, or use it as its machine or dialect. */
void workspace_check_all(struct workspace *workspace, const cJSON *parameters) {
    (void)parameters;
    pthread_mutex_lock(&workspace->lock);
    for (struct document *document = workspace->documents; document; document = document->next)
        document->needs_check = true;
    announce_and_unlock(workspace);
}
#endif
