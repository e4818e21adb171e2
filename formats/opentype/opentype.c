/* The OpenType format: reads a file's faces into one document. */
#include <string.h>

#include "base/error.h"
#include "cff/post.h"
#include "opentype/colour.h"
#include "opentype/font.h"
#include "opentype/marks.h"
#include "opentype_convert/anchors.h"
#include "opentype_convert/convert.h"
#include "sfnt/fields.h"

static const char *const extensions[] = { "ttf", "otf", "ttc", "otc", "woff", "woff2", NULL };
static const double DEFAULT_SHARE_OF_EM = 0.001;
static const char DEFAULT_INSTANCE_NOTE[] = "only the default instance of the variable font is drawn";
static const char SECOND_OUTLINES_NOTE[] =
    "the font has a second table of outlines, which FreeType does not draw: it stays as it is";
static const char LOST_OUTLINES_NOTE[] =
    "the font has a second table of outlines, which FreeType does not draw: it is left out";
static const char ATTACHMENTS_NOTE[] = "the attachment points of GDEF are removed, since the points have other numbers";

/* A few bytes of gvar can describe a whole master. */
enum { MAX_MASTER_SEGMENTS = 1 << 24 };

/* Where a face has both kinds of outline, its version decides, as in FreeType. */
static bool is_cff(const pare_face *face)
{
    return pare_face_find(face, pare_cff_tag_in(face)) &&
           (face->version == PARE_SFNT_CFF || !pare_face_find(face, "glyf"));
}

static bool has_second_outlines(const pare_face *face)
{
    return !!pare_face_find(face, "glyf") + !!pare_face_find(face, "CFF ") + !!pare_face_find(face, "CFF2") > 1;
}

static bool leaves_format(const char *extension)
{
    for (const char *const *own = extensions; *own && extension; own++)
        if (!strcmp(*own, extension))
            return false;
    return extension;
}

/* Its glyphs go into another kind of outline or another format, not back into their own tables. */
static bool is_converted(const pare_font *font, const pare_document *document)
{
    return font->changes_kind || leaves_format(document->asked.extension);
}

static pare_status check_face(const pare_face *face, pare_error *error)
{
    if (pare_face_find(face, "VARC"))
        return pare_fail(error, PARE_UNSUPPORTED, "variable composites (table 'VARC') are not supported");
    if (!pare_face_find(face, "glyf") && !is_cff(face))
        return pare_fail(error, PARE_UNSUPPORTED, "the font has no outlines: no table 'glyf', 'CFF ' or 'CFF2'");
    return pare_metrics_check(face, error);
}

static const char *form_of(const pare_container *container, const char *asked)
{
    bool cff = is_cff(container->faces.items);
    if (container->wrapping.kind)
        return container->wrapping.kind == PARE_WOFF ? "woff" : "woff2";
    if (container->is_collection)
        return pare_extension_is_collection(asked) ? asked : cff ? "otc" : "ttc";
    return cff ? "otf" : "ttf";
}

/* The room that a glyph gets on a sheet. */
static pare_box cell_of(const pare_face *face)
{
    double em = pare_face_u16(face, "head", PARE_HEAD_EM);
    double ascent = (int16_t)pare_face_u16(face, "hhea", PARE_HHEA_ASCENT);
    double descent = (int16_t)pare_face_u16(face, "hhea", PARE_HHEA_DESCENT);
    return (pare_box){ { 0, pare_min(descent, -0.2 * em) }, { 1.25 * em, pare_max(ascent, 0.8 * em) } };
}

static double slant_of(const pare_face *face)
{
    pare_reader post = pare_face_reader(face, "post", PARE_POST_ITALIC_ANGLE);
    return pare_slant_of((int32_t)pare_read_u32(&post) / 65536.0);
}

static pare_status describe_document(pare_font *font, pare_document *document, pare_error *error)
{
    const pare_face *face = font->container.faces.items;
    const char *asked = document->asked.extension;
    size_t faces = font->container.faces.count;
    if (faces > 1 && asked && !leaves_format(asked) && !pare_extension_is_collection(asked) &&
        strcmp(asked, "woff2") != 0)
        return pare_fail(error, PARE_UNSUPPORTED, "a collection of %zu fonts does not fit in a .%s file", faces, asked);
    font->changes_kind = asked && !strcmp(asked, is_cff(face) ? "ttf" : "otf");
    document->loads_on_demand = document->asked.on_demand && !is_converted(font, document);
    double em = INFINITY;
    document->page = pare_box_empty();
    document->slant = slant_of(face);
    for (size_t i = 0; i < faces; i++) {
        document->slant = slant_of(&face[i]) == document->slant ? document->slant : 0; /* one serves all faces */
        em = pare_min(em, pare_face_u16(&face[i], "head", PARE_HEAD_EM));
        document->page = pare_box_union(document->page, cell_of(&face[i]));
        document->loads_on_demand &= !is_cff(&face[i]) || pare_cff_can_load_on_demand(&face[i]);
        document->loads_on_demand &= !pare_face_find(&face[i], "SVG ");
    }
    document->percent_base = em;
    document->default_tolerance = DEFAULT_SHARE_OF_EM * em;
    document->y_is_up = document->keeps_extrema = true;
    document->form = form_of(&font->container, asked);
    return PARE_OK;
}

