/* Finds the point numbers in the layout tables. A table that has some is walked again, and whole, to learn whether
 * other subtables read the same bytes. */
#include "sfnt/references.h"

#include "base/error.h"
#include "sfnt/layout_walk.h"

enum { MAX_REFERENCES = 1 << 22 };
enum { CURSIVE = 3, MARK_TO_BASE = 4, MARK_TO_LIGATURE = 5, MARK_TO_MARK = 6, EXTENSION = 9 };
enum { BY_POINT = 2, WITH_DEVICES = 3 }; /* formats of an anchor, a caret and a base coordinate */
enum { TAGGED_OFFSET = 6 };

/* `format_at` is 0 for an attachment point. Numbers at odd places could overlap others by half. */
static void add(pare_layout_walk *walk, size_t glyph, size_t format_at, size_t at)
{
    pare_reference reference = { .tag = walk->tag,
                                 .table = walk->table->bytes,
                                 .offset = at,
                                 .format_offset = format_at,
                                 .glyph = (unsigned)glyph,
                                 .point = (unsigned)pare_layout_peek(walk, at) };
    pare_layout_note(walk, at, 2, at % 2 ? PARE_USE_OTHER : PARE_USE_POINT_NUMBER);
    if (!walk->found || walk->status != PARE_OK || at + 2 > walk->table->size)
        return;
    if (walk->found->count >= MAX_REFERENCES)
        walk->status = PARE_TOO_LARGE;
    else if (!pare_array_push(walk->found, reference))
        walk->status = PARE_NO_MEMORY;
}

/* An anchor, a caret or a base coordinate: a format, `coordinates` words, and perhaps a device for each. True if the
 * format is the one with a point, whose other fields are the caller's to read. */
static bool is_on_point(pare_layout_walk *walk, size_t at, size_t coordinates)
{
    size_t format = at ? pare_layout_peek(walk, at) : 0;
    if (format == BY_POINT)
        pare_layout_note(walk, at, 2, PARE_USE_POINT_FORMAT);
    else if (at)
        pare_layout_note(walk, at, 2 + 2 * coordinates, PARE_USE_OTHER);
    for (size_t i = 0; format == WITH_DEVICES && walk->uses && i < coordinates; i++)
        pare_layout_note_device(walk, pare_layout_follow(walk, at, 2 + 2 * (coordinates + i)));
    return format == BY_POINT;
}

/* The records of the covered glyphs are `stride` apart after a count at `base + field`; offsets are from `base`. */
typedef struct {
    size_t base, field, stride;
    size_t skip, width; /* of a record: the bytes before its offsets, and how many those are */
    size_t classes;
} glyph_records;

typedef void visitor(pare_layout_walk *walk, size_t glyph, size_t at, size_t classes);

static void visit_record(pare_layout_walk *walk, const glyph_records *list, size_t index, size_t glyph, visitor *visit)
{
    if (!list->base || index >= pare_layout_peek(walk, list->base + list->field))
        return;
    for (size_t k = 0; k < list->width && walk->status == PARE_OK; k++) {
        size_t at = pare_layout_follow(walk, list->base, list->field + 2 + index * list->stride + list->skip + 2 * k);
        if (at)
            visit(walk, glyph, at, list->classes);
    }
}

static void visit_covered(pare_layout_walk *walk, size_t coverage, glyph_records list, visitor *visit)
{
    bool has_ranges = pare_layout_peek(walk, coverage) != 1;
    pare_layout_records(walk, list.base, list.field, list.stride);
    for (size_t i = 0, count = pare_layout_records(walk, coverage, 2, has_ranges ? 6 : 2);
         i < count && walk->status == PARE_OK; i++) {
        if (!has_ranges) {
            visit_record(walk, &list, i, pare_layout_peek(walk, coverage + 4 + 2 * i), visit);
            continue;
        }
        size_t range = coverage + 4 + 6 * i, first = pare_layout_peek(walk, range);
        for (size_t glyph = first; glyph <= pare_layout_peek(walk, range + 2) && walk->status == PARE_OK; glyph++)
            visit_record(walk, &list, pare_layout_peek(walk, range + 4) + glyph - first, glyph, visit);
    }
}

static void visit_anchor(pare_layout_walk *walk, size_t glyph, size_t at, size_t classes)
{
    (void)classes;
    if (!is_on_point(walk, at, 2))
        return;
    pare_layout_note(walk, at + 2, 4, PARE_USE_OTHER);
    add(walk, glyph, at, at + 6);
}

