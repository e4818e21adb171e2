#include "ufo/designspace.h"

#include <string.h>

#include "base/decimal.h"
#include "geometry/masters.h"
#include "xml/tree.h"

typedef struct {
    const pare_xml_element *element;
    const char *name;
    bool is_discrete;
    PARE_ARRAY(pare_point) map; /* from user to design coordinates, sorted */
    pare_axis_range range;
} axis;

typedef struct {
    const pare_xml_element *element;
    bool is_outside; /* of the axes */
} source_note;

typedef struct {
    pare_xml_tree xml;
    pare_designspace *space;
    axis axes[PARE_MAX_AXES];
    PARE_ARRAY(source_note) notes; /* for each source */
} reader;

static int by_input(const void *a, const void *b)
{
    double first = ((const pare_point *)a)->x, second = ((const pare_point *)b)->x;
    return (first > second) - (first < second);
}

/* Beyond its ends a map only shifts. */
static double to_design(const axis *own, double user)
{
    const pare_point *map = own->map.items;
    if (!own->map.count)
        return user;
    size_t i = 0;
    while (i + 1 < own->map.count && map[i + 1].x <= user)
        i++;
    if (user <= map[i].x || i + 1 == own->map.count)
        return map[i].y + (user - map[i].x);
    return map[i].y + (map[i + 1].y - map[i].y) * (user - map[i].x) / (map[i + 1].x - map[i].x);
}

static pare_status read_map(const pare_xml_tree *xml, axis *own)
{
    for (const pare_xml_element *entry = pare_xml_child(own->element, "map"); entry; entry = pare_xml_next(entry)) {
        pare_point pair = { NAN, NAN };
        if (pare_xml_read_number(xml, entry, "input", &pair.x) != PARE_OK ||
            pare_xml_read_number(xml, entry, "output", &pair.y) != PARE_OK)
            return PARE_BAD_INPUT;
        if (!pare_array_push(&own->map, pair))
            return pare_fail_memory(xml->error);
    }
    if (own->map.count)
        qsort(own->map.items, own->map.count, sizeof *own->map.items, by_input);
    return PARE_OK;
}

static bool is_listed(const axis *own, double design)
{
    const char *text = pare_xml_get(own->element, "values"), *end = text + strlen(text);
    for (double user; text && *(text += strspn(text, " \t\r\n"));)
        if ((text = pare_decimal_parse(text, end, &user)) && to_design(own, user) == design)
            return true;
    return false;
}

static double nearest_within(pare_axis_range range, double design)
{
    return pare_clamp(design, pare_min(range.least, range.most), pare_max(range.least, range.most));
}

static bool is_within(pare_axis_range range, double design)
{
    return nearest_within(range, design) == design;
}

static pare_status read_axis(const pare_xml_tree *xml, const pare_xml_element *element, axis *own)
{
    *own = (axis){ .element = element,
                   .name = pare_xml_get(element, "name"),
                   .is_discrete = pare_xml_get(element, "values") != NULL };
    if (!own->name)
        return pare_xml_fail(xml, element, "<axis> has no name");
    static const char *const names[] = { "default", "minimum", "maximum" };
    double *values[] = { &own->range.usual, &own->range.least, &own->range.most };
    pare_status status = read_map(xml, own);
    for (size_t i = 0; i < (own->is_discrete ? 1 : PARE_COUNT(names)) && status == PARE_OK; i++) {
        double user = NAN;
        status = pare_xml_read_number(xml, element, names[i], &user);
        *values[i] = to_design(own, user);
    }
    if (status == PARE_OK && !own->is_discrete && !is_within(own->range, own->range.usual))
        return pare_xml_fail(xml, element, "the default of axis '%s' is not within its range", own->name);
    return status;
}

bool pare_subspace_locate(const pare_subspace *subspace, size_t axes, const pare_ufo_source *source, double *location)
{
    for (size_t a = 0; a < axes; a++) {
        pare_axis_range range = subspace->ranges[a];
        double offset = source->design[a] - range.usual, below = range.least - range.usual;
        if (!is_within(range, source->design[a]))
            return false;
        location[a] = offset == 0 ? 0 : offset * below > 0 ? -offset / below : offset / (range.most - range.usual);
    }
    return true;
}

/* A dimension that names no axis is ignored, and an axis without one is at its default. */
static pare_status read_coordinate(const reader *r, const pare_xml_element *source, const axis *own, double *design)
{
    const pare_xml_element *dimension = pare_xml_child(pare_xml_child(source, "location"), "dimension");
    *design = own->range.usual;
    for (; dimension; dimension = pare_xml_next(dimension)) {
        const char *name = pare_xml_get(dimension, "name");
        if (!name || strcmp(name, own->name) != 0)
            continue;
        bool is_user = !pare_xml_get(dimension, "xvalue") && pare_xml_get(dimension, "uservalue");
        *design = NAN;
        if (pare_xml_read_number(&r->xml, dimension, is_user ? "uservalue" : "xvalue", design) != PARE_OK)
            return PARE_BAD_INPUT;
        *design = is_user ? to_design(own, *design) : *design;
    }
    return PARE_OK;
}

