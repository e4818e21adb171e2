#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "nurbs/geomdl.h"
#include "spline/net.h"

static const double DEFAULT_TOLERANCE = 1e-3; /* of the longest side */

enum { LONGEST_KEY = 40 };

/* Zero counts, so that UTF-16 is recognised. */
static bool is_space(unsigned char byte)
{
    return !byte || byte == ' ' || byte == '\t' || byte == '\n' || byte == '\r';
}

/* Whether the file holds `pattern`, white space aside. */
static bool holds(const unsigned char *bytes, size_t size, const char *pattern)
{
    for (size_t start = 0; start < size; start++) {
        const unsigned char *rest = (const unsigned char *)pattern;
        for (size_t i = start; i < size && *rest && (bytes[i] == *rest || (i > start && is_space(bytes[i]))); i++)
            rest += bytes[i] == *rest;
        if (!*rest)
            return true;
    }
    return false;
}

/* Three bytes in UTF-8, and two in UTF-16. */
static size_t byte_order_mark(const unsigned char *bytes, size_t size)
{
    if (size < 3)
        return 0;
    return !memcmp(bytes, "\xef\xbb\xbf", 3)                                ? 3
           : !memcmp(bytes, "\xff\xfe", 2) || !memcmp(bytes, "\xfe\xff", 2) ? 2
                                                                            : 0;
}

bool pare_geomdl_recognises(const unsigned char *bytes, size_t size)
{
    size_t start = byte_order_mark(bytes, size);
    while (start < size && is_space(bytes[start]))
        start++;
    return start < size && bytes[start] == '{' && holds(bytes, size, "\"shape\":{") &&
           holds(bytes, size, "\"data\":[") &&
           (holds(bytes, size, "\"knotvector") || holds(bytes, size, "\"control_points\":{"));
}

/* Python writes NaN and Infinity, which are not JSON, so a syntax error also names the key before it. */
static pare_status fail_syntax(const unsigned char *bytes, size_t size, const json_error_t *cause, pare_error *error)
{
    /* Jansson leaves most failed allocations without a message or a code. */
    if (!cause->text[0] || json_error_code(cause) == json_error_out_of_memory)
        return pare_fail_memory(error);
    size_t end = cause->position > 0 && (size_t)cause->position < size ? (size_t)cause->position : size - 1;
    while (end && !(bytes[end] == '"' && end + 1 < size && bytes[end + 1] == ':'))
        end--;
    size_t start = end;
    while (start && bytes[start - 1] != '"' && end - start < LONGEST_KEY)
        start--;
    return pare_fail(error, PARE_BAD_INPUT, "line %d, column %d, after \"%.*s\": %s", cause->line, cause->column,
                     (int)(end - start), (const char *)bytes + start, cause->text);
}

static bool copy_numbers(const json_t *list, size_t count, double *out)
{
    if (json_array_size(list) != count)
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!json_is_number(json_array_get(list, i)))
            return false;
        out[i] = json_number_value(json_array_get(list, i));
    }
    return true;
}

static pare_status read_list(const json_t *list, const char *name, size_t count, double **out, pare_error *error)
{
    if (json_array_size(list) != count)
        return pare_fail(error, PARE_BAD_INPUT, "%s must list %zu numbers, not %zu", name, count,
                         json_array_size(list));
    if (!(*out = calloc(count + 1, sizeof **out)))
        return pare_fail_memory(error);
    return copy_numbers(list, count, *out) ? PARE_OK
                                           : pare_fail(error, PARE_BAD_INPUT, "%s must hold only numbers", name);
}

static pare_status read_count(const json_t *object, const char *key, size_t *count, pare_error *error)
{
    double value = json_number_value(json_object_get(object, key));
    if (!(value >= 1 && value <= PARE_MAX_SPLINE_POINTS && value == floor(value)))
        return pare_fail(error, PARE_BAD_INPUT, "%s must be a whole number from 1 to %d", key, PARE_MAX_SPLINE_POINTS);
    *count = (size_t)value;
    return PARE_OK;
}

static pare_status read_axis(const json_t *object, const char *degree_key, const char *knots_key,
                             pare_spline_axis *axis, double **knots, pare_error *error)
{
    pare_status status = read_count(object, degree_key, &axis->degree, error);
    if (status == PARE_OK)
        status = read_list(json_object_get(object, knots_key), knots_key, axis->count + axis->degree + 1, knots, error);
    axis->knots = *knots;
    return status;
}

static pare_status read_points(const json_t *control, pare_geomdl_entry *entry, pare_error *error)
{
    const json_t *points = json_object_get(control, "points"), *weights = json_object_get(control, "weights");
    size_t count = json_array_size(points), dimension = json_array_size(json_array_get(points, 0));
    if (dimension < 2 || dimension > 3)
        return pare_fail(error, PARE_BAD_INPUT, "control_points.points must list points of 2 or 3 numbers");
    if (!(entry->points = calloc(count, dimension * sizeof(double))))
        return pare_fail_memory(error);
    for (size_t i = 0; i < count; i++)
        if (!copy_numbers(json_array_get(points, i), dimension, entry->points + i * dimension))
            return pare_fail(error, PARE_BAD_INPUT, "control_points.points[%zu] must be %zu numbers", i, dimension);
    pare_status status =
        weights ? read_list(weights, "control_points.weights", count, &entry->weights, error) : PARE_OK;
    entry->spline =
        (pare_spline){ .dimension = dimension, .u.count = count, .points = entry->points, .weights = entry->weights };
    return status;
}