static void visit_ligature(pare_layout_walk *walk, size_t glyph, size_t at, size_t classes)
{
    for (size_t i = 0; i < pare_layout_u16(walk, at) * classes; i++)
        visit_anchor(walk, glyph, pare_layout_follow(walk, at, 2 + 2 * i), 0);
}

static void search_subtable(pare_layout_walk *walk, size_t type, size_t at)
{
    if (at && type == EXTENSION) {
        pare_layout_u16(walk, at);
        type = pare_layout_u16(walk, at + 2);
        at = pare_layout_follow_long(walk, at, 4);
    }
    if (!at)
        return;
    pare_layout_note_lookup_subtable(walk, type, at);
    if (type == CURSIVE)
        visit_covered(walk, pare_layout_follow(walk, at, 2),
                      (glyph_records){ .base = at, .field = 4, .stride = 4, .width = 2 }, visit_anchor);
    if (type < MARK_TO_BASE || type > MARK_TO_MARK)
        return;
    size_t classes = pare_layout_u16(walk, at + 6), marks = pare_layout_follow(walk, at, 8),
           bases = pare_layout_follow(walk, at, 10);
    visit_covered(walk, pare_layout_follow(walk, at, 2),
                  (glyph_records){ .base = marks, .stride = 4, .skip = 2, .width = 1 }, visit_anchor);
    if (type == MARK_TO_LIGATURE)
        visit_covered(walk, pare_layout_follow(walk, at, 4),
                      (glyph_records){ .base = bases, .stride = 2, .width = 1, .classes = classes }, visit_ligature);
    else
        visit_covered(walk, pare_layout_follow(walk, at, 4),
                      (glyph_records){ .base = bases, .stride = 2 * classes, .width = classes }, visit_anchor);
}

static void search_lookup(pare_layout_walk *walk, size_t at)
{
    enum { HAS_MARK_SET = 0x10 };
    size_t count = pare_layout_records(walk, at, 4, 2);
    if (pare_layout_peek(walk, at + 2) & HAS_MARK_SET)
        pare_layout_note(walk, at + 6 + 2 * count, 2, PARE_USE_OTHER);
    for (size_t k = 0; k < count && walk->status == PARE_OK; k++)
        search_subtable(walk, pare_layout_peek(walk, at), pare_layout_follow(walk, at, 6 + 2 * k));
}

static void search_positions(pare_layout_walk *walk)
{
    pare_layout_visit_records(walk, pare_layout_follow(walk, 0, 8), 0, 2, search_lookup);
    pare_layout_note_rest_of_gpos(walk);
}

/* Of its ten offsets, the fifth and the last lead to lookups like those of GPOS, and the others to lists of numbers. */
static void search_priority(pare_layout_walk *walk, size_t at)
{
    for (size_t i = 0; i < 10; i++)
        if (i % 5 == 4)
            pare_layout_visit_records(walk, pare_layout_follow(walk, at, 2 * i), 0, 2, search_lookup);
        else
            pare_layout_records(walk, pare_layout_follow(walk, at, 2 * i), 0, 2);
}

static void search_priorities(pare_layout_walk *walk, size_t at)
{
    pare_layout_visit_records(walk, at, 0, 2, search_priority);
}

static void search_justification(pare_layout_walk *walk)
{
    for (size_t i = 1; i <= pare_layout_u16(walk, 4); i++) {
        pare_layout_note(walk, i * TAGGED_OFFSET, TAGGED_OFFSET, PARE_USE_OTHER);
        size_t script = pare_layout_follow(walk, 0, 4 + i * TAGGED_OFFSET);
        if (!script)
            continue;
        pare_layout_records(walk, pare_layout_follow(walk, script, 0), 0, 2);
        search_priorities(walk, pare_layout_follow(walk, script, 2));
        pare_layout_visit_records(walk, script, 4, TAGGED_OFFSET, search_priorities);
    }
}

static void visit_attachments(pare_layout_walk *walk, size_t glyph, size_t at, size_t classes)
{
    (void)classes;
    for (size_t i = 0; i < pare_layout_u16(walk, at); i++)
        add(walk, glyph, 0, at + 2 + 2 * i);
}

static void visit_carets(pare_layout_walk *walk, size_t glyph, size_t at, size_t classes)
{
    (void)classes;
    for (size_t i = 0; i < pare_layout_u16(walk, at); i++) {
        size_t caret = pare_layout_follow(walk, at, 2 + 2 * i);
        if (is_on_point(walk, caret, 1))
            add(walk, glyph, caret, caret + 2);
    }
}

