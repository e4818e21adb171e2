#include "pdf/drawing.h"

#include "pdf/stream.h"

void pare_pdf_drawing_free(pare_pdf_drawing *drawing)
{
    if (!drawing)
        return;
    pare_content_free(&drawing->content);
    pare_buffer_free(&drawing->text);
    free(drawing->parts.items);
    free(drawing);
}

static pare_pdf_id id_at(pare_pdf_file *file, qpdf_oh streams, size_t index)
{
    size_t mark = file->held.count;
    pare_pdf_id id = pare_pdf_id_of(file, pare_pdf_item(file, streams, index));
    pare_pdf_release(file, mark);
    return id;
}

static pare_pdf_drawing *find_drawing(pare_pdf_source *source, qpdf_oh streams, size_t first)
{
    pare_pdf_file *file = &source->file;
    size_t number = pare_pdf_table_get(&source->drawing_numbers, id_at(file, streams, first));
    if (!number)
        return NULL;
    pare_pdf_drawing *drawing = source->drawings.items[number - 1];
    for (size_t i = 0; i < drawing->parts.count; i++)
        if (drawing->parts.items[i].id != id_at(file, streams, first + i))
            return NULL;
    bool runs_on = drawing->content.unfinished && first + drawing->parts.count < pare_pdf_count(file, streams);
    return runs_on ? NULL : drawing;
}

/* Sets `*trouble` if the stream cannot be decoded. */
static pare_status add_part(pare_pdf_file *file, qpdf_oh stream, pare_pdf_drawing *drawing, const char **trouble)
{
    if (drawing->parts.count)
        pare_buffer_append_byte(&drawing->text, '\n');
    pare_pdf_part part = { pare_pdf_id_of(file, stream), drawing->text.size, 0 };
    pare_status status =
        pare_pdf_is(file, stream, ot_stream) ? pare_pdf_decode(file, stream, &drawing->text) : PARE_BAD_INPUT;
    part.to = drawing->text.size;
    if (status == PARE_BAD_INPUT || status == PARE_UNSUPPORTED) {
        *trouble = status == PARE_BAD_INPUT ? "its stream is missing or damaged"
                                            : "its stream is stored in a way that pare does not decode";
        status = PARE_OK;
    }
    return !drawing->text.failed && pare_array_push(&drawing->parts, part) ? status : PARE_NO_MEMORY;
}

/* Adds parts up to item `end`, or to the first that cannot be decoded, and reads the whole afresh. */
static pare_status read_parts(pare_document *document, qpdf_oh streams, size_t first, size_t end, pare_pdf_place place,
                              pare_pdf_drawing *drawing)
{
    pare_pdf_file *file = &((pare_pdf_source *)document->source)->file;
    pare_content *content = &drawing->content;
    pare_status status = PARE_OK;
    const char *trouble = NULL;
    for (size_t i = first + drawing->parts.count; i < end && status == PARE_OK && !trouble; i++) {
        size_t mark = file->held.count;
        status = add_part(file, pare_pdf_item(file, streams, i), drawing, &trouble);
        pare_pdf_release(file, mark);
    }
    pare_content_free(content);
    *content = (pare_content){ drawing->text.bytes, drawing->text.size, place.page, .first_line = place.line,
                               .may_rearrange = true };
    if (status == PARE_OK)
        status = pare_content_read(content, document, &file->budget);
    if (trouble && !content->trouble) {
        content->trouble = trouble;
        content->trouble_line = content->last_line;
        content->unfinished = false;
    }
    return status;
}

static bool list_parts(pare_pdf_source *source, const pare_pdf_drawing *drawing)
{
    for (size_t i = 0; i < drawing->parts.count; i++) {
        pare_pdf_id id = drawing->parts.items[i].id;
        bool known = pare_pdf_table_get(&source->drawing_numbers, id);
        if (!pare_pdf_table_set(known ? &source->read_twice : &source->drawing_numbers, id, source->drawings.count))
            return false;
    }
    return true;
}

static bool leave_glyph_alone(pare_content *content, pare_document *document)
{
    bool has_paths = content->paths.count;
    for (size_t i = 0; i < content->paths.count; i++) {
        const pare_shape *shape = &document->shapes.items[content->first_shape + i];
        if (shape->path.segments.count >= PARE_PRINT_MAX_POINTS &&
            !pare_array_push(
                &document->unread,
                (pare_unread){ shape->page, shape->line, "a Type 3 glyph has a long path, and fonts are not counted" }))
            return false;
    }
    pare_content_drop_shapes(content, document);
    return !has_paths || pare_document_note(document, "the glyphs of Type 3 fonts are left alone, like all fonts");
}

pare_status pare_pdf_drawing_at(pare_document *document, qpdf_oh streams, size_t first, pare_pdf_place place,
                                pare_pdf_drawing **drawing)
{
    const int items_per_drawing = 8;
    pare_pdf_source *source = document->source;
    *drawing = find_drawing(source, streams, first);
    if (*drawing)
        return PARE_OK;
    if ((source->file.budget.items -= items_per_drawing) < 0)
        return PARE_TOO_LARGE;
    pare_pdf_drawing *made = calloc(1, sizeof *made);
    if (!made || !pare_array_push(&source->drawings, made)) {
        free(made);
        return PARE_NO_MEMORY;
    }
    *drawing = made;
    size_t count = pare_pdf_count(&source->file, streams);
    pare_status status = read_parts(document, streams, first, first + 1, place, made);
    if (status == PARE_OK && made->content.unfinished && first + 1 < count) {
        pare_content_drop_shapes(&made->content, document);
        status = read_parts(document, streams, first, count, place, made);
    }
    if (status != PARE_OK)
        return status;
    if ((place.is_glyph && !leave_glyph_alone(&made->content, document)) || !list_parts(source, made) ||
        !pare_content_report(&made->content, document))
        return PARE_NO_MEMORY;
    if (!made->content.paths.count) {
        pare_buffer_free(&made->text);
        made->content.text = NULL;
    }
    return PARE_OK;
}

static void skip_unsure(pare_document *document, const pare_pdf_drawing *drawing, bool any_trouble)
{
    const pare_pdf_source *source = document->source;
    const pare_content *content = &drawing->content;
    const pare_pdf_part *parts = drawing->parts.items;
    for (size_t i = 0, first = 0; i < content->paths.count; i++) {
        const pare_content_path *path = &content->paths.items[i];
        pare_shape *shape = &document->shapes.items[content->first_shape + i];
        if (any_trouble && drawing->is_resource)
            pare_print_skip(shape, PARE_DAMAGED "content that cannot be read may also draw it");
        while (parts[first].to <= path->start)
            first++;
        for (size_t k = first; k < drawing->parts.count && parts[k].from < path->paint_end; k++)
            if (pare_pdf_table_get(&source->read_twice, parts[k].id))
                pare_print_skip(shape,
                                PARE_CANNOT_STORE "its stream is shared, and is joined to other content in mid-path");
    }
}

void pare_pdf_skip_unsure_shapes(pare_document *document)
{
    const pare_pdf_source *source = document->source;
    bool any_trouble = false;
    for (size_t i = 0; i < source->drawings.count; i++)
        any_trouble |= source->drawings.items[i]->content.trouble != NULL;
    for (size_t i = 0; i < source->drawings.count; i++)
        skip_unsure(document, source->drawings.items[i], any_trouble);
}
