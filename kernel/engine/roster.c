#include "kernel/engine/roster.h"

enum { FEW = 24, DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };

static void insertion_sort(uint32_t *numbers, uint32_t count)
{
    for (uint32_t i = 1; i < count; i++) {
        uint32_t number = numbers[i];
        uint32_t place = i;
        for (; place > 0 && numbers[place - 1] > number; place--)
            numbers[place] = numbers[place - 1];
        numbers[place] = number;
    }
}

static void sort_by_digit(struct roster *roster, struct roster *spare, unsigned shift)
{
    uint32_t starts[DIGITS + 1] = {0};
    uint32_t *from = roster->numbers;
    for (uint32_t i = 0; i < roster->count; i++)
        starts[(from[i] >> shift) % DIGITS + 1]++;
    for (unsigned digit = 1; digit < DIGITS; digit++)
        starts[digit] += starts[digit - 1];
    for (uint32_t i = 0; i < roster->count; i++)
        spare->numbers[starts[(from[i] >> shift) % DIGITS]++] = from[i];
    roster->numbers = spare->numbers;
    spare->numbers = from;
}

void roster_sort(struct roster *roster, struct roster *spare)
{
    if (roster->count <= FEW) {
        insertion_sort(roster->numbers, roster->count);
        return;
    }
    uint64_t bits = 0;
    for (uint32_t i = 0; i < roster->count; i++)
        bits |= roster->numbers[i];
    for (unsigned shift = 0; bits >> shift != 0; shift += DIGIT_BITS)
        sort_by_digit(roster, spare, shift);
}
