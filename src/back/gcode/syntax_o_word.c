/* LinuxCNC's o-words: every loop, branch and routine has a number of its own. */
#include "back/gcode/syntax.h"

static void spell_set(struct printer *printer, expr place, expr value) {
    spell_expr(printer, place);
    spell(printer, " = ");
    if (expr_is_leaf(value))
        spell_expr(printer, value);
    else
        spell_bracketed(printer, value);
}

static void spell_flow(struct printer *printer, const struct instruction *instruction) {
    static const char *const keywords[] = {[INSTRUCTION_IF] = " if ",
                                           [INSTRUCTION_ELSE] = " else",
                                           [INSTRUCTION_END_IF] = " endif",
                                           [INSTRUCTION_WHILE] = " while ",
                                           [INSTRUCTION_END_WHILE] = " endwhile",
                                           [INSTRUCTION_JUMP] = " if ",
                                           [INSTRUCTION_ROUTINE] = " sub",
                                           [INSTRUCTION_END_ROUTINE] = " endsub",
                                           [INSTRUCTION_CALL] = " call",
                                           [INSTRUCTION_RETURN] = " return"};
    spell(printer, "o");
    spell_whole(printer, instruction->kind == INSTRUCTION_CALL      ? (long)instruction->label
                         : instruction->kind >= INSTRUCTION_ROUTINE ? printer->routine
                         : printer->structures.count ? LIST_LAST(&printer->structures)
                                                     : printer->last_structure);
    spell(printer, keywords[instruction->kind]);
    if (instruction_has_value(instruction))
        spell_bracketed(printer, instruction->value);
}

static const char *const commands[] = {
    "MSG,",     "DEBUG,",    "PRINT,",     "LOG,", "LOGOPEN,", "LOGAPPEND,",
    "LOGCLOSE", "PROBEOPEN", "ABORT,",     "PY,",  "PYRUN,",   "AXIS,",
    "PREVIEW,", "PYRELOAD",  "PROBECLOSE", "RPY",  NULL};

const struct syntax o_word_syntax = {.has_one_lead_word = true,
                                     .follows_tool_table = true,
                                     .commands = commands,
                                     .assignment = spell_set,
                                     .flow = spell_flow};