static void search_definitions(pare_layout_walk *walk)
{
    for (size_t field = 6; field <= 8; field += 2) {
        size_t list = pare_layout_follow(walk, 0, field);
        if (list)
            visit_covered(walk, pare_layout_follow(walk, list, 0),
                          (glyph_records){ .base = list, .field = 2, .stride = 2, .width = 1 },
                          field == 6 ? visit_attachments : visit_carets);
    }
    pare_layout_note_rest_of_gdef(walk);
}

static void search_coordinate(pare_layout_walk *walk, size_t at)
{
    if (!is_on_point(walk, at, 1))
        return;
    pare_layout_note(walk, at + 2, 2, PARE_USE_OTHER);
    add(walk, pare_layout_u16(walk, at + 4), at, at + 6);
}

static void search_extents(pare_layout_walk *walk, size_t at)
{
    if (!at)
        return;
    search_coordinate(walk, pare_layout_follow(walk, at, 0));
    search_coordinate(walk, pare_layout_follow(walk, at, 2));
    for (size_t i = 0, count = pare_layout_records(walk, at, 4, 8); i < count && walk->status == PARE_OK; i++) {
        search_coordinate(walk, pare_layout_follow(walk, at, 10 + 8 * i));
        search_coordinate(walk, pare_layout_follow(walk, at, 12 + 8 * i));
    }
}

static void search_script(pare_layout_walk *walk, size_t at)
{
    pare_layout_visit_records(walk, pare_layout_follow(walk, at, 0), 2, 2, search_coordinate);
    search_extents(walk, pare_layout_follow(walk, at, 2));
    pare_layout_visit_records(walk, at, 4, TAGGED_OFFSET, search_extents);
}

static void search_baselines(pare_layout_walk *walk)
{
    for (size_t field = 4; field <= 6; field += 2) {
        size_t axis = pare_layout_follow(walk, 0, field);
        if (!axis)
            continue;
        pare_layout_records(walk, pare_layout_follow(walk, axis, 0), 0, 4);
        pare_layout_visit_records(walk, pare_layout_follow(walk, axis, 2), 0, TAGGED_OFFSET, search_script);
    }
    if (walk->uses && pare_layout_peek(walk, 2))
        pare_layout_note_variation_store(walk, pare_layout_follow_long(walk, 0, 8));
}

typedef void table_search(pare_layout_walk *walk);

static bool has_other_use(const pare_layout_walk *walk, size_t at, unsigned own)
{
    return walk->status != PARE_OK || (walk->uses[at] | walk->uses[at + 1]) & ~own;
}

/* False when memory runs out. */
static bool find_sharing(const pare_table *table, table_search *search, pare_reference *references, size_t count)
{
    enum { VERSION_SIZE = 4 };
    pare_layout_walk walk = { .table = table, .uses = calloc(table->size, 1) };
    if (!walk.uses)
        return false;
    pare_layout_note(&walk, 0, VERSION_SIZE, PARE_USE_OTHER);
    search(&walk);
    for (pare_reference *reference = references; reference < references + count; reference++) {
        reference->shares_number = has_other_use(&walk, reference->offset, PARE_USE_POINT_NUMBER);
        reference->shares_format = has_other_use(&walk, reference->format_offset, PARE_USE_POINT_FORMAT);
    }
    free(walk.uses);
    return true;
}

pare_status pare_references_find(const pare_face *face, bool allows_cut, pare_references *references, pare_error *error)
{
    static const struct {
        const char *tag;
        table_search *search;
    } tables[] = { { "GPOS", search_positions },
                   { "GDEF", search_definitions },
                   { "BASE", search_baselines },
                   { "JSTF", search_justification } };
    for (size_t i = 0; i < PARE_COUNT(tables); i++) {
        pare_layout_walk walk = { .tag = tables[i].tag,
                                  .table = pare_face_find(face, tables[i].tag),
                                  .found = references };
        size_t first = references->count;
        if (!walk.table || !walk.table->size)
            continue;
        tables[i].search(&walk);
        if (walk.status == PARE_TOO_LARGE || (walk.is_cut && !allows_cut))
            return pare_fail(error, PARE_BAD_INPUT, "table '%s' is cut short or corrupt", walk.tag);
        if (walk.status != PARE_OK ||
            (references->count > first &&
             !find_sharing(walk.table, tables[i].search, references->items + first, references->count - first)))
            return pare_fail_memory(error);
    }
    return PARE_OK;
}
