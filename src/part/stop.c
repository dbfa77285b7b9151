/* `stop`: the program waits for the operator between two operations. The pass of safe sequences
 * takes the tool away before it, and starts spindle and coolant again after it. */
#include "part/builder.h"

struct stop_settings {
    struct setting message, optional;
};

static const struct setting_row stop_rows[] = {
    SETTING(struct stop_settings, message, SETTING_TEXT, 0, N_("what the operator is to do")),
    CHOICE(struct stop_settings, optional, "no|yes", 0,
           N_("yes stops only when the control's switch is on (no)")),
    {0},
};

static bool run_stop(struct builder *builder, const struct use *use) {
    const struct stop_settings *settings = use->settings;
    struct stop stop = {settings->optional.choice ? STOP_OPTIONAL : STOP_ALWAYS,
                        settings->message.text};
    emit(builder->out, (struct statement){.kind = STATEMENT_STOP, .stop = stop});
    return true;
}

const struct builtin stop_builtin = {
    .name = "stop",
    .help = N_("waits for the operator, with the tool clear and the spindle stopped"),
    .rows = stop_rows,
    .is_declaration = true,
    .run = run_stop,
};
