/* A large font holds only the paths of the glyphs being edited. What writing needs of the others is kept in a record:
 * the new charstring, the boxes, and the result in a few bytes a point for FreeType to confirm. */
#include "base/error.h"
#include "cff/font.h"
#include "sfnt/metrics.h"
#include "sfnt/reload.h"

enum { MOVE, LINE, CURVE };

bool pare_cff_can_load_on_demand(const pare_face *face)
{
    const pare_table *table = pare_face_find(face, "CFF ");
    return pare_face_find(face, "CFF2") ||
           (table && pare_cff_claims_cids((pare_cff_span){ table->bytes, table->size }));
}

/* The glyph was read within the font's allowance of work once already. */
static pare_status read_again(const pare_cff *cff, size_t index, pare_cff_glyph *glyph)
{
    size_t unlimited = SIZE_MAX;
    return pare_cff_load_glyph(cff, index, &unlimited, glyph);
}

pare_status pare_cff_load_shape(const pare_cff *cff, size_t index, pare_shape *shape)
{
    pare_cff_glyph glyph = { 0 };
    bool has_memory = !cff->records[index].is_deferred ||
                      (read_again(cff, index, &glyph) == PARE_OK && pare_cff_fill_shape(cff, index, &glyph, shape));
    pare_cff_glyph_free(&glyph);
    return has_memory ? PARE_OK : PARE_NO_MEMORY;
}

static void pack_point(pare_point p, pare_buffer *out)
{
    pare_cff_write_fixed(out, pare_fixed_nearest(p.x));
    pare_cff_write_fixed(out, pare_fixed_nearest(p.y));
}

static void pack_path(const pare_path *path, pare_buffer *out)
{
    for (size_t i = 0; i < path->contours.count; i++) {
        const pare_contour *contour = &path->contours.items[i];
        pare_buffer_append_byte(out, MOVE);
        pack_point(contour->start, out);
        for (size_t k = 0; k < contour->count; k++) {
            const pare_segment *segment = &path->segments.items[contour->first + k];
            pare_buffer_append_byte(out, segment->kind == PARE_LINE ? LINE : CURVE);
            if (segment->kind != PARE_LINE) {
                pack_point(segment->curve.p1, out);
                pack_point(segment->curve.p2, out);
            }
            pack_point(segment->curve.p3, out);
        }
    }
}

static pare_status unpack_path(pare_reader reader, pare_path *path)
{
    pare_status status = PARE_OK;
    while (reader.at < reader.size && status == PARE_OK) {
        unsigned verb = pare_read_u8(&reader);
        pare_point p[3] = { 0 };
        for (size_t i = 0; i < (verb == CURVE ? PARE_COUNT(p) : 1); i++) {
            p[i].x = pare_fixed_value(pare_cff_read_fixed(&reader, pare_read_u8(&reader)));
            p[i].y = pare_fixed_value(pare_cff_read_fixed(&reader, pare_read_u8(&reader)));
        }
        status = verb == CURVE ? pare_path_cubic_to(path, p[0], p[1], p[2])
                               : (verb == LINE ? pare_path_line_to : pare_path_move_to)(path, p[0]);
    }
    return status;
}

pare_status pare_cff_keep_shape(pare_cff *cff, size_t index, pare_shape *shape)
{
    pare_cff_record *record = &cff->records[index];
    pare_cff_glyph glyph = { 0 };
    pare_status status = record->is_deferred ? read_again(cff, index, &glyph) : PARE_OK;
    shape->changed = record->is_deferred && status == PARE_OK &&
                     pare_cff_glyph_write(&glyph, &shape->result.path, shape->masters.results, shape->result.sources,
                                          !cff->drops_hints, &record->bytes);
    if (record->is_deferred && !shape->changed)
        shape->skip_reason = pare_cff_not_storable;
    record->charstring_size = record->bytes.size;
    if (shape->changed) {
        pack_path(&shape->result.path, &record->bytes);
        record->after = pare_cff_box_of(&shape->result.path);
        record->is_redrawn = pare_cff_is_redrawn(shape);
        record->bytes.failed |= !pare_saving_list_contours(&cff->savings[index], shape);
    }
    pare_cff_glyph_free(&glyph);
    return record->bytes.failed ? PARE_NO_MEMORY : status;
}

/* Shapes whose outlines are the diagonals of the glyphs' boxes, which is all that metrics depend on. */
static bool update_metrics_from_boxes(const pare_cff *cff, const pare_shape *shapes, pare_face *face)
{
    size_t count = cff->table.charstrings.count;
    pare_shape *sketches = calloc(count, sizeof *sketches);
    pare_segment *diagonals = calloc(2 * count, sizeof *diagonals);
    for (size_t i = 0; sketches && diagonals && i < count; i++) {
        sketches[i] = (pare_shape){ .placement = shapes[i].placement, .changed = shapes[i].changed };
        const pare_box boxes[] = { cff->records[i].before, cff->records[i].after };
        pare_path *paths[] = { &sketches[i].path, &sketches[i].result.path };
        for (size_t k = 0; k < PARE_COUNT(paths); k++) {
            diagonals[2 * i + k] = pare_segment_line(boxes[k].low, boxes[k].high);
            paths[k]->segments.items = &diagonals[2 * i + k];
            paths[k]->segments.count = boxes[k].low.x <= boxes[k].high.x;
        }
    }
    bool done = sketches && diagonals && pare_metrics_update_from_shapes(face, sketches, count);
    free(sketches);
    free(diagonals);
    return done;
}

bool pare_cff_update_metrics(const pare_cff *cff, const pare_shape *shapes, pare_face *face)
{
    return cff->records ? update_metrics_from_boxes(cff, shapes, face)
                        : pare_metrics_update_from_shapes(face, shapes, cff->table.charstrings.count);
}

static pare_status confirm_record(const pare_cff_record *record, size_t index, pare_reloaded *reloaded,
                                  pare_error *error)
{
    pare_path recalled = { 0 };
    pare_status status =
        unpack_path(pare_reader_at(record->bytes.bytes, record->bytes.size, record->charstring_size), &recalled);
    status =
        status == PARE_OK ? pare_reloaded_confirm_path(reloaded, index, &recalled, error) : pare_fail_memory(error);
    pare_path_clear(&recalled);
    return status;
}

pare_status pare_cff_confirm(const pare_cff *cff, pare_shape *shapes, pare_reloaded *reloaded, pare_error *error)
{
    pare_status status = PARE_OK;
    for (size_t i = 0; i < cff->table.charstrings.count && status == PARE_OK; i++)
        if (shapes[i].changed)
            status = pare_skip_if_unconfirmed(
                &shapes[i], cff->records ? confirm_record(&cff->records[i], i, reloaded, error)
                                         : pare_reloaded_confirm_path(reloaded, i, &shapes[i].result.path, error));
    for (size_t i = 0; i < cff->accented.count; i++) {
        const pare_cff_accented *accented = &cff->accented.items[i];
        if (shapes[accented->glyph].skip_reason == pare_unconfirmed) {
            pare_skip_if_unconfirmed(&shapes[accented->base], PARE_BAD_INPUT);
            pare_skip_if_unconfirmed(&shapes[accented->accent], PARE_BAD_INPUT);
        }
    }
    return status;
}
