/* Converts between URIs and paths, and applies the editor's changes to a text. */
#include "lsp/document.h"

#include <stdlib.h>
#include <string.h>

#include "base/characters.h"
#include "base/encoding.h"
#include "base/path.h"

static const char file_scheme[] = "file://";

static bool starts_with_drive(const char *path) {
    return is_letter(path[0]) && path[1] == ':';
}

/* A document that was never saved has a URI of another kind, which serves as its name. */
static const char *path_of(struct arena *arena, const char *uri) {
    if (strncmp(uri, file_scheme, strlen(file_scheme)) != 0)
        return uri;
    uri += strlen(file_scheme);
    struct buffer path = {.arena = arena};
    if (*uri != '/' && !starts_with_drive(uri))
        buffer_add(&path, "//"); /* a share on another computer */
    for (; *uri; uri++) {
        char byte = *uri;
        if (byte == '%' && strspn(uri + 1, "0123456789abcdefABCDEF") >= 2) {
            byte = (char)strtol((char[]){uri[1], uri[2], '\0'}, NULL, 16);
            uri += 2;
        }
        buffer_add_character(&path, byte);
    }
    return buffer_text(&path) + (path.length > 2 && starts_with_drive(path.text + 1));
}

/* Without "." and "..", so that the editor does not open one file under two names. */
static const char *plain_path(struct arena *arena, const char *path) {
    struct buffer plain = {.arena = arena};
    for (size_t length; *path; path += length) {
        length = 1 + strcspn(path + 1, "/");
        const char *parent = strrchr(buffer_text(&plain), '/');
        if (length == 3 && strncmp(path, "/..", length) == 0 && parent)
            buffer_set_length(&plain, (size_t)(parent - plain.text));
        else if (length != 2 || strncmp(path, "/.", length) != 0)
            buffer_add_bytes(&plain, path, length);
    }
    return buffer_text(&plain);
}

const char *documents_uri(struct arena *arena, const struct document *list, const char *path) {
    const char *plain = plain_path(arena, path);
    for (; list; list = list->next)
        if (strcmp(list->path, path) == 0 || strcmp(list->path, plain) == 0)
            return list->uri;
    struct buffer uri = {.arena = arena};
    buffer_add(&uri, strncmp(plain, "//", 2) == 0 ? "file:" : file_scheme);
    if (*plain != '/')
        buffer_add_character(&uri, '/');
    for (; *plain; plain++)
        if (is_name_part(*plain) || strchr("/.-~", *plain))
            buffer_add_character(&uri, *plain);
        else
            buffer_format(&uri, "%%%02X", (unsigned char)*plain);
    return buffer_text(&uri);
}

static enum language language_of(const char *path, const char *language_id) {
    static const struct {
        const char *extension, *id;
    } names[] = {[LANGUAGE_PART] = {".part", "partc"},
                 [LANGUAGE_MACHINE] = {".machine", "partc-machine"},
                 [LANGUAGE_DIALECT] = {".dialect", "partc-dialect"}};
    enum language stated = LANGUAGE_PROGRAM;
    for (enum language language = LANGUAGE_PART; language < COUNT_OF(names); language++) {
        if (has_extension(path, names[language].extension))
            return language;
        if (strcmp(language_id, names[language].id) == 0)
            stated = language;
    }
    return stated;
}

struct document *document_create(const struct arena *model, const char *uri,
                                 const char *language_id) {
    struct arena *arena = arena_create_like(model);
    struct document *document = NEW(arena, struct document);
    document->uri = arena_copy_text(arena, uri, strlen(uri));
    document->path = path_of(arena, document->uri);
    document->language = language_of(document->path, language_id);
    document->text.arena = arena;
    return document;
}

void document_destroy(struct document *document) {
    arena_destroy(document->text.arena);
}

size_t step_character(const char **text, const char *end) {
    uint32_t character;
    size_t length = utf8_read(*text, end, &character);
    *text += length ? length : 1;
    return length == 4 ? 2 : 1;
}

/* A position beyond its line or beyond the text is at the end of that. */
static size_t offset_of(const struct buffer *text, struct cursor position) {
    const char *start = buffer_text(text), *end = start + text->length, *place = start;
    for (size_t line = 0; line < position.line; line++) {
        place = memchr(place, '\n', (size_t)(end - place));
        if (!place++)
            return text->length;
    }
    for (size_t units = 0; units < position.character && place < end && *place != '\n';)
        units += step_character(&place, end);
    return (size_t)(place - start);
}

void document_replace(struct document *document, const struct range *range, const char *text) {
    struct buffer *whole = &document->text;
    size_t from = range ? offset_of(whole, range->start) : 0;
    size_t to = range ? offset_of(whole, range->end) : whole->length;
    to = to < from ? from : to;
    size_t added = 0, kept = whole->length - to;
    for (const char *next = text; *next; next++)
        added += next[0] != '\r' || next[1] != '\n';
    buffer_room(whole, added);
    char *out = whole->text + from;
    memmove(out + added, whole->text + to, kept);
    for (; *text; text++)
        if (text[0] != '\r' || text[1] != '\n')
            *out++ = (char)(*text == '\r' ? '\n' : *text);
    buffer_set_length(whole, from + added + kept);
}

struct document **documents_find(struct document **list, const char *uri) {
    while (*list && strcmp((*list)->uri, uri) != 0)
        list = &(*list)->next;
    return list;
}

struct context documents_snapshot(const struct context *parent, const struct document *list) {
    struct context context = context_branch(parent);
    for (; list; list = list->next) {
        struct open_file *file = NEW(context.arena, struct open_file);
        *file = (struct open_file){
            arena_copy_text(context.arena, list->path, strlen(list->path)),
            arena_copy_text(context.arena, list->text.text, list->text.length), context.open_files};
        context.open_files = file;
    }
    return context;
}
