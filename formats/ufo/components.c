/* What a glyph owes to the glyphs that use it as a component. */
#include "ufo/font.h"

static const double MOST_MAGNIFICATION = 1e30;

enum { MAX_DRAWN_SEGMENTS = 1 << 22 };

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

static bool list_uses(pare_ufo_font *font, size_t user)
{
    pare_ufo_glyph *glyph = &font->glyphs.items[user];
    const pare_masters *masters = &font->document->shapes.items[user].masters;
    for (size_t m = 0; m < (masters->count ? 1 : glyph->masters.count); m++) {
        const pare_glif *glif = glyph->masters.items[m].glif;
        for (size_t i = 0; i < glif->components.count; i++) {
            const pare_glif_component *component = &glif->components.items[i];
            const pare_ufo_glyph *base = pare_ufo_find_glyph(font, pare_ufo_family_of(font, glyph), component->base);
            double stretch = masters->count ? most_stretch(glyph, masters, i) : pare_matrix_stretch(component->matrix);
            if (base &&
                !pare_array_push(&glyph->uses, (pare_ufo_use){ (size_t)(base - font->glyphs.items), i, stretch }))
                return false;
            if (!base && font->converts &&
                !pare_document_note(font->document, "components whose glyphs are missing were left out"))
                return false;
        }
    }
    return true;
}

static void take_holds(pare_ufo_font *font, pare_ufo_glyph *glyph)
{
    for (size_t m = 0; m < glyph->masters.count; m++) {
        const pare_glif *glif = glyph->masters.items[m].glif;
        pare_ufo_hold(glyph, glif->hold_reason);
        for (size_t i = 0; i < glif->fitted.count; i++)
            pare_ufo_hold(pare_ufo_find_glyph(font, pare_ufo_family_of(font, glyph), glif->fitted.items[i]),
                          PARE_OBSERVED "it is fitted into another glyph, as a corner, cap or variable component");
    }
}

typedef struct {
    enum { UNSEEN, OPEN, DONE } state;
    size_t next_use, user; /* of the search */
    bool is_circular;      /* its components lead to a circle */
    bool is_under_hints;   /* which describe the outlines of components too */
} standing;

/* A depth-first search, which fills `order` from its end. It drops the uses that lead to a circle. */
static void order_from(pare_ufo_font *font, size_t first, standing *standings, size_t *unordered)
{
    for (size_t at = first; standings[first].state != DONE;) {
        standing *own = &standings[at];
        pare_ufo_glyph *glyph = &font->glyphs.items[at];
        own->state = OPEN;
        if (own->next_use == glyph->uses.count) {
            own->state = DONE;
            font->order[--*unordered] = at;
            at = own->user;
            continue;
        }
        pare_ufo_use *use = &glyph->uses.items[own->next_use];
        standing *base = &standings[use->base];
        if (base->state == UNSEEN) {
            base->user = at;
            at = use->base;
        } else if (base->state == OPEN || base->is_circular) {
            own->is_circular = true;
            *use = glyph->uses.items[--glyph->uses.count];
        } else {
            own->next_use++;
        }
    }
}

static bool is_hinted(const pare_ufo_glyph *glyph)
{
    for (size_t m = 0; m < glyph->masters.count; m++)
        if (glyph->masters.items[m].glif->hints.count)
            return true;
    return false;
}

static const char *reason_to_skip(const pare_ufo_glyph *glyph, const pare_shape *shape, const standing *own)
{
    if (own->is_circular)
        return PARE_DAMAGED "its components lead round in a circle";
    if (!shape->path.segments.count)
        return NULL;
    if (glyph->hold_reason)
        return glyph->hold_reason;
    if (own->is_under_hints)
        return is_hinted(glyph) ? PARE_HINTED "it has stored hints (--hints drop removes them)"
                                : PARE_HINTED
                   "it is a component of a glyph with stored hints (--hints drop removes them)";
    return NULL;
}

static void pass_down(pare_ufo_font *font, size_t user, standing *standings)
{
    pare_shape *shapes = font->document->shapes.items;
    const pare_ufo_glyph *glyph = &font->glyphs.items[user];
    double *magnification = &shapes[user].constraints.magnification;
    *magnification = pare_clamp(glyph->enlargement, *magnification, MOST_MAGNIFICATION);
    standings[user].is_under_hints |= !font->document->asked.drop_hints && !font->converts && is_hinted(glyph);
    if (!shapes[user].skip_reason)
        shapes[user].skip_reason = reason_to_skip(glyph, &shapes[user], &standings[user]);
    for (size_t k = 0; k < glyph->uses.count; k++) {
        pare_ufo_use use = glyph->uses.items[k];
        double *of_base = &shapes[use.base].constraints.magnification;
        *of_base = pare_clamp(*magnification * use.stretch, *of_base, MOST_MAGNIFICATION);
        standings[use.base].is_under_hints |= standings[user].is_under_hints;
        if (glyph->hold_reason)
            pare_ufo_hold(&font->glyphs.items[use.base],
                          PARE_OBSERVED "it is a component of a glyph that must stay as it is");
    }
}

pare_status pare_ufo_follow_components(pare_ufo_font *font, pare_error *error)
{
    size_t count = font->glyphs.count, unordered = count;
    standing *standings = calloc(count + 1, sizeof *standings);
    font->order = calloc(count + 1, sizeof *font->order);
    bool enough_memory = standings && font->order;
    for (size_t i = 0; i < count && enough_memory; i++)
        enough_memory = list_uses(font, i);
    for (size_t i = 0; i < count && !font->converts; i++)
        take_holds(font, &font->glyphs.items[i]);
    for (size_t i = 0; i < count && enough_memory; i++)
        order_from(font, i, standings, &unordered);
    for (size_t i = 0; i < count && enough_memory; i++)
        pass_down(font, font->order[i], standings);
    free(standings);
    return enough_memory ? PARE_OK : pare_fail_memory(error);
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
        shape->constraints.magnification = glyph->enlargement;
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
