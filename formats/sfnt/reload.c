#include "sfnt/reload.h"

#include <ft2build.h>
#include <stdio.h>
#include <string.h>
#include FT_FREETYPE_H
#include FT_FONT_FORMATS_H
#include FT_MULTIPLE_MASTERS_H
#include FT_OUTLINE_H

#include "base/error.h"

pare_status pare_reloaded_open(const unsigned char *bytes, size_t size, size_t face_index, pare_reloaded *font,
                               pare_error *error)
{
    *font = (pare_reloaded){ 0 };
    FT_Error code = FT_Init_FreeType(&font->library);
    if (!code)
        code = FT_New_Memory_Face(font->library, bytes, (FT_Long)size, (FT_Long)face_index, &font->face);
    if (code == FT_Err_Out_Of_Memory)
        return pare_fail_memory(error);
    return code ? pare_fail(error, PARE_BAD_INPUT, "FreeType cannot load the font (error 0x%02x)", code) : PARE_OK;
}

void pare_reloaded_close(pare_reloaded *font)
{
    if (font->library)
        FT_Done_FreeType(font->library);
    pare_path_clear(&font->path);
    *font = (pare_reloaded){ 0 };
}

char *pare_reloaded_name(const pare_reloaded *font, size_t glyph)
{
    char name[256];
    if (FT_Get_Glyph_Name(font->face, (FT_UInt)glyph, name, sizeof name) || !name[0] ||
        (glyph && !strcmp(name, ".notdef")))
        (void)snprintf(name, sizeof name, "gid%zu", glyph);
    for (char *c = name; *c; c++)
        if (*c < ' ' || *c > '~')
            *c = '?';
    return strdup(name);
}

bool pare_reloaded_needs_hints(const pare_reloaded *font)
{
    return FT_IS_TRICKY(font->face);
}

/* Outlines are decomposed at twice their size, so that implied nodes are exact. */
static pare_point halved(const FT_Vector *v)
{
    return (pare_point){ (double)v->x / 2, (double)v->y / 2 };
}

static int on_move(const FT_Vector *to, void *path)
{
    return pare_path_move_to(path, halved(to)) != PARE_OK ? FT_Err_Out_Of_Memory : 0;
}

static int on_line(const FT_Vector *to, void *path)
{
    return pare_path_line_to(path, halved(to)) != PARE_OK ? FT_Err_Out_Of_Memory : 0;
}

static int on_quadratic(const FT_Vector *handle, const FT_Vector *to, void *path)
{
    return pare_path_quadratic_to(path, halved(handle), halved(to)) != PARE_OK ? FT_Err_Out_Of_Memory : 0;
}

static int on_cubic(const FT_Vector *first, const FT_Vector *second, const FT_Vector *to, void *path)
{
    return pare_path_cubic_to(path, halved(first), halved(second), halved(to)) != PARE_OK ? FT_Err_Out_Of_Memory : 0;
}

/* Not recursing also leaves out the font matrix, as shapes do. */
static bool load_path(pare_reloaded *font, size_t glyph)
{
    static const FT_Outline_Funcs steps = { on_move, on_line, on_quadratic, on_cubic, .shift = 1 };
    const FT_Int32 flags = FT_LOAD_NO_SCALE | FT_LOAD_NO_HINTING | FT_LOAD_NO_AUTOHINT | FT_LOAD_NO_BITMAP;
    FT_Error code = FT_Load_Glyph(font->face, (FT_UInt)glyph, flags | FT_LOAD_NO_RECURSE);
    if (!code && font->face->glyph->format == FT_GLYPH_FORMAT_COMPOSITE)
        code = FT_Load_Glyph(font->face, (FT_UInt)glyph, flags);
    font->path.segments.count = font->path.contours.count = 0;
    code = code ? code : FT_Outline_Decompose(&font->face->glyph->outline, &steps, &font->path);
    font->lacked_memory = FT_ERROR_BASE(code) == FT_Err_Out_Of_Memory;
    return !code;
}

static pare_status fail_glyph(const pare_reloaded *font, size_t glyph, pare_error *error)
{
    if (font->lacked_memory)
        return pare_fail_memory(error);
    char *name = pare_reloaded_name(font, glyph);
    pare_describe(error, "FreeType does not read glyph %s back as it was written", name ? name : "?");
    free(name);
    return PARE_BAD_INPUT;
}

uint64_t pare_hash_point(uint64_t hash, pare_point p)
{
    hash ^= (uint64_t)(int64_t)p.x << 32 | (uint32_t)(int64_t)p.y;
    hash *= 0x9e3779b97f4a7c15u;
    return hash ^ hash >> 29;
}

static uint64_t mix(uint64_t hash, pare_point p, double shift)
{
    return pare_hash_point(hash, (pare_point){ 2 * (p.x + shift), 2 * p.y });
}

uint64_t pare_path_fingerprint(const pare_path *path, double shift)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < path->segments.count; i++) {
        const pare_segment *segment = &path->segments.items[i];
        pare_point from = segment->curve.p0, to = segment->curve.p3;
        pare_point handle = segment->kind == PARE_QUADRATIC ? segment->handle : from;
        if (!pare_same(from, to) || !pare_same(from, handle))
            sum += mix(mix(mix(1, from, shift), handle, shift), to, shift);
    }
    return sum;
}

