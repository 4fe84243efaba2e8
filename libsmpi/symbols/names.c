#include "libsmpi/symbols/names.h"

#include "kernel/base/memory.h"

#include <ctype.h>
#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static const char MODULE_MARK[] = "_MOD_";

char *name_demangled(const char *symbol)
{
    void *library = strncmp(symbol, "_Z", 2) == 0 ? dlopen("libstdc++.so.6", RTLD_LAZY) : NULL;
    uintptr_t demangle = library ? (uintptr_t)dlsym(library, "__cxa_demangle") : 0;
    return demangle ? ((char *(*)(const char *, char *, size_t *, int *))demangle)(symbol, NULL, NULL, NULL) : NULL;
}

/* Cuts out all that is in brackets, the qualifiers after the parameters, and a template's type of result. */
static void strip_cxx(char *name)
{
    char *end = name;
    int depth = 0;
    for (const char *at = name; *at; at++) {
        if (depth == 0 && strncmp(at, "operator", strlen("operator")) == 0 && !isalnum((unsigned char)at[8]) &&
            at[8] != '_') {
            size_t length = strlen("operator(") + strcspn(at + strlen("operator("), "(");
            end = (char *)memmove(end, at, length) + length;
            break;
        }
        if (depth == 0 && *at == ' ' && at[-1] == ')')
            break;
        depth += strchr("(<[{", *at) != NULL;
        if (depth == 0 && *at == ' ')
            end = name;
        else if (depth == 0 && (end > name || *at != ':'))
            *end++ = *at;
        depth -= depth > 0 && strchr(")>]}", *at) != NULL;
    }
    *end = '\0';
}

static const char *module_mark(const char *symbol)
{
    return strncmp(symbol, "__", 2) == 0 ? strstr(symbol + 2, MODULE_MARK) : NULL;
}

char *name_plain(const char *symbol)
{
    char *base = xformat("%.*s", (int)strcspn(symbol, ".@"), symbol);
    char *plain = name_demangled(base);
    const char *mark = module_mark(base);
    if (plain)
        strip_cxx(plain);
    else if (mark)
        plain = xformat("%.*s::%s", (int)(mark - base - 2), base + 2, mark + strlen(MODULE_MARK));
    else
        return base;
    free(base);
    return plain;
}

static bool ends_as(const char *plain, const char *typed, int (*compare)(const char *, const char *))
{
    if (strlen(plain) < strlen(typed))
        return false;
    const char *end = plain + strlen(plain) - strlen(typed);
    return compare(end, typed) == 0 && (end == plain || end[-1] == ':');
}

bool name_matches(const char *typed, const char *symbol)
{
    /* Demangling is slow, and most symbols can be ruled out without it. */
    const char *last_part = strrchr(typed, ':') ? strrchr(typed, ':') + 1 : typed;
    if (!strcasestr(symbol, last_part) && !strstr(last_part, "operator"))
        return false;
    char *plain = name_plain(symbol);
    size_t length = strlen(plain);
    bool has_underscore = length > 1 && plain[length - 1] == '_' && strncmp(symbol, "_Z", 2) != 0;
    /* gfortran numbers what lies inside a procedure. */
    bool is_numbered = strchr(symbol, '.') && isdigit((unsigned char)strchr(symbol, '.')[1]);
    bool any_case = has_underscore || is_numbered || module_mark(symbol);
    bool matches = strcmp(typed, symbol) == 0 || ends_as(plain, typed, any_case ? strcasecmp : strcmp) ||
                   (has_underscore && strlen(typed) == length - 1 && strncasecmp(typed, plain, length - 1) == 0);
    free(plain);
    return matches;
}
