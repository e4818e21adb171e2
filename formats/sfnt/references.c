/* Finds the point numbers in the layout tables. */
#include "sfnt/references.h"

#include "base/error.h"

/* Offsets may be shared, so a small table can describe a vast tree. */
enum { MAX_STEPS = 1 << 27, MAX_REFERENCES = 1 << 22 };
enum { CURSIVE = 3, MARK_TO_BASE = 4, MARK_TO_LIGATURE = 5, MARK_TO_MARK = 6, EXTENSION = 9 };
enum { BY_POINT = 2 }; /* the format of such an anchor, caret or base coordinate */

typedef struct {
    const char *tag;
    const pare_table *table;
    pare_references *found;
    size_t steps;
    pare_status status;
} search;

/* Zero after a failure, which ends every loop. */
static size_t u16(search *s, size_t at)
{
    pare_reader reader = pare_reader_at(s->table->bytes, s->table->size, at);
    size_t value = pare_read_u16(&reader);
    if (s->status == PARE_OK && (reader.failed || ++s->steps > MAX_STEPS))
        s->status = PARE_BAD_INPUT;
    return s->status == PARE_OK ? value : 0;
}

/* Where the offset at `base + field` leads, or 0 if it is null. */
static size_t follow(search *s, size_t base, size_t field)
{
    size_t offset = u16(s, base + field);
    return offset ? base + offset : 0;
}

/* The count at `at + field`, or 0 for a null table. */
static size_t count_in(search *s, size_t at, size_t field)
{
    return at ? u16(s, at + field) : 0;
}

static void add(search *s, size_t glyph, size_t at)
{
    pare_reference reference = { s->tag, s->table->bytes, at, (unsigned)glyph, (unsigned)u16(s, at) };
    if (s->status == PARE_OK && s->found->count >= MAX_REFERENCES)
        s->status = PARE_BAD_INPUT;
    if (s->status == PARE_OK && !pare_array_push(s->found, reference))
        s->status = PARE_NO_MEMORY;
}

/* The records of the covered glyphs are `stride` apart after a count at `base + field`; offsets are from `base`. */
typedef struct {
    size_t base, field, stride;
    size_t skip, width; /* of a record: the bytes before its offsets, and how many those are */
    size_t classes;
} records;

typedef void visitor(search *s, size_t glyph, size_t at, size_t classes);

static void visit_record(search *s, const records *list, size_t index, size_t glyph, visitor *visit)
{
    if (index >= count_in(s, list->base, list->field))
        return;
    for (size_t k = 0; k < list->width && s->status == PARE_OK; k++) {
        size_t at = follow(s, list->base, list->field + 2 + index * list->stride + list->skip + 2 * k);
        if (at)
            visit(s, glyph, at, list->classes);
    }
}

static void visit_covered(search *s, size_t coverage, records list, visitor *visit)
{
    size_t format = count_in(s, coverage, 0);
    for (size_t i = 0; i < count_in(s, coverage, 2); i++) {
        if (format == 1) {
            visit_record(s, &list, i, u16(s, coverage + 4 + 2 * i), visit);
            continue;
        }
        size_t range = coverage + 4 + 6 * i, first = u16(s, range);
        for (size_t glyph = first; glyph <= u16(s, range + 2) && s->status == PARE_OK; glyph++)
            visit_record(s, &list, u16(s, range + 4) + glyph - first, glyph, visit);
    }
}

static void visit_anchor(search *s, size_t glyph, size_t at, size_t classes)
{
    (void)classes;
    if (at && u16(s, at) == BY_POINT)
        add(s, glyph, at + 6);
}

static void visit_ligature(search *s, size_t glyph, size_t at, size_t classes)
{
    for (size_t i = 0; i < u16(s, at) * classes; i++)
        visit_anchor(s, glyph, follow(s, at, 2 + 2 * i), 0);
}

static void search_subtable(search *s, size_t type, size_t at)
{
    if (!at)
        return;
    if (type == EXTENSION) {
        type = u16(s, at + 2);
        at += u16(s, at + 4) << 16 | u16(s, at + 6);
    }
    if (type == CURSIVE)
        visit_covered(s, follow(s, at, 2), (records){ .base = at, .field = 4, .stride = 4, .width = 2 }, visit_anchor);
    if (type < MARK_TO_BASE || type > MARK_TO_MARK)
        return;
    size_t classes = u16(s, at + 6), marks = follow(s, at, 8), bases = follow(s, at, 10);
    visit_covered(s, follow(s, at, 2), (records){ .base = marks, .stride = 4, .skip = 2, .width = 1 }, visit_anchor);
    if (type == MARK_TO_LIGATURE)
        visit_covered(s, follow(s, at, 4), (records){ .base = bases, .stride = 2, .width = 1, .classes = classes },
                      visit_ligature);
    else
        visit_covered(s, follow(s, at, 4), (records){ .base = bases, .stride = 2 * classes, .width = classes },
                      visit_anchor);
}

