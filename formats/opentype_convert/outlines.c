#include "opentype_convert/outlines.h"

#include <string.h>

#include "base/error.h"
#include "cff/cff.h"
#include "sfnt/fields.h"

enum { POST_MEMORY_FIGURES = 16, POST_HEADER = 32 };
enum { POSTSCRIPT_NAME_ID = 6, MAX_FONT_NAME = 63, MAX_GLYPH_NAME = 255, STANDARD_GLYPH_NAMES = 258 };
enum { POST_WITH_NAMES = 0x20000, POST_WITHOUT_NAMES = 0x30000, MAXP_FOR_CFF = 0x5000 };

static bool is_whole(pare_point p)
{
    return p.x == floor(p.x) && p.y == floor(p.y);
}

/* An outline that the operator did not make may be cubic, or lie off the grid. */
static bool fits_truetype(const pare_shape *shape)
{
    for (size_t i = 0; i < pare_shape_outline(shape)->segments.count; i++) {
        const pare_segment *segment = &pare_shape_outline(shape)->segments.items[i];
        if (segment->kind == PARE_CUBIC || (!shape->changed && !is_whole(segment->curve.p0)))
            return false;
    }
    return true;
}

/* Lone points draw nothing, and are left out. */
static pare_status copy_outline(const pare_path *from, bool reverses, bool as_cubics, pare_path *to)
{
    pare_status status = PARE_OK;
    for (size_t i = 0; i < from->contours.count && status == PARE_OK; i++) {
        const pare_contour *contour = &from->contours.items[i];
        for (size_t k = 0; k < contour->count && status == PARE_OK; k++) {
            const pare_segment *source =
                &from->segments.items[contour->first + (reverses ? contour->count - 1 - k : k)];
            pare_segment segment = reverses ? pare_segment_reversed(source) : *source;
            if (as_cubics && segment.kind == PARE_QUADRATIC)
                segment = pare_segment_cubic(segment.curve);
            status = k ? PARE_OK : pare_path_move_to(to, segment.curve.p0);
            status = status == PARE_OK ? pare_path_append(to, &segment) : status;
        }
        status = status == PARE_OK && contour->count ? pare_path_close(to) : status;
    }
    return status;
}

/* The name is ASCII, so dropping zero bytes decodes it on every platform. */
static void read_postscript_name(const pare_face *face, char name[MAX_FONT_NAME + 1])
{
    size_t strings = pare_face_u16(face, "name", 4), used = 0;
    for (size_t i = 0, records = pare_face_u16(face, "name", 2); i < records && !used; i++) {
        pare_reader record = pare_face_reader(face, "name", 6 + 12 * i + 6);
        unsigned id = pare_read_u16(&record), length = pare_read_u16(&record);
        pare_reader text = pare_face_reader(face, "name", strings + pare_read_u16(&record));
        for (unsigned k = 0; id == POSTSCRIPT_NAME_ID && k < length && used < MAX_FONT_NAME; k++) {
            name[used] = (char)pare_read_u8(&text);
            used += name[used] != 0;
        }
    }
    name[used] = 0;
}

/* post gives the top of the underline. Four decimals undo the rounding of an angle to 65536ths. */
static void read_style(const pare_face *face, pare_cff_design *design)
{
    pare_reader post = pare_face_reader(face, "post", PARE_POST_ITALIC_ANGLE);
    design->italic_angle = round((int32_t)pare_read_u32(&post) / 65536.0 * 1e4) / 1e4;
    int top = pare_read_i16(&post), thickness = pare_read_i16(&post), middle = top - thickness / 2;
    design->underline_position = middle;
    design->underline_thickness = thickness;
    design->is_fixed_pitch = pare_read_u32(&post);
}

