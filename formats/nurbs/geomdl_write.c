#include <stdio.h>

#include "nurbs/geomdl.h"
#include "spline/net.h"

enum { SHORT_DIGITS = 15, EXACT_DIGITS = 17, INDENT = 4 };

/* Jansson's setters take NULL as a failure, so a failed allocation is passed up through them. */
static json_t *appended(json_t *list, json_t *item)
{
    if (json_array_append_new(list, item) == 0)
        return list;
    json_decref(list);
    return NULL;
}

static json_t *list_of(const double *numbers, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count && list; i++)
        list = appended(list, json_real(numbers[i]));
    return list;
}

static bool set(json_t *object, const char *key, json_t *value)
{
    return json_object_set_new(object, key, value) == 0;
}

static bool store_axis(json_t *entry, const char *degree_key, const char *knots_key, const pare_spline_axis *axis)
{
    return set(entry, degree_key, json_integer((json_int_t)axis->degree)) &&
           set(entry, knots_key, list_of(axis->knots, axis->count + axis->degree + 1));
}

static bool store_points(json_t *entry, const pare_spline *spline)
{
    json_t *control = json_object_get(entry, "control_points"), *points = json_array();
    size_t size = pare_spline_size(spline);
    for (size_t i = 0; i < size && points; i++)
        points = appended(points, list_of(spline->points + i * spline->dimension, spline->dimension));
    if (!spline->weights)
        json_object_del(control, "weights");
    return set(control, "points", points) &&
           (!spline->weights || set(control, "weights", list_of(spline->weights, size))) &&
           (!json_object_get(entry, "rational") || set(entry, "rational", json_boolean(spline->weights)));
}

bool pare_geomdl_store(json_t *entry, const pare_spline *spline)
{
    if (!spline->v.count)
        return store_axis(entry, "degree", "knotvector", &spline->u) && store_points(entry, spline);
    return store_axis(entry, "degree_u", "knotvector_u", &spline->u) &&
           store_axis(entry, "degree_v", "knotvector_v", &spline->v) &&
           set(entry, "size_u", json_integer((json_int_t)spline->u.count)) &&
           set(entry, "size_v", json_integer((json_int_t)spline->v.count)) && store_points(entry, spline);
}

/* An inner knot may lie beyond the old end by its rounding. */
static void keep_ends(const json_t *knots, const pare_spline_axis *axis)
{
    json_t *first = json_array_get(knots, 0), *last = json_array_get(knots, json_array_size(knots) - 1);
    json_real_set(first, pare_min(json_real_value(first), axis->knots[0]));
    json_real_set(last, pare_max(json_real_value(last), axis->knots[axis->count + axis->degree]));
}

void pare_geomdl_keep_parameters(json_t *entry, const pare_spline *original)
{
    keep_ends(json_object_get(entry, original->v.count ? "knotvector_u" : "knotvector"), &original->u);
    if (original->v.count)
        keep_ends(json_object_get(entry, "knotvector_v"), &original->v);
}

/* Jansson writes all numbers to one precision, and the exact one turns 0.1 into 0.10000000000000001. */
static bool has_only_short_numbers(json_t *value)
{
    if (json_is_real(value)) {
        char text[48]; /* written and read in the same locale, whichever that is */
        (void)snprintf(text, sizeof text, "%.*g", SHORT_DIGITS, json_real_value(value));
        return strtod(text, NULL) == json_real_value(value);
    }
    for (size_t i = 0; i < json_array_size(value); i++)
        if (!has_only_short_numbers(json_array_get(value, i)))
            return false;
    for (void *field = json_object_iter(value); field; field = json_object_iter_next(value, field))
        if (!has_only_short_numbers(json_object_iter_value(field)))
            return false;
    return true;
}

static int append_text(const char *text, size_t size, void *out)
{
    pare_buffer_append(out, text, size);
    return 0;
}

bool pare_geomdl_write(json_t *root, bool indented, pare_buffer *out)
{
    size_t digits = has_only_short_numbers(root) ? SHORT_DIGITS : EXACT_DIGITS;
    size_t layout = indented ? JSON_INDENT(INDENT) : JSON_COMPACT;
    int failed = json_dump_callback(root, append_text, out, layout | JSON_REAL_PRECISION(digits));
    pare_buffer_append_byte(out, '\n');
    return !failed && !out->failed;
}
