/* The bytes of the layout subtables that hold no point numbers. Field positions are those of the OpenType
 * specification's chapters on GPOS, GDEF and their common formats. */
#include "sfnt/layout_walk.h"

enum { SINGLE = 1, PAIR = 2, CONTEXT = 7, CHAINED_CONTEXT = 8 };
enum { TAGGED_OFFSET = 6, RANGE_SIZE = 6, NESTED_LOOKUP_SIZE = 4, SIZE_PARAMETERS = 10, CONDITION_SIZE = 8 };
enum { VALUE_NUMBERS = 0x0f, VALUE_DEVICES = 0xf0 };

static void note(pare_layout_walk *walk, size_t at, size_t size)
{
    if (at)
        pare_layout_note(walk, at, size, PARE_USE_OTHER);
}

static void note_coverage(pare_layout_walk *walk, size_t at)
{
    pare_layout_records(walk, at, 2, pare_layout_peek(walk, at) == 1 ? 2 : RANGE_SIZE);
}

static void note_classes(pare_layout_walk *walk, size_t at)
{
    bool is_list = pare_layout_peek(walk, at) == 1;
    pare_layout_records(walk, at, is_list ? 4 : 2, is_list ? 2 : RANGE_SIZE);
}

/* Formats 1 to 3 pack 2, 4 or 8 bits for each size. A variation index is the header alone. */
void pare_layout_note_device(pare_layout_walk *walk, size_t at)
{
    if (!at || !walk->uses)
        return;
    size_t first = pare_layout_peek(walk, at), last = pare_layout_peek(walk, at + 2),
           format = pare_layout_peek(walk, at + 4);
    size_t bits = format >= 1 && format <= 3 && first <= last ? (last - first + 1) << format : 0;
    note(walk, at, 6 + 2 * ((bits + 15) / 16));
}

static size_t size_of_value(size_t format)
{
    size_t size = 0;
    for (format &= VALUE_NUMBERS | VALUE_DEVICES; format; format >>= 1)
        size += 2 * (format & 1);
    return size;
}

/* Records of `lead` bytes and one or two values, from `base + field` on. */
typedef struct {
    size_t base, field, count, lead, formats[2];
} value_list;

static void note_values(pare_layout_walk *walk, value_list list)
{
    size_t stride = list.lead + size_of_value(list.formats[0]) + size_of_value(list.formats[1]);
    note(walk, list.base, list.field + list.count * stride);
    if (!((list.formats[0] | list.formats[1]) & VALUE_DEVICES))
        return;
    for (size_t i = 0; i < list.count && walk->status == PARE_OK; i++) {
        size_t field = list.field + i * stride + list.lead;
        for (size_t k = 0; k < PARE_COUNT(list.formats); k++) {
            size_t end = field + size_of_value(list.formats[k]);
            for (field += size_of_value(list.formats[k] & VALUE_NUMBERS); field < end; field += 2)
                pare_layout_note_device(walk, pare_layout_follow(walk, list.base, field));
        }
    }
}

static void note_single(pare_layout_walk *walk, size_t at, size_t format)
{
    size_t count = format == 1 ? 1 : pare_layout_peek(walk, at + 6);
    note_values(walk, (value_list){ at, format == 1 ? 6 : 8, count, 0, { pare_layout_peek(walk, at + 4) } });
}

static void note_pairs(pare_layout_walk *walk, size_t at, size_t format)
{
    size_t first = pare_layout_peek(walk, at + 4), second = pare_layout_peek(walk, at + 6);
    if (format != 1) {
        note_classes(walk, pare_layout_follow(walk, at, 8));
        note_classes(walk, pare_layout_follow(walk, at, 10));
        size_t rows = pare_layout_peek(walk, at + 12);
        note_values(walk, (value_list){ at, 16, rows * pare_layout_peek(walk, at + 14), 0, { first, second } });
        return;
    }
    for (size_t i = 0, count = pare_layout_records(walk, at, 8, 2); i < count; i++) {
        size_t set = pare_layout_follow(walk, at, 10 + 2 * i);
        if (set)
            note_values(walk, (value_list){ set, 2, pare_layout_peek(walk, set), 2, { first, second } });
    }
}

/* A rule leaves out its first input glyph. */
static void note_rule(pare_layout_walk *walk, size_t at)
{
    size_t glyphs = pare_layout_peek(walk, at);
    note(walk, at, 2 + 2 * glyphs + NESTED_LOOKUP_SIZE * pare_layout_peek(walk, at + 2));
}

static void note_chained_rule(pare_layout_walk *walk, size_t at)
{
    size_t input = 2 + 2 * pare_layout_peek(walk, at), lookahead = input + 2 * pare_layout_peek(walk, at + input);
    pare_layout_records(walk, at, lookahead + 2 + 2 * pare_layout_peek(walk, at + lookahead), NESTED_LOOKUP_SIZE);
}

static void note_rule_set(pare_layout_walk *walk, size_t at)
{
    pare_layout_visit_records(walk, at, 0, 2, note_rule);
}

static void note_chained_rule_set(pare_layout_walk *walk, size_t at)
{
    pare_layout_visit_records(walk, at, 0, 2, note_chained_rule);
}

static void note_context_by_rules(pare_layout_walk *walk, size_t at, size_t format, bool is_chained)
{
    size_t sets = format == 1 ? 4 : is_chained ? 10 : 6;
    for (size_t field = 4; field < sets; field += 2)
        note_classes(walk, pare_layout_follow(walk, at, field));
    pare_layout_visit_records(walk, at, sets, 2, is_chained ? note_chained_rule_set : note_rule_set);
}

