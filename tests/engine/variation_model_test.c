#include <criterion/criterion.h>

#include "geometry/variation_model.h"

enum { AXES = 2, MASTERS = 9 };

/* The weights are those of fontTools' VariationModel. */
Test(ufo_model, weighs_masters_as_font_compilers_do)
{
    static const double locations[MASTERS * AXES] = { 1, 1,  0.5, 0, 0, -1,   0.5,  0.5, 1,
                                                      0, -1, 0,   0, 1, 0.75, 0.25, -1,  -1 };
    static const struct {
        double at[AXES], weights[MASTERS];
    } cases[] = {
        { { 0.3, 0.7 }, { 0.12, 0.24, 0, 0.36, -0.12, 0, 0.4, 0, 0 } },
        { { 0.8, 0.4 }, { 0.2, 0, 0, 0.24, 0.24, 0, 0, 0.32, 0 } },
        { { 0.6, 0.1 }, { 0, 0.6, 0, 0.12, 0.12, 0, 0, 0.16, 0 } },
        { { -0.4, -0.9 }, { 0, 0, 0.54, 0, 0, 0.04, 0, 0, 0.36 } },
        { { 0.9, -0.5 }, { 0, 0.2, 0.5, 0, 0.8, 0, 0, 0, 0 } },
    };
    pare_tent regions[MASTERS * AXES];
    double mixing[MASTERS * MASTERS];
    pare_variation_model(locations, MASTERS, AXES, PARE_TO_LAST_MASTER, regions, mixing);
    for (size_t i = 0; i < PARE_COUNT(cases); i++)
        for (size_t k = 0; k < MASTERS; k++) {
            double weight = 0;
            for (size_t r = 0; r < MASTERS; r++)
                weight += pare_region_scalar(regions + r * AXES, cases[i].at, AXES) * mixing[r * MASTERS + k];
            cr_expect_float_eq(weight, cases[i].weights[k], 1e-8, "case %zu, master %zu", i, k);
        }
}
