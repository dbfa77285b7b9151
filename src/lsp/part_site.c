/* What may stand at a place in a part, a machine file or a dialect file. Only the text before the
 * place counts, so the text is cut there and ended with a stand-in for the word. */
#include <string.h>

#include "base/characters.h"
#include "base/source.h"
#include "base/spelling.h"
#include "lsp/names.h"
#include "lsp/vocabulary.h"

static const struct phrase *last_phrase(const struct phrase *phrase) {
    while (phrase->last_inner)
        phrase = phrase->last_inner;
    return phrase;
}

static bool holds(struct span span, struct span place) {
    return span.line == place.line && span.offset <= place.offset &&
           place.offset <= span.offset + span.length;
}

/* Asks the scanner, which knows the letters of every script. A string may name a file. */
static void find_word(struct site *site) {
    struct context *context = site->context;
    struct source line = view_line(site->view, site->word.line);
    line.lines_before = site->word.line - 1;
    struct parser parser = {.context = context, .source = &line};
    scanner_open(&parser);
    struct span cursor = site->word;
    for (struct token token; (token = scanner_next(parser.scanner)).kind != TOKEN_END;) {
        if (!holds(token.span, cursor) || token.kind == TOKEN_LINE_END)
            continue;
        if (token.kind == TOKEN_NAME || is_letter(*token.spelling))
            site->word =
                (struct span){cursor.source, cursor.line, token.span.offset, token.span.length};
        if (token.kind != TOKEN_STRING)
            continue;
        const char *path = source_path_beside(context->arena, cursor.source->name, token.text);
        const struct source *file = view_open(context, path)->source;
        site->target = (struct span){.source = file->length ? file : NULL, .line = 1};
    }
    site->spelling =
        arena_copy_text(context->arena, line.text + site->word.offset, site->word.length);
}

/* The phrase that ends with the stand-in; NULL inside a comment or a string. */
static const struct phrase *read_up_to(struct site *site) {
    const struct source *whole = site->view->source;
    const char *word = view_line(site->view, site->word.line).text + site->word.offset;
    struct buffer text = {.arena = site->context->arena};
    buffer_add_bytes(&text, whole->text, (size_t)(word - whole->text));
    buffer_add_character(&text, 'x');
    const struct phrase *phrase = last_phrase(
        phrases_read(site->context, source_wrap(text.arena, whole->name, text.text, text.length)));
    struct span last = phrase_token(phrase, phrase->tokens.count - 1).span;
    return last.line == site->word.line && last.offset == site->word.offset ? phrase : NULL;
}

static void offer_name(struct site *site, const struct name *name) {
    struct entry entry = name->entry;
    /* The text of this file was cut at the site, perhaps within the line that is wanted. */
    struct token head = phrase_token(name->phrase, 0);
    bool is_here = strcmp(head.span.source->name, site->view->source->name) == 0;
    entry.detail = view_excerpt(
        site->context->arena,
        is_here ? view_line(site->view, head.span.line).text + head.span.offset : head.spelling);
    site_offer(site, entry);
}

static void offer_names(struct site *site, name_list names, bool words) {
    for (size_t i = 0; i < names.count; i++)
        if ((names.items[i].entry.kind == ENTRY_WORD) == words)
            offer_name(site, &names.items[i]);
}

/* The statement at the site, as far as it goes. */
struct statement_so_far {
    const struct phrase *phrase;
    name_list names;
    const struct phrase *definition; /* of its word, if that is the user's */
    verb_list verbs;                 /* else what its word may be */
    size_t clause;                   /* the index at which its last clause starts */
};

static struct statement_so_far study_statement(struct site *site, enum language language,
                                               const struct phrase *phrase) {
    struct arena *arena = site->context->arena;
    struct statement_so_far statement = {phrase, names_seen(site->context, phrase), .clause = 1};
    struct token head = phrase_token(phrase, 0);
    const char *word = arena_copy_text(arena, head.spelling, head.spelling ? head.span.length : 0);
    for (size_t i = 0; i < statement.names.count && !statement.definition; i++) {
        const struct name *name = &statement.names.items[i];
        if (name->entry.kind == ENTRY_WORD && strcmp(name->entry.name, word) == 0)
            statement.definition = name->phrase;
    }
    verb_list verbs = verbs_for(arena, language, phrase);
    for (size_t i = 0; i < verbs.count && !statement.definition; i++)
        if (phrase->tokens.count == 1 || same_word(verbs.items[i].name, word))
            LIST_APPEND(arena, &statement.verbs, verbs.items[i]);
    for (size_t next; (next = phrase_next_clause(phrase, statement.clause)) < phrase->tokens.count;)
        statement.clause = next;
    return statement;
}

