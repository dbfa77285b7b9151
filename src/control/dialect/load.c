/* Loads a dialect file: its parent first, then its own sentences from top to bottom, each of which
 * overrides what came before. */
#include <math.h>
#include <string.h>

#include "base/characters.h"
#include "base/source.h"
#include "base/spelling.h"
#include "control/dialect.h"
#include "control/dialect/check.h"
#include "control/dialect/files.h"
#include "control/dialect/settings.h"
#include "control/dialect/spellings.h"
#include "control/dialect/templates.h"

enum { MOST_ROWS = MEANING_COUNT + 1, MOST_ANCESTORS = 16 };

/* One sentence, read. */
struct dialect_entry {
    const struct sentence *sentence;
    const struct dialect_sentence *kind;
    struct dialect_qualifiers qualifiers;
    struct setting settings[MOST_ROWS]; /* in the order of the rows */
};

static const struct dialect_sentence *find_kind(struct context *context,
                                                const struct sentence *sentence) {
    if (sentence->kind != SENTENCE_WORD || sentence->has_block) {
        diagnose_error(context, sentence->span,
                       "a dialect file holds only lines of settings; remove this statement");
        return NULL;
    }
    struct suggestion suggestion = {.wanted = sentence->name};
    for (const struct dialect_sentence *kind = dialect_sentences; kind->name; kind++) {
        if (same_word(kind->name, sentence->name))
            return kind;
        suggestion_offer(&suggestion, kind->name);
    }
    if (suggestion.nearest)
        diagnose_error(context, sentence->span, "unknown word '%s'; did you mean '%s'?",
                       sentence->name, suggestion.nearest);
    else
        diagnose_error(context, sentence->span,
                       "unknown word '%s'; docs/dialects.md lists the words of a dialect file",
                       sentence->name);
    return NULL;
}

static bool read_entry(struct context *context, const struct sentence *sentence,
                       struct dialect_entry *entry) {
    *entry = (struct dialect_entry){.sentence = sentence, .kind = find_kind(context, sentence)};
    if (!entry->kind)
        return false;
    struct setting_row rows[MOST_ROWS] = {0};
    for (size_t i = 0; entry->kind->rows[i].name; i++) {
        rows[i] = entry->kind->rows[i];
        rows[i].offset = i * sizeof(struct setting);
    }
    struct setting_group groups[] = {{rows, entry->settings},
                                     {dialect_qualifier_rows(entry->kind), &entry->qualifiers}};
    return settings_read(context, NULL, sentence, sentence->clauses, groups, COUNT_OF(groups));
}

static int whole_number(expr value) {
    return (int)fmax(0, fmin(value.number, 999999999));
}

/* A range that runs backward, such as 1..0, holds nothing. */
static void store(void *member, const struct setting_row *row, const struct setting *setting) {
    if (row->type == SETTING_TEXT)
        *(const char **)member = *setting->text ? setting->text : NULL;
    else if (row->type == SETTING_CHOICE && strcmp(row->choices, DIALECT_YES_NO) == 0)
        *(bool *)member = setting->choice;
    else if (row->type == SETTING_CHOICE)
        memcpy(member, &setting->choice, sizeof setting->choice);
    else if (row->type == SETTING_RANGE)
        *(struct number_range *)member =
            (struct number_range){setting->value.number <= setting->end.number,
                                  whole_number(setting->value), whole_number(setting->end)};
    else if (row->rules & SETTING_WHOLE)
        *(int *)member = whole_number(setting->value);
    else
        *(double *)member = setting->value.number;
}

static void store_all(void *owner, const struct dialect_entry *entry) {
    const struct setting_row *rows = entry->kind->rows;
    for (size_t i = 0; rows[i].name; i++) {
        if (!entry->settings[i].given)
            continue;
        void *member = (char *)owner + rows[i].offset;
        store(member, &rows[i], &entry->settings[i]);
        if (entry->kind->target == DIALECT_VARIANT)
            dialect_expand_shorthand(owner, member);
    }
}

static bool is_written(const struct dialect_entry *entry) {
    return !entry->qualifiers.written.given || entry->qualifiers.written.choice;
}

/* A setting that is given again is no longer assumed, unless it says so. */
static void note_assumption(struct arena *arena, struct dialect *dialect,
                            const struct dialect_entry *entry, const char *name) {
    struct assumption fact = {entry->kind->name, name,
                              (enum machine_kind)entry->qualifiers.on.choice};
    size_t kept = 0;
    for (size_t i = 0; i < dialect->assumptions.count; i++) {
        struct assumption old = dialect->assumptions.items[i];
        if (old.sentence != fact.sentence || old.name != name || !is_written(entry) ||
            (fact.kind != MACHINE_UNKNOWN && old.kind != fact.kind))
            dialect->assumptions.items[kept++] = old;
    }
    dialect->assumptions.count = kept;
    if (entry->qualifiers.assumed.choice)
        LIST_APPEND(arena, &dialect->assumptions, fact);
}

