#include "report/sketch.h"

#include <stdint.h>
#include <string.h>

#include "geometry/path.h"
#include "report/json_text.h"

static const double STEP_SHARE = 1.0 / 64; /* of the tolerance: the finest step in which outlines are packed */
static const double LARGEST_PACKED = 1e15;

enum { DIGIT_BITS = 5, MORE = 1 << DIGIT_BITS };

/* Each command is its verb and then its points, as offsets from the point before, in steps. A number is folded to be
 * positive and written five bits to a character, the lowest first; page.js reads it back. */
typedef struct {
    pare_buffer *out;
    double step;
    pare_point pen; /* in steps */
} packer;

static void pack_number(pare_buffer *out, double value)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    uint64_t rest = (uint64_t)(value < 0 ? -2 * value - 1 : 2 * value);
    for (; rest >= MORE; rest >>= DIGIT_BITS)
        pare_buffer_append_byte(out, (unsigned char)digits[MORE | (rest & (MORE - 1))]);
    pare_buffer_append_byte(out, (unsigned char)digits[rest]);
}

static size_t points_of(const pare_command *command, pare_point points[3])
{
    size_t handles = command->verb == PARE_CUBIC ? 2 : command->verb == PARE_QUADRATIC;
    for (size_t i = 0; i < handles; i++)
        points[i] = command->handles[i];
    points[handles] = command->to;
    return command->verb == PARE_CLOSE ? 0 : handles + 1;
}

static void pack_command(const pare_command *command, void *context)
{
    packer *state = context;
    pare_point points[3];
    pack_number(state->out, command->verb);
    for (size_t i = 0, count = points_of(command, points); i < count; i++) {
        pare_point at = { round(pare_clamp(points[i].x / state->step, -LARGEST_PACKED, LARGEST_PACKED)),
                          round(pare_clamp(points[i].y / state->step, -LARGEST_PACKED, LARGEST_PACKED)) };
        pack_number(state->out, at.x - state->pen.x);
        pack_number(state->out, at.y - state->pen.y);
        state->pen = at;
    }
}

static void note_fractions(const pare_command *command, void *context)
{
    pare_point points[3];
    for (size_t i = 0, count = points_of(command, points); i < count; i++)
        *(bool *)context |= 2 * points[i].x != round(2 * points[i].x) || 2 * points[i].y != round(2 * points[i].y);
}

/* Glyphs lie on half units, which packs them much shorter. */
void pare_pack_outline(pare_buffer *out, const pare_path *path, double tolerance)
{
    bool has_fractions = false;
    if (path)
        pare_path_walk(path, note_fractions, &has_fractions);
    packer state = { .out = out, .step = has_fractions ? STEP_SHARE * tolerance : 0.5 };
    pare_buffer_append_byte(out, ',');
    pare_json_number(out, state.step, 15, 17);
    pare_buffer_append_text(out, ",\"");
    if (path)
        pare_path_walk(path, pack_command, &state);
    pare_buffer_append_byte(out, '"');
}

pare_sketch *pare_sketch_of(const pare_detail *detail, double tolerance)
{
    pare_buffer text = { 0 };
    pare_pack_outline(&text, detail->before, tolerance);
    size_t before_size = text.size;
    pare_pack_outline(&text, detail->after, tolerance);
    pare_sketch *sketch = text.failed ? NULL : malloc(sizeof *sketch + text.size);
    if (sketch) {
        *sketch =
            (pare_sketch){ detail->largest_error, detail->largest_error_at, before_size, text.size - before_size };
        memcpy(sketch->text, text.bytes, text.size);
    }
    pare_buffer_free(&text);
    return sketch;
}