pare_status pare_reloaded_confirm_fingerprint(pare_reloaded *font, size_t glyph, double shift, uint64_t fingerprint,
                                              pare_error *error)
{
    bool same = load_path(font, glyph) && pare_path_fingerprint(&font->path, -shift) == fingerprint;
    return same ? PARE_OK : fail_glyph(font, glyph, error);
}

static bool is_near(pare_point a, pare_point b, double slack)
{
    return fabs(a.x - b.x) <= slack && fabs(a.y - b.y) <= slack;
}

/* Versions of FreeType differ on whether the origin varies, so points are measured from the first. Both are rounded. */
static bool has_points(const FT_Outline *outline, const pare_glyph *glyph)
{
    const double slack = 1.25;
    bool same = (size_t)outline->n_points == glyph->points.count;
    pare_point shift = { 0, 0 };
    for (size_t i = 0; i < glyph->points.count && same; i++) {
        pare_point loaded = { (double)outline->points[i].x, (double)outline->points[i].y };
        pare_point miss = pare_sub(loaded, glyph->points.items[i].at);
        shift.x = i ? shift.x : miss.x;
        same = is_near(miss, shift, slack);
    }
    return same;
}

pare_status pare_reloaded_set_location(pare_reloaded *font, const double *location, size_t axes, pare_error *error)
{
    FT_Fixed coordinates[PARE_MAX_AXES];
    for (size_t a = 0; a < axes; a++)
        coordinates[a] = (FT_Fixed)(location[a] * 0x10000);
    FT_Error code = FT_Set_Var_Blend_Coordinates(font->face, (FT_UInt)axes, coordinates);
    if (code == FT_Err_Out_Of_Memory)
        return pare_fail_memory(error);
    return code ? pare_fail(error, PARE_BAD_INPUT, "FreeType cannot use tables 'fvar' and 'gvar' (error 0x%02x)", code)
                : PARE_OK;
}

pare_status pare_reloaded_confirm_points(pare_reloaded *font, size_t index, const pare_glyph *glyph, pare_error *error)
{
    bool same = load_path(font, index) && has_points(&font->face->glyph->outline, glyph);
    return same ? PARE_OK : fail_glyph(font, index, error);
}

static bool curves_match(pare_cubic a, pare_cubic b, double slack)
{
    return is_near(a.p0, b.p0, slack) && is_near(a.p1, b.p1, slack) && is_near(a.p2, b.p2, slack) &&
           is_near(a.p3, b.p3, slack);
}

/* Whether each segment of `some` is in `all`, but for those that rounding could make vanish. The search spreads from
 * the last match, so it is linear for contours in either direction. */
static bool contains(const pare_path *all, const pare_path *some, double slack)
{
    size_t count = all->segments.count, last = 0;
    for (size_t i = 0; i < some->segments.count; i++) {
        pare_cubic curve = some->segments.items[i].curve;
        pare_cubic reversed = { curve.p3, curve.p2, curve.p1, curve.p0 };
        bool found = curves_match(curve, (pare_cubic){ curve.p0, curve.p0, curve.p0, curve.p0 }, 2 * slack);
        for (size_t step = 0; !found && step < count; step++) {
            size_t k = (step % 2 ? last + (step + 1) / 2 : last + count - step / 2) % count;
            pare_cubic other = all->segments.items[k].curve;
            found = curves_match(curve, other, slack) || curves_match(reversed, other, slack);
            last = found ? k : last;
        }
        if (!found)
            return false;
    }
    return true;
}

static bool is_whole(pare_point p)
{
    return p.x == floor(p.x) && p.y == floor(p.y);
}

/* TrueType rounds what is off the grid, and FreeType cuts the fractions off a charstring's coordinates. */
static double slack_for(const pare_path *path, bool truetype)
{
    const double noise = 0.01;
    for (size_t i = 0; i < path->segments.count; i++) {
        const pare_segment *segment = &path->segments.items[i];
        pare_cubic c = segment->curve;
        bool whole_handles = segment->kind == PARE_LINE ||
                             (truetype && segment->kind == PARE_QUADRATIC ? is_whole(segment->handle)
                                                                          : is_whole(c.p1) && is_whole(c.p2));
        if (!whole_handles || !is_whole(c.p0) || !is_whole(c.p3))
            return (truetype ? 0.5 : 1) + noise;
    }
    return noise;
}

pare_status pare_reloaded_confirm_path(pare_reloaded *font, size_t glyph, const pare_path *path, pare_error *error)
{
    const char *format = FT_Get_Font_Format(font->face);
    double slack = slack_for(path, format && !strcmp(format, "TrueType"));
    bool same = load_path(font, glyph) && contains(&font->path, path, slack) && contains(path, &font->path, slack);
    return same ? PARE_OK : fail_glyph(font, glyph, error);
}

const char pare_unconfirmed[] = PARE_DAMAGED "FreeType reads it differently, so an edit cannot be confirmed";

pare_status pare_skip_if_unconfirmed(pare_shape *shape, pare_status status)
{
    if (status != PARE_BAD_INPUT)
        return status;
    shape->changed = false;
    shape->skip_reason = pare_unconfirmed;
    return PARE_OK;
}

pare_status pare_font_confirm(const unsigned char *bytes, size_t size, const pare_shape *shapes, size_t count,
                              pare_error *error)
{
    pare_reloaded font;
    pare_status status = pare_reloaded_open(bytes, size, 0, &font, error);
    for (size_t i = 0; i < count && status == PARE_OK; i++)
        status = pare_reloaded_confirm_path(&font, i, pare_shape_outline(&shapes[i]), error);
    pare_reloaded_close(&font);
    return status;
}
