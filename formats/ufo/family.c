/* Gathers the files of each glyph from the sources that interpolate, and makes one shape of them. */
#include <stdio.h>
#include <string.h>

#include "ufo/font.h"

#define LINES PARE_KIND(PARE_LINE)
#define CUBICS PARE_KIND(PARE_CUBIC)
#define QUADRATICS PARE_KIND(PARE_QUADRATIC)

/* An element costs some twenty bytes besides its numbers, and its type ten more. */
#define FRACTIONAL(curves)                                                                                             \
    {                                                                                                                  \
        .kinds = LINES | (curves), .overhead = { [PARE_LINE] = 35, [PARE_QUADRATIC] = 60, [PARE_CUBIC] = 85 },         \
        .text = true                                                                                                   \
    }

/* For whole numbers and for fractions: cubic, quadratic, and both. */
static const pare_storage storages[2][3] = {
    { { .kinds = LINES | CUBICS },
      { .kinds = LINES | QUADRATICS, .implies_nodes = true },
      { .kinds = LINES | CUBICS | QUADRATICS } },
    { FRACTIONAL(CUBICS), FRACTIONAL(QUADRATICS), FRACTIONAL(CUBICS | QUADRATICS) },
};

static unsigned curves_in(const pare_path *path)
{
    unsigned kinds = 0;
    for (size_t i = 0; i < path->segments.count; i++)
        kinds |= PARE_KIND(path->segments.items[i].kind);
    return kinds & ~LINES;
}

/* A glyph keeps its kind of curve. One of lines alone may get the kind that most of its family has. */
static void choose_storages(pare_ufo_font *font, size_t first, bool is_recorded_quadratic)
{
    pare_document *document = font->document;
    size_t cubic = 0, quadratic = is_recorded_quadratic;
    for (size_t i = first; i < document->shapes.count; i++) {
        unsigned kinds = curves_in(&document->shapes.items[i].path);
        cubic += kinds == CUBICS;
        quadratic += kinds == QUADRATICS;
    }
    for (size_t i = first; i < document->shapes.count; i++) {
        unsigned kinds = document->asked.curves == PARE_CURVES_CUBIC       ? CUBICS
                         : document->asked.curves == PARE_CURVES_QUADRATIC ? QUADRATICS
                                                                           : curves_in(&document->shapes.items[i].path);
        kinds = kinds ? kinds : quadratic > cubic ? QUADRATICS : CUBICS;
        bool has_fractions = false;
        for (size_t m = 0; m < font->glyphs.items[i].masters.count; m++)
            has_fractions |= font->glyphs.items[i].masters.items[m].glif->has_fractions;
        document->shapes.items[i].constraints.storage = &storages[has_fractions][kinds == CUBICS       ? 0
                                                                                 : kinds == QUADRATICS ? 1
                                                                                                       : 2];
    }
}

/* Most glyphs are in the same sources as the one before. */
static bool set_corners(const pare_ufo_font *font, const pare_ufo_glyph *glyph, pare_shape *shape)
{
    bool is_alike = glyph > font->glyphs.items && shape[-1].masters.count == shape->masters.count;
    for (size_t m = 0; m < glyph->masters.count && is_alike; m++)
        is_alike = glyph[-1].masters.items[m].source == glyph->masters.items[m].source;
    if (!is_alike)
        return pare_ufo_find_corners(font, glyph, &shape->masters);
    const pare_masters *known = &shape[-1].masters;
    shape->masters.is_box = known->is_box;
    for (size_t i = 0; i < known->corners.count; i++)
        if (!pare_array_push(&shape->masters.corners, known->corners.items[i]))
            return false;
    return true;
}

static bool add_masters(const pare_ufo_font *font, const pare_ufo_glyph *glyph, pare_shape *shape)
{
    if (!pare_masters_init(&shape->masters, glyph->masters.count - 1))
        return false;
    for (size_t k = 0; k < shape->masters.count; k++) {
        pare_path *path = &shape->masters.paths[k];
        if (pare_glif_to_path(&glyph->masters.items[k + 1].glif->outline, path) != PARE_OK)
            return false;
        for (size_t i = 0; i < path->segments.count; i++)
            shape->path.segments.items[i].flags |= path->segments.items[i].flags;
    }
    return set_corners(font, glyph, shape);
}

