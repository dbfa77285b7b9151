/* R parameters, with labels and jumps that name their direction. */
#include "back/gcode/syntax.h"

static void spell_jump(struct printer *printer, const struct instruction *instruction) {
    if (instruction->value.node) {
        spell(printer, "IF ");
        spell_expr(printer, instruction->value);
        spell(printer, " ");
    }
    spell(printer, label_is_behind(printer, instruction->label) ? "GOTOB " : "GOTOF ");
    spell_label(printer, instruction->label);
}

static void spell_flow(struct printer *printer, const struct instruction *instruction) {
    switch (instruction->kind) {
    case INSTRUCTION_IF:
    case INSTRUCTION_WHILE:
        spell(printer, instruction->kind == INSTRUCTION_IF ? "IF " : "WHILE ");
        spell_expr(printer, instruction->value);
        break;
    case INSTRUCTION_ELSE: spell(printer, "ELSE"); break;
    case INSTRUCTION_END_IF: spell(printer, "ENDIF"); break;
    case INSTRUCTION_END_WHILE: spell(printer, "ENDWHILE"); break;
    default: spell_jump(printer, instruction);
    }
}

const struct syntax r_syntax = {.has_long_words = true,
                                .commands = (const char *const[]){"$PATH", NULL},
                                .assignment = spell_assignment,
                                .flow = spell_flow};
