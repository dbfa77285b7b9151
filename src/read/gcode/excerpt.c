/* Finds the pieces that can stay in the file, and reads the others with empty lines between. */
#include "read/gcode/excerpt.h"

#include <stdlib.h>

#include "base/number.h"
#include "read/gcode/reader.h"

static bool stands_alone(struct context *context, const struct source *piece,
                         const struct read_options *options) {
    struct arena *scratch = arena_create_like(context->arena);
    struct evidence *evidence = evidence_create(scratch);
    evidence_gather(evidence, piece);
    bool is_flat = evidence_shows_only_blocks(evidence, options);
    arena_destroy(scratch);
    return is_flat && piece->lines_before > 0 && piece->text[piece->length - 1] == '\n';
}

static excerpt_list find_excerpts(struct context *context, struct source_stream *stream,
                                  const struct read_options *options) {
    excerpt_list excerpts = {0};
    source_rewind(stream);
    for (struct source_mark mark = source_mark(stream);;) {
        const struct source *piece = source_next(stream);
        if (!piece)
            return excerpts;
        struct excerpt excerpt = {stream, mark, .is_held = !stands_alone(context, piece, options)};
        mark = source_mark(stream);
        excerpt.line_count = mark.line_count - excerpt.mark.line_count;
        LIST_APPEND(context->arena, &excerpts, excerpt);
    }
}

static const struct source *piece_of(const struct excerpt *excerpt) {
    source_return(excerpt->stream, &excerpt->mark);
    return source_next(excerpt->stream);
}

/* NULL after a diagnostic. */
static const struct source *outline_of(struct context *context, const excerpt_list *excerpts) {
    struct buffer text = {.arena = context->arena};
    for (size_t i = 0; i < excerpts->count; i++) {
        const struct excerpt *excerpt = &excerpts->items[i];
        const struct source *piece = excerpt->is_held ? piece_of(excerpt) : NULL;
        if (excerpt->is_held && !piece)
            return NULL;
        if (piece) {
            buffer_add_bytes(&text, piece->text, piece->length);
        } else {
            memset(buffer_room(&text, excerpt->line_count), '\n', excerpt->line_count);
            buffer_set_length(&text, text.length + excerpt->line_count);
        }
        if (!within_limit(context, NOWHERE, LIMIT_FILE, text.length))
            return NULL;
    }
    memset(buffer_room(&text, 1), 0, 2);
    return source_wrap(context->arena, source_name(excerpts->items->stream), text.text,
                       text.length);
}

static int compare_numbers(const void *first, const void *second) {
    double a = *(const double *)first;
    double b = *(const double *)second;
    return (a > b) - (a < b);
}

static bool has_target(const struct nc_reader *reader, const struct source *piece) {
    const char *end = piece->text + piece->length;
    for (const char *text = piece->text; text < end; text = end_of_line(text, end) + 1) {
        double number;
        text += strspn(text, " \t/0123456789");
        if (in_upper_case(*text) != 'N' && *text != ':')
            continue;
        const char *digits = after_blanks(text + 1, end);
        if (number_read(digits, end, &number) != digits &&
            bsearch(&number, reader->targets.items, reader->targets.count, sizeof number,
                    compare_numbers))
            return true;
    }
    return false;
}

/* Holds what the outline has shown to be needed. False if nothing more is. */
static bool hold_more(const struct nc_reader *reader, const excerpt_list *excerpts) {
    bool needs_all = reader->computes_labels || reader->has_modal_call || reader->has_macros ||
                     reader->sections.count;
    bool has_grown = false;
    if (reader->targets.count)
        qsort(reader->targets.items, reader->targets.count, sizeof(double), compare_numbers);
    for (size_t i = 0; i < excerpts->count && (needs_all || reader->targets.count); i++) {
        struct excerpt *excerpt = &excerpts->items[i];
        if (excerpt->is_held)
            continue;
        const struct source *piece = needs_all ? NULL : piece_of(excerpt);
        excerpt->is_held = !piece || has_target(reader, piece);
        has_grown |= excerpt->is_held;
    }
    return has_grown;
}

struct program *nc_read_outline(struct context *context, struct source_stream *stream,
                                struct evidence *evidence, const struct read_options *likely,
                                struct read_options *options) {
    const excerpt_list excerpts = find_excerpts(context, stream, likely);
    const struct source *outline = excerpts.count ? outline_of(context, &excerpts) : NULL;
    if (!outline)
        return NULL;
    struct context trial = context_branch(context);
    struct nc_reader *reader =
        nc_open(&trial, likely->dialect, nc_create_program(trial.arena, likely), NULL);
    nc_read_into(reader, outline);
    bool has_grown = hold_more(reader, &excerpts);
    context_discard(&trial);
    outline = has_grown ? outline_of(context, &excerpts) : outline;
    return outline ? nc_read_settling(context, outline, &excerpts, evidence, options) : NULL;
}

const char *nc_pass_excerpts(struct nc_reader *reader, const char *text) {
    for (; reader->excerpt < reader->excerpts_end &&
           reader->excerpt->mark.line_count <= reader->line.span.line;
         reader->excerpt++) {
        const struct excerpt *excerpt = reader->excerpt;
        if (excerpt->is_held)
            continue;
        nc_deliver(reader, &(struct statement){
                               .kind = STATEMENT_BLOCK,
                               .origin = reader->line_count + 1,
                               .span = {reader->line.span.source, reader->line.span.line + 1, 0, 0},
                               .block = &(struct block){.excerpt = excerpt}});
        reader->program->has_excerpts = true;
        reader->line.span.line += excerpt->line_count;
        reader->line_count += excerpt->line_count;
        text += excerpt->line_count;
    }
    return text;
}

bool nc_feed_excerpt(struct nc_reader *reader, const struct excerpt *excerpt) {
    const struct source *piece = piece_of(excerpt);
    if (!piece)
        return reader->context->error_count == 0 &&
               diagnose_system_fault(reader->context, NOWHERE,
                                     "'%s' has changed while it was being read",
                                     source_name(excerpt->stream));
    reader->line_count = excerpt->mark.line_count;
    reader->has_begun = true;
    return nc_feed(reader, piece) && !reader->has_faults;
}
