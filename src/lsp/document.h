/* The files that are open in the editor, and their names as URIs. */
#ifndef PARTC_LSP_DOCUMENT_H
#define PARTC_LSP_DOCUMENT_H

#include "base/buffer.h"
#include "base/context.h"

enum language { LANGUAGE_PROGRAM, LANGUAGE_PART, LANGUAGE_MACHINE, LANGUAGE_DIALECT };

/* As the protocol counts: from 0, and in UTF-16 units within the line. */
struct cursor {
    size_t line, character;
};

struct range {
    struct cursor start, end;
};

struct document {
    const char *uri, *path;
    enum language language;
    struct buffer text; /* with "\n" line ends; its arena holds the whole document */
    double version;
    bool needs_check;
    struct document *next;
};

struct document *document_create(const struct arena *model, const char *uri,
                                 const char *language_id);
void document_destroy(struct document *document);
/* A `range` of NULL is the whole text. */
void document_replace(struct document *document, const struct range *range, const char *text);
/* The link that points to the document, or the NULL at the end of the list. */
struct document **documents_find(struct document **list, const char *uri);
/* A branch of `parent` in which files are read as the editor has them now. */
struct context documents_snapshot(const struct context *parent, const struct document *list);
/* The URI of a file, spelled as the editor does if it is open. */
const char *documents_uri(struct arena *arena, const struct document *list, const char *path);

/* Steps over one character, and returns its count of UTF-16 units. */
size_t step_character(const char **text, const char *end);

#endif