static bool share_outlines(const pare_face *a, const pare_face *b)
{
    return is_cff(a) == is_cff(b) && pare_faces_share(a, b, "glyf") && pare_faces_share(a, b, "loca") &&
           pare_faces_share(a, b, "gvar") && pare_faces_share(a, b, "CFF ") && pare_faces_share(a, b, "CFF2") &&
           pare_face_u16(a, "maxp", PARE_MAXP_GLYPHS) == pare_face_u16(b, "maxp", PARE_MAXP_GLYPHS) &&
           pare_face_u16(a, "head", PARE_HEAD_LONG_LOCA) == pare_face_u16(b, "head", PARE_HEAD_LONG_LOCA);
}

static pare_status name_glyphs(const pare_font *font, const pare_outlines *outlines, pare_shape *shapes,
                               pare_error *error)
{
    pare_reloaded loaded;
    pare_status status =
        pare_reloaded_open(font->container.plain, font->container.plain_size, outlines->first_face, &loaded, error);
    if (status == PARE_OK && outlines->truetype.drop_hints && pare_reloaded_needs_hints(&loaded))
        status = pare_fail(error, PARE_UNSUPPORTED, "this font builds its glyphs with instructions, so they must stay");
    for (size_t i = 0; i < outlines->count && status == PARE_OK; i++)
        if (!(shapes[i].name = pare_reloaded_name(&loaded, i)))
            status = pare_fail_memory(error);
    pare_reloaded_close(&loaded);
    return status;
}

static pare_status read_truetype(const pare_font *font, pare_outlines *outlines, pare_document *document,
                                 pare_error *error)
{
    const pare_read_options *asked = &document->asked;
    const pare_face *face = &font->container.faces.items[outlines->first_face];
    bool varies = pare_face_find(face, "fvar") || pare_face_find(face, "gvar");
    if (varies && font->changes_kind)
        return pare_fail(error, PARE_UNSUPPORTED,
                         "a variable TrueType font cannot be converted to CFF; write a .ttf file");
    if (varies && leaves_format(asked->extension) && !pare_document_note(document, DEFAULT_INSTANCE_NOTE))
        return pare_fail_memory(error);
    pare_truetype *truetype = &outlines->truetype;
    truetype->tolerance = pare_document_tolerance(document);
    if (is_converted(font, document))
        truetype->use = PARE_SHAPES_EXPORTED;
    else if (asked->as_drawn)
        truetype->use = PARE_SHAPES_EXPANDED;
    truetype->goes_to_woff2 =
        pare_wrapper_for_extension(asked->extension ? asked->extension : document->form) == PARE_WOFF2;
    truetype->holds_seams = !asked->round_primitives;
    truetype->drop_hints = asked->drop_hints || font->changes_kind;
    pare_status status = pare_truetype_open(truetype, face, document, error);
    return status == PARE_OK ? name_glyphs(font, outlines, document->shapes.items + outlines->first_shape, error)
                             : status;
}

static pare_status read_cff2(const pare_font *font, const pare_table *table, pare_outlines *outlines,
                             pare_document *document, pare_error *error)
{
    if (font->changes_kind)
        return pare_fail(error, PARE_UNSUPPORTED, "CFF2 outlines cannot be converted to TrueType; write an .otf file");
    bool default_only = leaves_format(document->asked.extension);
    pare_status status = pare_cff2_read(table->bytes, table->size, default_only, document, &outlines->cff, error);
    if (status != PARE_OK || document->shapes.count - outlines->first_shape != outlines->count)
        return status;
    const pare_face *face = &font->container.faces.items[outlines->first_face];
    if (default_only && pare_face_find(face, "fvar") && !pare_document_note(document, DEFAULT_INSTANCE_NOTE))
        return pare_fail_memory(error);
    return pare_cff2_name_glyphs(face, document->shapes.items + outlines->first_shape, outlines->count, error);
}

