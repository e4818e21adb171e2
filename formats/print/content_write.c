/* Writes a content stream with its changed paths. */
#include "print/content.h"
#include "print/path_text.h"

static const pare_print_operators operators = { .move = "m",
                                                .line = "l",
                                                .curve = "c",
                                                .close = "h",
                                                .curve_without_first = "v",
                                                .curve_without_second = "y",
                                                .rectangle = "re" };

/* False, with nothing written, if the original stays. */
static bool write_path(const pare_content *content, const pare_content_path *path, const pare_shape *shape,
                       bool no_larger, pare_buffer *out)
{
    const pare_print_painters painters = { shape->even_odd ? "f*" : "f", "S", shape->even_odd ? "B*" : "B", "q 0 J",
                                           "Q" };
    size_t old_size = out->size;
    if (shape->result.is_rearranged) {
        if (path->settings_end) /* they go first, to hold for every piece */
            pare_buffer_append(out, content->text + path->end, path->settings_end - path->end);
        bool written = pare_print_write_pieces(shape, &operators, &painters, out);
        out->size = written ? out->size : old_size;
        return written;
    }
    if (!pare_print_write_path(&shape->result.path, &shape->path, &operators, out))
        return false;
    if (!no_larger || shape->result.shares_border || out->size - old_size <= path->end - path->start)
        return true;
    out->size = old_size;
    return false;
}

static size_t first_path_ending_after(const pare_content *content, size_t offset)
{
    size_t low = 0, high = content->paths.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const pare_content_path *path = &content->paths.items[middle];
        if (path->paint_end > offset)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

bool pare_content_write(const pare_content *content, size_t from, size_t to, pare_document *document,
                        bool no_shape_larger, pare_buffer *out)
{
    size_t copied = from;
    bool differs = false;
    for (size_t i = first_path_ending_after(content, from); i < content->paths.count; i++) {
        const pare_content_path *path = &content->paths.items[i];
        pare_shape *shape = &document->shapes.items[content->first_shape + i];
        if (path->start >= to)
            break;
        if (shape->changed && path->start >= from) {
            pare_buffer_append(out, content->text + copied, path->start - copied);
            copied = path->start;
            shape->changed = write_path(content, path, shape, no_shape_larger, out);
        }
        size_t end = shape->result.is_rearranged ? path->paint_end : path->end;
        copied = shape->changed && end > copied ? end : copied;
        differs |= shape->changed;
    }
    if (copied < to)
        pare_buffer_append(out, content->text + copied, to - copied);
    return differs;
}
