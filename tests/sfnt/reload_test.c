/* FreeType's second opinion must tell a right font from a wrong one. */
#include <criterion/criterion.h>
#include <string.h>

#include "sfnt/fields.h"
#include "sfnt/reload.h"

static pare_shape shape;
static pare_buffer file;
static pare_reloaded font;

static void draw(double handle_height)
{
    pare_path_clear(&shape.path);
    cr_assert_eq(pare_path_move_to(&shape.path, (pare_point){ 20, 0 }), PARE_OK);
    cr_assert_eq(pare_path_quadratic_to(&shape.path, (pare_point){ 50, handle_height }, (pare_point){ 90, 0 }),
                 PARE_OK);
    cr_assert_eq(pare_path_line_to(&shape.path, (pare_point){ 20, 0 }), PARE_OK);
}

static void make_font(void)
{
    static const unsigned char head[PARE_HEAD_SIZE] = { [1] = 1, [PARE_HEAD_EM] = 4 };
    static const unsigned char hhea[PARE_HHEA_SIZE] = { [1] = 1, [PARE_HHEA_LONG_COUNT + 1] = 1 };
    static const unsigned char hmtx[4] = { [1] = 100 };
    pare_face face = { .version = PARE_SFNT_TRUETYPE };
    cr_assert(pare_face_borrow(&face, "head", head, sizeof head) &&
              pare_face_borrow(&face, "hhea", hhea, sizeof hhea) && pare_face_borrow(&face, "hmtx", hmtx, sizeof hmtx));
    draw(70);
    cr_assert_eq(pare_face_encode_glyphs(&face, &shape, 1, NULL), PARE_OK);
    cr_assert_eq(pare_face_set_metrics(&face, &shape, 1, NULL), PARE_OK);
    cr_assert_eq(pare_face_assemble(&face, NULL, &file, NULL), PARE_OK);
    cr_assert_eq(pare_reloaded_open(file.bytes, file.size, 0, &font, NULL), PARE_OK);
    pare_face_free(&face);
}

static void release(void)
{
    pare_reloaded_close(&font);
    pare_buffer_free(&file);
    pare_path_clear(&shape.path);
}

TestSuite(reload, .init = make_font, .fini = release);

Test(reload, an_outline_is_confirmed_to_the_unit)
{
    cr_expect_eq(pare_reloaded_confirm_path(&font, 0, &shape.path, NULL), PARE_OK);
    draw(71);
    pare_error error;
    cr_assert_eq(pare_reloaded_confirm_path(&font, 0, &shape.path, &error), PARE_BAD_INPUT);
    cr_expect(strstr(error.message, "gid0"));
}

Test(reload, a_fingerprint_notices_a_moved_point_or_bearing)
{
    uint64_t right = pare_path_fingerprint(&shape.path, 0);
    cr_expect_eq(pare_reloaded_confirm_fingerprint(&font, 0, 0, right, NULL), PARE_OK);
    cr_expect_eq(pare_reloaded_confirm_fingerprint(&font, 0, 1, right, NULL), PARE_BAD_INPUT);
    draw(71);
    uint64_t wrong = pare_path_fingerprint(&shape.path, 0);
    cr_expect_eq(pare_reloaded_confirm_fingerprint(&font, 0, 0, wrong, NULL), PARE_BAD_INPUT);
}
