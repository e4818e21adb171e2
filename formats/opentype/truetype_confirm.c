/* Has FreeType read each edited glyph back, in the default and at the peak of every tuple. */
#include "base/error.h"
#include "opentype/truetype.h"

/* Sets FreeType's location to the peak, and gives `moved` the glyph's points there. It has as many. */
static pare_status go_to_peak(pare_reloaded *reloaded, const pare_glyph *glyph, const pare_tuples *tuples, size_t tuple,
                              pare_glyph *moved, pare_error *error)
{
    double location[PARE_MAX_AXES], weights[PARE_MAX_MASTERS];
    for (size_t a = 0; a < tuples->axes; a++)
        location[a] = pare_tuple_region(tuples, tuple)[a].peak;
    pare_tuples_weights(tuples, tuple, 1, weights);
    for (size_t i = 0; i < glyph->points.count; i++)
        moved->points.items[i].at = pare_add(glyph->points.items[i].at, pare_tuples_mix(tuples, i, weights));
    return pare_reloaded_set_location(reloaded, location, tuples->axes, error);
}

static pare_status confirm_variations(const pare_truetype *font, size_t index, pare_shape *shape,
                                      pare_reloaded *reloaded, pare_error *error)
{
    const pare_glyph_edit *edit = &font->edits[index];
    pare_glyph glyph = { 0 }, moved = { 0 };
    pare_tuples tuples = { 0 };
    pare_reader data = pare_reader_at(edit->variations.bytes, edit->variations.size, 0);
    bool enough_memory = pare_glyph_decode(edit->bytes, edit->size, &glyph) == PARE_OK &&
                         pare_glyph_decode(edit->bytes, edit->size, &moved) == PARE_OK &&
                         pare_tuples_read(&font->gvar, data, &glyph, glyph.points.count, &tuples) == PARE_OK;
    pare_status status = enough_memory ? PARE_OK : pare_fail_memory(error);
    for (size_t k = 0; k < tuples.count && status == PARE_OK && shape->changed; k++) {
        status = go_to_peak(reloaded, &glyph, &tuples, k, &moved, error);
        if (status == PARE_OK)
            status = pare_skip_if_unconfirmed(shape, pare_reloaded_confirm_points(reloaded, index, &moved, error));
    }
    pare_tuples_free(&tuples);
    free(moved.points.items);
    free(glyph.points.items);
    return status;
}

pare_status pare_truetype_confirm(const pare_truetype *font, pare_shape *shapes, size_t from, size_t to,
                                  pare_reloaded *reloaded, pare_error *error)
{
    pare_status status = PARE_OK;
    for (size_t i = from; i < to && status == PARE_OK; i++)
        if (shapes[i].changed)
            status = pare_skip_if_unconfirmed(&shapes[i],
                                              pare_reloaded_confirm_fingerprint(reloaded, i, shapes[i].placement.e,
                                                                                font->edits[i].fingerprint, error));
    for (size_t i = from; i < to && status == PARE_OK; i++)
        if (shapes[i].changed && font->edits[i].variations.size)
            status = confirm_variations(font, i, &shapes[i], reloaded, error);
    return status;
}
