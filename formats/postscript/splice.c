#include "postscript/splice.h"

#include <string.h>

#include "base/decimal.h"
#include "base/error.h"
#include "postscript/encode.h"

enum { LONGEST_LINE = 255 };

/* The fields of a DOS header: three parts, each an offset and a length. */
enum { PROGRAM_FIELD = 4, METAFILE_FIELD = 12, TIFF_FIELD = 20, CHECKSUM_FIELD = 28 };

static uint32_t get_field(const unsigned char *at)
{
    return at[0] | at[1] << 8 | at[2] << 16 | (uint32_t)at[3] << 24;
}

static void add_to_field(unsigned char *at, int64_t more)
{
    uint32_t value = (uint32_t)(get_field(at) + more);
    for (int i = 0; i < 4; i++)
        at[i] = (unsigned char)(value >> 8 * i);
}

bool pare_ps_has_dos_header(const unsigned char *bytes, size_t size)
{
    return size >= 4 && !memcmp(bytes, "\xc5\xd0\xd3\xc6", 4);
}

pare_status pare_ps_find_program(const unsigned char *bytes, size_t size, ps_span *program, pare_error *error)
{
    if (size > INT32_MAX)
        return pare_fail(error, PARE_TOO_LARGE, "the file passes the limit of 2 GiB");
    *program = (ps_span){ 0, (uint32_t)size };
    if (size >= 3 && !memcmp(bytes, "\xef\xbb\xbf", 3))
        return pare_fail(error, PARE_BAD_INPUT,
                         "line 1: a byte-order mark is an error in PostScript; save the file without one");
    if (!pare_ps_has_dos_header(bytes, size))
        return PARE_OK;
    uint32_t start = size < PS_DOS_HEADER_SIZE ? 0 : get_field(bytes + PROGRAM_FIELD);
    if (start < PS_DOS_HEADER_SIZE || start > size || get_field(bytes + PROGRAM_FIELD + 4) > size - start)
        return pare_fail(error, PARE_BAD_INPUT, "the DOS EPS header places the PostScript outside the file");
    *program = (ps_span){ start, start + get_field(bytes + PROGRAM_FIELD + 4) };
    return PARE_OK;
}

static void update_dos_header(unsigned char *header, ps_span program, int64_t gained)
{
    add_to_field(header + PROGRAM_FIELD + 4, gained);
    for (int field = METAFILE_FIELD; field <= TIFF_FIELD; field += TIFF_FIELD - METAFILE_FIELD)
        if (get_field(header + field) >= program.end)
            add_to_field(header + field, gained);
    header[CHECKSUM_FIELD] = header[CHECKSUM_FIELD + 1] = 0xff; /* means none */
}

void pare_ps_add_edit(ps_splice *splice, ps_span old, size_t start)
{
    ps_edit edit = { .old = old, .start = start, .size = splice->texts.size - start };
    splice->texts.failed |= !pare_array_push(&splice->edits, edit);
}

static int by_place(const void *a, const void *b)
{
    uint32_t first = ((const ps_edit *)a)->old.start, second = ((const ps_edit *)b)->old.start;
    return (first > second) - (first < second);
}

/* Both look no further than the longest line. */
static size_t length_of_first_line(const unsigned char *text, size_t size)
{
    size_t length = 0;
    while (length < size && length <= LONGEST_LINE && !ps_is_line_end(text[length]))
        length++;
    return length;
}

/* `column` is where the text starts. */
static size_t column_after(size_t column, const unsigned char *text, size_t size)
{
    size_t length = 0;
    while (length < size && length <= LONGEST_LINE && !ps_is_line_end(text[size - 1 - length]))
        length++;
    return length == size ? column + length : length;
}

static int64_t line_ends_in(const unsigned char *text, size_t size)
{
    return (int64_t)pare_ps_line_at(&(ps_line_counter){ .text = text }, size) - 1;
}

/* A break after an edit is followed by a space, lest a comment come to start a line. */
static void lay_out(ps_splice *splice)
{
    size_t column = 0, copied = splice->program.start, line_end = strlen(splice->line_end);
    int64_t bytes = 0, lines = 0;
    for (size_t i = 0; i < splice->edits.count; i++) {
        ps_edit *edit = &splice->edits.items[i];
        const unsigned char *text = splice->texts.bytes + edit->start;
        column = column_after(column, splice->file + copied, edit->old.start - copied);
        edit->breaks_before = column + length_of_first_line(text, edit->size) > LONGEST_LINE;
        column = column_after(edit->breaks_before ? 0 : column, text, edit->size);
        copied = edit->old.end;
        size_t rest = length_of_first_line(splice->file + copied, splice->program.end - copied);
        edit->breaks_after = rest && column + rest > LONGEST_LINE;
        column = edit->breaks_after ? 1 : column;
        size_t breaks = edit->breaks_before + edit->breaks_after, old_size = edit->old.end - edit->old.start;
        edit->bytes_gained = bytes +=
            (int64_t)(edit->size + breaks * line_end + edit->breaks_after) - (int64_t)old_size;
        edit->lines_gained = lines +=
            line_ends_in(text, edit->size) + (int64_t)breaks - line_ends_in(splice->file + edit->old.start, old_size);
    }
}

/* Among the first `count` edits. */
static int64_t gained_before(const ps_splice *splice, size_t count, size_t offset, bool in_lines)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (splice->edits.items[middle].old.start < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return !low ? 0 : in_lines ? splice->edits.items[low - 1].lines_gained : splice->edits.items[low - 1].bytes_gained;
}