/* Works in place, and takes a backslash for a slash. Returns false if no name is left at the end. */
static bool tidy_path(char *path)
{
    char *out = path;
    size_t names = 0;
    for (const char *part = path; *part; part += strspn(part, "/\\")) {
        size_t length = strcspn(part, "/\\");
        bool is_up = length == 2 && !strncmp(part, "..", 2);
        if (is_up && names) {
            while (out > path && *--out != '/')
                continue;
            names--;
        } else if (length != 1 || *part != '.') {
            if (out > path)
                *out++ = '/';
            memmove(out, part, length);
            out += length;
            names += !is_up;
        }
        part += length;
    }
    *out = '\0';
    return names;
}

static pare_status read_source(reader *r, const pare_xml_element *element)
{
    const char *filename = pare_xml_get(element, "filename"), *layer = pare_xml_get(element, "layer");
    if (!filename)
        return pare_xml_fail(&r->xml, element, "<source> has no filename");
    if (r->notes.count == PARE_MAX_SOURCES)
        return pare_fail(r->xml.error, PARE_TOO_LARGE, "it has more than %d sources", PARE_MAX_SOURCES);
    if (!pare_array_push(&r->notes, (source_note){ .element = element }) ||
        !pare_array_push(&r->space->sources, (pare_ufo_source){ 0 }))
        return pare_fail_memory(r->xml.error);
    pare_ufo_source *source = &r->space->sources.items[r->space->sources.count - 1];
    source->package = strdup(filename);
    source->layer = layer ? strdup(layer) : NULL;
    if (!source->package || (layer && !source->layer))
        return pare_fail_memory(r->xml.error);
    if (*filename == '/' || *filename == '\\' || !tidy_path(source->package))
        return pare_xml_fail(&r->xml, element, "the source '%s' is not a relative path to a UFO", filename);
    for (size_t a = 0; a < r->space->axes; a++) {
        const axis *own = &r->axes[a];
        if (read_coordinate(r, element, own, &source->design[a]) != PARE_OK)
            return PARE_BAD_INPUT;
        if (!(own->is_discrete ? is_listed(own, source->design[a]) : is_within(own->range, source->design[a])))
            r->notes.items[r->notes.count - 1].is_outside = true;
    }
    return PARE_OK;
}

/* Compares the discrete axes, or the others. `b` is NULL for the default. */
static bool agree(const reader *r, bool discrete, const pare_ufo_source *a, const pare_ufo_source *b)
{
    for (size_t k = 0; k < r->space->axes; k++)
        if (r->axes[k].is_discrete == discrete && a->design[k] != (b ? b->design[k] : r->axes[k].range.usual))
            return false;
    return true;
}

/* Sources that are all outside the axes need no default: the first of them leads. */
static pare_status find_family(const reader *r, size_t index)
{
    pare_ufo_source *sources = r->space->sources.items, *own = &sources[index];
    const source_note *notes = r->notes.items;
    size_t relatives = 0;
    bool has_default = false;
    for (size_t k = 0; k < r->notes.count; k++) {
        if (!agree(r, true, &sources[k], own))
            continue;
        if (relatives > PARE_MAX_MASTERS)
            return pare_fail(r->xml.error, PARE_TOO_LARGE, "more than %d sources interpolate", PARE_MAX_MASTERS + 1);
        if (!relatives++)
            own->family = k;
        if (notes[k].is_outside)
            continue;
        if (k < index && agree(r, false, &sources[k], own))
            return pare_xml_fail(&r->xml, notes[index].element, "this source lies where the one at line %zu does",
                                 notes[k].element->line);
        if (agree(r, false, &sources[k], NULL)) {
            own->family = k;
            has_default = true;
        }
    }
    if (!has_default && !notes[index].is_outside)
        return pare_xml_fail(&r->xml, notes[index].element, "no source lies at the default location");
    return PARE_OK;
}

static pare_axis_range only(double design)
{
    return (pare_axis_range){ design, design, design };
}

static pare_status add_whole_family(const reader *r, const pare_ufo_source *source)
{
    pare_subspace whole = { 0 };
    for (size_t a = 0; a < r->space->axes; a++)
        whole.ranges[a] = r->axes[a].is_discrete ? only(source->design[a]) : r->axes[a].range;
    return pare_array_push(&r->space->subspaces, whole) ? PARE_OK : pare_fail_memory(r->xml.error);
}