static pare_status read_cff(const pare_font *font, pare_outlines *outlines, pare_document *document, pare_error *error)
{
    const pare_face *face = &font->container.faces.items[outlines->first_face];
    const char *tag = pare_cff_tag_in(face);
    const pare_table *table = pare_face_find(face, tag);
    bool asked_to_drop = document->asked.drop_hints;
    document->asked.drop_hints |= is_converted(font, document);
    pare_status status = !strcmp(tag, "CFF2")
                             ? read_cff2(font, table, outlines, document, error)
                             : pare_cff_read(table->bytes, table->size, document, &outlines->cff, error);
    document->asked.drop_hints = asked_to_drop;
    if (status == PARE_OK && document->shapes.count - outlines->first_shape != outlines->count)
        return pare_fail(error, PARE_BAD_INPUT, "tables '%s' and 'maxp' count different numbers of glyphs", tag);
    return status;
}

/* A charstring does not number its points. Shapers take the numbers from the renderer, so these glyphs stay. */
static pare_status hold_addressed_cff(const pare_face *face, pare_shape *shapes, size_t count, pare_error *error)
{
    pare_references references = { 0 };
    pare_status status = pare_references_find(face, true, &references, error);
    for (size_t i = 0; i < references.count; i++)
        if (references.items[i].glyph < count)
            shapes[references.items[i].glyph].skip_reason =
                PARE_POINT_NUMBERS "a layout table addresses its points by number";
    free(references.items);
    pare_references_hold_foreign(face, shapes, count);
    return status;
}

static pare_status read_face(pare_font *font, size_t index, pare_document *document, pare_error *error)
{
    const pare_face *faces = font->container.faces.items, *face = &faces[index];
    size_t k = 0;
    while (k < font->outlines.count && !share_outlines(face, &faces[font->outlines.items[k].first_face]))
        k++;
    font->outlines_of_face[index] = k;
    pare_outlines fresh = { .first_face = index,
                            .first_shape = document->shapes.count,
                            .count = pare_face_u16(face, "maxp", PARE_MAXP_GLYPHS) };
    if (k == font->outlines.count && !pare_array_push(&font->outlines, fresh))
        return pare_fail_memory(error);
    pare_outlines *outlines = &font->outlines.items[k];
    pare_status status = PARE_OK;
    if (outlines->first_face == index)
        status = (is_cff(face) ? read_cff : read_truetype)(font, outlines, document, error);
    if (status != PARE_OK)
        return status;
    pare_shape *shapes = document->shapes.items + outlines->first_shape;
    bool converted = is_converted(font, document);
    if (!outlines->cff)
        status = pare_truetype_add_face(&outlines->truetype, face, shapes, error);
    else if (!converted)
        status = hold_addressed_cff(face, shapes, outlines->count, error);
    if (status == PARE_OK && !converted)
        status = pare_marks_keep_boxes(&font->container, index, shapes, outlines->count, error);
    if (status == PARE_OK && has_second_outlines(face) &&
        !pare_document_note(document, converted ? LOST_OUTLINES_NOTE : SECOND_OUTLINES_NOTE))
        return pare_fail_memory(error);
    bool to_truetype = font->changes_kind && outlines->cff; /* which cannot store a skipped glyph's cubics */
    return status == PARE_OK ? pare_colour_magnify(face, !to_truetype, shapes, outlines->count, error) : status;
}

static pare_status finish_truetype(pare_font *font, pare_outlines *outlines, pare_document *document, pare_error *error)
{
    pare_shape *shapes = document->shapes.items + outlines->first_shape;
    pare_status status = pare_truetype_constrain(&outlines->truetype, shapes, error);
    for (size_t i = 0, held = 0; !document->loads_on_demand && i < outlines->count && status == PARE_OK; i++) {
        if (pare_truetype_load(&outlines->truetype, i, &shapes[i], font->scratch) != PARE_OK)
            return pare_fail_memory(error);
        held += shapes[i].masters.count * (shapes[i].path.segments.count + shapes[i].path.contours.count);
        if (held > MAX_MASTER_SEGMENTS)
            return pare_fail(error, PARE_TOO_LARGE, "the masters in table 'gvar' have more than %d segments",
                             MAX_MASTER_SEGMENTS);
    }
    return status;
}

static pare_status aim_at_other_kind(const pare_font *font, pare_document *document, pare_error *error)
{
    bool to_truetype = is_cff(font->container.faces.items);
    bool has_memory = pare_document_note(document, to_truetype ? PARE_NOTE_TO_TRUETYPE : PARE_NOTE_TO_CFF) &&
                      (!pare_face_has_attachment_points(font->container.faces.items) ||
                       pare_document_note(document, ATTACHMENTS_NOTE));
    for (size_t i = 0; i < document->shapes.count && has_memory; i++) {
        pare_shape *shape = &document->shapes.items[i];
        shape->constraints.storage = to_truetype ? &pare_truetype_storage : &pare_cff_storage;
        if (shape->skip_reason && !shape->path.segments.count)
            has_memory = pare_document_note(document, PARE_NOTE_LEFT_EMPTY);
    }
    return has_memory ? PARE_OK : pare_fail_memory(error);
}

