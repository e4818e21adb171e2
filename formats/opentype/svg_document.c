#include "opentype/svg_document.h"

#ifndef PARE_WITHOUT_SVG

#include <stdio.h>
#include <string.h>

#include "base/gzip.h"
#include "engine/duplicates.h"
#include "sfnt/reload.h"
#include "xml/markup.h"

static const char MALFORMED[] =
    PARE_DAMAGED "its document in table 'SVG ' is damaged, or is not well-formed SVG in UTF-8";
static const char TOO_LARGE[] = "its document in table 'SVG ' is too large to read";
static const char ROOT_TRANSFORM[] =
    PARE_UNKNOWN_PAINT "the root of its SVG document has a transform, which renderers read differently";

static pare_status expand(const pare_svg_document *document, size_t *bytes_left, pare_buffer *out)
{
    pare_status status = PARE_OK;
    if (pare_gzip_recognises(document->bytes, document->size))
        status = pare_gzip_expand(document->bytes, document->size, *bytes_left, out, NULL);
    else if (document->size > *bytes_left)
        status = PARE_TOO_LARGE;
    else
        pare_buffer_append(out, document->bytes, document->size);
    *bytes_left -= out->size < *bytes_left ? out->size : *bytes_left;
    return out->failed ? PARE_NO_MEMORY : status;
}

/* Some renderers draw a glyph's element where it stands. Others follow the specification, and draw it as a `use` would,
 * without the transforms and styles of its ancestors. So the text that is read has a `use` for each glyph as well. */
static pare_status add_uses(pare_svg_document *document, pare_svg_document_use use, const pare_buffer *plain)
{
    pare_xml_text text = pare_xml_text_of(plain->bytes, plain->size);
    pare_xml_scanner scanner = { .text = &text };
    pare_xml_span name, value, root_id = { 0, 0 };
    if (text.unit_size != 1 || pare_xml_root_is(&text, "svg") != PARE_XML_YES || !pare_xml_next_tag(&scanner, &name))
        return PARE_BAD_INPUT;
    size_t end = pare_xml_end_tag(scanner).start;
    while (end && plain->bytes[end] != '<')
        end--;
    while (pare_xml_next_attribute(&scanner, &name, &value)) {
        root_id = pare_xml_span_is(&text, name, "id") ? value : root_id;
        if (pare_xml_span_is(&text, name, "transform"))
            document->skip_reason = ROOT_TRANSFORM;
    }
    pare_buffer_append(&document->text, plain->bytes, end);
    for (size_t i = 0; i < use.glyph_count && end; i++) {
        char id[16], element[96];
        (void)snprintf(id, sizeof id, "glyph%u", use.glyphs[i]);
        (void)snprintf(element, sizeof element, "<use xmlns='http://www.w3.org/2000/svg' href='#%s'/>", id);
        if (!pare_xml_span_is(&text, root_id, id))
            pare_buffer_append_text(&document->text, element);
    }
    document->uses_size = document->text.size - end;
    document->tail_size = plain->size - end;
    pare_buffer_append(&document->text, plain->bytes + end, document->tail_size);
    return document->text.failed ? PARE_NO_MEMORY : PARE_OK;
}

/* A font's renderer runs no script and fetches no style sheet. */
static pare_status read_drawing(pare_svg_document *document, const pare_read_options *asked)
{
    document->drawing = (pare_document){ .asked = { .round_primitives = asked->round_primitives,
                                                    .lists_primitives = asked->lists_primitives,
                                                    .as_drawn = asked->as_drawn,
                                                    .arcs = asked->arcs,
                                                    .pack_arcs = asked->pack_arcs,
                                                    .to_paths = asked->to_paths,
                                                    .assume_static = true },
                                         .file = document->text.bytes,
                                         .file_size = document->text.size };
    return pare_svg_format.read(document->text.bytes, document->text.size, &document->drawing, NULL);
}

/* The root's viewBox is fitted to the em square by some renderers, and to the root's width and height by others. The
 * larger scale counts. */
static pare_matrix to_font_units(const pare_document *drawing, double em)
{
    pare_point page = pare_sub(drawing->page.high, drawing->page.low);
    if (!(page.x > 0 && page.y > 0))
        return (pare_matrix){ 1, 0, 0, -1, 0, 0 };
    double scale = pare_max(em / pare_min(page.x, page.y), 1 / drawing->units_per_px);
    return (pare_matrix){ scale, 0, 0, -scale, -scale * drawing->page.low.x, scale * drawing->page.low.y };
}

