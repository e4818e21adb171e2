/* The results as a page. */
#include <stdint.h>
#include <string.h>

#include "geometry/path.h"
#include "report/json_text.h"
#include "report/report.h"

static const double STEP_SHARE = 1.0 / 64; /* of the tolerance: the finest step in which outlines are packed */
static const double LARGEST_PACKED = 1e15;

enum { SHOWN_DIGITS = 9, DIGIT_BITS = 5, MORE = 1 << DIGIT_BITS };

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

static void add_number(pare_buffer *out, double value)
{
    pare_buffer_append_byte(out, ',');
    pare_json_number(out, value, SHOWN_DIGITS, SHOWN_DIGITS);
}

/* Glyphs lie on half units, which packs them much shorter. */
static void add_outline(pare_buffer *out, const pare_path *path, double tolerance)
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

/* In the order of FIELDS in page.js. */
static void add_detail(pare_buffer *out, const pare_detail *detail, double tolerance)
{
    const double numbers[] = {
        (double)detail->segments_before, (double)detail->segments_after, detail->error_bound,
        detail->largest_error,           detail->largest_error_at.x,     detail->largest_error_at.y,
        (double)detail->device_points,   (double)detail->degenerate,     detail->over_limit,
        detail->fitting_tolerance
    };
    pare_buffer_append_byte(out, '[');
    pare_json_text(out, detail->shape);
    pare_buffer_append_byte(out, ',');
    pare_json_text(out, detail->skip_reason);
    for (size_t i = 0; i < PARE_COUNT(numbers); i++)
        add_number(out, numbers[i]);
    add_outline(out, detail->before, tolerance);
    add_outline(out, detail->after, tolerance);
    for (size_t i = 0; i < detail->error_curve_count; i++)
        add_number(out, detail->error_curve[i]);
    pare_buffer_append_byte(out, ']');
}

/* Each is its message, the number of its shape or null, and its place if it has one. Findings of one kind come in the
 * order of their shapes, so the search goes on from the last. */
static void add_findings(pare_buffer *out, const pare_result *result)
{
    pare_buffer_append_text(out, "], \"findings\": [");
    for (size_t i = 0, shape = 0; i < result->finding_count; i++) {
        const pare_finding *finding = result->findings[i];
        for (size_t tried = 0;
             finding->detail && tried < result->detail_count && result->details[shape] != finding->detail; tried++)
            shape = (shape + 1) % result->detail_count;
        pare_buffer_append_text(out, i ? ",\n[" : "\n[");
        pare_json_text(out, finding->message);
        add_number(out, finding->detail ? (double)shape : NAN);
        if (finding->has_place) {
            add_number(out, finding->at.x);
            add_number(out, finding->at.y);
        }
        pare_buffer_append_byte(out, ']');
    }
}

void pare_html_report_begin(pare_report *report)
{
    pare_buffer *out = &report->out;
    pare_buffer_append_text(out, (const char *)pare_report_page_html);
    pare_buffer_append_text(out, "<script id=\"data\" type=\"application/json\">{\"command\": ");
    pare_json_text(out, strcmp(report->operation, "fix") ? report->operation : "check");
    pare_buffer_append_text(out, ", \"files\": [");
}

void pare_html_report_add(pare_report *report, const pare_report_entry *entry)
{
    pare_buffer *out = &report->out;
    const pare_result *result = entry->result;
    pare_buffer_append_text(out, "{\"name\": ");
    pare_json_text(out, entry->input);
    pare_json_text_field(out, "failure", entry->failure);
    pare_json_number_field(out, "bytesBefore", (double)entry->bytes_before);
    pare_json_number_field(out, "bytesAfter", (double)entry->bytes_after);
    pare_json_number_field(out, "tolerance", result->tolerance);
    pare_json_number_field(out, "bound", result->error_bound);
    pare_json_number_field(out, "yIsUp", result->y_is_up);
    pare_json_texts_field(out, "notes", entry->notes, entry->note_count);
    pare_buffer_append_text(out, ", \"shapes\": [");
    for (size_t i = 0; i < result->detail_count; i++) {
        pare_buffer_append_text(out, i ? ",\n" : "\n");
        add_detail(out, result->details[i], result->tolerance);
        pare_report_flush(report);
    }
    add_findings(out, result);
    pare_buffer_append_text(out, "]}");
}

void pare_html_report_end(pare_report *report)
{
    pare_buffer *out = &report->out;
    pare_buffer_append_text(out, "]}</script>\n<script>\n\"use strict\";\n");
    pare_buffer_append_text(out, (const char *)pare_report_page_js);
    pare_buffer_append_text(out, "</script>\n</html>\n");
}
