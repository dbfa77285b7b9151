/* The signs by which a dialect's programs are recognised. A sign is made of clues: a mark of the
 * list below, a file name ending (.ngc), a word (TRANS), or a code with the letters that its block
 * must and must not have (G4+F-X). */
#ifndef PARTC_CONTROL_SIGN_H
#define PARTC_CONTROL_SIGN_H

#include "base/context.h"

/* What the first scan of a program notes. docs/dialects.md says what each is. */
/* clang-format off */
#define MARKS(X) \
    X(O_NUMBER) X(PERCENT_NUMBER) X(PERCENT_NAME) X(PERCENT_MPF) X(COLON_NUMBER) X(HASH) \
    X(NAMED_VARIABLE) X(DOLLAR_NAME) X(O_WORD) X(LABEL) X(BARE_CONDITION) X(R_ASSIGNMENT) \
    X(EQUALS_ADDRESS) X(AT_CODE) X(AT_SIGN) X(L_CALL) X(COMMA_WORD) X(ROUND_COMMENT) \
    X(SEMICOLON_COMMENT) X(ARC_TANGENT) X(DWELL_P) X(LONG_DWELL_P) X(PACKED_TOOL) X(G90_AS_MODE) \
    X(G80_WITH_AXES) X(G81_WITHOUT_R) X(ROUGH_ONE_BLOCK) X(ROUGH_TWO_BLOCKS) X(LATHE_REFERENCE) \
    X(LATHE_CODE) X(MILL_CODE) X(X_WORD) X(Y_WORD) X(Z_WORD) X(U_OR_W) X(ZX_PLANE) X(THREAD) \
    X(WHOLE_AXIS) X(WHOLE_LENGTH) X(FLOW)
/* clang-format on */

#define MARK_ENUMERATOR(name) MARK_##name,
enum mark { MARK_NONE, MARKS(MARK_ENUMERATOR) MARK_COUNT };

/* It counts if the program shows a clue of `any`, one of `also` and none of `unless`. Each is a
 * list with spaces between, or NULL. */
struct sign {
    const char *any, *also, *unless;
    double weight;
    const char *foreign; /* the unread control that it shows, in place of its own dialect */
};

enum clue_kind { CLUE_FAULTY, CLUE_MARK, CLUE_ENDING, CLUE_WORD, CLUE_CODE };

enum { LONGEST_CLUE = 31 };

struct clue {
    enum clue_kind kind;
    char text[LONGEST_CLUE + 1];
    enum mark mark;
    char letter; /* of a code */
    int tenths;
    uint32_t with, without; /* a bit for each letter */
};

/* Takes the next clue out of a list. False at its end. */
bool sign_next_clue(const char **list, struct clue *clue);
/* False after an error at `span`. */
bool sign_check(struct context *context, const struct sign *sign, struct span span);

#endif
