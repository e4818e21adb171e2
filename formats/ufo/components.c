/* What a glyph owes to the glyphs that use it as a component. */
#include <string.h>

#include "ufo/font.h"

static const double MOST_MAGNIFICATION = 1e30;

enum { MAX_DRAWN_SEGMENTS = 1 << 22 };

typedef struct {
    size_t family;
    const char *name;
    size_t glyph;
} entry;

static int by_name(const void *a, const void *b)
{
    const entry *first = a, *second = b;
    if (first->family != second->family)
        return first->family < second->family ? -1 : 1;
    return strcmp(first->name, second->name);
}

static size_t family_of(const pare_ufo_font *font, size_t glyph)
{
    return font->space.sources.items[font->glyphs.items[glyph].masters.items->source].family;
}

/* A matrix interpolates as points do, so between masters it may stretch more than in any of them. */
static double most_stretch(const pare_ufo_glyph *glyph, const pare_masters *masters, size_t component)
{
    pare_matrix own = glyph->masters.items->glif->components.items[component].matrix;
    double most = 0, loosely = pare_matrix_stretch(own);
    for (size_t at = 0; at < masters->corners.count; at += masters->count) {
        pare_matrix mixed = own;
        for (size_t k = 0; k < masters->count; k++) {
            pare_matrix m = glyph->masters.items[k + 1].glif->components.items[component].matrix;
            double w = masters->corners.items[at + k];
            pare_matrix step = { w * (m.a - own.a), w * (m.b - own.b), w * (m.c - own.c), w * (m.d - own.d), 0, 0 };
            mixed = (pare_matrix){ mixed.a + step.a, mixed.b + step.b, mixed.c + step.c, mixed.d + step.d, 0, 0 };
            loosely += masters->is_box ? pare_matrix_stretch(step) : 0;
        }
        most = pare_max(most, pare_matrix_stretch(mixed));
    }
    return pare_max(most, loosely);
}

static bool list_uses(pare_ufo_font *font, size_t user, const entry *names)
{
    pare_ufo_glyph *glyph = &font->glyphs.items[user];
    const pare_masters *masters = &font->document->shapes.items[user].masters;
    for (size_t m = 0; m < (masters->count ? 1 : glyph->masters.count); m++) {
        const pare_glif *glif = glyph->masters.items[m].glif;
        for (size_t i = 0; i < glif->components.count; i++) {
            const pare_glif_component *component = &glif->components.items[i];
            entry wanted = { family_of(font, user), component->base, 0 };
            const entry *base = bsearch(&wanted, names, font->glyphs.count, sizeof *names, by_name);
            double stretch = masters->count ? most_stretch(glyph, masters, i) : pare_matrix_stretch(component->matrix);
            if (base && !pare_array_push(&glyph->uses, (pare_ufo_use){ base->glyph, i, stretch }))
                return false;
        }
    }
    return true;
}

static bool list_all_uses(pare_ufo_font *font)
{
    entry *names = calloc(font->glyphs.count + 1, sizeof *names);
    if (!names)
        return false;
    for (size_t i = 0; i < font->glyphs.count; i++)
        names[i] = (entry){ family_of(font, i), font->document->shapes.items[i].name, i };
    qsort(names, font->glyphs.count, sizeof *names, by_name);
    bool enough_memory = true;
    for (size_t i = 0; i < font->glyphs.count && enough_memory; i++)
        enough_memory = list_uses(font, i, names);
    free(names);
    return enough_memory;
}

typedef struct {
    size_t users_left;
    bool is_under_hints; /* which describe the outlines of components too */
} standing;

static void take_hints_into_account(const pare_ufo_glyph *glyph, pare_shape *shape, standing *own)
{
    bool is_hinted = false;
    for (size_t m = 0; m < glyph->masters.count; m++)
        is_hinted |= glyph->masters.items[m].glif->hints.count > 0;
    own->is_under_hints |= is_hinted;
    if (own->is_under_hints && !shape->skip_reason && shape->path.segments.count)
        shape->skip_reason = is_hinted ? "it has stored hints (--hints drop removes them)"
                                       : "it is a component of a glyph with stored hints (--hints drop removes them)";
}