static void search_positions(search *s)
{
    size_t lookups = follow(s, 0, 8);
    for (size_t i = 0; i < count_in(s, lookups, 0); i++) {
        size_t lookup = follow(s, lookups, 2 + 2 * i);
        for (size_t k = 0; k < count_in(s, lookup, 4); k++)
            search_subtable(s, u16(s, lookup), follow(s, lookup, 6 + 2 * k));
    }
}

static void visit_attachments(search *s, size_t glyph, size_t at, size_t classes)
{
    (void)classes;
    for (size_t i = 0; i < u16(s, at); i++)
        add(s, glyph, at + 2 + 2 * i);
}

static void visit_carets(search *s, size_t glyph, size_t at, size_t classes)
{
    (void)classes;
    for (size_t i = 0; i < u16(s, at); i++) {
        size_t caret = follow(s, at, 2 + 2 * i);
        if (count_in(s, caret, 0) == BY_POINT)
            add(s, glyph, caret + 2);
    }
}

static void search_definitions(search *s)
{
    for (size_t field = 6; field <= 8; field += 2) {
        size_t list = follow(s, 0, field);
        if (list)
            visit_covered(s, follow(s, list, 0), (records){ .base = list, .field = 2, .stride = 2, .width = 1 },
                          field == 6 ? visit_attachments : visit_carets);
    }
}

static void search_coordinate(search *s, size_t at)
{
    if (count_in(s, at, 0) == BY_POINT)
        add(s, u16(s, at + 4), at + 6);
}

static void search_extents(search *s, size_t at)
{
    if (!at)
        return;
    search_coordinate(s, follow(s, at, 0));
    search_coordinate(s, follow(s, at, 2));
    for (size_t i = 0; i < u16(s, at + 4); i++) {
        search_coordinate(s, follow(s, at, 10 + 8 * i));
        search_coordinate(s, follow(s, at, 12 + 8 * i));
    }
}

static void search_script(search *s, size_t at)
{
    if (!at)
        return;
    size_t values = follow(s, at, 0);
    for (size_t i = 0; i < count_in(s, values, 2); i++)
        search_coordinate(s, follow(s, values, 4 + 2 * i));
    search_extents(s, follow(s, at, 2));
    for (size_t i = 0; i < u16(s, at + 4); i++)
        search_extents(s, follow(s, at, 10 + 6 * i));
}

static void search_baselines(search *s)
{
    for (size_t field = 4; field <= 6; field += 2) {
        size_t axis = follow(s, 0, field), scripts = axis ? follow(s, axis, 2) : 0;
        for (size_t i = 0; i < count_in(s, scripts, 0); i++)
            search_script(s, follow(s, scripts, 6 + 6 * i));
    }
}

pare_status pare_references_find(const pare_face *face, pare_references *references, pare_error *error)
{
    static const struct {
        const char *tag;
        void (*run)(search *s);
    } tables[] = { { "GPOS", search_positions }, { "GDEF", search_definitions }, { "BASE", search_baselines } };
    for (size_t i = 0; i < PARE_COUNT(tables); i++) {
        search s = { .tag = tables[i].tag, .table = pare_face_find(face, tables[i].tag), .found = references };
        if (s.table && s.table->size)
            tables[i].run(&s);
        if (s.status == PARE_NO_MEMORY)
            return pare_fail_memory(error);
        if (s.status != PARE_OK)
            return pare_fail(error, s.status, "table '%s' is cut short or corrupt", s.tag);
    }
    return PARE_OK;
}

static bool kerns_by_points(const pare_face *face)
{
    enum { SUBTABLE_HEADER = 12, ATTACHING_FORMAT = 4 };
    pare_reader reader = pare_face_reader(face, "kerx", 4);
    for (uint32_t left = pare_read_u32(&reader); left && !reader.failed; left--) {
        uint32_t length = pare_read_u32(&reader), format = pare_read_u32(&reader) & 0xff;
        if (format == ATTACHING_FORMAT || length < SUBTABLE_HEADER)
            return true;
        pare_read_bytes(&reader, length - 8);
    }
    return false;
}

bool pare_references_are_foreign(const pare_face *face)
{
    enum { FORMAT = 4 };
    return pare_face_find(face, "Silf") || pare_face_find(face, "acnt") || pare_face_u16(face, "lcar", FORMAT) == 1 ||
           pare_face_u16(face, "opbd", FORMAT) == 1 || pare_face_u16(face, "bsln", FORMAT) >= 2 ||
           kerns_by_points(face);
}
