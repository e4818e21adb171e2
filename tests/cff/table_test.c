#include <criterion/criterion.h>
#include <string.h>

#include "cff/cff.h"
#include "cff/dict.h"
#include "sfnt/sfnt.h"

static pare_document drawn, read_back;
static pare_buffer table;

static void release(void)
{
    pare_document_free(&drawn, &pare_opentype_format);
    pare_document_free(&read_back, &pare_opentype_format);
    pare_buffer_free(&table);
}

TestSuite(cff_table, .fini = release);

/* Glyphs with the same `variant` have the same outline. */
static void add_glyph(const char *name, size_t variant)
{
    pare_shape shape = { .name = name ? strdup(name) : NULL };
    size_t row = variant / 200;
    double x = 200 + (double)(variant % 200), y = 200 + (double)row;
    cr_assert_eq(pare_path_move_to(&shape.path, (pare_point){ 0, 0 }), PARE_OK);
    cr_assert_eq(
        pare_path_cubic_to(&shape.path, (pare_point){ x, y }, (pare_point){ -y, 2 * x }, (pare_point){ x, -y }),
        PARE_OK);
    cr_assert_eq(pare_path_cubic_to(&shape.path, (pare_point){ y, x }, (pare_point){ -x, y }, (pare_point){ 0.25, -x }),
                 PARE_OK);
    cr_assert_eq(pare_path_close(&shape.path), PARE_OK);
    cr_assert(pare_array_push(&drawn.shapes, shape));
}

static pare_status create(unsigned em)
{
    double *advances = calloc(drawn.shapes.count, sizeof *advances);
    pare_cff_design design = { .name = "A (test)",
                               .units_per_em = em,
                               .shapes = drawn.shapes.items,
                               .advances = advances,
                               .count = drawn.shapes.count };
    pare_status status = pare_cff_create(&design, &table, NULL);
    free(advances);
    return status;
}

static void read_table(void)
{
    pare_cff *cff;
    cr_assert_eq(pare_cff_read(table.bytes, table.size, &read_back, &cff, NULL), PARE_OK);
    pare_cff_free(cff);
}

static void expect_freetype_to_agree(void)
{
    pare_error error = { 0 };
    cr_expect_eq(pare_font_confirm(table.bytes, table.size, drawn.shapes.items, drawn.shapes.count, &error), PARE_OK,
                 "%s", error.message);
}

Test(cff_table, dict_numbers_from_the_specification)
{
    const unsigned char bytes[] = { 0x8b, 0xfa, 0x7c, 0xfe, 0x7c, 0x1c, 0xd8, 0xf0, 0x1d, 0xff, 0xfe, 0x79, 0x60,
                                    0x1e, 0xe2, 0xa2, 0x5f, 0x1e, 0x0a, 0x14, 0x05, 0x41, 0xc3, 0xff, 12,   7 };
    const double values[] = { 0, 1000, -1000, -10000, -100000, -2.25, 0.140541e-3 };
    pare_cff_entry entry = pare_cff_dict_find((pare_cff_span){ bytes, sizeof bytes }, PARE_KEY_FONT_MATRIX);
    cr_assert_eq(entry.count, PARE_COUNT(values));
    for (size_t i = 0; i < entry.count; i++)
        cr_expect_eq(entry.values[i], values[i]);
    pare_cff_dict_put(&table, PARE_KEY_FONT_MATRIX, values, PARE_COUNT(values) - 1);
    cr_expect_arr_eq(table.bytes, bytes, table.size - 2);
    cr_expect_not(pare_cff_dict_is_sound((pare_cff_span){ bytes, sizeof bytes - 1 }));
}

Test(cff_table, missing_and_repeated_names_are_replaced)
{
    const char *given[] = { "first", "A", NULL, "A", "own.name", "glyph00002", "a b", ".notdef", "Semibold" };
    const char *stored[] = { ".notdef",    "A",          "glyph00002", "glyph00003", "own.name",
                             "glyph00005", "glyph00006", "glyph00007", "Semibold" };
    for (size_t i = 0; i < PARE_COUNT(given); i++)
        add_glyph(given[i], i % 3);
    cr_assert_eq(create(2048), PARE_OK);
    expect_freetype_to_agree();
    read_table();
    cr_expect_eq(read_back.percent_base, 2048);
    for (size_t i = 0; i < PARE_COUNT(given); i++) {
        cr_expect_str_eq(read_back.shapes.items[i].name, stored[i]);
        cr_expect(pare_matrix_same(read_back.shapes.items[i].placement, pare_matrix_identity()));
    }
}

Test(cff_table, the_most_glyphs_are_keyed_by_cid_and_share_subroutines)
{
    for (size_t i = 0; i < UINT16_MAX; i++)
        add_glyph(NULL, i / 2);
    cr_assert_eq(create(1000), PARE_OK);
    cr_expect_lt(table.size, (size_t)UINT16_MAX * 25, "without subroutines a glyph takes over 30 bytes");
    expect_freetype_to_agree();
    read_table();
    cr_expect_str_eq(read_back.shapes.items[UINT16_MAX - 1].name, "cid65534");
}

Test(cff_table, what_cannot_be_stored_is_refused)
{
    add_glyph(NULL, 0);
    drawn.shapes.items->path.segments.items->curve.p1.x = 40000;
    cr_expect_eq(create(1000), PARE_UNSUPPORTED);
    drawn.shapes.items->path.segments.items->curve.p1.x = 0;
    drawn.shapes.items->path.segments.items->kind = PARE_ARC;
    cr_expect_eq(create(1000), PARE_UNSUPPORTED);
}

/* Whatever can be read can be written, and that can be read again. */
static void read_damaged(const unsigned char *bytes, size_t size)
{
    pare_document document = { 0 }, again = { 0 };
    pare_cff *cff = NULL, *written = NULL;
    pare_buffer out = { 0 };
    pare_error error = { 0 };
    if (pare_cff_read(bytes, size, &document, &cff, &error) == PARE_OK) {
        document.shapes.items[0].changed = true;
        cr_assert_eq(pare_cff_write(cff, document.shapes.items, (pare_cff_writing){ 0 }, &out, NULL), PARE_OK);
        cr_assert_eq(pare_cff_read(out.bytes, out.size, &again, &written, &error), PARE_OK, "%s", error.message);
        for (size_t i = 1; i < document.shapes.count; i++)
            cr_assert_eq(again.shapes.items[i].path.segments.count, document.shapes.items[i].path.segments.count);
    } else {
        cr_assert(!cff && strstr(error.message, "'CFF '"));
    }
    pare_cff_free(cff);
    pare_cff_free(written);
    pare_buffer_free(&out);
    pare_document_free(&document, &pare_opentype_format);
    pare_document_free(&again, &pare_opentype_format);
}

Test(cff_table, any_damaged_byte_or_cut_is_survived)
{
    for (size_t i = 0; i < 6; i++)
        add_glyph(NULL, i % 3);
    cr_assert_eq(create(2048), PARE_OK);
    const unsigned char damage[] = { 0, 1, 2, 10, 11, 12, 14, 19, 28, 29, 30, 32, 139, 255 };
    for (size_t at = 0; at < table.size; at++) {
        unsigned char sound = table.bytes[at];
        for (size_t i = 0; i < sizeof damage; i++) {
            table.bytes[at] = damage[i];
            read_damaged(table.bytes, table.size);
        }
        table.bytes[at] = sound;
        read_damaged(table.bytes, at);
    }
}
