/* Parses templates, and tells whether one can say a cycle. */
#include "control/template.h"

#include <stdlib.h>
#include <string.h>

#include "base/characters.h"
#include "base/number.h"
#include "base/spelling.h"
#include "control/cycles/cycle_moves.h"
#include "control/dialect.h"

enum { MOST_WORDS = 20, MOST_BLOCKS = 2, MOST_PACKED = 4 };

enum meaning template_meaning(enum cycle_form form) {
    static const enum meaning meanings[CYCLE_FORM_COUNT] = {
        [CYCLE_TURNING_PASS] = MEANING_TURNING_PASS,
        [CYCLE_FACING_PASS] = MEANING_FACING_PASS,
        [CYCLE_THREAD_PASS] = MEANING_THREAD_PASS,
        [CYCLE_BOX_THREAD] = MEANING_THREAD_CYCLE,
        [CYCLE_LINE_THREAD] = MEANING_THREAD_CYCLE,
        [CYCLE_COUNTED_THREAD] = MEANING_THREAD_CYCLE,
        [CYCLE_GROOVE] = MEANING_GROOVE,
        [CYCLE_FACE_GROOVE] = MEANING_FACE_GROOVE,
        [CYCLE_SHAPED_GROOVE] = MEANING_GROOVE,
        [CYCLE_ROUGH_TURNING] = MEANING_ROUGH_TURNING,
        [CYCLE_ROUGH_FACING] = MEANING_ROUGH_FACING,
        [CYCLE_ROUGH_PATTERN] = MEANING_ROUGH_PATTERN,
        [CYCLE_FINISH] = MEANING_FINISH,
        [CYCLE_ROUGH_HOLLOWS] = MEANING_ROUGH_TURNING,
        [CYCLE_ROUGH_CONTOUR] = MEANING_ROUGH_TURNING};
    return meanings[form];
}

struct template_parser {
    struct context *context;
    struct span span;
    const char *rest;
    struct template *template;
};

static bool refuse_rest(const struct template_parser *parser) {
    return diagnose_error(parser->context, parser->span,
                          "this template is not understood from '%s' on; write it like \"G75 "
                          "R{back_off}|G75 X{end_d} P{step_x:increments}\"",
                          parser->rest);
}

static const char *take_name(struct template_parser *parser) {
    size_t length = strcspn(parser->rest, ":?}");
    parser->rest += length;
    return arena_copy_text(parser->context->arena, parser->rest - length, length);
}

static bool parse_type(struct template_parser *parser, struct template_word *word) {
    static const char *const types[] = {"increments", "pointed", "diameter", "two_digits", "kept"};
    const char *name = take_name(parser);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (same_word(name, types[i])) {
            word->types |= 1U << i;
            return true;
        }
    }
    return diagnose_error(parser->context, parser->span,
                          "a slot has no type '%s'; choose among increments, pointed, diameter, "
                          "two_digits and kept",
                          name);
}

/* After the opening brace. */
static bool parse_slot(struct template_parser *parser, struct template_word *word) {
    struct suggestion suggestion = {.wanted = take_name(parser)};
    for (word->slot = 0; word->slot < SLOT_COUNT; word->slot++) {
        if (same_word(suggestion.wanted, slot_table[word->slot].name))
            break;
        suggestion_offer(&suggestion, slot_table[word->slot].name);
    }
    if (word->slot == SLOT_COUNT && suggestion.nearest)
        return diagnose_error(parser->context, parser->span,
                              "a cycle has no slot '%s'; did you mean '%s'?", suggestion.wanted,
                              suggestion.nearest);
    if (word->slot == SLOT_COUNT)
        return diagnose_error(parser->context, parser->span,
                              "a cycle has no slot '%s'; docs/cycles.md lists them",
                              suggestion.wanted);
    while (skip_prefix(&parser->rest, ":"))
        if (!parse_type(parser, word))
            return false;
    word->types |= skip_prefix(&parser->rest, "?") ? TYPE_OPTIONAL : 0;
    return skip_prefix(&parser->rest, "}") || refuse_rest(parser);
}

/* A slot, or a whole number. */
static bool parse_value(struct template_parser *parser, char letter) {
    struct template *template = parser->template;
    struct template_word word = {letter, SLOT_COUNT, .block = template->block_count - 1};
    if (template->words.count == MOST_WORDS || (*parser->rest != '{' && !is_digit(*parser->rest)))
        return refuse_rest(parser);
    if (skip_prefix(&parser->rest, "{") && !parse_slot(parser, &word))
        return false;
    for (; word.slot == SLOT_COUNT && is_digit(*parser->rest); parser->rest++)
        word.number = 10 * word.number + (*parser->rest - '0');
    LIST_APPEND(parser->context->arena, &template->words, word);
    return true;
}

static bool parse_arguments(struct template_parser *parser) {
    parser->template->is_call = true;
    do {
        parser->rest += strspn(parser->rest, " ");
        if (!parse_value(parser, 0))
            return false;
    } while (skip_prefix(&parser->rest, ","));
    return (skip_prefix(&parser->rest, ")") && !*parser->rest) || refuse_rest(parser);
}

static bool parse_word(struct template_parser *parser) {
    char letter = *parser->rest;
    if (letter < 'A' || letter > 'Z' || strchr("GMN", letter))
        return refuse_rest(parser);
    parser->rest++;
    for (size_t packed = 1; parse_value(parser, letter); packed++) {
        if (*parser->rest != '{')
            return true;
        if (packed == MOST_PACKED || !(LIST_LAST(&parser->template->words).types & TYPE_TWO_DIGITS))
            return refuse_rest(parser);
    }
    return false;
}

