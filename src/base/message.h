/* Translation of what people read. The diagnose_ functions translate their format themselves. */
#ifndef PARTC_BASE_MESSAGE_H
#define PARTC_BASE_MESSAGE_H

/* Marks text in a table, which is translated with _() where it is shown. */
#define N_(text) text

#ifdef ENABLE_NLS
#include <libintl.h>
#define _(text) dgettext("partc", text)
#else
#define _(text) (text)
#endif

#endif