static int later_first(const void *a, const void *b)
{
    uint32_t first = ((const ps_count *)a)->digits.start, second = ((const ps_count *)b)->digits.start;
    return (first < second) - (first > second);
}

/* Where a count ends if no comment closes it. */
static size_t end_by_count(const ps_splice *splice, const ps_count *count)
{
    size_t at = count->part.start;
    if (!count->in_lines)
        return at + count->value;
    for (size_t left = count->value; left && at < splice->program.end; at++)
        left -= ps_is_line_end(splice->file[at]) &&
                !(splice->file[at] == '\r' && at + 1 < splice->program.end && splice->file[at + 1] == '\n');
    return at;
}

/* A count that was wrong stays as wrong as it was. Later ones go first, since their digits lie in the earlier ones. */
static void update_counts(ps_splice *splice, ps_count *counts, size_t count)
{
    qsort(counts, count, sizeof *counts, later_first);
    size_t laid_out = splice->edits.count;
    for (size_t i = 0; i < count && !splice->texts.failed; i++) {
        const ps_count *c = &counts[i];
        size_t end = c->part.end == UINT32_MAX ? end_by_count(splice, c) : c->part.end, start = splice->texts.size;
        int64_t gained = gained_before(splice, laid_out, end, c->in_lines) -
                         gained_before(splice, laid_out, c->part.start, c->in_lines);
        for (size_t k = splice->edits.count; !c->in_lines && k-- > laid_out && splice->edits.items[k].old.start < end;)
            gained += (int64_t)splice->edits.items[k].size -
                      (splice->edits.items[k].old.end - splice->edits.items[k].old.start);
        if (!gained || c->digits.end == c->digits.start || (int64_t)c->value + gained < 0)
            continue;
        char digits[PARE_DECIMAL_MAX_LENGTH];
        pare_buffer_append(&splice->texts, digits,
                           pare_decimal_write(digits, (int64_t)c->value + gained, 0, PARE_DECIMAL_PLAIN));
        pare_ps_add_edit(splice, c->digits, start);
    }
}

void pare_ps_splice(ps_splice *splice, const ps_count *counts, size_t count, pare_buffer *out)
{
    ps_count *sorted = malloc((count + 1) * sizeof *sorted);
    if (splice->edits.count && sorted && !splice->texts.failed) {
        qsort(splice->edits.items, splice->edits.count, sizeof *splice->edits.items, by_place);
        lay_out(splice);
        update_counts(splice, count ? memcpy(sorted, counts, count * sizeof *sorted) : sorted, count);
        qsort(splice->edits.items, splice->edits.count, sizeof *splice->edits.items, by_place);
    }
    out->failed |= !sorted || splice->texts.failed;
    free(sorted);
    size_t base = out->size, copied = 0;
    (void)pare_buffer_reserve(out, splice->file_size);
    for (size_t i = 0; i < splice->edits.count && !out->failed; i++) {
        const ps_edit *edit = &splice->edits.items[i];
        pare_buffer_append(out, splice->file + copied, edit->old.start - copied);
        pare_buffer_append_text(out, edit->breaks_before ? splice->line_end : "");
        pare_buffer_append(out, splice->texts.bytes + edit->start, edit->size);
        pare_buffer_append_text(out, edit->breaks_after ? splice->line_end : "");
        pare_buffer_append_text(out, edit->breaks_after ? " " : "");
        copied = edit->old.end;
    }
    pare_buffer_append(out, splice->file + copied, splice->file_size - copied);
    if (!out->failed && splice->edits.count && pare_ps_has_dos_header(splice->file, splice->file_size))
        update_dos_header(out->bytes + base, splice->program, (int64_t)(out->size - base) - (int64_t)splice->file_size);
}

/* `edits` are those within the part. */
static void encode_part(ps_splice *splice, const ps_encoded_part *part, ps_edit *edits, size_t count)
{
    uint32_t size = part->text.end - part->text.start;
    for (size_t i = 0; i < count; i++)
        edits[i].old = (ps_span){ edits[i].old.start - part->text.start, edits[i].old.end - part->text.start };
    ps_splice inner = { part->bytes, size, { 0, size }, splice->line_end, { edits, count, count }, splice->texts };
    pare_buffer text = { 0 };
    pare_ps_splice(&inner, NULL, 0, &text);
    for (size_t i = 0; i < part->coding_count; i++) {
        pare_buffer coded = { 0 };
        pare_ps_encode(part->codings[i], &text, splice->line_end, i + 1 < part->coding_count ? &coded : &splice->texts);
        pare_buffer_free(&text);
        text = coded;
    }
}

bool pare_ps_encode_parts(ps_splice *splice, const ps_trace *trace)
{
    if (!trace->parts.count || !splice->edits.count)
        return false;
    ps_edit *edits = splice->edits.items;
    qsort(edits, splice->edits.count, sizeof *edits, by_place);
    size_t kept = 0;
    bool has_grown = false;
    for (size_t first = 0, end = 1; first < splice->edits.count && !splice->texts.failed; first = end++) {
        const ps_encoded_part *part = pare_ps_part_at(trace, edits[first].old.start);
        ps_edit edit = edits[first];
        if (part) {
            while (end < splice->edits.count && edits[end].old.start < part->text.end)
                end++;
            edit = (ps_edit){ .old = part->coded, .start = splice->texts.size };
            encode_part(splice, part, edits + first, end - first);
            edit.size = splice->texts.size - edit.start;
            has_grown |= edit.size > part->coded.end - part->coded.start;
        }
        edits[kept++] = edit;
    }
    splice->edits.count = kept;
    return has_grown;
}