/* What the element leaves out is as on the axis. */
static pare_status read_subset(const reader *r, const pare_xml_element *element, const axis *own,
                               pare_axis_range *range)
{
    static const char *const names[] = { "userminimum", "userdefault", "usermaximum", "uservalue" };
    double values[] = { own->range.least, own->range.usual, own->range.most, own->range.usual };
    for (size_t i = 0; i < PARE_COUNT(names); i++) {
        double user = NAN;
        if (!pare_xml_get(element, names[i]))
            continue;
        if (pare_xml_read_number(&r->xml, element, names[i], &user) != PARE_OK)
            return PARE_BAD_INPUT;
        values[i] = to_design(own, user);
    }
    *range = only(values[3]);
    if (own->is_discrete || pare_xml_get(element, "uservalue"))
        return PARE_OK;
    range->least = nearest_within(own->range, values[0]);
    range->most = nearest_within(own->range, values[2]);
    range->usual = nearest_within(*range, values[1]);
    return PARE_OK;
}

/* An axis that the font does not name is fixed at its default. */
static pare_status add_variable_font(const reader *r, const pare_xml_element *font)
{
    pare_subspace part = { 0 };
    for (size_t a = 0; a < r->space->axes; a++) {
        const pare_xml_element *subset = pare_xml_child(pare_xml_child(font, "axis-subsets"), "axis-subset");
        part.ranges[a] = only(r->axes[a].range.usual);
        for (; subset; subset = pare_xml_next(subset)) {
            const char *name = pare_xml_get(subset, "name");
            if (name && !strcmp(name, r->axes[a].name) &&
                read_subset(r, subset, &r->axes[a], &part.ranges[a]) != PARE_OK)
                return PARE_BAD_INPUT;
        }
    }
    return pare_array_push(&r->space->subspaces, part) ? PARE_OK : pare_fail_memory(r->xml.error);
}

static pare_status list_subspaces(const reader *r)
{
    pare_status status = PARE_OK;
    for (size_t i = 0; i < r->space->sources.count && status == PARE_OK; i++)
        if (r->space->sources.items[i].family == i)
            status = add_whole_family(r, &r->space->sources.items[i]);
    const pare_xml_element *font = pare_xml_child(pare_xml_child(r->xml.root, "variable-fonts"), "variable-font");
    for (size_t count = 0; font && status == PARE_OK; font = pare_xml_next(font))
        status = count++ < PARE_MAX_VARIABLE_FONTS
                     ? add_variable_font(r, font)
                     : pare_fail(r->xml.error, PARE_TOO_LARGE, "it has more than %d variable fonts",
                                 PARE_MAX_VARIABLE_FONTS);
    return status;
}

static pare_status read_all(reader *r)
{
    const pare_xml_element *root = r->xml.root, *element = pare_xml_child(pare_xml_child(root, "axes"), "axis");
    pare_status status = PARE_OK;
    for (; element && status == PARE_OK; element = pare_xml_next(element))
        status = r->space->axes < PARE_MAX_AXES
                     ? read_axis(&r->xml, element, &r->axes[r->space->axes++])
                     : pare_fail(r->xml.error, PARE_TOO_LARGE, "it has more than %d axes", PARE_MAX_AXES);
    element = pare_xml_child(pare_xml_child(root, "sources"), "source");
    if (status == PARE_OK && (!element || !r->space->axes))
        return pare_xml_fail(&r->xml, root, "it has no %s", element ? "axes" : "sources");
    for (; element && status == PARE_OK; element = pare_xml_next(element))
        status = read_source(r, element);
    for (size_t i = 0; i < r->notes.count && status == PARE_OK; i++)
        status = find_family(r, i);
    return status == PARE_OK ? list_subspaces(r) : status;
}

pare_status pare_designspace_read(const unsigned char *bytes, size_t size, pare_designspace *space, pare_error *error)
{
    reader r = { .space = space };
    pare_status status = pare_xml_tree_parse(&r.xml, NULL, bytes, size, "designspace", error);
    if (status == PARE_OK)
        status = read_all(&r);
    for (size_t a = 0; a < PARE_MAX_AXES; a++)
        free(r.axes[a].map.items);
    free(r.notes.items);
    pare_xml_tree_free(&r.xml);
    return status;
}

void pare_designspace_free(pare_designspace *space)
{
    for (size_t i = 0; i < space->sources.count; i++) {
        free(space->sources.items[i].package);
        free(space->sources.items[i].layer);
    }
    free(space->sources.items);
    free(space->subspaces.items);
    *space = (pare_designspace){ 0 };
}
