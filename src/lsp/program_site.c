/* What may stand at a place in G-code: its dialect's codes and functions, and its own variables. */
#include <string.h>

#include "base/characters.h"
#include "base/number.h"
#include "base/spelling.h"
#include "control/dialect.h"
#include "control/dialect/settings.h"
#include "control/family.h"
#include "lsp/program.h"
#include "read/gcode/comment.h"

/* The end of the word that starts at `text`: G43.4, #101, #<depth>, DIAMON or CYCLE81. */
static const char *after_token(const char *text, const char *end) {
    const char *next = text + 1;
    if (character_at(next, end) == '<' && (*text == '#' || in_upper_case(*text) == 'O')) {
        const char *closer = memchr(next, '>', (size_t)(end - next));
        return closer ? closer + 1 : after_name(next + 1, end);
    }
    if (*text == '#')
        return after_digits(next, end);
    if (is_name_part(character_at(next, end)) && !is_digit(*next))
        return after_name(next, end);
    next = after_digits(next, end);
    return character_at(next, end) == '.' ? after_digits(next + 1, end) : next;
}

/* False inside a comment. */
static bool find_word(struct site *site, const struct dialect *dialect) {
    struct source line = view_line(site->view, site->word.line);
    const char *cursor = line.text + site->word.offset, *end = line.text + line.length;
    for (const char *text = line.text, *next; text < end && text <= cursor; text = next) {
        next = text + 1;
        if (*text == ';' ||
            (*text == '(' && family_comments_in_parentheses(dialect_family(dialect)))) {
            const char *closer = *text == '(' ? comment_end(next, end) : NULL;
            if (text < cursor && (!closer || cursor <= closer))
                return false;
            next = closer ? closer + 1 : end;
        } else if (is_letter(*text) || strchr("#@_", *text)) {
            next = after_token(text, end);
            if (next >= cursor) {
                site->word.offset = (uint16_t)(text - line.text);
                site->word.length = (uint16_t)(next - text);
            }
        }
    }
    site->spelling =
        arena_copy_text(site->context->arena, line.text + site->word.offset, site->word.length);
    return true;
}

static const char *help_for(enum dialect_target target, size_t key) {
    for (const struct dialect_sentence *sentence = dialect_sentences; sentence->name; sentence++)
        for (const struct setting_row *row = sentence->rows;
             sentence->target == target && row->name; row++)
            if (row->offset == key)
                return _(row->help);
    return NULL;
}

static void offer_codes(struct site *site, const struct read_options *options) {
    const struct dialect *dialect = options->dialect;
    const struct dialect_variant *variant = dialect_variant(dialect, options->kind);
    const char *control = arena_format(
        site->context->arena,
        options->kind == MACHINE_LATHE ? _("%s, on a lathe") : _("%s, on a mill"), dialect->name);
    const char *word = site->spelling, *end = word + strlen(word);
    double number;
    if (*word && end > word + 1 && number_read(word + 1, end, &number) == end) {
        const struct code *code = dialect_code(variant, in_upper_case(*word), number);
        site->spelling = code ? code->spelling : word; /* G1 is G01 */
    }
    for (size_t i = 0; i < variant->codes.count; i++) {
        const struct code *code = &variant->codes.items[i];
        site_offer(site, (struct entry){code->spelling, ENTRY_WORD,
                                        help_for(DIALECT_CODES, code->meaning), .help = control});
    }
    for (size_t i = 0; i < dialect->operators.count; i++) {
        const struct operator_spelling *row = &dialect->operators.items[i];
        const char *help = help_for(row->infix ? DIALECT_OPERATORS : DIALECT_FUNCTIONS,
                                    row->squares ? DIALECT_SQUARE : row->kind);
        if (is_letter(*row->text) || *row->text == '@')
            site_offer(site, (struct entry){row->text, row->infix ? ENTRY_KEYWORD : ENTRY_FUNCTION,
                                            help, .help = control});
    }
}

/* The statements of one routine, or of the main program. */
struct stretch {
    size_t first, end;
};

static struct stretch routine_at(const struct site *site, const statement_list *list) {
    struct stretch stretch = {0, list->count};
    uint32_t nearest = 0;
    for (size_t i = 0, first = 0; i < list->count; i++) {
        struct span span = list->items[i].span;
        first = list->items[i].kind == STATEMENT_ROUTINE ? i : first;
        if (span_is_in(span, site->view) && span.line <= site->word.line && span.line > nearest) {
            nearest = span.line;
            stretch.first = first;
        }
    }
    for (size_t i = list->count; i-- > stretch.first + 1;)
        stretch.end = list->items[i].kind == STATEMENT_ROUTINE ? i : stretch.end;
    return stretch;
}

/* A variable's definition is its first assignment. */
static void offer_variables(struct site *site, const struct dialect *dialect,
                            const statement_list *list, struct stretch stretch, bool with_locals) {
    struct arena *arena = site->context->arena;
    for (size_t i = stretch.first; i < stretch.end; i++) {
        const struct statement *statement = &list->items[i];
        const char *name = program_assigned_name(arena, dialect, statement);
        if (!name ||
            (!with_locals && statement->assign.place.node->variable->role == VARIABLE_LOCAL &&
             dialect_family(dialect)->own_named_locals))
            continue;
        const char *line = span_is_in(statement->span, site->view)
                               ? view_line(site->view, statement->span.line).text
                               : "";
        if (same_word(name, site->spelling))
            site->spelling = name;
        site_offer(site, (struct entry){name, ENTRY_VARIABLE, view_excerpt(arena, line),
                                        .definition = statement->span});
    }
}

static struct span find_label(const statement_list *list, struct stretch stretch,
                              enum statement_kind kind, struct label label) {
    for (size_t i = stretch.first; i < stretch.end; i++)
        if (list->items[i].kind == kind && labels_match(list->items[i].label, label))
            return list->items[i].span;
    return NOWHERE;
}

/* Where the call or the jump on the site's line goes. */
static struct span find_target(const struct site *site, const statement_list *list,
                               struct stretch routine) {
    for (size_t i = routine.first; i < routine.end; i++) {
        const struct statement *statement = &list->items[i];
        if (statement->span.line != site->word.line)
            continue;
        if (statement->kind == STATEMENT_JUMP)
            return find_label(list, routine, STATEMENT_LABEL, statement->jump.target);
        if (statement->kind == STATEMENT_CALL)
            return find_label(list, (struct stretch){0, list->count}, STATEMENT_ROUTINE,
                              statement->call.routine);
    }
    return NOWHERE;
}

void program_site(struct site *site, const struct input_options *options) {
    struct read_options settled = program_recognise(site->context, site->view, options);
    if (!settled.dialect || !find_word(site, settled.dialect))
        return;
    offer_codes(site, &settled);
    if (site->view->source->length > LARGEST_STUDIED)
        return;
    statement_list list = program_statements(site->context, site->view, &settled);
    struct stretch routine = routine_at(site, &list);
    offer_variables(site, settled.dialect, &list, routine, true);
    offer_variables(site, settled.dialect, &list, (struct stretch){0, list.count}, false);
    site->target = find_target(site, &list, routine);
}
