/* kernel/platform/file_search.h: where the files that a platform or a deployment names are looked for. */
#ifndef KERNEL_PLATFORM_FILE_SEARCH_H
#define KERNEL_PLATFORM_FILE_SEARCH_H

#include "kernel/base/options.h"
#include "kernel/platform/xml.h"

/* Tries the working folder, `folders`, the folder of the file that holds `name`, and that of `top_path`.
 * Returns the path, for the caller to free, or NULL after reporting an error. */
char *file_search(struct xml_value name, const struct option_texts *folders, const char *top_path);

#endif
