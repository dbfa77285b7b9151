/* JSON-RPC messages behind Content-Length headers, and the values that many of them hold. */
#ifndef PARTC_LSP_WIRE_H
#define PARTC_LSP_WIRE_H

#include <cjson/cJSON.h>
#include <stdio.h>

#include "lsp/document.h"

/* False at the end of the input, or after a diagnostic. The message is NULL if it is no JSON. */
bool wire_read(struct context *context, FILE *in, cJSON **message);
/* Deletes the message. */
void wire_write(FILE *out, cJSON *message);

/* NULL if `object` is NULL or lacks the key; likewise "" and 0. */
const cJSON *json_member(const cJSON *object, const char *key);
const char *json_text(const cJSON *object, const char *key);
double json_number(const cJSON *object, const char *key);
struct cursor json_position(const cJSON *object, const char *key);

void json_add_range(cJSON *object, const char *key, struct range range);
cJSON *json_location(const char *uri, struct range range);

#endif
