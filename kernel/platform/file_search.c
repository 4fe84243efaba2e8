#include "kernel/platform/file_search.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Returns the path if it is that of a plain file, and frees it otherwise: a device or a pipe may never end. */
static char *if_file(char *path)
{
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode))
        return path;
    free(path);
    return NULL;
}

static char *find_beside(const char *neighbour, const char *name)
{
    const char *slash = strrchr(neighbour, '/');
    return slash ? if_file(xformat("%.*s/%s", (int)(slash - neighbour), neighbour, name)) : NULL;
}

char *file_search(struct xml_value name, const struct option_texts *folders, const char *top_path)
{
    bool relative = name.text[0] != '/';
    char *path = if_file(xstrdup(name.text));
    for (size_t i = 0; relative && !path && i < folders->list.count; i++)
        path = if_file(xformat("%s/%s", folders->list.items[i], name.text));
    if (relative && !path)
        path = find_beside(name.place.file, name.text);
    if (relative && !path)
        path = find_beside(top_path, name.text);
    if (!path && strstr(name.text, "://"))
        xml_reject(name, "is an address, and nothing is fetched; save the file, and give its path");
    else if (!path && relative)
        xml_reject(name, "is no file in the working folder or beside this one; correct it, or add --cfg=path:FOLDER");
    else if (!path)
        xml_reject(name, "is no file; correct the path");
    return path;
}
