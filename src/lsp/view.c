/* Converts between the compiler's bytes and the editor's UTF-16 units, line by line. */
#include "lsp/view.h"

#include <string.h>

#include "base/source.h"
#include "base/typography.h"

enum { LONGEST_EXCERPT = 200, LONGEST_CHARACTER = 4 };
/* A character that starts before this offset ends at one that a span can hold. */
enum { LAST_OFFSET = UINT16_MAX - (LONGEST_CHARACTER - 1) };

static line_starts find_lines(struct arena *arena, const char *text) {
    line_starts starts = {0};
    for (; text; text = strchr(text, '\n'), text = text ? text + 1 : NULL)
        LIST_APPEND(arena, &starts, text);
    return starts;
}

struct view *view_open(struct context *context, const char *path) {
    struct context quiet = context_aside(context);
    const struct source *source = source_load(&quiet, path, NOWHERE);
    struct view *view = NEW(context->arena, struct view);
    view->source = source ? source : source_wrap(context->arena, path, "", 0);
    view->shown = view->read = find_lines(context->arena, view->source->text);
    for (const struct open_file *file = context->open_files; file; file = file->next)
        if (strcmp(file->path, path) == 0)
            view->shown = find_lines(context->arena, file->text);
    return view;
}

static struct source line_of(const line_starts *starts, uint32_t line) {
    const char *text = line >= 1 && line <= starts->count ? starts->items[line - 1] : "";
    return (struct source){.text = text, .length = strcspn(text, "\n")};
}

struct source view_line(const struct view *view, uint32_t line) {
    return line_of(&view->read, line);
}

const char *view_excerpt(struct arena *arena, const char *text) {
    const char *start = text + strspn(text, " \t"), *end = start + strcspn(start, "\n");
    const char *stop = start;
    while (stop < end && stop - start < LONGEST_EXCERPT)
        step_character(&stop, end);
    return arena_copy_text(arena, start, (size_t)(stop - start));
}

static bool is_droppable(const char *character, size_t length) {
    char copy[LONGEST_CHARACTER];
    if (length == 1)
        return *character == '\x7f' || (*character >= 0 && !strchr("\t\f\v", *character) &&
                                        (unsigned char)*character < ' ');
    memcpy(copy, character, length);
    return typography_fold(copy, length) == 0;
}

/* A place in both forms of a line. */
struct place {
    size_t units, bytes;
};

/* Walks both forms in step, up to the first of the two bounds. */
static struct place walk(const struct view *view, uint32_t line, struct place bound) {
    struct source shown = line_of(&view->shown, line), read = line_of(&view->read, line);
    const char *next = shown.text, *end = next + shown.length;
    struct place place = {0};
    while (next < end && place.units < bound.units) {
        const char *character = next, *twin = read.text + place.bytes;
        size_t units = step_character(&next, end), length = (size_t)(next - character);
        bool was_dropped = strncmp(character, twin, length) != 0 && is_droppable(character, length);
        if (!was_dropped && place.bytes >= bound.bytes)
            break;
        if (!was_dropped && place.bytes < read.length)
            step_character(&twin, read.text + read.length);
        place = (struct place){place.units + units, (size_t)(twin - read.text)};
    }
    return place;
}

struct span view_place(const struct view *view, struct cursor position) {
    uint32_t line =
        (uint32_t)(position.line < view->read.count ? position.line + 1 : view->read.count);
    size_t units = position.line < view->read.count ? position.character : SIZE_MAX;
    size_t offset = walk(view, line, (struct place){units, LAST_OFFSET}).bytes;
    return (struct span){view->source, line, (uint16_t)offset, 0};
}

static struct cursor position_of(const struct view *view, uint32_t line, size_t offset) {
    if (line > view->shown.count)
        return position_of(view, (uint32_t)view->shown.count, SIZE_MAX);
    return (struct cursor){line ? line - 1 : 0,
                           walk(view, line, (struct place){SIZE_MAX, offset}).units};
}

struct range view_range(const struct view *view, struct span span) {
    return (struct range){position_of(view, span.line, span.offset),
                          position_of(view, span.line, (size_t)span.offset + span.length)};
}

struct range view_lines(const struct view *view, uint32_t first, uint32_t last) {
    return (struct range){{position_of(view, first, 0).line, 0}, position_of(view, last, SIZE_MAX)};
}
