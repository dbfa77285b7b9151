/* Finds each clause's row, and checks the clause against its type and rules. */
#include "ir/settings.h"

#include <math.h>
#include <string.h>

#include "base/buffer.h"
#include "base/number.h"
#include "base/spelling.h"
#include "base/tolerance.h"

/* One clause on its way into one setting. */
struct entry {
    struct context *context;
    const struct scope *scope;
    const struct clause *clause;
    const struct setting_row *row;
};

static bool check_rules(const struct entry *entry, struct span span, expr *value) {
    struct context *context = entry->context;
    const struct setting_row *row = entry->row;
    if (!expr_is_constant(*value))
        return row->type != SETTING_CONSTANT ||
               diagnose_error(context, span,
                              "'%s' must be a constant; it cannot depend on a 'param' or a loop",
                              row->name);
    double number = value->number;
    if (row->rules & SETTING_WHOLE) {
        if (fabs(number - round(number)) > ROUNDING_NOISE)
            return diagnose_error(context, span, "'%s' must be a whole number, not %.10g",
                                  row->name, number);
        if (fabs(number) > INT32_MAX)
            return diagnose_error(context, span, "'%s' is far too large", row->name);
        value->number = round(number);
    }
    if ((row->rules & SETTING_POSITIVE) && value->number <= 0)
        return diagnose_error(context, span, "'%s' must be greater than 0, not %.10g", row->name,
                              number);
    if ((row->rules & SETTING_NOT_NEGATIVE) && value->number < 0)
        return diagnose_error(context, span, "'%s' must be 0 or more, not %.10g", row->name,
                              number);
    return true;
}

static bool read_number(const struct entry *entry, const struct term *term, expr *value) {
    if (entry->row->rules & SETTING_ANGLE)
        scope_doubt_angle(entry->context, entry->scope, term);
    if (!scope_evaluate(entry->context, entry->scope, term, value) ||
        !check_rules(entry, term->span, value))
        return false;
    if (!entry->scope || !entry->scope->inch)
        return true;
    *value = expr_scale(*value, setting_inch_factor(entry->row));
    value->number = number_round(value->number, CONVERTED_DECIMALS);
    return true;
}

static bool read_numbers(const struct entry *entry, const struct term *term,
                         struct setting *setting) {
    enum setting_type type = entry->row->type;
    setting->is_range = term->kind == TERM_RANGE;
    if (setting->is_range && (type == SETTING_RANGE || type == SETTING_VALUE_OR_RANGE)) {
        bool sound = read_number(entry, term->operands, &setting->value);
        return read_number(entry, term->operands->next, &setting->end) && sound;
    }
    if (type == SETTING_RANGE)
        return diagnose_error(entry->context, term->span, "'%s' takes a range; write it like 0..10",
                              entry->row->name);
    bool sound = read_number(entry, term, &setting->value);
    setting->end = setting->value;
    return sound;
}

static bool refuse_choice(const struct entry *entry, const struct term *term, const char *nearest) {
    if (nearest)
        return diagnose_error(entry->context, term->span, "'%s' cannot be '%s'; did you mean '%s'?",
                              entry->row->name, term->text, nearest);
    struct buffer list = {.arena = entry->context->arena};
    for (const char *letter = entry->row->choices; *letter; letter++) {
        if (*letter == '|')
            buffer_add(&list, ", ");
        else
            buffer_add_character(&list, *letter);
    }
    return diagnose_error(entry->context, term->span, "'%s' takes one of these words: %s",
                          entry->row->name, buffer_text(&list));
}

static bool read_choice(const struct entry *entry, const struct term *term,
                        struct setting *setting) {
    struct arena *arena = entry->context->arena;
    const char *written = term->kind == TERM_NAME || term->kind == TERM_TEXT ? term->text
                          : term->kind == TERM_NUMBER ? arena_format(arena, "%.10g", term->number)
                                                      : "";
    struct suggestion suggestion = {.wanted = written};
    const char *rest = entry->row->choices;
    for (setting->choice = 0; *rest; setting->choice++) {
        size_t length = strcspn(rest, "|");
        setting->text = arena_copy_text(arena, rest, length);
        if (same_word(setting->text, written))
            return true;
        suggestion_offer(&suggestion, setting->text);
        rest += length + (rest[length] == '|');
    }
    return refuse_choice(entry, term, term->text ? suggestion.nearest : NULL);
}

