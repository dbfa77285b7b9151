/* Runs sentences in order, and handles those that only bind names: let, def and include. */
#include <string.h>

#include "base/source.h"
#include "ir/expr/algebra.h"
#include "part/evaluator/evaluation.h"

static bool evaluate_binding(struct builder *builder, const struct clause *clause,
                             const struct scope **scope, struct sentence_place place) {
    struct scope binding = {.name = clause->name, .span = clause->span};
    if (!clause->value || clause->range)
        binding.faulty = !diagnose_error(builder->context, clause->span,
                                         "'let' takes a plain value; write let %s = 10, or use "
                                         "'param' for a value with a range",
                                         clause->name);
    else
        binding.faulty = !scope_evaluate(builder->context, *scope, clause->value, &binding.value);
    binding.power_of_pi = binding.faulty ? 0 : scope_power_of_pi(*scope, clause->value);
    /* A body that only collects may run many times before anything is cut, and a variable for
     * each of its turns would exhaust the control's. */
    if (!binding.faulty && place.form == BODY_STRUCTURED) {
        expr computed = binding.value;
        binding.value = emit_hold(builder->out, clause->name, computed);
        if (!expr_same(computed, binding.value)) {
            binding.value.node->variable->is_users = true;
            binding.value.node->variable->is_whole = expr_is_whole(computed, NULL);
            LIST_APPEND(builder->arena, &builder->evaluation->lets,
                        (struct assignment){binding.value, computed});
        }
    }
    *scope = scope_extend(builder->arena, *scope, binding);
    return !binding.faulty;
}

static bool evaluate_let(struct builder *builder, const struct sentence *sentence,
                         const struct scope **scope, struct sentence_place place) {
    if (!sentence->clauses || sentence->has_block)
        return diagnose_error(builder->context, sentence->span,
                              "'let' names a value; write let name = 10");
    bool sound = true;
    for (const struct clause *clause = sentence->clauses; clause; clause = clause->next)
        sound &= evaluate_binding(builder, clause, scope, place);
    return sound;
}

static bool load_included(struct builder *builder, const struct sentence *sentence,
                          const struct sentence **sentences) {
    struct decisions *decisions = builder->evaluation->decisions;
    const char *path =
        source_path_beside(builder->arena, sentence->span.source->name, sentence->name);
    for (size_t i = 0; i < decisions->files.count; i++) {
        if (strcmp(decisions->files.items[i].path, path) == 0) {
            *sentences = decisions->files.items[i].sentences;
            return true;
        }
    }
    const struct source *source = source_load(builder->context, path, sentence->span);
    if (!source)
        return false;
    *sentences = syntax_parse(builder->context, source);
    LIST_APPEND(builder->arena, &decisions->files, (struct included_file){path, *sentences});
    return true;
}

static bool evaluate_include(struct builder *builder, const struct sentence *sentence,
                             const struct scope **scope, struct sentence_place place) {
    struct evaluation *evaluation = builder->evaluation;
    const struct sentence *sentences = NULL;
    if (!builder_within(builder, sentence->span, LIMIT_INCLUDES, evaluation->include_depth + 1) ||
        !load_included(builder, sentence, &sentences))
        return false;
    evaluation->include_depth++;
    bool sound = evaluate_sentences(builder, sentences, scope, place);
    evaluation->include_depth--;
    return sound;
}

static bool evaluate_sentence(struct builder *builder, const struct sentence *sentence,
                              const struct scope **scope, struct sentence_place place) {
    bool is_survey = builder->evaluation->is_survey;
    switch (sentence->kind) {
    case SENTENCE_PARAM: return evaluate_param(builder, sentence, scope, place);
    case SENTENCE_LET: return evaluate_let(builder, sentence, scope, place);
    case SENTENCE_INCLUDE: return evaluate_include(builder, sentence, scope, place);
    case SENTENCE_FOR: return is_survey || evaluate_for(builder, sentence, *scope, place);
    case SENTENCE_IF: return is_survey || evaluate_if(builder, sentence, *scope, place);
    case SENTENCE_WORD:
        return is_survey ? survey_builtin(builder, sentence, *scope)
                         : evaluate_builtin(builder, sentence, *scope, place);
    case SENTENCE_DEF: break;
    }
    *scope = scope_extend(
        builder->arena, *scope,
        (struct scope){.name = sentence->name, .span = sentence->span, .definition = sentence});
    return true;
}

bool builder_within(struct builder *builder, struct span span, enum limit limit, size_t amount) {
    builder->out->failed |= !within_limit(builder->context, span, limit, amount);
    return !builder->out->failed;
}

bool evaluate_sentences(struct builder *builder, const struct sentence *first,
                        const struct scope **scope, struct sentence_place place) {
    struct span enclosing = builder->out->span;
    bool sound = true;
    for (const struct sentence *sentence = first; sentence; sentence = sentence->next) {
        if (!builder_within(builder, sentence->span, LIMIT_PROGRAM,
                            ++builder->evaluation->sentences_run))
            return false;
        builder->out->span = sentence->span;
        sound &= evaluate_sentence(builder, sentence, scope, place);
    }
    builder->out->span = enclosing;
    return sound && !builder->out->failed;
}

bool evaluate_block(struct builder *builder, const struct sentence *first,
                    const struct scope *scope, struct sentence_place place) {
    place.is_outermost = false;
    return evaluate_sentences(builder, first, &scope, place);
}

bool builder_run_body(struct builder *builder, const struct use *use, enum body_form form,
                      void *data) {
    return evaluate_block(
        builder, use->sentence->block, use->scope,
        (struct sentence_place){use->builtin->body, use->builtin->name, data, form, false});
}

bool evaluate_range(struct builder *builder, const struct scope *scope, const struct term *range,
                    expr *from, expr *to) {
    if (range->kind != TERM_RANGE)
        return diagnose_error(builder->context, range->span,
                              "a range is needed after 'in'; write it like 0..90");
    bool sound = scope_evaluate(builder->context, scope, range->operands, from);
    return scope_evaluate(builder->context, scope, range->operands->next, to) && sound;
}
