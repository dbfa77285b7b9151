/* Macros with # variables: Fanuc's WHILE ... DO and GOTO, and HNC's ENDW and ENDIF. */
#include "back/gcode/syntax.h"

static void spell_test(struct printer *printer, const char *keyword, expr condition) {
    spell(printer, keyword);
    if (printer->listing->dialect->flow.bare_conditions)
        spell_expr(printer, condition);
    else
        spell_bracketed(printer, condition);
}

static void spell_guarded_assignment(struct printer *printer, expr place, expr value) {
    if (printer->instruction->guard.node) {
        spell_test(printer, "IF ", printer->instruction->guard);
        spell(printer, " THEN ");
    }
    spell_assignment(printer, place, value);
}

/* A loop's number is its depth, and only loops are structures on such a control. */
static void spell_flow(struct printer *printer, const struct instruction *instruction) {
    bool numbers_loops = printer->listing->dialect->flow.loops == LOOP_DO_END;
    switch (instruction->kind) {
    case INSTRUCTION_IF: spell_test(printer, "IF ", instruction->value); break;
    case INSTRUCTION_ELSE: spell(printer, "ELSE"); break;
    case INSTRUCTION_END_IF: spell(printer, "ENDIF"); break;
    case INSTRUCTION_WHILE:
        spell_test(printer, "WHILE ", instruction->value);
        if (numbers_loops)
            buffer_format(&printer->line, " DO%zu", printer->structures.count);
        break;
    case INSTRUCTION_END_WHILE:
        buffer_format(&printer->line, numbers_loops ? "END%zu" : "ENDW", printer->structures.count);
        break;
    default:
        if (instruction->value.node)
            spell_test(printer, "IF ", instruction->value);
        spell(printer, instruction->value.node ? " GOTO " : "GOTO ");
        spell_label(printer, instruction->label);
    }
}

const struct syntax hash_syntax = {.number_digits = 4,
                                   .commands = (const char *const[]){NULL},
                                   .assignment = spell_guarded_assignment,
                                   .flow = spell_flow};