static bool read_setting(const struct entry *entry, struct setting *setting) {
    const struct clause *clause = entry->clause;
    const struct setting_row *row = entry->row;
    if (clause->value && clause->range)
        return diagnose_error(entry->context, clause->range->span,
                              "only a 'param' has both a value and a range; remove the 'in' part");
    const struct term *term = clause->value ? clause->value : clause->range;
    struct setting read = {.given = true, .span = clause->span};
    if (term->span.line == clause->span.line && term->span.offset > clause->span.offset)
        read.span.length = (uint16_t)(term->span.offset + term->span.length - clause->span.offset);
    if (row->type == SETTING_TEXT) {
        if (term->kind != TERM_TEXT && term->kind != TERM_NAME)
            return diagnose_error(entry->context, term->span, "'%s' takes text; put it in quotes",
                                  row->name);
        read.text = term->text;
    } else if (!(row->type == SETTING_CHOICE ? read_choice : read_numbers)(entry, term, &read)) {
        return false;
    }
    *setting = read;
    return true;
}

const struct clause *settings_find_clause(const struct clause *clause, const char *name) {
    while (clause && !same_word(clause->name, name))
        clause = clause->next;
    return clause;
}

static struct setting *find_setting(const struct setting_group *groups, size_t count,
                                    struct entry *entry) {
    for (const struct setting_group *group = groups; group < groups + count; group++)
        for (entry->row = group->rows; entry->row && entry->row->name; entry->row++)
            if (same_word(entry->row->name, entry->clause->name))
                return setting_in(group->settings, entry->row);
    return NULL;
}

/* Returns the name that was probably meant, or NULL. */
static const char *refuse_unknown(struct context *context, const struct sentence *sentence,
                                  const struct clause *clause, const struct setting_group *groups,
                                  size_t count) {
    struct suggestion suggestion = {.wanted = clause->name};
    struct arena *scratch = arena_create_like(context->arena);
    struct buffer known = {.arena = scratch};
    for (const struct setting_group *group = groups; group < groups + count; group++) {
        for (const struct setting_row *row = group->rows; row && row->name; row++) {
            suggestion_offer(&suggestion, row->name);
            buffer_format(&known, "%s%s", known.length ? ", " : "", row->name);
        }
    }
    if (suggestion.nearest)
        diagnose_error(context, clause->span, "'%s' has no setting '%s'; did you mean '%s'?",
                       sentence->name, clause->name, suggestion.nearest);
    else if (known.length)
        diagnose_error(context, clause->span, "'%s' has no setting '%s'; it takes: %s",
                       sentence->name, clause->name, known.text);
    else
        diagnose_error(context, clause->span, "'%s' takes no settings", sentence->name);
    arena_destroy(scratch);
    return suggestion.nearest;
}

/* A setting that is faulty, or was probably misspelt, is not reported as missing too. */
static bool check_required(struct context *context, const struct sentence *sentence,
                           const struct clause *clauses, const struct setting_group *group,
                           const char *meant) {
    bool sound = true;
    for (const struct setting_row *row = group->rows; row && row->name; row++)
        if ((row->rules & SETTING_REQUIRED) && !setting_in(group->settings, row)->given &&
            row->name != meant && !settings_find_clause(clauses, row->name))
            sound = diagnose_error(context, sentence->span, "'%s' needs the setting '%s' (%s)",
                                   sentence->name, row->name, row->help ? _(row->help) : row->name);
    return sound;
}

bool settings_read(struct context *context, const struct scope *scope,
                   const struct sentence *sentence, const struct clause *clauses,
                   const struct setting_group *groups, size_t group_count) {
    bool sound = true;
    const char *meant = NULL;
    for (const struct clause *clause = clauses; clause; clause = clause->next) {
        struct entry entry = {context, scope, clause, NULL};
        struct setting *setting = find_setting(groups, group_count, &entry);
        if (!setting) {
            meant = refuse_unknown(context, sentence, clause, groups, group_count);
            sound = false;
        } else if (settings_find_clause(clauses, clause->name) != clause) {
            sound = diagnose_error(context, clause->span, "'%s' is given twice; remove one",
                                   clause->name);
        } else {
            sound &= read_setting(&entry, setting);
        }
    }
    for (size_t i = 0; i < group_count; i++)
        sound &= check_required(context, sentence, clauses, &groups[i], meant);
    return sound;
}