/* Their shapes follow those of all the glyphs. */
static bool read_svg_tables(pare_font *font, pare_document *document)
{
    bool enough_memory = (font->svg_tables = calloc(font->container.faces.count + 1, sizeof *font->svg_tables));
    for (size_t i = 0; i < font->container.faces.count && enough_memory; i++) {
        const pare_face *face = &font->container.faces.items[i];
        if (pare_face_find(face, "SVG ") && pare_svg_owner(font, i) == i && !leaves_format(document->asked.extension))
            enough_memory = pare_svg_table_read(&font->svg_tables[i], face,
                                                font->outlines.items[font->outlines_of_face[i]].first_shape, document);
    }
    return enough_memory;
}

static pare_status read_font(const unsigned char *bytes, size_t size, pare_document *document, pare_error *error)
{
    pare_font *font = document->source = calloc(1, sizeof *font);
    if (!font)
        return pare_fail_memory(error);
    pare_status status = pare_container_read(bytes, size, &font->container, error);
    if (status == PARE_OK)
        status = pare_container_correct_versions(&font->container, error);
    size_t faces = font->container.faces.count;
    for (size_t i = 0; i < faces && status == PARE_OK; i++)
        status = check_face(&font->container.faces.items[i], error);
    if (status == PARE_OK)
        status = describe_document(font, document, error);
    if (status == PARE_OK && !(font->outlines_of_face = calloc(faces + 1, sizeof *font->outlines_of_face)))
        status = pare_fail_memory(error);
    for (size_t i = 0; i < faces && status == PARE_OK; i++)
        status = read_face(font, i, document, error);
    for (size_t i = 0; i < font->outlines.count && status == PARE_OK; i++) {
        pare_outlines *outlines = &font->outlines.items[i];
        if (!outlines->cff)
            status = finish_truetype(font, outlines, document, error);
        else if (!is_converted(font, document) && !document->asked.as_drawn) /* or else each is measured whole */
            pare_cff_constrain_parts(outlines->cff, document->shapes.items + outlines->first_shape);
    }
    if (status == PARE_OK && font->changes_kind)
        status = aim_at_other_kind(font, document, error);
    return status != PARE_OK || read_svg_tables(font, document) ? status : pare_fail_memory(error);
}

static pare_outlines *outlines_of_shape(const pare_font *font, size_t shape)
{
    pare_outlines *outlines = font->outlines.items;
    while (shape >= outlines->first_shape + outlines->count)
        outlines++;
    return outlines;
}

static pare_status load_glyph(pare_document *document, size_t shape, unsigned worker)
{
    pare_font *font = document->source;
    pare_outlines *outlines = outlines_of_shape(font, shape);
    if (outlines->cff)
        return pare_cff_load_shape(outlines->cff, shape - outlines->first_shape, &document->shapes.items[shape]);
    return pare_truetype_load(&outlines->truetype, shape - outlines->first_shape, &document->shapes.items[shape],
                              &font->scratch[worker]);
}

static pare_status store_glyph(pare_document *document, size_t shape, unsigned worker)
{
    pare_font *font = document->source;
    pare_outlines *outlines = outlines_of_shape(font, shape);
    if (outlines->cff)
        return pare_cff_keep_shape(outlines->cff, shape - outlines->first_shape, &document->shapes.items[shape]);
    return pare_truetype_store(&outlines->truetype, shape - outlines->first_shape, &document->shapes.items[shape],
                               &font->scratch[worker]);
}

static void release_font(void *source)
{
    pare_font *font = source;
    if (!font)
        return;
    for (size_t i = 0; i < font->outlines.count; i++) {
        pare_cff_free(font->outlines.items[i].cff);
        pare_truetype_close(&font->outlines.items[i].truetype);
    }
    for (size_t i = 0; i < PARE_COUNT(font->scratch); i++)
        free(font->scratch[i].points.items);
    for (size_t i = 0; font->svg_tables && i < font->container.faces.count; i++)
        pare_svg_table_close(&font->svg_tables[i]);
    free(font->svg_tables);
    free(font->outlines.items);
    free(font->outlines_of_face);
    pare_container_free(&font->container);
    free(font);
}

const pare_format pare_opentype_format = {
    .name = "OpenType",
    .extensions = extensions,
    .shapes_stand_alone = true,
    .recognises = pare_container_recognised,
    .read = read_font,
    .load = load_glyph,
    .store = store_glyph,
    .write = pare_opentype_write,
    .create = pare_opentype_create,
    .lost_in_conversion = "only the glyphs' outlines are converted: metrics, hints and layout tables are left out",
    .release = release_font,
};