static void note_context_by_coverage(pare_layout_walk *walk, size_t at)
{
    size_t glyphs = pare_layout_peek(walk, at + 2);
    note(walk, at, 6 + 2 * glyphs + NESTED_LOOKUP_SIZE * pare_layout_peek(walk, at + 4));
    for (size_t i = 0; i < glyphs; i++)
        note_coverage(walk, pare_layout_follow(walk, at, 6 + 2 * i));
}

static void note_chain_by_coverage(pare_layout_walk *walk, size_t at)
{
    size_t field = 2;
    for (int sequence = 0; sequence < 3; sequence++, field += 2 + 2 * pare_layout_peek(walk, at + field))
        pare_layout_visit_records(walk, at, field, 2, note_coverage);
    pare_layout_records(walk, at, field, NESTED_LOOKUP_SIZE);
}

void pare_layout_note_lookup_subtable(pare_layout_walk *walk, size_t type, size_t at)
{
    enum { BY_COVERAGE = 3 };
    if (!at || !walk->uses)
        return;
    size_t format = pare_layout_u16(walk, at);
    if (format == BY_COVERAGE) {
        (type == CONTEXT ? note_context_by_coverage : note_chain_by_coverage)(walk, at);
        return;
    }
    note_coverage(walk, pare_layout_follow(walk, at, 2));
    if (type == SINGLE)
        note_single(walk, at, format);
    else if (type == PAIR)
        note_pairs(walk, at, format);
    else if (type == CONTEXT || type == CHAINED_CONTEXT)
        note_context_by_rules(walk, at, format, type == CHAINED_CONTEXT);
}

static void note_language(pare_layout_walk *walk, size_t at)
{
    pare_layout_records(walk, at, 4, 2);
}

static void note_script(pare_layout_walk *walk, size_t at)
{
    note_language(walk, pare_layout_follow(walk, at, 0));
    pare_layout_visit_records(walk, at, 2, TAGGED_OFFSET, note_language);
}

static void note_feature(pare_layout_walk *walk, size_t at)
{
    if (at)
        note(walk, pare_layout_follow(walk, at, 0), SIZE_PARAMETERS);
    pare_layout_records(walk, at, 2, 2);
}

static void note_feature_variation(pare_layout_walk *walk, size_t conditions, size_t substitutions)
{
    for (size_t i = 0, count = pare_layout_records(walk, conditions, 0, 4); i < count; i++)
        note(walk, pare_layout_follow_long(walk, conditions, 2 + 4 * i), CONDITION_SIZE);
    for (size_t i = 0, count = pare_layout_records(walk, substitutions, 4, 6); i < count; i++)
        note_feature(walk, pare_layout_follow_long(walk, substitutions, 8 + 6 * i));
}

void pare_layout_note_rest_of_gpos(pare_layout_walk *walk)
{
    if (!walk->uses)
        return;
    pare_layout_visit_records(walk, pare_layout_follow(walk, 0, 4), 0, TAGGED_OFFSET, note_script);
    pare_layout_visit_records(walk, pare_layout_follow(walk, 0, 6), 0, TAGGED_OFFSET, note_feature);
    size_t variations = pare_layout_peek(walk, 2) ? pare_layout_follow_long(walk, 0, 10) : 0;
    for (size_t i = 0, count = pare_layout_records(walk, variations, 6, 8); i < count; i++) {
        size_t conditions = pare_layout_follow_long(walk, variations, 8 + 8 * i);
        note_feature_variation(walk, conditions, pare_layout_follow_long(walk, variations, 12 + 8 * i));
    }
}

static void note_deltas(pare_layout_walk *walk, size_t at)
{
    enum { LONG_WORDS = 0x8000 };
    if (!at)
        return;
    size_t words = pare_layout_peek(walk, at + 2), regions = pare_layout_peek(walk, at + 4);
    size_t row = (regions + words % LONG_WORDS) * (words & LONG_WORDS ? 2 : 1);
    note(walk, at, 6 + 2 * regions + row * pare_layout_peek(walk, at));
}

void pare_layout_note_variation_store(pare_layout_walk *walk, size_t at)
{
    enum { TENT_SIZE = 6 };
    if (!at || !walk->uses)
        return;
    size_t regions = pare_layout_follow_long(walk, at, 2);
    pare_layout_records(walk, regions, 2, TENT_SIZE * pare_layout_peek(walk, regions));
    for (size_t i = 0, count = pare_layout_records(walk, at, 6, 4); i < count; i++)
        note_deltas(walk, pare_layout_follow_long(walk, at, 8 + 4 * i));
}

void pare_layout_note_rest_of_gdef(pare_layout_walk *walk)
{
    if (!walk->uses)
        return;
    note_classes(walk, pare_layout_follow(walk, 0, 4));
    note_classes(walk, pare_layout_follow(walk, 0, 10));
    size_t minor_version = pare_layout_peek(walk, 2), sets = minor_version >= 2 ? pare_layout_follow(walk, 0, 12) : 0;
    for (size_t i = 0, count = pare_layout_records(walk, sets, 2, 4); i < count; i++)
        note_coverage(walk, pare_layout_follow_long(walk, sets, 4 + 4 * i));
    if (minor_version >= 3)
        pare_layout_note_variation_store(walk, pare_layout_follow_long(walk, 0, 14));
}
