/* A new table. It is name-keyed, unless it has more glyphs than there are numbers for strings. */
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "cff/font.h"
#include "cff/names.h"
#include "cff/subroutines.h"

enum { MAX_FONT_NAME = 63, MAX_NAMED_GLYPHS = 65000 - PARE_CFF_STANDARD_STRINGS, USUAL_EM = 1000 };
static const char SUBSTITUTE_PREFIX[] = "glyph";

typedef struct {
    const pare_cff_design *design;
    pare_buffer names, top, strings, charset, fd_select, private_dict;
    double default_width, nominal_width;
    pare_cff_list charstrings;
    pare_cff_programs programs;
    pare_cff_table table;
} font_maker;

typedef struct {
    const char *name;
    size_t glyph;
} named_glyph;

static bool may_be_in_name(char c)
{
    return c > ' ' && c <= '~' && !strchr("[](){}<>/%", c);
}

static void write_font_name(font_maker *maker)
{
    pare_cff_list names = { 0 };
    for (const char *c = maker->design->name; c && *c && names.data.size < MAX_FONT_NAME; c++)
        if (may_be_in_name(*c))
            pare_buffer_append_byte(&names.data, (unsigned char)*c);
    if (!names.data.size)
        pare_buffer_append_text(&names.data, "Untitled");
    pare_cff_list_end_item(&names);
    pare_cff_list_write(&names, &maker->names);
    pare_cff_list_free(&names);
}

/* A name that looks like a substitute could clash with one. */
static bool is_usable(const char *name)
{
    size_t length = name ? strlen(name) : 0, prefix = sizeof SUBSTITUTE_PREFIX - 1;
    for (size_t i = 0; i < length; i++)
        if (!may_be_in_name(name[i]))
            return false;
    if (length == prefix + 5 && !strncmp(name, SUBSTITUTE_PREFIX, prefix) && strspn(name + prefix, "0123456789") == 5)
        return false;
    return length && length <= PARE_CFF_MAX_NAME && strcmp(name, ".notdef") != 0;
}

static int by_name(const void *first, const void *second)
{
    const named_glyph *a = first, *b = second;
    int order = strcmp(a->name, b->name);
    return order ? order : (a->glyph > b->glyph) - (a->glyph < b->glyph);
}

/* For each glyph, whether it is the first with a usable name; NULL when memory runs out. */
static bool *find_kept_names(const pare_cff_design *design)
{
    named_glyph *sorted = calloc(design->count, sizeof *sorted);
    bool *kept = sorted ? calloc(design->count, sizeof *kept) : NULL;
    size_t count = 0;
    for (size_t i = 1; kept && i < design->count; i++)
        if (is_usable(design->shapes[i].name))
            sorted[count++] = (named_glyph){ design->shapes[i].name, i };
    if (count)
        qsort(sorted, count, sizeof *sorted, by_name);
    for (size_t i = 0; i < count; i++)
        kept[sorted[i].glyph] = !i || strcmp(sorted[i].name, sorted[i - 1].name) != 0;
    free(sorted);
    return kept;
}

static unsigned add_string(pare_cff_list *strings, const char *text)
{
    pare_buffer_append_text(&strings->data, text);
    pare_cff_list_end_item(strings);
    return (unsigned)(PARE_CFF_STANDARD_STRINGS + strings->ends.count - 1);
}

static void key_by_name(font_maker *maker, pare_cff_list *strings)
{
    bool *kept = find_kept_names(maker->design);
    maker->charset.failed |= !kept;
    pare_buffer_append_byte(&maker->charset, 0);
    for (size_t i = 1; kept && i < maker->design->count; i++) {
        char substitute[32];
        (void)snprintf(substitute, sizeof substitute, "%s%05zu", SUBSTITUTE_PREFIX, i);
        const char *name = kept[i] ? maker->design->shapes[i].name : substitute;
        unsigned id = pare_cff_standard_string(name);
        pare_write_u16(&maker->charset, id < PARE_CFF_STANDARD_STRINGS ? id : add_string(strings, name));
    }
    free(kept);
}

/* Each glyph's CID is its index, and all are in one subfont. */
static void key_by_cid(font_maker *maker, pare_cff_list *strings)
{
    long count = (long)maker->design->count;
    double collection[3] = { add_string(strings, "Adobe") };
    collection[1] = add_string(strings, "Identity");
    pare_cff_dict_put(&maker->top, PARE_KEY_ROS, collection, PARE_COUNT(collection));
    pare_cff_dict_put_number(&maker->top, PARE_KEY_CID_COUNT, (double)count);
    static const unsigned char range_from_one[] = { 2, 0, 1 }, one_range_from_zero[] = { 3, 0, 1, 0, 0, 0 };
    pare_buffer_append(&maker->charset, range_from_one, sizeof range_from_one);
    pare_write_u16(&maker->charset, count - 2);
    pare_buffer_append(&maker->fd_select, one_range_from_zero, sizeof one_range_from_zero);
    pare_write_u16(&maker->fd_select, count);
}

static void describe_style(const pare_cff_design *design, pare_buffer *top)
{
    if (design->is_fixed_pitch)
        pare_cff_dict_put_number(top, PARE_KEY_IS_FIXED_PITCH, 1);
    if (design->italic_angle != 0)
        pare_cff_dict_put_number(top, PARE_KEY_ITALIC_ANGLE, design->italic_angle);
    if (design->underline_thickness != 0) {
        pare_cff_dict_put_number(top, PARE_KEY_UNDERLINE_POSITION, design->underline_position);
        pare_cff_dict_put_number(top, PARE_KEY_UNDERLINE_THICKNESS, design->underline_thickness);
    }
}

