/* The words that stand at the top of a part. An operation is one file and one row here. */
#include "front/part/operations.h"

extern const struct word drill_word, bore_word, tap_word, helical_groove_word;
extern const struct word turn_word, groove_word, thread_word;
extern const struct word mill_word, path_word;
extern const struct word flute_word, wall_word;

const struct word *const operation_table[] = {
    &drill_word,          &bore_word,   &tap_word,  &turn_word,
    &groove_word,         &thread_word, &mill_word, &path_word,
    &helical_groove_word, &flute_word,  &wall_word, NULL,
};
