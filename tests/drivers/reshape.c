/* reshape FONT: hands the font's writer results with other contours and more nodes, and prints the new font. Contours
 * under ten units across are dropped, and lines are halved. Skipped glyphs are listed on standard error. */
#include <stdio.h>

#include "cli/files.h"
#include "pipeline/formats.h"

static const double JUNK_SIZE = 10;

static bool is_junk(const pare_path *path, const pare_contour *contour)
{
    for (size_t i = contour->first; i < contour->first + contour->count; i++)
        if (pare_distance(path->segments.items[i].curve.p3, contour->start) >= JUNK_SIZE)
            return false;
    return true;
}

static bool add_halves(pare_path *out, const pare_segment *segment)
{
    if (segment->kind != PARE_LINE)
        return pare_path_append(out, segment) == PARE_OK;
    pare_segment first = pare_segment_line(segment->curve.p0, pare_lerp(segment->curve.p0, segment->curve.p3, 0.5));
    first.flags = segment->flags;
    return pare_path_append(out, &first) == PARE_OK && pare_path_line_to(out, segment->curve.p3) == PARE_OK;
}

/* `model` decides which contours go. */
static bool reshape(const pare_path *model, const pare_path *path, pare_path *out)
{
    bool done = true;
    for (size_t c = 0; c < path->contours.count && done; c++) {
        const pare_contour *contour = &path->contours.items[c];
        if (is_junk(model, &model->contours.items[c]))
            continue;
        done = pare_path_move_to(out, contour->start) == PARE_OK;
        for (size_t i = 0; i < contour->count && done; i++)
            done = add_halves(out, &path->segments.items[contour->first + i]);
        done = done && pare_path_close(out) == PARE_OK;
    }
    return done;
}

static bool reshape_glyph(pare_shape *shape)
{
    pare_masters *masters = &shape->masters;
    shape->changed = !shape->skip_reason && shape->path.segments.count;
    bool done = reshape(&shape->path, &shape->path, &shape->result.path);
    if (!masters->count)
        return done;
    done = done && (masters->results = calloc(masters->count, sizeof *masters->results));
    for (size_t k = 0; k < masters->count && done; k++)
        done = reshape(&shape->path, &masters->paths[k], &masters->results[k]);
    while (done && masters->slack.count < shape->result.path.segments.count)
        done = pare_array_push(&masters->slack, 0);
    return done;
}

int main(int argc, char **argv)
{
    cli_bytes bytes = { 0 };
    pare_buffer out = { 0 };
    pare_open_file file = { 0 };
    bool done = argc == 2 && !cli_read_file(argv[1], (size_t)-1, &bytes) &&
                pare_file_open(bytes.bytes, bytes.size, (pare_read_options){ .tidy = true }, &file, NULL) == PARE_OK;
    pare_shape *shapes = file.document.shapes.items;
    for (size_t i = 0; i < file.document.shapes.count && done; i++)
        done = reshape_glyph(&shapes[i]);
    done = done && file.format->write(&file.document, &(pare_write_options){ 0 }, &out, NULL) == PARE_OK;
    for (size_t i = 0; i < file.document.shapes.count && done; i++)
        if (shapes[i].skip_reason)
            fprintf(stderr, "%s: %s\n", shapes[i].name, shapes[i].skip_reason);
    if (done)
        fwrite(out.bytes, 1, out.size, stdout);
    pare_file_close(&file);
    pare_buffer_free(&out);
    cli_bytes_free(&bytes);
    return !done;
}