static void describe_font(font_maker *maker)
{
    pare_cff_list strings = { 0 };
    write_font_name(maker);
    (maker->design->count > MAX_NAMED_GLYPHS ? key_by_cid : key_by_name)(maker, &strings);
    pare_cff_list_write(&strings, &maker->strings);
    pare_cff_list_free(&strings);
    describe_style(maker->design, &maker->top);
    double unit = 1.0 / maker->design->units_per_em, matrix[] = { unit, 0, 0, unit, 0, 0 };
    if (maker->design->units_per_em != USUAL_EM)
        pare_cff_dict_put(&maker->top, PARE_KEY_FONT_MATRIX, matrix, PARE_COUNT(matrix));
    pare_cff_dict_put_number(&maker->private_dict, PARE_KEY_DEFAULT_WIDTH, maker->default_width);
    pare_cff_dict_put_number(&maker->private_dict, PARE_KEY_NOMINAL_WIDTH, maker->nominal_width);
}

static int by_value(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* The commonest width is free, and those near the median are short. */
static pare_status choose_widths(font_maker *maker, pare_error *error)
{
    size_t count = maker->design->count;
    for (size_t i = 0; i < count; i++)
        if (!(fabs(maker->design->advances[i]) <= UINT16_MAX))
            return pare_fail(error, PARE_UNSUPPORTED, "glyph %zu has an advance that CFF cannot store", i);
    double *sorted = calloc(count, sizeof *sorted);
    if (!sorted)
        return pare_fail_memory(error);
    qsort(memcpy(sorted, maker->design->advances, count * sizeof *sorted), count, sizeof *sorted, by_value);
    for (size_t i = 0, run = 0, longest = 0; i < count; i++) {
        run = i && sorted[i] == sorted[i - 1] ? run + 1 : 1;
        if (run > longest) {
            longest = run;
            maker->default_width = round(sorted[i]);
        }
    }
    maker->nominal_width = ceil(pare_max(sorted[count / 2], sorted[count - 1] - INT16_MAX));
    free(sorted);
    return PARE_OK;
}

static pare_status write_glyphs(font_maker *maker, pare_error *error)
{
    const pare_cff_design *design = maker->design;
    pare_cff_glyph glyph = { 0 };
    for (size_t i = 0; i < design->count; i++) {
        glyph.has_width = design->advances[i] != maker->default_width;
        glyph.width = pare_fixed_nearest(design->advances[i] - maker->nominal_width);
        if (!pare_fixed_fits(glyph.width) || !pare_cff_glyph_write(&glyph, pare_shape_outline(&design->shapes[i]), NULL,
                                                                   NULL, false, &maker->charstrings.data))
            return pare_fail(error, PARE_UNSUPPORTED, "glyph %zu has an arc, or numbers too large for CFF", i);
        pare_cff_list_end_item(&maker->charstrings);
    }
    pare_status status =
        pare_cff_subroutinise(&(pare_cff_flat_glyphs){ .charstrings = &maker->charstrings }, &maker->programs);
    if (status == PARE_TOO_LARGE)
        return pare_fail(error, status, "a glyph needs more than the 65535 bytes that CFF allows");
    return status == PARE_OK ? status : pare_fail_memory(error);
}

static void assemble(font_maker *maker, pare_buffer *out)
{
    pare_cff_table *table = &maker->table;
    table->names.whole = pare_cff_span_of(&maker->names);
    table->top = pare_cff_span_of(&maker->top);
    table->strings.whole = pare_cff_span_of(&maker->strings);
    table->charset = pare_cff_span_of(&maker->charset);
    table->fd_select = pare_cff_span_of(&maker->fd_select);
    table->subfonts[table->subfont_count++].private_dict = pare_cff_span_of(&maker->private_dict);
    pare_box box = pare_cff_font_box(maker->design->shapes, maker->design->count, false);
    pare_cff_table_write(table, &maker->programs, &box, out);
}

pare_status pare_cff_create(const pare_cff_design *design, pare_buffer *out, pare_error *error)
{
    if (!design->units_per_em || !design->count || design->count > UINT16_MAX)
        return pare_fail(error, PARE_BAD_ARGUMENT, "a CFF table needs an em and 1 to 65535 glyphs");
    font_maker *maker = calloc(1, sizeof *maker);
    if (!maker)
        return pare_fail_memory(error);
    maker->design = design;
    pare_status status = choose_widths(maker, error);
    if (status == PARE_OK)
        status = write_glyphs(maker, error);
    if (status == PARE_OK) {
        describe_font(maker);
        assemble(maker, out);
    }
    pare_buffer *parts[] = { &maker->names,   &maker->top,       &maker->strings,
                             &maker->charset, &maker->fd_select, &maker->private_dict };
    for (size_t i = 0; i < PARE_COUNT(parts); i++) {
        out->failed |= parts[i]->failed;
        pare_buffer_free(parts[i]);
    }
    pare_cff_list_free(&maker->charstrings);
    pare_cff_programs_free(&maker->programs);
    free(maker);
    return status == PARE_OK && out->failed ? pare_fail_memory(error) : status;
}
