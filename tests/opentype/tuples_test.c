/* Bytes and deltas are worked out by hand from the OpenType specification's chapters on gvar and its common formats. */
#include <criterion/criterion.h>
#include <string.h>

#include "opentype/tuples.h"

static const unsigned char FULL_WEIGHT[] = { 0x40, 0 };
static const pare_gvar GVAR = { .axes = 1, .shared_peaks = FULL_WEIGHT, .shared_count = 1 };

/* One tuple, whose shared points 0 and 2 move by (28, -62) and (-42, -57). */
static const unsigned char DATA[] = { 0x80, 1, 0, 8, 0, 6, 0, 0, 2, 1, 0, 2, 1, 28, 0xd6, 1, 0xc2, 0xc7 };

static pare_glyph_point points[] = { { .at = { 245, 750 } },
                                     { .at = { 260, 850 } },
                                     { .at = { 305, 800 }, .ends_contour = true } };
static const pare_glyph GLYPH = { .points = { points, 3, 3 } };

static pare_tuples tuples;
static pare_buffer written;

static void release(void)
{
    pare_tuples_free(&tuples);
    pare_buffer_free(&written);
}

TestSuite(tuples, .fini = release);

static pare_status read_data(const unsigned char *bytes, size_t size, const pare_glyph *glyph, size_t count)
{
    pare_tuples_free(&tuples);
    return pare_tuples_read(&GVAR, pare_reader_at(bytes, size, 0), glyph, count, &tuples);
}

Test(tuples, infers_between_and_beyond_its_neighbours)
{
    cr_assert_eq(read_data(DATA, sizeof DATA, &GLYPH, 3), PARE_OK);
    cr_assert(pare_same(pare_tuple_deltas(&tuples, 0)[1], (pare_point){ 10.5, -57 }));
    cr_assert(pare_is_zero(pare_tuple_deltas(&tuples, 0)[3]));
}

Test(tuples, writes_the_bytes_it_read)
{
    const bool is_explicit[3 + PARE_PHANTOM_POINTS] = { true, false, true };
    cr_assert_eq(read_data(DATA, sizeof DATA, &GLYPH, 3), PARE_OK);
    cr_assert(pare_tuples_write(&tuples, is_explicit, &written));
    cr_assert(written.size == sizeof DATA && !memcmp(written.bytes, DATA, sizeof DATA));
}

Test(tuples, refuses_data_cut_anywhere)
{
    for (size_t size = 1; size < sizeof DATA; size++)
        cr_assert_eq(read_data(DATA, size, &GLYPH, 3), PARE_BAD_INPUT);
}

/* fontTools takes it for all points, and FreeType for none. */
Test(tuples, refuses_a_count_of_no_points_in_two_bytes)
{
    static const unsigned char all[] = { 0, 1, 0, 10, 0, 3, 0xa0, 0, 0x40, 0, 0, 0x86, 0x86 };
    static const unsigned char unclear[] = { 0, 1, 0, 10, 0, 4, 0xa0, 0, 0x40, 0, 0x80, 0, 0x86, 0x86 };
    cr_expect_eq(read_data(all, sizeof all, &GLYPH, 3), PARE_OK);
    cr_expect_eq(read_data(unclear, sizeof unclear, &GLYPH, 3), PARE_BAD_INPUT);
}

Test(tuples, long_runs_and_wide_gaps_come_back)
{
    enum { COUNT = 700 };
    bool is_explicit[COUNT + PARE_PHANTOM_POINTS] = { false };
    pare_point wanted[COUNT + PARE_PHANTOM_POINTS] = { { 0, 0 } };
    for (int i = 0; i < COUNT; i++)
        if ((is_explicit[i] = i < 300 || i > 600))
            wanted[i] = (pare_point){ 3 * i - 400, i < 100 ? 0 : i % 3 };
    tuples = (pare_tuples){ .axes = 1, .points = PARE_COUNT(wanted) };
    cr_assert_eq(pare_tuples_add(&tuples, (pare_tuple_header){ 0 }, &(pare_tent){ 0, 1, 1 }), PARE_OK);
    memcpy(tuples.deltas.items, wanted, sizeof wanted);
    cr_assert(pare_tuples_write(&tuples, is_explicit, &written));
    cr_assert_eq(read_data(written.bytes, written.size, NULL, COUNT), PARE_OK);
    for (size_t i = 0; i < PARE_COUNT(wanted); i++)
        cr_assert(pare_same(tuples.deltas.items[i], wanted[i]));
}