static pare_status read_surface_axes(const json_t *object, pare_geomdl_entry *entry, pare_error *error)
{
    pare_spline *spline = &entry->spline;
    size_t points = spline->u.count;
    pare_status status = read_count(object, "size_u", &spline->u.count, error);
    if (status == PARE_OK)
        status = read_count(object, "size_v", &spline->v.count, error);
    if (status == PARE_OK && (double)spline->u.count * (double)spline->v.count != (double)points)
        return pare_fail(error, PARE_BAD_INPUT, "size_u and size_v give %zu by %zu points, but there are %zu",
                         spline->u.count, spline->v.count, points);
    if (status == PARE_OK)
        status = read_axis(object, "degree_u", "knotvector_u", &spline->u, &entry->knots[0], error);
    return status == PARE_OK ? read_axis(object, "degree_v", "knotvector_v", &spline->v, &entry->knots[1], error)
                             : status;
}

static pare_status read_entry(const json_t *object, bool is_surface, pare_geomdl_entry *entry, pare_error *error)
{
    pare_status status = read_points(json_object_get(object, "control_points"), entry, error);
    if (status == PARE_OK)
        status = is_surface ? read_surface_axes(object, entry, error)
                            : read_axis(object, "degree", "knotvector", &entry->spline.u, &entry->knots[0], error);
    return status == PARE_OK ? pare_spline_check(&entry->spline, error) : status;
}

pare_status pare_geomdl_read(const unsigned char *bytes, size_t size, pare_geomdl *file, pare_error *error)
{
    size_t mark = byte_order_mark(bytes, size);
    *file = (pare_geomdl){ 0 };
    if (mark == 2)
        return pare_fail(error, PARE_BAD_INPUT, "it is in UTF-16, and JSON must be in UTF-8");
    bytes += mark;
    size -= mark;
    json_error_t cause = { 0 };
    *file = (pare_geomdl){ .root = json_loadb((const char *)bytes, size, JSON_ALLOW_NUL, &cause),
                           .is_indented = memchr(bytes, '\n', size / 2) };
    if (!file->root)
        return fail_syntax(bytes, size, &cause, error);
    const char *type = json_string_value(json_object_get(json_object_get(file->root, "shape"), "type"));
    const json_t *data = pare_geomdl_data(file->root);
    if (!type || (strcmp(type, "curve") != 0 && strcmp(type, "surface") != 0))
        return pare_fail(error, PARE_UNSUPPORTED, "shape.type must be \"curve\" or \"surface\"");
    if (!json_is_array(data))
        return pare_fail(error, PARE_BAD_INPUT, "shape.data must be a list");
    for (size_t i = 0; i < json_array_size(data); i++) {
        if (!pare_array_push(&file->entries, (pare_geomdl_entry){ 0 }))
            return pare_fail_memory(error);
        pare_error inner;
        pare_status status =
            read_entry(json_array_get(data, i), !strcmp(type, "surface"), &file->entries.items[i], &inner);
        if (status != PARE_OK)
            return pare_fail(error, status, "shape.data[%zu]: %s", i, inner.message);
    }
    return PARE_OK;
}

void pare_geomdl_free(pare_geomdl *file)
{
    for (size_t i = 0; i < file->entries.count; i++) {
        free(file->entries.items[i].knots[0]);
        free(file->entries.items[i].knots[1]);
        free(file->entries.items[i].points);
        free(file->entries.items[i].weights);
    }
    free(file->entries.items);
    json_decref(file->root);
    *file = (pare_geomdl){ 0 };
}

/* Of the box around all control points. */
static double longest_side(const pare_geomdl *file)
{
    double longest = 0;
    for (size_t k = 0; k < 3; k++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t entry = 0; entry < file->entries.count; entry++) {
            const pare_spline *spline = &file->entries.items[entry].spline;
            for (size_t i = 0; i < pare_spline_size(spline) && k < spline->dimension; i++) {
                low = pare_min(low, spline->points[i * spline->dimension + k]);
                high = pare_max(high, spline->points[i * spline->dimension + k]);
            }
        }
        longest = pare_max(longest, high - low);
    }
    return longest > 0 ? longest : 1;
}

bool pare_geomdl_describe(const pare_geomdl *file, pare_document *document)
{
    document->percent_base = longest_side(file);
    document->default_tolerance = DEFAULT_TOLERANCE * document->percent_base;
    document->y_is_up = true;
    document->form = "json";
    for (size_t i = 0; i < file->entries.count; i++) {
        const char *kind = file->entries.items[i].spline.v.count ? "surface" : "curve";
        const char *name = json_string_value(json_object_get(json_array_get(pare_geomdl_data(file->root), i), "name"));
        char place[32];
        (void)snprintf(place, sizeof place, "%s-%zu", kind, i);
        pare_shape shape = { .name = strdup(name ? name : place),
                             .kind = kind,
                             .placement = pare_matrix_identity(),
                             .constraints.magnification = 1,
                             .unfilled = true };
        if (!shape.name || !pare_array_push(&document->shapes, shape)) {
            free(shape.name);
            return false;
        }
    }
    return true;
}
