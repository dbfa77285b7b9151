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

static void spell_flow(struct printer *printer, const struct step *step) {
    static const char *const keywords[] = {
        [STEP_IF] = " if ",       [STEP_ELSE] = " else",          [STEP_END_IF] = " endif",
        [STEP_WHILE] = " while ", [STEP_END_WHILE] = " endwhile", [STEP_JUMP] = " if ",
        [STEP_ROUTINE] = " sub",  [STEP_END_ROUTINE] = " endsub", [STEP_CALL] = " call",
        [STEP_RETURN] = " return"};
    spell(printer, "o");
    spell_whole(printer, step->kind == STEP_CALL      ? (long)step->label
                         : step->kind >= STEP_ROUTINE ? printer->routine
                         : printer->structures.count  ? LIST_LAST(&printer->structures)
                                                      : printer->last_structure);
    spell(printer, keywords[step->kind]);
    if (step_has_value(step))
        spell_bracketed(printer, step->value);
}

static const char *const commands[] = {
    "MSG,",     "DEBUG,",    "PRINT,",     "LOG,", "LOGOPEN,", "LOGAPPEND,",
    "LOGCLOSE", "PROBEOPEN", "ABORT,",     "PY,",  "PYRUN,",   "AXIS,",
    "PREVIEW,", "PYRELOAD",  "PROBECLOSE", "RPY",  NULL};

const struct syntax o_word_syntax = {.open = '[',
                                     .close = ']',
                                     .variable = '#',
                                     .has_one_lead_word = true,
                                     .follows_tool_table = true,
                                     .commands = commands,
                                     .assignment = spell_set,
                                     .flow = spell_flow};