/* A font's shapes are edited apart, so a border stays closed only if both sides keep it as it is. */
static pare_status lock_borders(pare_shape *shapes, size_t count)
{
    pare_duplicates found = { .outlines = calloc(count + 1, sizeof *found.outlines), .outline_count = count };
    if (!found.outlines)
        return PARE_NO_MEMORY;
    for (size_t i = 0; i < count; i++)
        found.outlines[i] = (pare_outline){ .path = &shapes[i].path, .placement = &shapes[i].placement };
    pare_status status = pare_duplicates_find(&found);
    for (size_t i = 0; status == PARE_OK && found.items && i < found.count; i++) {
        size_t shape = found.items[i].outline;
        if (found.items[i].leader != PARE_NO_SEGMENT)
            shapes[shape].path.segments.items[i - found.outlines[shape].first].flags |= PARE_SEGMENT_LOCKED;
    }
    free(found.outlines);
    free(found.items);
    return status;
}

static bool hand_over_shapes(pare_svg_document *document, pare_svg_document_use use, pare_document *font)
{
    pare_document *drawing = &document->drawing;
    if (!pare_array_reserve(&font->shapes, font->shapes.count + drawing->shapes.count))
        return false;
    pare_matrix placement = to_font_units(drawing, use.em);
    bool enough_memory = true;
    document->first_shape = font->shapes.count;
    document->shape_count = drawing->shapes.count;
    for (size_t i = 0; i < drawing->shapes.count; i++) {
        pare_shape shape = drawing->shapes.items[i];
        free(shape.name);
        shape.name = strdup(use.name);
        enough_memory &= shape.name != NULL;
        shape.placement = pare_matrix_compose(placement, shape.placement);
        shape.constraints.magnification *= placement.a;
        shape.constraints.device_rounding *= placement.a;
        shape.constraints.default_tolerance = 0;
        shape.is_artwork = true;
        shape.skip_reason = document->skip_reason ? document->skip_reason : shape.skip_reason;
        font->shapes.items[font->shapes.count++] = shape;
    }
    document->skip_reason = NULL;
    free(drawing->shapes.items);
    memset(&drawing->shapes, 0, sizeof drawing->shapes);
    return enough_memory;
}

bool pare_svg_document_read(pare_svg_document *document, pare_svg_document_use use, size_t *bytes_left,
                            pare_document *font)
{
    pare_buffer plain = { 0 };
    pare_status status = document->size ? expand(document, bytes_left, &plain) : PARE_BAD_INPUT;
    if (status == PARE_OK)
        status = add_uses(document, use, &plain);
    pare_buffer_free(&plain);
    if (status == PARE_OK)
        status = read_drawing(document, &font->asked);
    if (status == PARE_OK && !font->asked.round_primitives) /* flattening can keep no curve */
        status = lock_borders(document->drawing.shapes.items, document->drawing.shapes.count);
    if (status == PARE_OK)
        return hand_over_shapes(document, use, font);
    pare_svg_document_close(document);
    document->skip_reason = status == PARE_TOO_LARGE ? TOO_LARGE : MALFORMED;
    return status != PARE_NO_MEMORY;
}

bool pare_svg_document_has_changed(const pare_svg_document *document, const pare_document *font)
{
    return pare_changed_among(font->shapes.items + document->first_shape, document->shape_count);
}

/* Fills the empty `out`. The drawing borrows its shapes back for this. */
static bool write_text(pare_svg_document *document, pare_shape *shapes, bool no_shape_larger, pare_buffer *out)
{
    pare_document *drawing = &document->drawing;
    drawing->shapes.items = shapes;
    drawing->shapes.count = document->shape_count;
    pare_status status =
        pare_svg_format.write(drawing, &(pare_write_options){ .no_shape_larger = no_shape_larger }, out, NULL);
    memset(&drawing->shapes, 0, sizeof drawing->shapes);
    if (status != PARE_OK)
        return false;
    unsigned char *tail = out->bytes + out->size - document->tail_size;
    memmove(tail - document->uses_size, tail, document->tail_size);
    out->size -= document->uses_size;
    return true;
}

bool pare_svg_document_write(pare_svg_document *document, pare_document *font, bool no_shape_larger, pare_buffer *out)
{
    pare_shape *shapes = font->shapes.items + document->first_shape;
    pare_buffer text = { 0 };
    size_t start = out->size;
    if (pare_svg_document_has_changed(document, font))
        out->failed |= !write_text(document, shapes, no_shape_larger, &text);
    if (!out->failed && text.size && pare_gzip_recognises(document->bytes, document->size))
        out->failed |= pare_gzip_compress(text.bytes, text.size, out, NULL) != PARE_OK;
    else if (text.size)
        pare_buffer_append(out, text.bytes, text.size);
    pare_buffer_free(&text);

    /* The input may be gzipped better than we can. */
    for (size_t i = 0; no_shape_larger && out->size - start > document->size && i < document->shape_count; i++)
        shapes[i].changed = false;
    if (!pare_svg_document_has_changed(document, font)) {
        out->size = start;
        pare_buffer_append(out, document->bytes, document->size);
    }
    return !out->failed;
}

void pare_svg_document_close(pare_svg_document *document)
{
    pare_document_free(&document->drawing, &pare_svg_format);
    pare_buffer_free(&document->text);
}

#endif
