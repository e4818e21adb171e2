/* A glyph that blends is run once more for each region, with that region's deltas added in full. Nothing that steers a
 * charstring may be blended, so all runs take the same steps. */
#include "cff/charstring.h"

static bool make_masters(pare_cff_glyph *glyph)
{
    if (!pare_array_reserve(&glyph->masters, glyph->regions))
        return false;
    while (glyph->masters.count < glyph->regions)
        glyph->masters.items[glyph->masters.count++] = (pare_cff_glyph){ 0 };
    return true;
}

/* flex1 takes its last operand along the axis on which it has gone farthest, which is not linear where that changes.
 * Regions add up, so its lead over the other axis must outlast all those that lessen it, together. */
static bool keeps_its_axis(const pare_cff_glyph *glyph, size_t mark)
{
    const pare_fixed *own = glyph->marks.items[mark].reach;
    int axis = llabs(own[0]) > llabs(own[1]) ? 0 : 1, forwards = own[axis] < 0 ? -1 : 1;
    for (int side = -1; side <= 1; side += 2) {
        pare_fixed lead = forwards * own[axis] + side * own[!axis], least = lead;
        for (size_t k = 0; k < glyph->regions; k++) {
            const pare_fixed *reach = glyph->masters.items[k].marks.items[mark].reach;
            pare_fixed change = forwards * reach[axis] + side * reach[!axis] - lead;
            least += change < 0 ? change : 0;
        }
        if (least < 0 || (least == 0 && axis == 0))
            return false;
    }
    return true;
}

static pare_path *path_of(pare_cff_glyph *glyph, size_t master)
{
    return master ? &glyph->masters.items[master - 1].path : &glyph->path;
}

static bool ends_in_point(const pare_path *path, size_t contour)
{
    const pare_contour *c = &path->contours.items[contour];
    return c->count && pare_same(path->segments.items[c->first + c->count - 1].curve.p0, c->start);
}

/* Every contour was given a closing line. It stays only if it has length in the default or one of `regions` masters. */
static void trim_closing_lines(pare_cff_glyph *glyph, size_t regions)
{
    for (size_t i = 0; i < glyph->path.contours.count; i++) {
        bool is_needless = true;
        for (size_t k = 0; k <= regions && is_needless; k++)
            is_needless = ends_in_point(path_of(glyph, k), i);
        for (size_t k = 0; k <= regions && is_needless; k++)
            path_of(glyph, k)->contours.items[i].count--;
    }
    for (size_t k = 0; k <= regions; k++) {
        pare_path *path = path_of(glyph, k);
        path->segments.count = 0;
        for (size_t i = 0; i < path->contours.count; i++) {
            pare_contour *contour = &path->contours.items[i];
            for (size_t s = 0; s < contour->count; s++)
                path->segments.items[path->segments.count + s] = path->segments.items[contour->first + s];
            contour->first = path->segments.count;
            path->segments.count += contour->count;
        }
    }
}

pare_status pare_cff_glyph_read_masters(pare_cff_span charstring, pare_cff_context context, size_t *work_left,
                                        pare_cff_glyph *glyph)
{
    size_t work = glyph->regions * (glyph->path.segments.count + glyph->path.contours.count + glyph->marks.count);
    if (!glyph->fault && glyph->regions > PARE_MAX_MASTERS)
        glyph->fault = "it varies in more than 255 regions";
    if (!glyph->fault && work > *work_left)
        glyph->fault = "its masters expand to too much";
    if (!glyph->fault && !make_masters(glyph))
        return PARE_NO_MEMORY;
    *work_left -= glyph->fault ? 0 : work;
    for (size_t k = 0; k < glyph->regions && !glyph->fault; k++) {
        pare_cff_glyph *master = &glyph->masters.items[k];
        size_t unlimited = SIZE_MAX;
        context.master = k + 1;
        if (pare_cff_glyph_read(charstring, &context, &unlimited, master) != PARE_OK)
            return PARE_NO_MEMORY;
        glyph->fault = master->fault;
    }
    for (size_t i = 0; i < glyph->marks.count && !glyph->fault; i++)
        if (!keeps_its_axis(glyph, i))
            glyph->fault = "a flex changes its direction between masters";
    if (glyph->fault)
        glyph->regions = 0;
    trim_closing_lines(glyph, glyph->regions);
    return PARE_OK;
}