static pare_status pass_down(pare_ufo_font *font, standing *standings, pare_error *error)
{
    pare_shape *shapes = font->document->shapes.items;
    size_t count = font->glyphs.count, ordered = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < font->glyphs.items[i].uses.count; k++)
            standings[font->glyphs.items[i].uses.items[k].base].users_left++;
    for (size_t i = 0; i < count; i++)
        if (!standings[i].users_left)
            font->order[ordered++] = i;
    for (size_t done = 0; done < ordered; done++) {
        size_t user = font->order[done];
        const pare_ufo_glyph *glyph = &font->glyphs.items[user];
        if (!font->document->asked.drop_hints)
            take_hints_into_account(glyph, &shapes[user], &standings[user]);
        for (size_t k = 0; k < glyph->uses.count; k++) {
            pare_ufo_use use = glyph->uses.items[k];
            shapes[use.base].constraints.magnification =
                pare_clamp(shapes[user].constraints.magnification * use.stretch,
                           shapes[use.base].constraints.magnification, MOST_MAGNIFICATION);
            standings[use.base].is_under_hints |= standings[user].is_under_hints;
            if (!--standings[use.base].users_left)
                font->order[ordered++] = use.base;
        }
    }
    for (size_t i = 0; i < count; i++)
        if (standings[i].users_left)
            return pare_fail(error, PARE_BAD_INPUT, "%s: the components that lead to it form a circle",
                             font->glyphs.items[i].masters.items->glif->path);
    return PARE_OK;
}

pare_status pare_ufo_follow_components(pare_ufo_font *font, pare_error *error)
{
    standing *standings = calloc(font->glyphs.count + 1, sizeof *standings);
    font->order = calloc(font->glyphs.count + 1, sizeof *font->order);
    pare_status status =
        standings && font->order && list_all_uses(font) ? pass_down(font, standings, error) : pare_fail_memory(error);
    free(standings);
    return status;
}

static pare_segment placed(const pare_segment *segment, pare_matrix m)
{
    pare_point from = pare_matrix_apply(m, segment->curve.p0), to = pare_matrix_apply(m, segment->curve.p3);
    if (segment->kind == PARE_LINE)
        return pare_segment_line(from, to);
    if (segment->kind == PARE_QUADRATIC)
        return pare_segment_quadratic(from, pare_matrix_apply(m, segment->handle), to);
    return pare_segment_cubic(
        (pare_cubic){ from, pare_matrix_apply(m, segment->curve.p1), pare_matrix_apply(m, segment->curve.p2), to });
}

/* A mirrored contour is turned round, so that it still fills where it overlaps others. */
static bool add_placed(const pare_path *base, pare_matrix m, pare_path *path)
{
    bool mirrors = m.a * m.d < m.b * m.c;
    for (size_t c = 0; c < base->contours.count; c++) {
        pare_contour contour = base->contours.items[c];
        const pare_segment *segments = base->segments.items + contour.first;
        contour.first = path->segments.count;
        for (size_t i = 0; i < contour.count; i++) {
            pare_segment segment = placed(&segments[mirrors ? contour.count - 1 - i : i], m);
            if (!pare_array_push(&path->segments, mirrors ? pare_segment_reversed(&segment) : segment))
                return false;
        }
        contour.start = path->segments.items[contour.first].curve.p0;
        if (!pare_array_push(&path->contours, contour))
            return false;
    }
    return true;
}

pare_status pare_ufo_draw_components(pare_ufo_font *font, pare_error *error)
{
    pare_shape *shapes = font->document->shapes.items;
    size_t drawn = 0;
    for (size_t i = font->glyphs.count; i--;) {
        const pare_ufo_glyph *glyph = &font->glyphs.items[font->order[i]];
        const pare_glif *glif = glyph->masters.items->glif;
        pare_shape *shape = &shapes[font->order[i]];
        if (!(shape->constraints.magnification < MOST_MAGNIFICATION))
            return pare_fail(error, PARE_TOO_LARGE, "%s: components enlarge it out of range", glif->path);
        shape->constraints.magnification = 1;
        for (size_t k = 0; k < glyph->uses.count; k++) {
            const pare_path *base = &shapes[glyph->uses.items[k].base].path;
            drawn += base->segments.count;
            if (drawn > MAX_DRAWN_SEGMENTS)
                return pare_fail(error, PARE_TOO_LARGE, "components draw more than %d segments", MAX_DRAWN_SEGMENTS);
            if (!add_placed(base, glif->components.items[glyph->uses.items[k].index].matrix, &shape->path))
                return pare_fail_memory(error);
        }
    }
    return PARE_OK;
}
