/* Gives the signs of word processors and Chinese input methods their ASCII twins. */
#ifndef PARTC_BASE_TYPOGRAPHY_H
#define PARTC_BASE_TYPOGRAPHY_H

#include <stddef.h>

/* Rewrites one line of sound UTF-8 in place, and returns its new length, which is never greater.
 * Quoted text and `#` comments stay as the user wrote them. */
size_t typography_fold(char *line, size_t length);

#endif
