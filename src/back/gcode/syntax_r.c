/* R parameters, with labels and jumps that name their direction. */
#include "back/gcode/syntax.h"

static void spell_flow(struct printer *printer, const struct instruction *instruction) {
    static const char *const keywords[] = {[INSTRUCTION_IF] = "IF ",
                                           [INSTRUCTION_ELSE] = "ELSE",
                                           [INSTRUCTION_END_IF] = "ENDIF",
                                           [INSTRUCTION_WHILE] = "WHILE ",
                                           [INSTRUCTION_END_WHILE] = "ENDWHILE",
                                           [INSTRUCTION_JUMP] = "IF "};
    bool jumps = instruction->kind == INSTRUCTION_JUMP;
    if (!jumps || instruction->value.node) {
        spell(printer, keywords[instruction->kind]);
        if (instruction_has_value(instruction))
            spell_expr(printer, instruction->value);
        spell(printer, jumps ? " " : "");
    }
    if (jumps) {
        spell(printer, label_is_behind(printer, instruction->label) ? "GOTOB " : "GOTOF ");
        spell_label(printer, instruction->label);
    }
}

const struct syntax r_syntax = {.has_long_words = true,
                                .commands = (const char *const[]){"$PATH", NULL},
                                .assignment = spell_assignment,
                                .flow = spell_flow};
