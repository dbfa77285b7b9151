/* Takes each message of the client to the function that deals with it. */
#include "lsp/server.h"

#ifdef HAVE_CJSON
#include <string.h>

#include "lsp/answers.h"
#include "lsp/workspace.h"

enum rpc_error {
    PARSE_ERROR = -32700,
    INVALID_REQUEST = -32600,
    METHOD_NOT_FOUND = -32601,
    NOT_INITIALIZED = -32002
};

enum stage { STAGE_NEW, STAGE_SERVING, STAGE_SHUT_DOWN };

static const struct method {
    const char *name;
    answer_function *answer;
    notification_function *notify;
} methods[] = {
    {"textDocument/completion", answer_completion, NULL},
    {"textDocument/hover", answer_hover, NULL},
    {"textDocument/definition", answer_definition, NULL},
    {"textDocument/documentSymbol", answer_outline, NULL},
    {"textDocument/didOpen", NULL, workspace_open},
    {"textDocument/didChange", NULL, workspace_change},
    {"textDocument/didClose", NULL, workspace_close},
    {"textDocument/didSave", NULL, workspace_check_all},
    {"workspace/didChangeWatchedFiles", NULL, workspace_check_all},
    {0},
};

/* A change of 2 is incremental. */
static const char introduction[] =
    "{\"serverInfo\": {\"name\": \"partc\", \"version\": \"" PACKAGE_VERSION "\"},"
    " \"capabilities\": {"
    "  \"textDocumentSync\": {\"openClose\": true, \"change\": 2, \"save\": true},"
    "  \"completionProvider\": {}, \"hoverProvider\": true, \"definitionProvider\": true,"
    "  \"documentSymbolProvider\": true}}";

static void reply(struct workspace *workspace, const cJSON *id, const char *key, cJSON *value) {
    cJSON *message = cJSON_CreateObject();
    cJSON_AddItemToObject(message, "id", id ? cJSON_Duplicate(id, true) : cJSON_CreateNull());
    cJSON_AddItemToObject(message, key, value);
    workspace_send(workspace, message);
}

static void refuse(struct workspace *workspace, const cJSON *id, enum rpc_error code,
                   const char *reason) {
    cJSON *error = cJSON_CreateObject();
    cJSON_AddNumberToObject(error, "code", code);
    cJSON_AddStringToObject(error, "message", reason);
    reply(workspace, id, "error", error);
}

static cJSON *ask(struct workspace *workspace, answer_function *answer, const cJSON *parameters) {
    const char *uri = json_text(json_member(parameters, "textDocument"), "uri");
    const struct document *document = *documents_find(&workspace->documents, uri);
    if (!document)
        return cJSON_CreateNull();
    struct context context = documents_snapshot(&workspace->settings, workspace->documents);
    cJSON *result = answer(&(struct question){&context, workspace->options, workspace->documents,
                                              document, json_position(parameters, "position")});
    context_discard(&context);
    return result;
}

static enum stage take(struct workspace *workspace, enum stage stage, const cJSON *message) {
    const char *name = json_text(message, "method");
    const cJSON *id = json_member(message, "id"), *parameters = json_member(message, "params");
    const struct method *method = methods;
    while (method->name && strcmp(method->name, name) != 0)
        method++;
    if (!message) {
        refuse(workspace, NULL, PARSE_ERROR, "this is not JSON");
    } else if (!id) {
        if (method->notify && stage == STAGE_SERVING)
            method->notify(workspace, parameters);
    } else if (stage == STAGE_NEW && strcmp(name, "initialize") == 0) {
        reply(workspace, id, "result", cJSON_Parse(introduction));
        return STAGE_SERVING;
    } else if (stage != STAGE_SERVING) {
        refuse(workspace, id, stage == STAGE_NEW ? NOT_INITIALIZED : INVALID_REQUEST,
               "requests belong between initialize and shutdown");
    } else if (strcmp(name, "shutdown") == 0) {
        workspace_end(workspace);
        reply(workspace, id, "result", cJSON_CreateNull());
        return STAGE_SHUT_DOWN;
    } else if (method->answer) {
        reply(workspace, id, "result", ask(workspace, method->answer, parameters));
    } else {
        refuse(workspace, id, METHOD_NOT_FOUND, "there is no such method");
    }
    return stage;
}

void lsp_serve(struct context *context, const struct lsp_options *options, FILE *in, FILE *out) {
    struct workspace workspace = {.settings = *context, .options = options, .out = out};
    if (!workspace_start(&workspace)) {
        diagnose_system_fault(context, NOWHERE, "cannot start a thread; close other programs");
        return;
    }
    enum stage stage = STAGE_NEW;
    bool leaves = false;
    for (cJSON *message; !leaves && wire_read(context, in, &message); cJSON_Delete(message)) {
        leaves = strcmp(json_text(message, "method"), "exit") == 0;
        stage = take(&workspace, stage, message);
    }
    workspace_end(&workspace);
    if (stage != STAGE_SHUT_DOWN)
        diagnose_error(context, NOWHERE,
                       "the client left without a shutdown; 'partc lsp' is for an editor to start");
}
#endif