static bool apply_to_variant(struct context *context, struct dialect_variant *variant,
                             const struct dialect_entry *entry) {
    if (entry->kind->target == DIALECT_TEMPLATES)
        return templates_set(context, variant, entry->settings, is_written(entry));
    if (entry->kind->target != DIALECT_VARIANT)
        return spellings_set_codes(context, variant, entry->kind->rows, entry->settings,
                                   is_written(entry));
    const struct dialect_cycles before = variant->cycles;
    store_all(variant, entry);
    templates_follow_forms(variant, &before);
    return true;
}

static void apply(struct context *context, struct dialect *dialect,
                  const struct dialect_entry *entry) {
    enum dialect_target target = entry->kind->target;
    const struct setting_row *rows = entry->kind->rows;
    if (target == DIALECT_COMMON) {
        store_all(dialect, entry);
    } else if (target == DIALECT_SIGN) {
        struct sign sign = {0};
        store_all(&sign, entry);
        if (sign_check(context, &sign, entry->sentence->span))
            LIST_APPEND(context->arena, &dialect->signs, sign);
    } else if (target == DIALECT_OPERATORS || target == DIALECT_FUNCTIONS) {
        struct operator_spelling model = {.infix = target == DIALECT_OPERATORS,
                                          .written = is_written(entry)};
        spellings_set_operators(context->arena, dialect, rows, entry->settings, model);
    } else {
        int on = entry->qualifiers.on.choice;
        if ((on == MACHINE_LATHE || apply_to_variant(context, &dialect->mill, entry)) &&
            on != MACHINE_MILL)
            apply_to_variant(context, &dialect->lathe, entry);
    }
    for (size_t i = 0; rows[i].name; i++)
        if (entry->settings[i].given)
            note_assumption(context->arena, dialect, entry, rows[i].name);
}

static const struct source *find_source(struct context *context, const char *name,
                                        struct span wanted_at) {
    if (strpbrk(name, "./\\")) {
        const char *path = wanted_at.source
                               ? source_path_beside(context->arena, wanted_at.source->name, name)
                               : name;
        return source_load(context, path, wanted_at);
    }
    struct suggestion suggestion = {.wanted = name};
    for (const struct embedded_file *file = dialect_files; file->name; file++) {
        if (same_word(file->name, name))
            return source_wrap(context->arena, file->name, file->text, strlen(file->text));
        suggestion_offer(&suggestion, file->name);
    }
    if (suggestion.nearest)
        diagnose_error(context, wanted_at, "unknown dialect '%s'; did you mean '%s'?", name,
                       suggestion.nearest);
    else
        diagnose_error(context, wanted_at, "unknown dialect '%s'; 'partc dialects' lists them",
                       name);
    /* A wrong name on the command line is wrong usage. */
    context->system_fault |= !wanted_at.source;
    return NULL;
}

static struct dialect *read_source(struct context *context, const struct source *source, int depth);

/* The parent's lists pass to the child, so the parent keeps only its name and ancestry. */
static bool inherit(struct context *context, struct dialect *dialect, const struct setting *parent,
                    int depth) {
    if (depth >= MOST_ANCESTORS)
        return diagnose_error(context, parent->span,
                              "this dialect inherits from itself; name a built-in dialect");
    const struct source *source = find_source(context, parent->text, parent->span);
    struct dialect *loaded = source ? read_source(context, source, depth + 1) : NULL;
    if (!loaded)
        return false;
    *dialect = *loaded;
    *loaded = (struct dialect){.name = loaded->name, .parent = loaded->parent};
    dialect->parent = loaded;
    return true;
}

static void borrow_templates(struct context *context, struct dialect_variant *variant) {
    for (const struct embedded_file *file = dialect_files;
         file->name && templates_are_lacking(variant); file++) {
        const struct dialect *lender =
            read_source(context, find_source(context, file->name, NOWHERE), 0);
        if (lender)
            templates_borrow(context->arena, variant, &lender->lathe);
    }
}

static bool is_built_in(const struct source *source) {
    for (const struct embedded_file *file = dialect_files; file->name; file++)
        if (strcmp(file->name, source->name) == 0)
            return true;
    return false;
}

