/* The part of iconv that we use, on the code pages of Windows, which has no iconv of its own. */
#ifndef PARTC_BASE_WINDOWS_ICONV_H
#define PARTC_BASE_WINDOWS_ICONV_H

#include <stddef.h>
#include <stdint.h>

/* Two code pages, of 16 bits each. */
typedef intptr_t windows_iconv_t;

windows_iconv_t windows_iconv_open(const char *to, const char *from);
size_t windows_iconv(windows_iconv_t pages, char **in, size_t *in_left, char **out,
                     size_t *out_left);

#define iconv_t windows_iconv_t
#define iconv_open windows_iconv_open
#define iconv windows_iconv
#define iconv_close(pages) ((void)(pages))

#endif
