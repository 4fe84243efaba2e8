/* The map, the agenda and the pool, each against a plain array under random operations. */
#include "kernel/base/agenda.h"
#include "kernel/base/map.h"
#include "kernel/base/pool.h"
#include "tests/unit/support.h"

#include <string.h>

enum { ITEMS = 300, ROUNDS = 20000 };

static void a_map_holds_what_was_added_and_not_removed(void **state)
{
    bool present[ITEMS] = {0};
    struct map map = {0};
    (void)state;
    for (int round = 0; round < ROUNDS; round++) {
        uint32_t item = random_below(ITEMS);
        uint64_t key = map_pair(item / 16, item % 16);
        assert_ptr_equal(map_get(&map, key), present[item] ? &present[item] : NULL);
        if (present[item])
            map_remove(&map, key);
        else
            map_add(&map, key, &present[item]);
        present[item] = !present[item];
    }
    map_clear(&map, NULL);
    assert_null(map_get(&map, 0));
}

static void a_map_finds_names_by_their_letters(void **state)
{
    struct map map = {0};
    (void)state;
    for (int item = 0; item < ITEMS; item += 2) {
        char *name = xformat("name%d", item);
        map_add_name(&map, name, name);
    }
    for (int item = 0; item < ITEMS; item++) {
        char name[32];
        snprintf(name, sizeof name, "name%d", item);
        const char *found = map_get_name(&map, name);
        assert_string_equal(found ? found : "", item % 2 ? "" : name);
    }
    map_clear(&map, free);
}

static struct alarm {
    struct event event;
    double date;
    int order;
    bool set;
} alarms[ITEMS];

static void ring_in_turn(struct event *event)
{
    struct alarm *alarm = CONTAINER_OF(event, struct alarm, event);
    assert_true(alarm->set);
    alarm->set = false;
    for (const struct alarm *other = alarms; other < alarms + ITEMS; other++)
        if (other->set)
            assert_true(other->date > alarm->date || (other->date == alarm->date && other->order > alarm->order));
}

static void events_fire_by_date_then_by_scheduling(void **state)
{
    struct agenda agenda = {0};
    (void)state;
    for (int round = 0; round < ROUNDS; round++) {
        struct alarm *alarm = &alarms[random_below(ITEMS)];
        alarm->event.fire = ring_in_turn;
        alarm->set = random_below(4) > 0;
        alarm->date = agenda.now + random_below(20);
        alarm->order = round;
        if (alarm->set)
            agenda_schedule(&agenda, &alarm->event, alarm->date);
        else
            agenda_cancel(&agenda, &alarm->event);
        if (round % 50 == 0 && agenda_advance(&agenda))
            assert_true(agenda_fire_due(&agenda));
    }
    while (agenda_advance(&agenda))
        agenda_fire_due(&agenda);
    for (size_t i = 0; i < ITEMS; i++)
        assert_false(alarms[i].set);
    agenda_destroy(&agenda);
}

static void ring_quietly(struct event *event)
{
    (void)event;
}

static void events_within_the_precision_fire_together(void **state)
{
    struct agenda agenda = {.precision = 0.5};
    struct event near = {.fire = ring_quietly};
    struct event far = {.fire = ring_quietly};
    (void)state;
    agenda_schedule(&agenda, &near, 0.5);
    agenda_schedule(&agenda, &far, 0.75);
    assert_true(agenda_fire_due(&agenda));
    assert_false(agenda_fire_due(&agenda));
    assert_true(agenda_advance(&agenda));
    assert_near(agenda.now, 0.75, 0);
    agenda_destroy(&agenda);
}

static void size_classes_rise_with_the_size(void **state)
{
    (void)state;
    for (size_t bytes = 1; bytes <= POOL_LIMIT; bytes++)
        assert_in_range(pool_class(bytes), pool_class(bytes - 1), pool_class(bytes - 1) + 1);
    assert_true(pool_class(POOL_LIMIT) < POOL_CLASSES);
}

static void live_blocks_never_overlap(void **state)
{
    struct {
        unsigned char *start;
        size_t bytes;
    } blocks[UINT8_MAX];
    (void)state;
    for (int round = 0; round < 4; round++) {
        for (size_t i = 0; i < COUNT_OF(blocks); i++) {
            blocks[i].bytes = 1 + random_below(2U << random_below(17));
            blocks[i].start = memset(pool_alloc(blocks[i].bytes), (int)i, blocks[i].bytes);
            assert_true(!pool_serves(blocks[i].bytes) || (uintptr_t)blocks[i].start % POOL_GRAIN == 0);
        }
        for (size_t i = 0; i < COUNT_OF(blocks); i++) {
            assert_int_equal(blocks[i].start[0], i);
            assert_int_equal(memcmp(blocks[i].start, blocks[i].start + 1, blocks[i].bytes - 1), 0);
            pool_free(blocks[i].start, blocks[i].bytes);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(a_map_holds_what_was_added_and_not_removed),
        UNIT_TEST(a_map_finds_names_by_their_letters),
        UNIT_TEST(events_fire_by_date_then_by_scheduling),
        UNIT_TEST(events_within_the_precision_fire_together),
        UNIT_TEST(size_classes_rise_with_the_size),
        UNIT_TEST(live_blocks_never_overlap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
