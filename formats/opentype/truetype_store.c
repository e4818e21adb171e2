/* From an edited shape back to a glyph's bytes. */
#include <string.h>

#include "opentype/truetype.h"
#include "sfnt/woff2.h"

/* FreeType loads no more points, with its phantom points. */
enum { MAX_LOADABLE_POINTS = INT16_MAX - PARE_PHANTOM_POINTS };

static const double SAME_DELTA = 1e-9;

static const char NOT_STORABLE[] = PARE_CANNOT_STORE "TrueType cannot store its new outline";
static const char NOTHING_LEFT[] = "none of its contours would be left";
static const char POINT_LOST[] = PARE_POINT_NUMBERS "a point that is addressed by number would go";
static const char NOT_IN_ORDER[] = PARE_POINT_NUMBERS "its attachment points would no longer ascend";
static const char NOT_ROUNDABLE[] =
    PARE_CANNOT_STORE "its new deltas cannot be rounded without a kink or too large an error";

/* The glyph as it was. A static one has no tuples. */
typedef struct {
    const pare_glyph *glyph;
    pare_tuples tuples;
} original;

static bool stands_alike(const original *old, size_t before, const pare_variable_result *new, size_t after)
{
    bool alike = pare_same(old->glyph->points.items[before].at, new->glyph.points.items[after].at);
    for (size_t k = 0; k < old->tuples.count && alike; k++)
        alike = pare_distance(pare_tuple_deltas(&old->tuples, k)[before], pare_tuple_deltas(&new->tuples, k)[after]) <=
                SAME_DELTA;
    return alike;
}

/* Finds the point of `new` that stands where the addressed point of `old` did, and holds it. It is in the same contour.
 */
static bool find_again(const original *old, pare_variable_result *new, const size_t *sources, pare_point_number *number)
{
    size_t contour = 0;
    for (size_t i = 0; i < number->before; i++)
        contour += old->glyph->points.items[i].ends_contour;
    for (size_t i = 0, passed = 0; i < new->glyph.points.count; passed += new->glyph.points.items[i++].ends_contour)
        if (pare_source_contour(sources, passed) == contour && stands_alike(old, number->before, new, i)) {
            number->after = (unsigned)i;
            if (new->allowances)
                new->allowances[i] = 0;
            return true;
        }
    return false;
}

static pare_status list_points(const pare_shape *shape, const original *old, pare_variable_result *new)
{
    new->glyph.overlaps = old->glyph->overlaps;
    if (shape->masters.count)
        return pare_variable_from_shape(shape, &old->tuples, new);
    bool exact;
    pare_status status = pare_glyph_from_path(&shape->result.path, &new->glyph, &exact);
    return status == PARE_OK && !exact ? PARE_UNSUPPORTED : status;
}

static pare_status encode_points(const pare_glyph *glyph, const pare_shape *shape, pare_buffer *out)
{
    double bearing = pare_glyph_box_of(glyph).x_min + shape->placement.e;
    bool storable = glyph->points.count <= MAX_LOADABLE_POINTS && bearing >= INT16_MIN && bearing <= INT16_MAX &&
                    pare_glyph_encode(glyph, out);
    return out->failed ? PARE_NO_MEMORY : storable ? PARE_OK : PARE_UNSUPPORTED;
}

static bool is_in_order(const pare_glyph_edit *edit)
{
    const pare_point_number *numbers = edit->addressed.items;
    for (size_t i = 0; i < edit->addressed.count; i++)
        for (size_t k = 0; k < edit->addressed.count; k++)
            if (numbers[i].before < numbers[k].before && numbers[i].after >= numbers[k].after)
                return false;
    return true;
}

/* Returns the reason to skip the glyph, or NULL. */
static const char *renumber_points(pare_glyph_edit *edit, const original *old, pare_variable_result *new,
                                   const pare_shape *shape)
{
    edit->points = (unsigned)new->glyph.points.count;
    if (!edit->points)
        return NOTHING_LEFT;
    for (size_t i = 0; i < edit->addressed.count; i++)
        if (!find_again(old, new, shape->result.sources, &edit->addressed.items[i]))
            return POINT_LOST;
    return edit->keeps_order && !is_in_order(edit) ? NOT_IN_ORDER : NULL;
}

static double bytes_saved(const pare_truetype *font, size_t index, const pare_glyph *old, const pare_glyph *new,
                          size_t new_size)
{
    const pare_glyf_entry *entry = &font->glyf.entries[index];
    size_t old_variations = pare_gvar_data(&font->gvar, index).size,
           new_variations = font->edits[index].variations.size;
    if (font->goes_to_woff2)
        return pare_woff2_glyph_price(old, old_variations) - pare_woff2_glyph_price(new, new_variations);
    return (double)(entry->size - pare_glyf_instructions_size(entry) + old_variations) -
           (double)(new_size + new_variations);
}

/* Sets `reason` if it fails for another cause than the usual. */
static pare_status encode_result(pare_truetype *font, size_t index, const pare_glyph *glyph, pare_shape *shape,
                                 pare_buffer *out, const char **reason)
{
    pare_glyph_edit *edit = &font->edits[index];
    original old = { .glyph = glyph };
    pare_variable_result new = { 0 };
    pare_status status =
        pare_tuples_read(&font->gvar, pare_gvar_data(&font->gvar, index), glyph, glyph->points.count, &old.tuples);
    if (status == PARE_OK)
        status = list_points(shape, &old, &new);
    const char *refusal = status == PARE_OK ? renumber_points(edit, &old, &new, shape) : NULL;
    if (refusal) {
        *reason = refusal;
        status = PARE_UNSUPPORTED;
    }
    if (status == PARE_OK)
        status = encode_points(&new.glyph, shape, out);
    if (status == PARE_OK && shape->masters.count) {
        *reason = NOT_ROUNDABLE;
        pare_likeness_mark(&font->likeness, glyph, &old.tuples, &new.glyph, shape->result.sources, new.is_rigid);
        status = pare_variable_encode(&font->gvar, &new, shape, &edit->variations);
    }
    if (status == PARE_OK) {
        font->savings[index].bytes = bytes_saved(font, index, glyph, &new.glyph, out->size);
        status = pare_saving_list_contours(&font->savings[index], shape) ? PARE_OK : PARE_NO_MEMORY;
    }
    pare_variable_result_free(&new);
    pare_tuples_free(&old.tuples);
    return status;
}

pare_status pare_truetype_store(pare_truetype *font, size_t index, pare_shape *shape, pare_glyph *scratch)
{
    pare_glyph_edit *edit = &font->edits[index];
    shape->changed &= font->glyf.entries[index].kind == PARE_GLYPH_SIMPLE;
    if (!shape->changed || edit->bytes)
        return PARE_OK;
    pare_buffer encoded = { 0 };
    const char *reason = NOT_STORABLE;
    pare_status status = pare_glyf_expand(&font->glyf, index, scratch);
    if (status == PARE_OK)
        status = encode_result(font, index, scratch, shape, &encoded, &reason);
    if (status == PARE_OK && (edit->bytes = malloc(encoded.size))) {
        memcpy(edit->bytes, encoded.bytes, encoded.size);
        edit->size = encoded.size;
        edit->fingerprint = pare_path_fingerprint(&shape->result.path, 0);
    }
    pare_buffer_free(&encoded);
    if (status == PARE_OK || status == PARE_NO_MEMORY)
        return edit->bytes ? PARE_OK : PARE_NO_MEMORY;
    shape->changed = false;
    shape->skip_reason = reason;
    return PARE_OK;
}