/* For a lone glyph a quadratic may become its exact cubic, with handles at thirds. With masters the handles are always
 * whole, so the glyph gets itself as one that has no weight. */
static bool keep_numbers_whole(const pare_ufo_font *font, pare_ufo_glyph *glyph, pare_shape *shape)
{
    pare_ufo_master own = glyph->masters.items[0];
    if (font->document->asked.curves != PARE_CURVES_CUBIC || own.glif->has_fractions ||
        !(curves_in(&shape->path) & QUADRATICS))
        return true;
    return pare_array_push(&glyph->masters, own) && pare_masters_init(&shape->masters, 1) &&
           pare_glif_to_path(&own.glif->outline, shape->masters.paths) == PARE_OK &&
           pare_array_push(&shape->masters.corners, 0);
}

static bool is_repeated_point(const pare_shape *shape, size_t index)
{
    const pare_segment *own = &shape->path.segments.items[index];
    bool repeats = own->kind == PARE_LINE && !own->flags && pare_same(own->curve.p0, own->curve.p3);
    for (size_t k = 0; k < shape->masters.count && repeats; k++) {
        const pare_cubic *line = &shape->masters.paths[k].segments.items[index].curve;
        repeats = pare_same(line->p0, line->p3);
    }
    return repeats;
}

static pare_path *path_of(pare_shape *shape, size_t master)
{
    return master ? &shape->masters.paths[master - 1] : &shape->path;
}

/* A point that is doubled in every master draws nothing, and can keep the curve beside it from being converted. */
static void drop_repeated_points(pare_shape *shape)
{
    size_t kept = 0, count = shape->masters.count + 1;
    for (size_t c = 0; c < shape->path.contours.count; c++) {
        pare_contour contour = shape->path.contours.items[c];
        size_t first = kept, end = contour.first + contour.count;
        for (size_t i = contour.first; i < end; i++) {
            if (is_repeated_point(shape, i) && (kept > first || i + 1 < end))
                continue;
            for (size_t m = 0; m < count; m++)
                path_of(shape, m)->segments.items[kept] = path_of(shape, m)->segments.items[i];
            kept++;
        }
        for (size_t m = 0; m < count; m++) {
            path_of(shape, m)->contours.items[c].first = first;
            path_of(shape, m)->contours.items[c].count = kept - first;
        }
    }
    for (size_t m = 0; m < count; m++)
        path_of(shape, m)->segments.count = kept;
}

/* The stray points of all masters follow the contours in each, since the masters need not agree on them. */
static bool add_strays(const pare_ufo_glyph *glyph, pare_shape *shape)
{
    for (size_t m = 0; m < glyph->masters.count; m++) {
        const pare_glif_outline *own = &glyph->masters.items[m].glif->outline;
        for (size_t i = 0; i < own->strays.count && glyph->masters.items[m].twin == m; i++)
            for (size_t k = 0; k <= shape->masters.count; k++)
                if (pare_path_add_contour(path_of(shape, k), own->points.items[own->strays.items[i].first].at, NULL, 0,
                                          true) != PARE_OK)
                    return false;
    }
    return true;
}

static bool masters_agree(const pare_ufo_master *masters, size_t count)
{
    for (size_t m = 1; m < count; m++)
        if (!pare_glifs_agree(masters->glif, masters[m].glif))
            return false;
    return true;
}

static const char *reason_to_skip(const pare_ufo_font *font, const pare_ufo_master *masters, size_t count)
{
    for (size_t m = 0; m < count; m++)
        if (masters[m].glif->is_damaged)
            return masters[m].glif->skip_reason;
    if (font->space.sources.items[masters->source].family != masters->source)
        return PARE_INCOMPATIBLE "the default source does not have it";
    if (!masters_agree(masters, count))
        return PARE_INCOMPATIBLE "its masters disagree in their contours, points or components";
    for (size_t m = 0; m < count; m++) {
        if (masters[m].glif->skip_reason)
            return masters[m].glif->skip_reason;
        if (pare_ufo_layer_of(font, masters[m].source)->is_shared)
            return PARE_INCOMPATIBLE "one of its sources serves at several values of a discrete axis";
    }
    return NULL;
}

