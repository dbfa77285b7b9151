/* What SVG and HTML share: text that stays text, and the files of plot/assets. */
#ifndef PARTC_PLOT_MARKUP_H
#define PARTC_PLOT_MARKUP_H

#include "base/buffer.h"

/* Safe in an element and in a quoted attribute. What XML does not allow becomes U+FFFD. */
void markup_add_bytes(struct buffer *markup, const char *text, size_t length);
void markup_add(struct buffer *markup, const char *text);
/* <tag class="...">text</tag>; the class may be NULL. */
void markup_add_element(struct buffer *markup, const char *tag, const char *class_name,
                        const char *text);
/* The style sheet or script of that name. */
void markup_add_asset(struct buffer *markup, const char *name);

/* For a label: decimals only as far as `digits` significant digits need, and no exponent. */
const char *markup_number(struct arena *arena, double value, int digits);

#endif
