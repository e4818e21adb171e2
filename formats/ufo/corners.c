/* The rows of weights at which a glyph's error is bounded: those of each source alone, and of each variable font under
 * each variation model that a compiler may use. */
#include <string.h>

#include "geometry/variation_model.h"
#include "ufo/font.h"

/* The masters of one variable font. They are numbered as in the glyph, where 0 is the family's default. */
typedef struct {
    size_t count, axes; /* without the font's own default */
    size_t usual, others[PARE_MAX_MASTERS + 1];
    double *locations, *mixing;
    pare_tent *regions;
} model;

/* The font's default takes the weight that the others leave. */
static bool add_row(pare_masters *masters, const model *m, const double *weights)
{
    if (!pare_array_reserve(&masters->corners, masters->corners.count + masters->count))
        return false;
    size_t size = masters->count * sizeof *weights;
    double *row = memset(masters->corners.items + masters->corners.count, 0, size), rest = 1;
    for (size_t k = 0; k < m->count; k++) {
        rest -= weights[k];
        if (m->others[k])
            row[m->others[k] - 1] += weights[k];
    }
    if (m->usual)
        row[m->usual - 1] += rest;
    for (const double *old = masters->corners.items; old < row; old += masters->count)
        if (!memcmp(old, row, size))
            return true;
    masters->corners.count += masters->count;
    return true;
}

/* Leaves two rows: each weight's least and greatest value. */
static void enclose_in_box(pare_masters *masters)
{
    double *rows = masters->corners.items;
    for (size_t k = 0; k < masters->count; k++) {
        double least = 0, most = 0;
        for (size_t at = k; at < masters->corners.count; at += masters->count) {
            least = pare_min(least, rows[at]);
            most = pare_max(most, rows[at]);
        }
        rows[k] = least;
        rows[masters->count + k] = most;
    }
    masters->corners.count = 2 * masters->count;
    masters->is_box = true;
}

static bool add_model(model *m, pare_region_reach reach, pare_masters *masters)
{
    pare_masters own = { .count = m->count };
    pare_variation_model(m->locations, m->count, m->axes, reach, m->regions, m->mixing);
    bool enough_memory = pare_masters_set_corners(&own, m->regions, m->axes, m->mixing);
    for (size_t at = 0; at < own.corners.count && enough_memory; at += m->count)
        enough_memory = add_row(masters, m, own.corners.items + at);
    if (enough_memory && (own.is_box || masters->is_box || pare_masters_corner_count(masters) > PARE_MAX_CORNERS))
        enclose_in_box(masters);
    pare_masters_clear(&own);
    return enough_memory;
}

/* False if the glyph does not vary in that font. A file that serves at two locations is written once, so its first use
 * takes the weight of both. */
static bool choose_masters(const pare_ufo_font *font, const pare_ufo_glyph *glyph, const pare_subspace *subspace,
                           model *m)
{
    bool has_default = false;
    m->count = 0;
    for (size_t k = 0; k < glyph->masters.count; k++) {
        const pare_ufo_master *master = &glyph->masters.items[k];
        double *location = m->locations + m->count * m->axes;
        if (!pare_subspace_locate(subspace, m->axes, &font->space.sources.items[master->source], location))
            continue;
        size_t zeros = 0;
        while (zeros < m->axes && location[zeros] == 0)
            zeros++;
        has_default |= zeros == m->axes;
        *(zeros == m->axes ? &m->usual : &m->others[m->count++]) = master->twin;
    }
    return has_default && m->count;
}

static bool add_rows(const pare_ufo_font *font, const pare_ufo_glyph *glyph, model *m, pare_masters *masters)
{
    bool enough_memory = pare_array_reserve(&masters->corners, 2 * masters->count);
    for (size_t k = 0; k < glyph->masters.count && enough_memory; k++) {
        m->usual = glyph->masters.items[k].twin;
        enough_memory = add_row(masters, m, NULL);
    }
    for (size_t i = 0; i < font->space.subspaces.count && enough_memory; i++)
        if (choose_masters(font, glyph, &font->space.subspaces.items[i], m))
            enough_memory = add_model(m, PARE_TO_LAST_MASTER, masters) && add_model(m, PARE_TO_END_OF_AXIS, masters);
    return enough_memory;
}

bool pare_ufo_find_corners(const pare_ufo_font *font, const pare_ufo_glyph *glyph, pare_masters *masters)
{
    size_t count = masters->count, axes = font->space.axes;
    if (!count || !axes)
        return true;
    model m = { .axes = axes,
                .locations = calloc((count + 1) * axes, sizeof(double)),
                .mixing = calloc(count * count, sizeof(double)),
                .regions = calloc(count * axes, sizeof(pare_tent)) };
    bool enough_memory = m.locations && m.mixing && m.regions && add_rows(font, glyph, &m, masters);
    free(m.locations);
    free(m.mixing);
    free(m.regions);
    return enough_memory;
}
