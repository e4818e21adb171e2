/* The names of layers. The rules are AutoCAD's for symbol tables. */
#include <criterion/criterion.h>
#include <string.h>

#include "dxf/layers.h"

typedef struct {
    const char *spot, *layer, *expected;
} naming;

static void check(const naming *cases, size_t count, pare_read_options asked)
{
    pare_document document = { .asked = asked };
    pare_layout layout = { 0 };
    for (size_t i = 0; i < count; i++)
        cr_assert(pare_array_push(&document.shapes, (pare_shape){ .spot = cases[i].spot, .layer = cases[i].layer }) &&
                  pare_array_push(&layout.steps, (pare_layout_step){ .copy.shape = i }));
    pare_dxf_layers layers;
    cr_assert(pare_dxf_layers_make(&document, &layout, &layers));
    for (size_t i = 0; i < count; i++)
        cr_expect_str_eq(layers.list.items[layers.of_step[i]].name, cases[i].expected);
    pare_dxf_layers_free(&layers);
    free(layout.steps.items);
    free(document.shapes.items);
}

Test(dxf_layers, names_are_valid_and_stay_apart)
{
    const naming cases[] = { { "CutContour", "Cut", "CutContour" },
                             { NULL, "Cut", "Cut" },
                             { "", NULL, "0" },
                             { NULL, "0", "0" },
                             { NULL, " 0", "0~2" },
                             { "CUT", NULL, "CUT~2" },
                             { "Cut", NULL, "Cut" },
                             { "CUT~2", NULL, "CUT_2" },
                             { "a/b", NULL, "a_b" },
                             { "a:b", NULL, "a_b~2" },
                             { "x\n0\nEOF", NULL, "x_0_EOF" },
                             { "  ", NULL, "_" },
                             { "bad\xff", NULL, "bad_" },
                             { "Fr\xc3\xa4sen", NULL, "Fr\xe4sen" } };
    check(cases, PARE_COUNT(cases), (pare_read_options){ 0 });
}

Test(dxf_layers, shapes_chosen_by_layer_are_named_after_it)
{
    check(&(naming){ "CutContour", "Cut", "Cut" }, 1, (pare_read_options){ .layer = "Cut" });
}

Test(dxf_layers, a_long_name_is_cut_short)
{
    char given[1000] = { 0 }, expected[229] = { 0 };
    memset(given, 'a', sizeof given - 1);
    memset(expected, 'a', sizeof expected - 1);
    check(&(naming){ given, NULL, expected }, 1, (pare_read_options){ 0 });
}
