/* R parameters, with labels and jumps that name their direction. */
#include "back/gcode/syntax.h"

static void spell_jump(struct printer *printer, const struct step *step) {
    if (step->value.node) {
        spell(printer, "IF ");
        spell_expr(printer, step->value);
        spell(printer, " ");
    }
    spell(printer, label_is_behind(printer, step->label) ? "GOTOB " : "GOTOF ");
    spell_label(printer, step->label);
}

static void spell_flow(struct printer *printer, const struct step *step) {
    switch (step->kind) {
    case STEP_IF:
    case STEP_WHILE:
        spell(printer, step->kind == STEP_IF ? "IF " : "WHILE ");
        spell_expr(printer, step->value);
        break;
    case STEP_ELSE: spell(printer, "ELSE"); break;
    case STEP_END_IF: spell(printer, "ENDIF"); break;
    case STEP_END_WHILE: spell(printer, "ENDWHILE"); break;
    default: spell_jump(printer, step);
    }
}

const struct syntax r_syntax = {.open = '(',
                                .close = ')',
                                .variable = 'R',
                                .equals_sign = true,
                                .has_long_words = true,
                                .commands = (const char *const[]){"$PATH", NULL},
                                .assignment = spell_assignment,
                                .flow = spell_flow};
