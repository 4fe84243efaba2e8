#include "collectives/patterns/shapes.h"

enum { MOST_DIGITS = 31 };

static struct family family_under(struct schedule *schedule, const struct team *team, int parent, size_t most_children)
{
    size_t room = most_children < (size_t)team->size ? most_children : (size_t)team->size;
    return (struct family){.parent = parent == NO_MEMBER ? NO_MEMBER : team_rank(team, parent),
                           .children = schedule_table(schedule, room * sizeof(int))};
}

/* Does nothing for a member beyond the team. */
static void adopt(struct family *family, const struct team *team, int64_t member)
{
    if (member < team->size)
        family->children[family->count++] = team_rank(team, (int)member);
}

struct family shape_chains(struct schedule *schedule, const struct team *team)
{
    int followers = team->size - 1;
    int chains = lesser_of((int)team->collective->tuning.fanout, followers);
    int length = chains > 0 ? followers / chains : 0;
    int longer = followers - chains * length;
    if (team->me == 0 || length == 0) {
        struct family top = family_under(schedule, team, NO_MEMBER, (size_t)chains);
        for (int chain = 0; chain < chains; chain++)
            adopt(&top, team, 1 + chain * length + lesser_of(chain, longer));
        return top;
    }
    int position = team->me - 1;
    if (position < longer * (length + 1))
        length++;
    else
        position -= longer * (length + 1);
    struct family family = family_under(schedule, team, position % length == 0 ? 0 : team->me - 1, 1);
    if (position % length < length - 1)
        adopt(&family, team, team->me + 1);
    return family;
}

struct family shape_binary(struct schedule *schedule, const struct team *team)
{
    int width = power_of_two_within(team->me + 1); /* of this member's level, which starts at member width - 1 */
    int above = width / 2;
    int parent = above == 0 ? NO_MEMBER : above - 1 + (team->me + 1) % above;
    struct family family = family_under(schedule, team, parent, 2);
    adopt(&family, team, team->me + width);
    adopt(&family, team, team->me + 2 * (int64_t)width);
    return family;
}

struct family shape_ordered_binary(struct schedule *schedule, const struct team *team)
{
    int parent = NO_MEMBER;
    int first = 0;
    int top = team->size - 1;
    int middle = team->size / 2; /* the first member of the nearer half */
    while (top != team->me) {
        parent = top;
        top = team->me < middle ? middle - 1 : top - 1;
        first = team->me < middle ? first : middle;
        middle = first + (top + 1 - first) / 2;
    }
    struct family family = family_under(schedule, team, parent, 2);
    if (middle < top)
        adopt(&family, team, top - 1);
    if (first < middle)
        adopt(&family, team, middle - 1);
    return family;
}

struct family shape_spread_binomial(struct schedule *schedule, const struct team *team)
{
    int highest = team->me == 0 ? 0 : power_of_two_within(team->me);
    struct family family = family_under(schedule, team, team->me == 0 ? NO_MEMBER : team->me - highest, MOST_DIGITS);
    for (int64_t distance = highest ? 2 * (int64_t)highest : 1; distance < team->size; distance *= 2)
        adopt(&family, team, team->me + distance);
    return family;
}

struct family shape_knomial(struct schedule *schedule, const struct team *team)
{
    int64_t radix = (int64_t)team->collective->tuning.radix;
    int64_t span = 1; /* of this member's subtree, were the team endless */
    int64_t digits = 0;
    for (; span < team->size && team->me % (span * radix) == 0; span *= radix)
        digits++;
    int parent = team->me == 0 ? NO_MEMBER : team->me - (int)(team->me % (span * radix));
    struct family family = family_under(schedule, team, parent, (size_t)(digits * (radix - 1)));
    for (int64_t stride = span / radix; stride > 0; stride /= radix)
        for (int64_t digit = 1; digit < radix && digit * stride < team->size; digit++)
            adopt(&family, team, team->me + digit * stride);
    return family;
}

struct family shape_knomial_upwards(struct schedule *schedule, const struct team *team)
{
    struct family family = shape_knomial(schedule, team);
    for (int low = 0, high = family.count - 1; low < high; low++, high--) {
        int child = family.children[low];
        family.children[low] = family.children[high];
        family.children[high] = child;
    }
    return family;
}