/* Takes over `name`. */
static bool add_glyph(pare_ufo_font *font, char *name, const pare_ufo_master *masters, size_t count, bool varies)
{
    pare_document *document = font->document;
    pare_shape fresh = { .name = name,
                         .kind = "glyph",
                         .placement = pare_matrix_identity(),
                         .constraints.magnification = 1,
                         .skip_reason = reason_to_skip(font, masters, count) };
    if (!name || !pare_array_reserve(&font->glyphs, font->glyphs.count + 1) ||
        !pare_array_push(&document->shapes, fresh)) {
        free(name);
        return false;
    }
    pare_shape *shape = &document->shapes.items[document->shapes.count - 1];
    pare_ufo_glyph *glyph = &font->glyphs.items[font->glyphs.count++];
    *glyph = (pare_ufo_glyph){ .enlargement = 1 };
    for (size_t m = 0; m < count; m++) {
        pare_ufo_master master = masters[m];
        for (master.twin = 0; masters[master.twin].glif != master.glif;)
            master.twin++;
        if (!pare_array_push(&glyph->masters, master))
            return false;
    }
    bool made = pare_glif_to_path(&masters->glif->outline, &shape->path) == PARE_OK &&
                (!varies || (count > 1 ? add_masters(font, glyph, shape) : keep_numbers_whole(font, glyph, shape)));
    if (made && shape->masters.count && document->asked.curves != PARE_CURVES_ANY)
        drop_repeated_points(shape);
    return made && (font->converts || document->asked.as_drawn || add_strays(glyph, shape));
}

/* Masters that do not interpolate can still be compared one by one. */
static bool add_singly(pare_ufo_font *font, const pare_ufo_master *master)
{
    size_t size = strlen(master->glif->name) + sizeof " in source 18446744073709551615";
    char *name = malloc(size);
    if (name)
        (void)snprintf(name, size, "%s in source %zu", master->glif->name, master->source + 1);
    return add_glyph(font, name, master, 1, false);
}

typedef struct {
    size_t source;
    const pare_glif *next, *end;
} cursor;

/* Takes the files of the glyph whose name comes next. Returns how many there are. */
static size_t take_next(cursor *cursors, size_t count, pare_ufo_master *masters)
{
    const char *least = NULL;
    size_t taken = 0;
    for (size_t i = 0; i < count; i++)
        if (cursors[i].next != cursors[i].end && (!least || strcmp(cursors[i].next->name, least) < 0))
            least = cursors[i].next->name;
    for (size_t i = 0; i < count && least; i++)
        if (cursors[i].next != cursors[i].end && !strcmp(cursors[i].next->name, least))
            masters[taken++] = (pare_ufo_master){ .glif = cursors[i].next++, .source = cursors[i].source };
    return taken;
}

static cursor cursor_for(const pare_ufo_font *font, size_t source)
{
    const pare_ufo_layer *layer = pare_ufo_layer_of(font, source);
    const pare_glif *glifs = layer->glifs.items;
    return (cursor){ source, glifs, glifs ? glifs + layer->glifs.count : NULL };
}

static bool add_family(pare_ufo_font *font, size_t family, bool defaults_only)
{
    cursor cursors[PARE_MAX_MASTERS + 1] = { cursor_for(font, family) };
    pare_ufo_master masters[PARE_MAX_MASTERS + 1];
    size_t sources = 1, first = font->glyphs.count;
    for (size_t i = 0; i < font->space.sources.count && !defaults_only; i++)
        if (i != family && font->space.sources.items[i].family == family)
            cursors[sources++] = cursor_for(font, i);
    for (size_t count; (count = take_next(cursors, sources, masters));) {
        bool varies = !defaults_only && masters->source == family && masters_agree(masters, count);
        if (!add_glyph(font, strdup(masters->glif->name), masters, count, varies))
            return false;
        for (size_t m = 1; m < count && !varies && font->document->asked.as_drawn; m++)
            if (!add_singly(font, &masters[m]))
                return false;
    }
    choose_storages(font, first, pare_ufo_layer_of(font, family)->is_clockwise);
    return true;
}

pare_status pare_ufo_make_shapes(pare_ufo_font *font, bool defaults_only, pare_error *error)
{
    for (size_t i = 0; i < font->space.sources.count; i++) {
        if (font->space.sources.items[i].family != i)
            continue;
        if (!add_family(font, i, defaults_only))
            return pare_fail_memory(error);
        if (defaults_only) /* a sheet has one glyph of each name */
            break;
    }
    return pare_ufo_index_names(font) ? PARE_OK : pare_fail_memory(error);
}
