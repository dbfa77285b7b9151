/* Turns rows of the compiler's tables into entries for completion and hover. */
#include "lsp/vocabulary.h"

#include <string.h>

#include "base/spelling.h"
#include "control/dialect/files.h"
#include "control/dialect/settings.h"
#include "machine/settings.h"
#include "part/operations.h"

#define RESERVED(name, rows, binds_name, help)                                                     \
    { name, help, {rows}, binds_name, true, NULL }

/* A machine file takes the first two. */
enum { MACHINE_RESERVED = 2 };
static const struct verb reserved[] = {
    RESERVED("let", NULL, true, N_("names a value, as in: let c = a/2")),
    RESERVED("include", NULL, false, N_("reads another file, as in: include \"shop.part\"")),
    RESERVED("param", param_rows, true,
             N_("a value that the operator may edit, as in: param a = 25 in 10..40")),
    RESERVED("def", NULL, true,
             N_("a function, or statements to use again, as in: def f(u) = 2*u")),
    RESERVED("for", loop_rows, true, N_("repeats its block, as in: for i in 0..5 { ... }")),
    RESERVED("if", NULL, false, N_("runs its block if the condition holds")),
    RESERVED("else", NULL, false, N_("runs its block if the condition before it does not hold")),
};

static void add_builtin(struct arena *arena, verb_list *verbs, const struct builtin *builtin,
                        const struct setting_row *more_rows) {
    LIST_APPEND(arena, verbs,
                (struct verb){builtin->name,
                              builtin->help,
                              {builtin->rows, more_rows},
                              builtin->binds_name,
                              false,
                              builtin->body});
}

static void add_body(struct arena *arena, verb_list *verbs, const struct builtin *const *body) {
    for (; body && *body; body++) {
        size_t i = 0;
        while (i < verbs->count &&
               (verbs->items[i].name != (*body)->name || verbs->items[i].rows[0] != (*body)->rows))
            i++;
        if (i == verbs->count)
            add_builtin(arena, verbs, *body, NULL);
    }
}

static verb_list part_verbs(struct arena *arena, const struct phrase *outer) {
    verb_list verbs = {0};
    if (!outer->outer) {
        add_builtin(arena, &verbs, &part_builtin, common_rows);
        for (const struct builtin *const *builtin = operation_table; *builtin; builtin++)
            add_builtin(arena, &verbs, *builtin, (*builtin)->is_declaration ? NULL : common_rows);
        return verbs;
    }
    verb_list around = part_verbs(arena, outer->outer);
    struct token head = phrase_token(outer, 0);
    for (size_t i = 0; i < around.count; i++)
        if (head.kind == TOKEN_DEF)
            add_body(arena, &around, around.items[i].body);
        else if (head.kind == TOKEN_NAME && same_word(around.items[i].name, head.text))
            add_body(arena, &verbs, around.items[i].body);
    return head.kind == TOKEN_NAME ? verbs : around;
}

verb_list verbs_for(struct arena *arena, enum language language, const struct phrase *phrase) {
    verb_list verbs = {0};
    if (language == LANGUAGE_DIALECT) {
        for (const struct dialect_sentence *row = dialect_sentences; row->name; row++)
            LIST_APPEND(arena, &verbs,
                        (struct verb){row->name, row->help,
                                      .rows = {row->rows, dialect_qualifier_rows(row)}});
        return verbs;
    }
    if (language == LANGUAGE_MACHINE)
        for (const struct machine_word *word = machine_words; word->name; word++)
            LIST_APPEND(arena, &verbs, (struct verb){word->name, word->help, .rows = {word->rows}});
    else
        verbs = part_verbs(arena, phrase->outer);
    for (size_t i = 0; i < (language == LANGUAGE_PART ? COUNT_OF(reserved) : MACHINE_RESERVED); i++)
        LIST_APPEND(arena, &verbs, reserved[i]);
    return verbs;
}

struct entry verb_entry(struct arena *arena, const struct verb *verb) {
    struct buffer detail = {.arena = arena};
    buffer_add(&detail, verb->name);
    const struct setting_row *rows = verb->is_reserved ? NULL : verb->rows[0];
    for (const struct setting_row *row = rows; row && row->name; row++)
        buffer_format(&detail, row->rules & SETTING_REQUIRED ? "%s %s" : "%s [%s]",
                      row == rows ? "" : ",", row->name);
    return (struct entry){verb->name, verb->is_reserved ? ENTRY_KEYWORD : ENTRY_WORD,
                          buffer_text(&detail), .help = _(verb->help)};
}

struct entry setting_entry(struct arena *arena, const struct setting_row *row) {
    static const char *const forms[] = {[SETTING_VALUE] = N_("value"),
                                        [SETTING_CONSTANT] = N_("constant"),
                                        [SETTING_RANGE] = N_("from..to"),
                                        [SETTING_VALUE_OR_RANGE] = N_("value or from..to"),
                                        [SETTING_TEXT] = N_("text")};
    const char *form = row->type == SETTING_CHOICE ? row->choices : _(forms[row->type]);
    const char *detail =
        arena_format(arena, row->rules & SETTING_REQUIRED ? _("%s = %s (required)") : "%s = %s",
                     row->name, form);
    return (struct entry){row->name, ENTRY_SETTING, detail, .help = _(row->help)};
}

bool offer_choices(struct site *site, const struct setting_row *row) {
    struct entry entry = setting_entry(site->context->arena, row);
    entry.kind = ENTRY_CHOICE;
    for (const char *word = row->choices; word && *word; word += *word == '|') {
        entry.name = arena_copy_text(site->context->arena, word, strcspn(word, "|"));
        site_offer(site, entry);
        word += strlen(entry.name);
    }
    if (strcmp(row->name, "dialect") == 0 || strcmp(row->name, "inherits") == 0)
        for (const struct embedded_file *file = dialect_files; (entry.name = file->name); file++)
            site_offer(site, entry);
    return row->type == SETTING_CHOICE || row->type == SETTING_TEXT;
}

void offer_functions(struct site *site) {
    for (size_t i = 0; i < OPERATOR_COUNT; i++) {
        const struct operator_row *row = &operator_table[i];
        if (row->help)
            site_offer(site, (struct entry){row->name,
                                            row->operand_count ? ENTRY_FUNCTION : ENTRY_CONSTANT,
                                            .help = _(row->help)});
    }
    site_offer(site, (struct entry){"not", ENTRY_KEYWORD, .help = _("1 if the value is 0")});
}

void offer_units(struct site *site) {
    for (const struct unit_row *unit = unit_table; unit->name; unit++)
        site_offer(site, (struct entry){unit->name, ENTRY_UNIT,
                                        .help = arena_format(site->context->arena,
                                                             _("multiplies the number by %g"),
                                                             unit->numerator / unit->denominator)});
}

void offer_joiners(struct site *site) {
    site_offer(site,
               (struct entry){"in", ENTRY_KEYWORD, .help = _("a range follows, as in 0..90")});
    site_offer(site, (struct entry){"and", ENTRY_KEYWORD, .help = _("1 if neither side is 0")});
    site_offer(site, (struct entry){"or", ENTRY_KEYWORD, .help = _("1 unless both sides are 0")});
}