/* The code is only there to be read by people: the dialect's `codes` spell it. */
static bool parse_block(struct template_parser *parser) {
    parser->rest += strspn(parser->rest, " ");
    size_t code = strcspn(parser->rest, " ({|");
    if (!code || parser->rest[code] == '{' || parser->template->block_count++ == MOST_BLOCKS)
        return refuse_rest(parser);
    parser->rest += code;
    if (parser->template->block_count == 1 && skip_prefix(&parser->rest, "("))
        return parse_arguments(parser);
    size_t before = parser->template->words.count;
    while (*(parser->rest += strspn(parser->rest, " ")) && *parser->rest != '|')
        if (!parse_word(parser))
            return false;
    return parser->template->words.count > before || refuse_rest(parser);
}

bool template_parse(struct context *context, struct span span, const char *text,
                    struct template *template) {
    struct template_parser parser = {context, span, text, template};
    do {
        if (!parse_block(&parser))
            return false;
    } while (skip_prefix(&parser.rest, "|"));
    for (size_t i = 0; i < template->words.count; i++) {
        struct template_word *word = &template->words.items[i];
        word->types |= word->block + 1 < template->block_count ? TYPE_KEPT : 0;
        if (word->slot < SLOT_COUNT && slot_table[word->slot].unit == UNIT_LABEL &&
            (template->form < CYCLE_ROUGH_TURNING ||
             (word->slot == SLOT_CONTOUR) != template->is_call))
            return diagnose_error(context, span, "this kind of cycle has no {%s}; remove it",
                                  slot_table[word->slot].name);
    }
    return true;
}

bool template_has(const struct template *template, enum slot slot) {
    for (size_t i = 0; i < template->words.count; i++)
        if (template->words.items[i].slot == slot)
            return true;
    return false;
}

const struct template *template_of(const struct dialect_variant *variant, enum cycle_form form) {
    for (size_t i = 0; variant->spelling[template_meaning(form)] && i < variant->templates.count;
         i++) {
        const struct template *template = &variant->templates.items[i];
        /* A control whose hole cycles take no arguments has no other such cycles either. */
        if (template->form == form && template->written &&
            (!template->is_call || variant->cycles.holes == HOLES_CALL))
            return template;
    }
    return NULL;
}

/* The list holds whole numbers, and ranges such as 10..80. */
bool template_takes_angle(const struct dialect_variant *variant, double angle) {
    const char *list = variant->cycles.thread_angles;
    for (char *end = NULL; list && *list; list = end + strspn(end, " ")) {
        long least = strtol(list, &end, 10);
        if (end == list)
            return false;
        long most = strncmp(end, "..", 2) == 0 ? strtol(end + 2, &end, 10) : least;
        if (angle >= (double)least && angle <= (double)most)
            return true;
    }
    return !list;
}

/* No source says whether a variable counts increments where a number does. */
static bool word_holds(const struct template_word *word, expr value) {
    if (word->types & TYPE_TWO_DIGITS)
        return !value.node && value.number >= 0 && value.number <= 99 &&
               value.number == number_round(value.number, 0);
    return !(word->types & TYPE_INCREMENTS) || !value.node;
}

const struct template *template_for(const struct dialect_variant *variant, struct cycle *cycle) {
    const struct template *template = template_of(variant, cycle->form);
    if (!template)
        return NULL;
    struct cycle fitted = *cycle;
    const expr *value = fitted.value;
    if (fitted.form == CYCLE_BOX_THREAD) {
        (template_has(template, SLOT_PULL_OUT) ? cycle_use_pull_out : cycle_use_run_out)(&fitted);
        if (!value[SLOT_ANGLE].node && !template_takes_angle(variant, value[SLOT_ANGLE].number))
            return NULL;
    }
    for (enum slot slot = SLOT_END_X; slot < SLOT_COUNT; slot++) {
        bool is_implied = slot == SLOT_BLADE || expr_is(value[slot], 0) ||
                          (slot == SLOT_STARTS && expr_is(value[slot], 1));
        if (!is_implied && !template_has(template, slot))
            return NULL;
    }
    for (size_t i = 0; i < template->words.count; i++) {
        const struct template_word *word = &template->words.items[i];
        if (word->slot < SLOT_COUNT && !word_holds(word, value[word->slot]))
            return NULL;
    }
    *cycle = fitted;
    return template;
}

double template_angle_unit(const struct dialect_variant *variant) {
    return variant->words.thread_start_unit > 0 ? variant->words.thread_start_unit : 1;
}

enum cycle_form rough_form(const struct dialect_variant *variant, const struct rough *rough) {
    if (rough->stock_from_contour)
        return CYCLE_ROUGH_CONTOUR;
    if (rough->has_hollows && rough->kind == ROUGH_TURNING &&
        template_of(variant, CYCLE_ROUGH_HOLLOWS))
        return CYCLE_ROUGH_HOLLOWS;
    return (enum cycle_form)(CYCLE_ROUGH_TURNING + rough->kind);
}

bool dialect_writes_rough(const struct dialect_variant *variant, const struct rough *rough,
                          bool is_own) {
    const struct dialect_cycles *cycles = &variant->cycles;
    enum cycle_form form = rough_form(variant, rough);
    bool takes_hollows = form > CYCLE_ROUGH_FACING || cycles->hollows == HOLLOWS_TYPE_TWO ||
                         (is_own && cycles->hollows != HOLLOWS_OWN_FORM);
    return cycles->contours != CONTOURS_NONE && template_of(variant, form) && !rough->stays &&
           (takes_hollows || !rough->has_hollows) &&
           (!cycles->rough_finishes || rough->finishes || rough->finishes_later);
}
