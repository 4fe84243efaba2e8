/* kernel/platform/names.h: the one name space of hosts, routers and zones.
 * The hosts of a cluster are one family of names, prefix + number + suffix, which is never written out. */
#ifndef KERNEL_PLATFORM_NAMES_H
#define KERNEL_PLATFORM_NAMES_H

#include "kernel/base/map.h"
#include "kernel/base/text.h"
#include "kernel/platform/radicals.h"
#include "kernel/platform/zone.h"

/* In bytes, for a name, a prefix or a suffix. */
enum { NAME_LIMIT = 1024 };

enum member_type { MEMBER_HOST, MEMBER_ROUTER, MEMBER_ZONE };

/* What a name stands for. */
struct member {
    enum member_type type;
    struct point point;
    uint32_t host;     /* if it is a host */
    struct zone *zone; /* if it is a zone */
    struct place place;
};

struct name_family {
    const char *prefix, *suffix;
    struct radicals radicals;
    struct member first; /* the others follow it, both as hosts and in their zone */
    struct name_family *next_with_prefix;
};

/* All zeros is the empty name space. Strings stay the caller's, and must outlive it. */
struct names {
    ARRAY_OF(struct single_name *) singles;
    ARRAY_OF(struct name_family *) families;
    struct map singles_by_name, families_by_prefix;
};

void names_destroy(struct names *names);

/* These report an error at the member's place, and return false or NULL, if a name is taken. */
bool names_add(struct names *names, const char *name, struct member member);
/* The radicals become the name space's, even on failure. */
const struct name_family *names_add_family(struct names *names, struct name_family family);

bool names_find(const struct names *names, const char *name, struct member *member);
/* Shows `suggestion` every single name, and a few of each family. */
void names_suggest(const struct names *names, struct suggestion *suggestion);
/* For the caller to free. */
char *name_family_at(const struct name_family *family, uint32_t position);

#endif
