/* Turns one glyph into a shape: its path, its masters, and the nodes that its hints hold. */
#include <string.h>

#include "cff/font.h"

pare_status pare_cff_append_contours(pare_path *path, const pare_path *part, pare_matrix m)
{
    size_t first = path->segments.count;
    pare_status status = PARE_OK;
    for (size_t i = 0; i < part->contours.count && status == PARE_OK; i++) {
        const pare_contour *contour = &part->contours.items[i];
        const pare_segment *segments = contour->count ? part->segments.items + contour->first : NULL;
        status = pare_path_add_contour(path, pare_matrix_apply(m, contour->start), segments, contour->count, true);
    }
    for (size_t i = first; i < path->segments.count; i++) {
        pare_cubic *c = &path->segments.items[i].curve;
        *c = (pare_cubic){ pare_matrix_apply(m, c->p0), pare_matrix_apply(m, c->p1), pare_matrix_apply(m, c->p2),
                           pare_matrix_apply(m, c->p3) };
    }
    return status;
}

bool pare_cff_prepare_space(pare_cff *cff, const pare_cff_glyph *glyph)
{
    const pare_cff_store *store = &cff->table.store;
    pare_cff_space *space = &cff->spaces[glyph->regions ? glyph->vsindex : 0];
    if (!glyph->regions || space->tents)
        return true;
    space->tents = calloc(glyph->regions * store->axes + 1, sizeof *space->tents);
    if (!space->tents)
        return false;
    pare_cff_store_regions(store, glyph->vsindex, space->tents);
    space->corners.count = glyph->regions;
    return pare_masters_set_corners(&space->corners, space->tents, store->axes, NULL);
}

static bool copy_path(pare_path *copy, const pare_path *path)
{
    return pare_array_reserve(&copy->segments, path->segments.count) &&
           pare_cff_append_contours(copy, path, pare_matrix_identity()) == PARE_OK;
}

/* NULL for NULL, and when memory runs out. */
static void *copy_of(const void *items, size_t size)
{
    void *copy = items ? malloc(size + 1) : NULL;
    return copy ? memcpy(copy, items, size) : NULL;
}

static bool add_masters(const pare_cff_glyph *glyph, const pare_cff_space *space, pare_masters *masters)
{
    size_t weights = space->corners.corners.count;
    if (!pare_masters_init(masters, glyph->regions) || !pare_array_reserve(&masters->corners, weights))
        return false;
    memcpy(masters->corners.items, space->corners.corners.items, weights * sizeof *masters->corners.items);
    masters->corners.count = weights;
    masters->is_box = space->corners.is_box;
    masters->linked = space->corners.linked;
    masters->neighbours = copy_of(space->corners.neighbours, masters->linked * sizeof *masters->neighbours);
    masters->peaks = copy_of(space->corners.peaks, masters->count * masters->count * sizeof *masters->peaks);
    if (!masters->neighbours != !space->corners.neighbours || !masters->peaks != !space->corners.peaks)
        return false;
    for (size_t k = 0; k < glyph->regions; k++)
        if (!copy_path(&masters->paths[k], &glyph->masters.items[k].path))
            return false;
    return true;
}

bool pare_cff_fill_shape(const pare_cff *cff, size_t index, pare_cff_glyph *glyph, pare_shape *shape)
{
    const pare_cff_space *space = &cff->spaces[glyph->regions ? glyph->vsindex : 0];
    const pare_cff_zones *zones = &cff->zones[cff->table.subfont_of_glyph[index]];
    bool pins = !cff->ignores_hints && !glyph->fault;
    if (pins)
        pare_cff_glyph_pin_marks(glyph);
    return copy_path(&shape->path, &glyph->path) &&
           (!glyph->regions || cff->default_only || add_masters(glyph, space, &shape->masters)) &&
           (!pins || pare_cff_pin_hints(glyph, zones, space->tents, cff->table.store.axes, shape));
}

bool pare_cff_is_redrawn(const pare_shape *shape)
{
    const pare_path *old = &shape->path, *now = pare_shape_outline(shape);
    bool same = old->segments.count == now->segments.count && old->contours.count == now->contours.count;
    for (size_t i = 0; shape->changed && same && i < old->segments.count; i++)
        same = pare_cff_same_segment(&old->segments.items[i], &now->segments.items[i]);
    return !same;
}
