#include "opentype/likeness.h"

#include "sfnt/reload.h"

typedef struct {
    size_t first, end; /* its points */
    uint64_t hash;     /* the same wherever it lies or starts, whichever way it runs, and in a mirror */
    uint64_t unpaired; /* zero if each slanting step has a mirror image, as in a symmetric contour */
} contour_sums;

static contour_sums contour_from(const pare_glyph *glyph, size_t first)
{
    const pare_glyph_point *points = glyph->points.items;
    contour_sums sums = { .first = first, .end = first };
    for (bool is_last = false; !is_last; sums.end++) {
        is_last = points[sums.end].ends_contour;
        pare_point step = pare_sub(points[is_last ? first : sums.end + 1].at, points[sums.end].at);
        uint64_t hash = pare_hash_point(1, (pare_point){ fabs(step.x), fabs(step.y) });
        sums.hash += hash;
        sums.unpaired ^= step.x != 0 && step.y != 0 ? hash : 0;
    }
    return sums;
}

static int by_value(const void *a, const void *b)
{
    const uint64_t *first = a, *second = b;
    return (*first > *second) - (*first < *second);
}

bool pare_likeness_find(const pare_glyf *glyf, pare_likeness *likeness)
{
    pare_glyph glyph = { 0 };
    pare_status status = PARE_OK;
    for (size_t i = 0; i < glyf->count && status != PARE_NO_MEMORY; i++) {
        status = glyf->entries[i].kind == PARE_GLYPH_SIMPLE ? pare_glyf_expand(glyf, i, &glyph) : PARE_UNSUPPORTED;
        for (contour_sums contour = { 0 }; status == PARE_OK && contour.end < glyph.points.count;) {
            contour = contour_from(&glyph, contour.end);
            status = pare_array_push(&likeness->hashes, contour.hash) ? PARE_OK : PARE_NO_MEMORY;
        }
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

static size_t contour_count(const pare_glyph *glyph)
{
    size_t count = 0;
    for (size_t i = 0; i < glyph->points.count; i++)
        count += glyph->points.items[i].ends_contour;
    return count;
}

void pare_likeness_mark(const pare_likeness *likeness, const pare_glyph *original, const pare_glyph *edited,
                        bool *is_rigid)
{
    bool correspond = contour_count(original) == contour_count(edited);
    for (contour_sums old = { 0 }, new = { 0 }; new.end < edited->points.count;) {
        new = contour_from(edited, new.end);
        old = correspond ? contour_from(original, old.end) : old;
        bool holds = !correspond || !new.unpaired || is_repeated(likeness, old.hash);
        for (size_t i = new.first; i < new.end; i++)
            is_rigid[i] = holds;
    }
}
