/* A part begins with a word of the part language, and a brace, `=` or text after it. */
#include "part/recognise.h"

#include <string.h>

#include "base/spelling.h"
#include "part/operations.h"
#include "syntax/tree.h"

static const char *first_statement(struct arena *arena, const char *text) {
    text += strspn(text, " \t\n");
    while (*text == '#') {
        text += strcspn(text, "\n");
        text += strspn(text, " \t\n");
    }
    return arena_copy_text(arena, text, strcspn(text, "\n"));
}

static bool opens_part(const char *builtin) {
    static const char *const builtins[] = {"part", "param", "let", "include"};
    for (size_t i = 0; i < COUNT_OF(builtins); i++)
        if (same_word(builtin, builtins[i]))
            return true;
    for (const struct builtin *const *operation = operation_table; *operation; operation++)
        if (same_word(builtin, (*operation)->name))
            return true;
    return false;
}

bool part_recognise(struct arena *arena, const struct source *source) {
    const char *line = first_statement(arena, source->text);
    const char *builtin = arena_copy_text(arena, line, strcspn(line, " \t{\""));
    const char *rest = line + strlen(builtin);
    /* Controls have these three words too, but no braces, and a type after DEF. */
    if (same_word(builtin, "if") || same_word(builtin, "for"))
        return strchr(rest, '{') != NULL;
    if (same_word(builtin, "def")) {
        rest += strspn(rest, " \t");
        return rest[strcspn(rest, " \t(")] == '(' || strchr(rest, '{');
    }
    return opens_part(builtin) && strpbrk(rest, "={\"");
}

bool sentence_only_defines(const struct sentence *sentence) {
    if (sentence->kind != SENTENCE_WORD)
        return sentence->kind != SENTENCE_FOR && sentence->kind != SENTENCE_IF;
    return same_word(sentence->name, "tool") || same_word(sentence->name, "tools") ||
           same_word(sentence->name, "require");
}
