#include "opentype/likeness.h"

#include "sfnt/reload.h"

typedef struct {
    size_t first, end; /* its points */
    uint64_t hash;     /* the same wherever it lies or starts, whichever way it runs, and in a mirror */
    uint64_t unpaired; /* zero if each slanting step has a mirror image, as in a symmetric contour */
} contour_sums;

static const double DELTA_STEPS = 64; /* in a unit, since inferred deltas have fractions */

static uint64_t hash_deltas(const pare_tuples *tuples, size_t from, size_t to)
{
    uint64_t sum = 0;
    for (size_t k = 0; k < tuples->count; k++) {
        const pare_point *deltas = pare_tuple_deltas(tuples, k);
        pare_point step = pare_scale(pare_sub(deltas[to], deltas[from]), DELTA_STEPS);
        sum += pare_hash_point(0, (pare_point){ round(fabs(step.x)), round(fabs(step.y)) });
    }
    return sum;
}

static contour_sums contour_from(const pare_glyph *glyph, const pare_tuples *tuples, size_t first)
{
    const pare_glyph_point *points = glyph->points.items;
    contour_sums sums = { .first = first, .end = first };
    for (bool is_last = false; !is_last; sums.end++) {
        is_last = points[sums.end].ends_contour;
        size_t next = is_last ? first : sums.end + 1;
        pare_point step = pare_sub(points[next].at, points[sums.end].at);
        uint64_t hash = pare_hash_point(1, (pare_point){ fabs(step.x), fabs(step.y) });
        sums.hash += hash + hash_deltas(tuples, sums.end, next);
        sums.unpaired ^= step.x != 0 && step.y != 0 ? hash : 0;
    }
    return sums;
}

static int by_value(const void *a, const void *b)
{
    const uint64_t *first = a, *second = b;
    return (*first > *second) - (*first < *second);
}

bool pare_likeness_find(const pare_glyf *glyf, const pare_gvar *gvar, pare_likeness *likeness)
{
    pare_glyph glyph = { 0 };
    pare_status status = PARE_OK;
    for (size_t i = 0; i < glyf->count && status != PARE_NO_MEMORY; i++) {
        status = glyf->entries[i].kind == PARE_GLYPH_SIMPLE ? pare_glyf_expand(glyf, i, &glyph) : PARE_UNSUPPORTED;
        pare_tuples tuples = { 0 };
        if (status == PARE_OK)
            status = pare_tuples_read(gvar, pare_gvar_data(gvar, i), &glyph, glyph.points.count, &tuples);
        for (contour_sums contour = { 0 }; status == PARE_OK && contour.end < glyph.points.count;) {
            contour = contour_from(&glyph, &tuples, contour.end);
            status = pare_array_push(&likeness->hashes, contour.hash) ? PARE_OK : PARE_NO_MEMORY;
        }
        pare_tuples_free(&tuples);
    }
    free(glyph.points.items);
    if (likeness->hashes.count)
        qsort(likeness->hashes.items, likeness->hashes.count, sizeof *likeness->hashes.items, by_value);
    return status != PARE_NO_MEMORY;
}

static bool is_repeated(const pare_likeness *likeness, uint64_t hash)
{
    const uint64_t *first = likeness->hashes.items, *end = first + likeness->hashes.count;
    const uint64_t *found = first ? bsearch(&hash, first, likeness->hashes.count, sizeof hash, by_value) : NULL;
    return found && ((found > first && found[-1] == hash) || (found + 1 < end && found[1] == hash));
}

bool pare_likeness_has_twin(const pare_likeness *likeness, const pare_glyph *glyph, const pare_tuples *tuples)
{
    for (contour_sums contour = { 0 }; contour.end < glyph->points.count;) {
        contour = contour_from(glyph, tuples, contour.end);
        if (is_repeated(likeness, contour.hash))
            return true;
    }
    return false;
}

void pare_likeness_mark(const pare_likeness *likeness, const pare_glyph *original, const pare_tuples *tuples,
                        const pare_glyph *edited, const size_t *sources, bool *is_rigid)
{
    size_t passed = 0, contour = 0;
    for (contour_sums old = { 0 }, new = { 0 }; new.end < edited->points.count; contour++) {
        new = contour_from(edited, &(pare_tuples){ 0 }, new.end);
        for (; passed <= pare_source_contour(sources, contour) && old.end < original->points.count; passed++)
            old = contour_from(original, tuples, old.end);
        bool holds = !new.unpaired || is_repeated(likeness, old.hash);
        for (size_t i = new.first; i < new.end; i++)
            is_rigid[i] = holds;
    }
}
