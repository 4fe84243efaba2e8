/* kernel/platform/names.h: the one name space of hosts, routers and zones.
 * The hosts of a cluster are one family of names, prefix + number + suffix, which is never written out. */
#ifndef KERNEL_PLATFORM_NAMES_H
#define KERNEL_PLATFORM_NAMES_H

#include "kernel/base/arena.h"
#include "kernel/base/text.h"
#include "kernel/platform/name_patterns.h"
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
};

/* All zeros is the empty name space. A family's strings stay the caller's, and must outlive it. */
struct names {
    struct arena memory;
    struct map singles;
    ARRAY_OF(struct name_family *) families;
    struct name_patterns patterns;
};

void names_destroy(struct names *names);

/* These two report an error at the member's place, and return NULL, if they see that a name is taken. */
/* Returns a copy of the name, which lives as long as the name space. */
const char *names_add(struct names *names, const char *name, struct member member);
/* The radicals become the name space's, even on failure. */
const struct name_family *names_add_family(struct names *names, struct name_family family);
/* Once all are added: reports a name that a family shares with an earlier single, or with a family spelt otherwise. */
bool names_check(const struct names *names);

bool names_find(const struct names *names, const char *name, struct member *member);
/* Shows `suggestion` many of the single names, and a few of each family. */
void names_suggest(const struct names *names, struct suggestion *suggestion);
/* For the caller to free. */
char *name_family_at(const struct name_family *family, uint32_t position);

/* "line 3", or "line 3 of a.xml" if that is another file than the one of `here`. It lives until the next call. */
const char *place_as_seen_from(struct place place, struct place here);

#endif
