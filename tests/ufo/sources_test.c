#include <criterion/criterion.h>
#include <string.h>

#include "ufo/designspace.h"

#define AXIS                                                                                                           \
    "<designspace><axes><axis name='w' minimum='100' default='400' maximum='900'><map input='900' output='220'/>"      \
    "<map input='100' output='20'/><map input='500' output='180'/></axis></axes><sources>"
#define SOURCE(file, value) "<source filename='" file "'><location><dimension name='w' " value "/></location></source>"
#define END "</sources></designspace>"

static pare_status read_text(const char *text, pare_designspace *space, pare_error *error)
{
    return pare_designspace_read((const unsigned char *)text, strlen(text), space, error);
}

Test(ufo_designspace, maps_locations_and_tidies_paths)
{
    pare_designspace space = { 0 };
    cr_assert_eq(read_text(AXIS SOURCE("./a/../../m//A.ufo/", "xvalue='80'") SOURCE("m\\B.ufo", "uservalue='700'")
                               SOURCE("C.ufo", "xvalue='140'") END,
                           &space, NULL),
                 PARE_OK);
    const pare_ufo_source *sources = space.sources.items;
    cr_expect_str_eq(sources[0].package, "../m/A.ufo");
    cr_expect_str_eq(sources[1].package, "m/B.ufo");
    double locations[2];
    for (size_t i = 0; i < 2; i++)
        cr_assert(pare_subspace_locate(space.subspaces.items, 1, &sources[i], &locations[i]));
    cr_expect_eq(locations[0], -0.5);
    cr_expect_eq(locations[1], 0.75);
    cr_expect_eq(sources[0].family, 2);
    pare_designspace_free(&space);
}

Test(ufo_designspace, names_its_faults)
{
    static const char *const cases[][2] = {
        { AXIS SOURCE("A.ufo", "xvalue='20'") END, "line 1: no source lies at the default" },
        { AXIS SOURCE("A.ufo", "xvalue='140'") "\n" SOURCE("B.ufo", "uservalue='400'") END, "line 2: this source" },
        { AXIS SOURCE("/A.ufo", "xvalue='140'") END, "not a relative path" },
        { AXIS SOURCE("a/..", "xvalue='140'") END, "not a relative path" },
        { AXIS SOURCE("A.ufo", "xvalue='1e999'") END, "not a number" },
        { AXIS END, "no sources" },
    };
    for (size_t i = 0; i < PARE_COUNT(cases); i++) {
        pare_designspace space = { 0 };
        pare_error error = { "" };
        cr_expect_eq(read_text(cases[i][0], &space, &error), PARE_BAD_INPUT);
        cr_expect(strstr(error.message, cases[i][1]), "%s", error.message);
        pare_designspace_free(&space);
    }
}

static const char metainfo[] = "<plist><dict><key>formatVersion</key><integer>3</integer></dict></plist>";

/* The context is the text of the one glyph. */
static pare_status read_from_memory(const char *path, const void **bytes, size_t *size, void *context,
                                    pare_error *error)
{
    (void)error;
    const char *text = !strcmp(path, "metainfo.plist") ? metainfo
                       : !strcmp(path, "glyphs/contents.plist")
                           ? "<plist><dict><key>a</key><string>x.glif</string></dict></plist>"
                       : !strcmp(path, "glyphs/x.glif") ? context
                                                        : NULL;
    *bytes = text;
    *size = text ? strlen(text) : 0;
    return PARE_OK;
}

#define GLIF(points) "<glyph name='a' format='2'><outline><contour>" points "</contour></outline></glyph>"
#define HANDLES "<point x='-60' y='200'/><point x='-60' y='100'/>"
#define CURVE "<point x='0' y='0' type='curve'/>"
#define LINE(x, y) "<point x='" #x "' y='" #y "' type='line'/>"

static pare_result *simplified(char *glif)
{
    pare_options options = PARE_OPTIONS_INIT;
    options.read_file = read_from_memory;
    options.read_context = glif;
    pare_result *result;
    cr_assert_eq(pare_file_simplify(metainfo, strlen(metainfo), &options, &result, NULL), PARE_OK);
    return result;
}

Test(ufo_library, lists_the_changed_files_and_keeps_leading_handles)
{
    static const char expected[] = GLIF(HANDLES CURVE LINE(300, 0) LINE(0, 300));
    pare_result *result = simplified(GLIF(HANDLES CURVE LINE(100, 0) LINE(300, 0) LINE(0, 300)));
    cr_assert(result->package_count == 1 && result->file_count == 1);
    cr_expect_str_eq(result->packages[0], ".");
    cr_expect_str_eq(result->files->path, "glyphs/x.glif");
    cr_assert_eq(result->files->size, strlen(expected));
    cr_expect_arr_eq(result->files->bytes, expected, strlen(expected));
    pare_result_free(result);
}

Test(ufo_library, skips_a_curve_with_too_many_handles)
{
    pare_result *result = simplified(GLIF(HANDLES HANDLES CURVE LINE(100, 0) LINE(300, 0) LINE(0, 300)));
    cr_expect(result->skipped_count == 1 && result->file_count == 0);
    pare_result_free(result);
}

Test(ufo_library, needs_a_reader)
{
    pare_result *result;
    cr_expect_eq(pare_file_simplify(metainfo, strlen(metainfo), NULL, &result, NULL), PARE_UNSUPPORTED);
}
