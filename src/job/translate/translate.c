#include "job/translate/translator.h"

const char first_value[] = "no value yet";

bool translator_may_go_on(struct translator *translator, struct span span, size_t effort) {
    translator->effort += effort;
    translator->failed = translator->failed || !within_limit(translator->context, span,
                                                             LIMIT_STATEMENTS, translator->effort);
    return !translator->failed;
}

bool translate_input(struct context *context, const struct input *input,
                     const struct translate_options *options, struct sink *statements) {
    struct translator translator = {.context = context,
                                    .arena = context->arena,
                                    .program = input->program,
                                    .source = input->dialect,
                                    .target = options->target,
                                    .options = options,
                                    .variable_count = input->program->pool->variables.count};
    if (!find_cycles(&translator) || !link_routines(&translator) || !decode_blocks(&translator) ||
        !settle_values(&translator) || !recover_structure(&translator))
        return false;
    return program_send(&(struct program){.statements = translator.list}, statements);
}
