#include "collectives/selectors.h"

#include "collectives/rule_file.h"

#include <stdlib.h>

static const char default_text[] = {
#include "collectives/selectors/default.inc"
};
static const char mpich_text[] = {
#include "collectives/selectors/mpich.inc"
};
static const char ompi_text[] = {
#include "collectives/selectors/ompi.inc"
};

static const struct {
    const char *name, *text;
} files[SELECTORS] = {
    [SELECTOR_DEFAULT] = {"default", default_text},
    [SELECTOR_MPICH] = {"mpich", mpich_text},
    [SELECTOR_OMPI] = {"ompi", ompi_text},
};

const char *selector_text(enum selector selector)
{
    return files[selector].text;
}

const struct rules *selector_rules(enum selector selector)
{
    static struct rules of_selectors[SELECTORS];
    struct rules *rules = &of_selectors[selector];
    if (rules->of[COLLECTIVE_BARRIER].count == 0 && !rule_file_parse(rules, files[selector].text, files[selector].name))
        abort();
    return rules;
}