static pare_status add_cff(pare_face *face, const pare_shape *shapes, size_t count, pare_error *error)
{
    size_t metrics = pare_face_u16(face, "hhea", PARE_HHEA_LONG_COUNT);
    unsigned em = pare_face_u16(face, "head", PARE_HEAD_EM);
    if (!metrics || !em)
        return pare_fail(error, PARE_BAD_INPUT,
                         em ? "table 'hhea' counts no metrics" : "table 'head' gives an em of no size");
    double *advances = calloc(count, sizeof *advances);
    if (!advances)
        return pare_fail_memory(error);
    for (size_t i = 0; i < count; i++)
        advances[i] = pare_face_u16(face, "hmtx", 4 * (i < metrics ? i : metrics - 1));
    char name[MAX_FONT_NAME + 1];
    read_postscript_name(face, name);
    pare_cff_design design = {
        .name = *name ? name : "Untitled", .units_per_em = em, .shapes = shapes, .advances = advances, .count = count
    };
    read_style(face, &design);
    pare_buffer cff = { 0 }, maxp = { 0 };
    pare_status status = pare_cff_create(&design, &cff, error);
    free(advances);
    pare_write_u32(&maxp, MAXP_FOR_CFF);
    pare_write_u16(&maxp, (long)count);
    bool stored = pare_face_replace(face, "CFF ", &cff);
    stored &= pare_face_replace(face, "maxp", &maxp);
    unsigned char *head = pare_face_edit(face, "head", PARE_HEAD_LONG_LOCA + 2);
    if (head)
        pare_set_u16(head + PARE_HEAD_LONG_LOCA, 0);
    return status != PARE_OK || (stored && head) ? status : pare_fail_memory(error);
}

static bool names_fit_post(const pare_shape *shapes, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (!shapes[i].name || !*shapes[i].name || strlen(shapes[i].name) > MAX_GLYPH_NAME)
            return false;
    return count + STANDARD_GLYPH_NAMES <= UINT16_MAX;
}

/* A CFF table holds its own glyph names; for TrueType they go here. */
static bool rewrite_post(pare_face *face, const pare_shape *shapes, size_t count)
{
    bool named = face->version == PARE_SFNT_TRUETYPE && names_fit_post(shapes, count);
    pare_buffer post = { 0 };
    pare_write_u32(&post, named ? POST_WITH_NAMES : POST_WITHOUT_NAMES);
    for (size_t at = 4; at < POST_HEADER; at += 2)
        pare_write_u16(&post, at < POST_MEMORY_FIGURES ? pare_face_u16(face, "post", at) : 0);
    if (named) {
        pare_write_u16(&post, (long)count);
        for (size_t i = 0; i < count; i++)
            pare_write_u16(&post, i ? (long)(STANDARD_GLYPH_NAMES + i - 1) : 0);
        for (size_t i = 1; i < count; i++) {
            pare_buffer_append_byte(&post, (unsigned char)strlen(shapes[i].name));
            pare_buffer_append_text(&post, shapes[i].name);
        }
    }
    return pare_face_replace(face, "post", &post);
}

static pare_status confirm(const pare_face *face, const pare_shape *shapes, size_t count, pare_error *error)
{
    pare_buffer plain = { 0 };
    pare_status status = pare_face_assemble(face, NULL, &plain, error);
    if (status == PARE_OK)
        status = pare_font_confirm(plain.bytes, plain.size, shapes, count, error);
    pare_buffer_free(&plain);
    return status;
}

static pare_status add_tables(pare_face *face, const pare_shape *shapes, size_t count, pare_error *error)
{
    pare_status status = face->version == PARE_SFNT_TRUETYPE ? pare_face_encode_glyphs(face, shapes, count, error)
                                                             : add_cff(face, shapes, count, error);
    if (status == PARE_OK)
        status = pare_face_set_metrics(face, shapes, count, error);
    if (status != PARE_OK)
        return status;
    return rewrite_post(face, shapes, count) ? confirm(face, shapes, count, error) : pare_fail_memory(error);
}

pare_status pare_face_add_outlines(pare_face *face, const pare_shape *shapes, size_t count, bool reverses,
                                   pare_error *error)
{
    if (!count)
        return pare_fail(error, PARE_BAD_INPUT, "table 'maxp' counts no glyphs");
    bool truetype = face->version == PARE_SFNT_TRUETYPE;
    for (size_t i = 0; i < count; i++)
        if (truetype && !fits_truetype(&shapes[i]))
            return pare_fail(error, PARE_UNSUPPORTED,
                             "glyph %zu (%s) was left as it is, which TrueType cannot store: %s", i,
                             shapes[i].name ? shapes[i].name : "unnamed",
                             shapes[i].skip_reason ? pare_reason_text(shapes[i].skip_reason) : "it is not quadratic");
    pare_shape *copies = calloc(count, sizeof *copies);
    bool copied = copies;
    for (size_t i = 0; i < count && copied; i++) {
        copies[i].name = shapes[i].name;
        copied = copy_outline(pare_shape_outline(&shapes[i]), reverses, !truetype, &copies[i].path) == PARE_OK;
    }
    pare_status status = copied ? add_tables(face, copies, count, error) : pare_fail_memory(error);
    for (size_t i = 0; i < count && copies; i++)
        pare_path_clear(&copies[i].path);
    free(copies);
    return status;
}
