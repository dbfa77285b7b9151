/* Macros with # variables: Fanuc's WHILE ... DO and GOTO, and HNC's ENDW and ENDIF. */
#include "back/gcode/syntax.h"

static void spell_test(struct printer *printer, const char *keyword, expr condition) {
    spell(printer, keyword);
    if (printer->draft->dialect->flow.bare_conditions)
        spell_expr(printer, condition);
    else
        spell_bracketed(printer, condition);
}

static void spell_guarded_assignment(struct printer *printer, expr place, expr value) {
    if (printer->step->guard.node) {
        spell_test(printer, "IF ", printer->step->guard);
        spell(printer, " THEN ");
    }
    spell_assignment(printer, place, value);
}

/* A loop's number is its depth, and only loops are structures on such a control. */
static void spell_loop_mark(struct printer *printer, const char *keyword) {
    spell(printer, keyword);
    spell_whole(printer, (long)printer->structures.count);
}

static void spell_flow(struct printer *printer, const struct step *step) {
    bool numbers_loops = printer->draft->dialect->flow.loops == LOOP_DO_END;
    switch (step->kind) {
    case STEP_IF: spell_test(printer, "IF ", step->value); break;
    case STEP_ELSE: spell(printer, "ELSE"); break;
    case STEP_END_IF: spell(printer, "ENDIF"); break;
    case STEP_WHILE:
        spell_test(printer, "WHILE ", step->value);
        if (numbers_loops)
            spell_loop_mark(printer, " DO");
        break;
    case STEP_END_WHILE:
        if (numbers_loops)
            spell_loop_mark(printer, "END");
        else
            spell(printer, "ENDW");
        break;
    default:
        if (step->value.node)
            spell_test(printer, "IF ", step->value);
        spell(printer, step->value.node ? " GOTO " : "GOTO ");
        spell_label(printer, step->label);
    }
}

const struct syntax hash_syntax = {.open = '[',
                                   .close = ']',
                                   .variable = '#',
                                   .number_digits = 4,
                                   .commands = (const char *const[]){NULL},
                                   .assignment = spell_guarded_assignment,
                                   .flow = spell_flow};