static bool is_given(const struct statement_so_far *statement, const char *name) {
    for (size_t i = 1; i < statement->clause; i = phrase_next_clause(statement->phrase, i)) {
        struct token token = phrase_token(statement->phrase, i);
        if (token.kind == TOKEN_NAME && same_word(token.text, name) &&
            phrase_token(statement->phrase, i + 1).kind == '=')
            return true;
    }
    return false;
}

typedef LIST(const struct setting_row *) row_list;

static row_list rows_for(struct arena *arena, const struct statement_so_far *statement) {
    row_list rows = {0};
    for (size_t i = 0; i < statement->verbs.count; i++) {
        const struct verb *verb = &statement->verbs.items[i];
        for (size_t k = 0; k < COUNT_OF(verb->rows); k++)
            for (const struct setting_row *row = verb->rows[k]; row && row->name; row++)
                if (!verb->binds_name || statement->clause > 1)
                    LIST_APPEND(arena, &rows, row);
    }
    return rows;
}

static void offer_settings(struct site *site, const struct statement_so_far *statement) {
    struct arena *arena = site->context->arena;
    row_list rows = rows_for(arena, statement);
    for (size_t i = 0; i < rows.count; i++)
        if (!is_given(statement, rows.items[i]->name))
            site_offer(site, setting_entry(arena, rows.items[i]));
    name_list given =
        statement->definition ? names_given(arena, statement->definition) : (name_list){0};
    for (size_t i = 0; i < given.count; i++) {
        given.items[i].entry.kind = ENTRY_SETTING;
        if (given.items[i].is_local && !is_given(statement, given.items[i].entry.name))
            offer_name(site, &given.items[i]);
    }
}

static void offer_values(struct site *site, const struct statement_so_far *statement) {
    struct token setting = phrase_token(statement->phrase, statement->clause);
    row_list rows = rows_for(site->context->arena, statement);
    bool takes_words = false;
    for (size_t i = 0; i < rows.count && setting.kind == TOKEN_NAME; i++)
        if (same_word(rows.items[i]->name, setting.text))
            takes_words |= offer_choices(site, rows.items[i]);
    if (takes_words)
        return;
    offer_names(site, statement->names, false);
    offer_functions(site);
}

static void offer_heads(struct site *site, const struct statement_so_far *statement) {
    offer_names(site, statement->names, true);
    for (size_t i = 0; i < statement->verbs.count; i++)
        site_offer(site, verb_entry(site->context->arena, &statement->verbs.items[i]));
}

void part_site(struct site *site, enum language language) {
    find_word(site);
    const struct phrase *phrase = read_up_to(site);
    if (!phrase)
        return;
    struct statement_so_far statement = study_statement(site, language, phrase);
    size_t last = phrase->tokens.count - 1;
    int head = phrase_token(phrase, 0).kind, before = phrase_token(phrase, last - 1).kind;
    bool is_condition = head == TOKEN_IF || head == TOKEN_ELSE;
    if (phrase_token(phrase, last).kind == TOKEN_PART_error) { /* a number with a wrong unit */
        offer_units(site);
        offer_joiners(site);
    } else if (last == 0 || before == TOKEN_ELSE) {
        offer_heads(site, &statement);
    } else if (head == TOKEN_INCLUDE || phrase_defines_word(phrase)) {
        return;
    } else if (last == statement.clause && !is_condition) {
        offer_settings(site, &statement);
    } else if (before == TOKEN_NAME || before == TOKEN_NUMBER || before == ')') {
        offer_joiners(site);
    } else {
        offer_values(site, &statement);
    }
}