static bool begin(struct context *context, struct dialect *dialect,
                  const struct dialect_entry *entry, int depth) {
    if (entry->kind != dialect_sentences)
        return diagnose_error(context, entry->sentence->span,
                              "a dialect file starts with its 'dialect' line; add one such as: "
                              "dialect inherits = fanuc");
    return !entry->qualifiers.inherits.given ||
           inherit(context, dialect, &entry->qualifiers.inherits, depth);
}

static const struct format *format_of(enum family family) {
    static const struct format blocks = {FORMAT_GCODE, .has_blocks = true};
    static const struct format rows = {FORMAT_TABLE, .is_cam = true};
    static const struct format records = {FORMAT_APT, .has_locations = true};
    return family == FAMILY_TABLE ? &rows : family == FAMILY_APT ? &records : &blocks;
}

static struct dialect *read_source(struct context *context, const struct source *source,
                                   int depth) {
    size_t errors = context->error_count;
    struct dialect *dialect = NEW(context->arena, struct dialect);
    dialect->numbers = (struct dialect_numbers){.decimals = 3, .digits = 8};
    struct dialect_entry *entry = NEW(context->arena, struct dialect_entry);
    const struct sentence *first = syntax_parse(context, source);
    if (!first && context->error_count == errors)
        diagnose_error(context, (struct span){.source = source},
                       "the dialect file is empty; start it like: dialect inherits = fanuc");
    for (const struct sentence *sentence = first; sentence; sentence = sentence->next) {
        if (!read_entry(context, sentence, entry))
            continue;
        if (sentence == first && !begin(context, dialect, entry, depth))
            return NULL;
        if (sentence != first && entry->kind == dialect_sentences)
            diagnose_error(context, sentence->span, "a second 'dialect' line; join the two");
        apply(context, dialect, entry);
    }
    dialect->format = format_of(dialect->family);
    if (context->error_count > errors || !dialect_check(context, dialect, first))
        return NULL;
    dialect->name = source->name;
    if (!is_built_in(source)) {
        borrow_templates(context, &dialect->lathe);
        borrow_templates(context, &dialect->mill);
    }
    spellings_index(&dialect->mill);
    spellings_index(&dialect->lathe);
    return dialect;
}

const struct dialect *dialect_read(struct context *context, const struct source *source) {
    return read_source(context, source, 0);
}

const struct dialect *dialect_load(struct context *context, const char *name_or_path) {
    const struct source *source = find_source(context, name_or_path, NOWHERE);
    return source ? dialect_read(context, source) : NULL;
}

/* The `dialect` and `sign` sentences of a built-in file, whose further lines are indented. */
static const struct source *signs_of(struct arena *arena, const struct source *source) {
    struct buffer kept = {.arena = arena};
    const char *end = source->text + source->length;
    bool keeps = false;
    for (const char *line = source->text, *stop; line < end; line = stop + 1) {
        stop = end_of_line(line, end);
        keeps = *line == ' '
                    ? keeps
                    : after_word(line, stop, "SIGN ") || after_word(line, stop, "DIALECT ");
        if (keeps)
            buffer_add_bytes(&kept, line, (size_t)(stop - line) + (stop < end));
    }
    return source_wrap(arena, source->name, buffer_text(&kept), kept.length);
}

const struct dialect *dialect_load_signs(struct context *context, const char *name) {
    const struct source *source = find_source(context, name, NOWHERE);
    struct dialect *dialect = NEW(context->arena, struct dialect);
    struct dialect_entry entry;
    for (const struct sentence *sentence =
             source ? syntax_parse(context, signs_of(context->arena, source)) : NULL;
         sentence && read_entry(context, sentence, &entry); sentence = sentence->next) {
        if (entry.qualifiers.inherits.given)
            dialect->parent = dialect_load_signs(context, entry.qualifiers.inherits.text);
        for (size_t i = 0; entry.qualifiers.inherits.given && i < dialect->parent->signs.count; i++)
            LIST_APPEND(context->arena, &dialect->signs, dialect->parent->signs.items[i]);
        if (entry.kind->target == DIALECT_SIGN)
            LIST_APPEND(context->arena, &dialect->signs, (struct sign){0});
        store_all(entry.kind->target == DIALECT_SIGN ? (void *)&LIST_LAST(&dialect->signs)
                                                     : dialect,
                  &entry);
    }
    dialect->name = name;
    return dialect;
}

const struct dialect *dialect_of_format(struct context *context, enum format_kind kind) {
    const struct embedded_file *file = dialect_files;
    while (file[1].name && format_of(dialect_load_signs(context, file->name)->family)->kind != kind)
        file++;
    return dialect_load(context, file->name);
}
