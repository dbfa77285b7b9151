/* The parts of a file's path. Both kinds of slash end a folder, on any system. */
#ifndef PARTC_BASE_PATH_H
#define PARTC_BASE_PATH_H

#include <stdbool.h>

/* What follows the last folder. */
const char *path_file_name(const char *path);
/* The bytes before the file's name, as `%.*s` takes them. */
int path_folder_length(const char *path);
/* From the last point of the file's name on; the path's end if it has none. */
const char *path_extension(const char *path);
/* Whether it ends with the extension, such as ".part", in any letter case. */
bool has_extension(const char *path, const char *extension);

#endif
