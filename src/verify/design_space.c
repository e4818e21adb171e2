#include "verify/design_space.h"

/* An edge that needs more than these is refused. */
enum { MAX_PIECES = 512, MAX_STEPS = 1024, MAX_MIDPOINTS = 16, MAX_LOCATIONS = PARE_FEW_CORNERS + MAX_MIDPOINTS };

/* Beyond a node's own angular tolerance, as a slope: a third of a degree. */
static const double INTERPOLATED_SLOPE = 0.006;

/* The pairing has reached these positions, within `bound` since the step before. */
typedef struct {
    double source, result, bound;
} pairing_step;

typedef struct {
    double weights[PARE_MAX_MASTERS];
    pare_cubic cubics[PARE_MAX_EDGE_SEGMENTS];
    uint64_t neighbours; /* a bit for each location that shares a cell with it */
    size_t step_count;
    pairing_step steps[MAX_STEPS];
} location;

struct pare_proof_memory {
    const pare_edge *edge;
    pare_replacement made;
    size_t size, segments, count;
    double acceleration, shortest; /* the most, and for a line the least length, at any location */
    pare_cubic sources[MAX_PIECES];
    location locations[MAX_LOCATIONS];
};

pare_proof_memory *pare_proof_memory_new(void)
{
    return malloc(sizeof(pare_proof_memory));
}

static pare_segment segment_through(pare_replacement made, pare_point from, const pare_point *handles, pare_point to,
                                    size_t index)
{
    return made.kind == PARE_LINE    ? pare_segment_line(from, to)
           : made.kind == PARE_CUBIC ? pare_segment_cubic((pare_cubic){ from, handles[0], handles[1], to })
                                     : pare_spline_segment(from, handles, made.count, to, index);
}

pare_segment pare_replacement_segment(const pare_edge *edge, pare_replacement made, size_t master, size_t index)
{
    pare_edge own = pare_edge_in_master(edge, master);
    return segment_through(made, own.from->at, made.handles + master * made.count, own.to->at, index);
}

double pare_family_difference(const pare_family *family, const pare_cubic *a, const pare_cubic *b, double limit)
{
    enum { COEFFICIENTS = 6 }; /* of the two halves, but for the one that they share, which lies between two others */
    pare_point values[COEFFICIENTS][PARE_MAX_FAMILY];
    for (size_t m = 0; m < family->size; m++) {
        pare_cubic first, second;
        pare_cubic_halve((pare_cubic){ pare_sub(a[m].p0, b[m].p0), pare_sub(a[m].p1, b[m].p1),
                                       pare_sub(a[m].p2, b[m].p2), pare_sub(a[m].p3, b[m].p3) },
                         &first, &second);
        const pare_point coefficients[COEFFICIENTS] = { first.p2, second.p1, first.p1, second.p2, first.p0, second.p3 };
        for (int i = 0; i < COEFFICIENTS; i++)
            values[i][m] = coefficients[i];
    }
    double bound = 0;
    for (int i = 0; i < COEFFICIENTS && bound <= limit; i++)
        bound = pare_max(bound, pare_masters_longest(&family->space, values[i]));
    return bound;
}

static void lean(pare_cubic *cubic, const pare_cubic *base, const pare_cubic *other, double weight)
{
    *cubic = (pare_cubic){ pare_along(cubic->p0, pare_sub(other->p0, base->p0), weight),
                           pare_along(cubic->p1, pare_sub(other->p1, base->p1), weight),
                           pare_along(cubic->p2, pare_sub(other->p2, base->p2), weight),
                           pare_along(cubic->p3, pare_sub(other->p3, base->p3), weight) };
}

static void add_step(void *context, double source, double result, double bound)
{
    location *at = context;
    if (at->step_count < MAX_STEPS)
        at->steps[at->step_count] = (pairing_step){ source, result, bound };
    at->step_count++;
}

/* Returns the bound at a location whose weights are set. */
static double prove_location(pare_proof_memory *memory, location *at)
{
    const pare_edge *edge = memory->edge;
    size_t first = pare_edge_first_piece(edge), pieces = (size_t)ceil(edge->to->position) - first;
    if (pieces > MAX_PIECES)
        return INFINITY;
    for (size_t i = 0; i < pieces + memory->segments; i++) {
        pare_cubic *mixed = i < pieces ? &memory->sources[i] : &at->cubics[i - pieces], base = { 0 };
        for (size_t m = 0; m < memory->size; m++) {
            if (m && at->weights[m - 1] == 0)
                continue;
            pare_cubic own = i < pieces ? *pare_piece_cubic(edge->contour + m, first + i)
                                        : pare_replacement_segment(edge, memory->made, m, i - pieces).curve;
            if (m)
                lean(mixed, &base, &own, at->weights[m - 1]);
            else
                *mixed = base = own;
        }
    }
    pare_run source = { memory->sources, pieces, edge->from->position - (double)first,
                        edge->to->position - (double)first };
    pare_run result = pare_run_of(at->cubics, memory->segments);
    at->steps[0] = (pairing_step){ source.from, 0, 0 };
    at->step_count = 1;
    double bound = pare_prove_close(&source, &result, edge->tolerance, &(pare_pairing){ add_step, at, true });
    return at->step_count <= MAX_STEPS ? bound : INFINITY;
}

static double prove_with_one_pairing(pare_proof_memory *memory)
{
    const pare_edge *edge = memory->edge;
    location *at = memory->locations;
    for (size_t m = 1; m < memory->size; m++)
        at->weights[m - 1] = 0;
    double bound = prove_location(memory, at);
    for (size_t i = 1; i < at->step_count && bound <= edge->tolerance; i++) {
        pairing_step from = at->steps[i - 1], to = at->steps[i];
        double piece = pare_min(floor(from.source), ceil(at->steps[at->step_count - 1].source) - 1),
               segment = pare_min(floor(from.result), (double)memory->segments - 1);
        pare_cubic sources[PARE_MAX_FAMILY], results[PARE_MAX_FAMILY];
        for (size_t m = 0; m < memory->size; m++) {
            pare_cubic made = pare_replacement_segment(edge, memory->made, m, (size_t)segment).curve;
            sources[m] =
                pare_cubic_part(pare_piece_cubic(edge->contour + m, pare_edge_first_piece(edge) + (size_t)piece),
                                from.source - piece, to.source - piece);
            results[m] = pare_cubic_part(&made, from.result - segment, to.result - segment);
        }
        bound = pare_max(bound, pare_family_difference(edge->contour->family, sources, results, edge->tolerance));
    }
    return bound <= edge->tolerance ? bound : INFINITY;
}

static pare_point chord_of(const location *at)
{
    return pare_sub(at->cubics->p3, at->cubics->p0);
}

/* For a line the pairings are mixed in proportion to its lengths, so that only a change of direction counts. */
static double velocity_difference(const pare_proof_memory *memory, const location *a, const location *b)
{
    if (memory->made.kind == PARE_LINE)
        return pare_length(chord_of(a)) * pare_length(chord_of(b)) / memory->shortest *
               pare_distance(pare_unit_vector(chord_of(a)), pare_unit_vector(chord_of(b)));
    double most = 0;
    for (const pare_cubic *p = a->cubics, *q = b->cubics; p < a->cubics + memory->segments; p++, q++) {
        most = pare_max(most, pare_squared_distance(pare_sub(p->p1, p->p0), pare_sub(q->p1, q->p0)));
        most = pare_max(most, pare_squared_distance(pare_sub(p->p2, p->p1), pare_sub(q->p2, q->p1)));
        most = pare_max(most, pare_squared_distance(pare_sub(p->p3, p->p2), pare_sub(q->p3, q->p2)));
    }
    return 3 * sqrt(most);
}

static double result_at(const pairing_step *step, double source)
{
    double share = step->source > step[-1].source ? (source - step[-1].source) / (step->source - step[-1].source) : 0;
    return step[-1].result + share * (step->result - step[-1].result);
}

/* The most of (1 - w) a + w b + w (1 - w) c. In a cell with more corners, each pair must cover w (1 - w) up to 1/2. */
static double mixed_bound(double a, double b, double c, bool has_third)
{
    if (has_third)
        return (a + b + c) / 2;
    return c <= fabs(a - b) ? pare_max(a, b) : (a + b) / 2 + c / 4 + (a - b) * (a - b) / (4 * c);
}

static double bound_between(const pare_proof_memory *memory, const location *a, const location *b)
{
    const pairing_step *p = a->steps + 1, *q = b->steps + 1, *p_end = a->steps + a->step_count,
                       *q_end = b->steps + b->step_count;
    double velocity = velocity_difference(memory, a, b), before = 0, bound = 0;
    while (p < p_end || q < q_end) {
        bool in_first = q == q_end || (p < p_end && p->source <= q->source);
        const pairing_step *own = in_first ? p++ : q++, *other = in_first ? q : p;
        bool has_ended = other == (in_first ? q_end : p_end);
        double apart = fabs(own->result - (has_ended ? other[-1].result : result_at(other, own->source)));
        double most = pare_max(before, apart), added = most * (velocity + memory->acceleration * most / 2);
        bound = pare_max(mixed_bound(own->bound, other[-has_ended].bound, added, a->neighbours & b->neighbours), bound);
        before = apart;
    }
    return bound;
}

/* Splits every cell that holds two locations at their midpoint. Returns the bound there. */
static double add_midpoint(pare_proof_memory *memory, size_t a, size_t b)
{
    location *first = &memory->locations[a], *second = &memory->locations[b],
             *middle = &memory->locations[memory->count];
    for (size_t k = 0; k + 1 < memory->size; k++)
        middle->weights[k] = (first->weights[k] + second->weights[k]) / 2;
    middle->neighbours = (first->neighbours & second->neighbours) | UINT64_C(1) << a | UINT64_C(1) << b;
    first->neighbours &= ~(UINT64_C(1) << b);
    second->neighbours &= ~(UINT64_C(1) << a);
    for (size_t i = 0; i < memory->count; i++)
        memory->locations[i].neighbours |= (middle->neighbours >> i & 1) << memory->count;
    memory->count++;
    return prove_location(memory, middle);
}

static void measure_corner(pare_proof_memory *memory, const location *at)
{
    for (size_t i = 0; i < memory->segments; i++)
        memory->acceleration =
            pare_max(memory->acceleration, pare_max(pare_length(pare_cubic_acceleration(&at->cubics[i], 0)),
                                                    pare_length(pare_cubic_acceleration(&at->cubics[i], 1))));
    memory->shortest =
        pare_min(memory->shortest, pare_dot(chord_of(at), pare_unit_vector(chord_of(memory->locations))));
}

static uint64_t neighbours_of(const pare_masters *space, size_t corner)
{
    size_t count = pare_masters_corner_count(space);
    return space->neighbours && space->linked == count ? space->neighbours[corner]
                                                       : ((UINT64_C(1) << count) - 1) & ~(UINT64_C(1) << corner);
}

static double prove_cells(pare_proof_memory *memory)
{
    const pare_family *family = memory->edge->contour->family;
    size_t corners = memory->count = pare_masters_corner_count(&family->space);
    double tolerance = memory->edge->tolerance, bound = 0;
    memory->acceleration = 0;
    memory->shortest = INFINITY;
    for (size_t i = 0; i < corners; i++) {
        pare_family_location(family, i, memory->locations[i].weights);
        memory->locations[i].neighbours = neighbours_of(&family->space, i);
        if ((bound = pare_max(bound, prove_location(memory, &memory->locations[i]))) > tolerance)
            return INFINITY;
        measure_corner(memory, &memory->locations[i]);
    }
    if (memory->made.kind == PARE_LINE && !(memory->shortest > 0))
        return prove_with_one_pairing(memory);
    for (size_t b = 1; b < memory->count && bound <= tolerance; b++)
        for (size_t a = 0; a < b && bound <= tolerance; a++) {
            if (!(memory->locations[b].neighbours >> a & 1))
                continue;
            double between = bound_between(memory, &memory->locations[a], &memory->locations[b]);
            if (!(between <= tolerance))
                between = memory->count < corners + MAX_MIDPOINTS ? add_midpoint(memory, a, b) : INFINITY;
            bound = pare_max(bound, between);
        }
    return bound <= tolerance ? bound : INFINITY;
}

/* The tangent of a smooth node, as long as the input's handles there, so that it interpolates as they do. */
static pare_point scaled_tangent(const pare_normalised_contour *contour, const pare_node *node)
{
    const unsigned rigid = PARE_PIECE_STRAIGHT | PARE_PIECE_LOCKED;
    size_t after = (size_t)(long)node->position, before = pare_piece_before(contour, after);
    double t = node->position - (double)(long)after;
    if (t > 0)
        return pare_scale(node->out.axis, pare_length(pare_cubic_velocity(pare_piece_cubic(contour, after), t)));
    double in = pare_length(pare_cubic_end_direction(pare_piece_cubic(contour, before))),
           out = pare_length(pare_cubic_start_direction(pare_piece_cubic(contour, after)));
    return pare_scale(node->out.axis, pare_piece_is(contour, before, rigid)  ? in
                                      : pare_piece_is(contour, after, rigid) ? out
                                                                             : in + out);
}

/* Handles that follow a tangent in two masters leave it between them, unless their lengths are in proportion. This is
 * looked at in each location and midway to its neighbours. */
static bool stays_smooth(const pare_edge *edge, pare_replacement made, bool at_end)
{
    const pare_family *family = edge->contour->family;
    const pare_node *node = at_end ? edge->to : edge->from;
    pare_point tangents[PARE_MAX_FAMILY], directions[PARE_MAX_FAMILY];
    double slope = 0;
    PARE_ASSUME(family->size > 0);
    for (size_t m = 0; m < family->size; m++, node += PARE_WINDOW_NODES) {
        if (!node->is_smooth || made.kind == PARE_LINE || !pare_is_join(edge->contour, (size_t)ceil(node->position)))
            return true;
        pare_point handle = made.handles[m * made.count + (at_end ? made.count - 1 : 0)];
        directions[m] = at_end ? pare_sub(node->at, handle) : pare_sub(handle, node->at);
        tangents[m] = scaled_tangent(edge->contour + m, node);
        slope = pare_max(slope, node->out.slope + INTERPOLATED_SLOPE);
    }
    size_t count = pare_family_location_count(family);
    bool at_corners = count == pare_masters_corner_count(&family->space) && count <= PARE_FEW_CORNERS;
    pare_point mixed_tangents[PARE_MAX_FAMILY], mixed_directions[PARE_MAX_FAMILY];
    for (size_t b = 0; b < count; b++) {
        double weights[PARE_MAX_MASTERS];
        pare_family_location(family, b, weights);
        mixed_tangents[b] = pare_masters_mix(tangents, weights, family->size - 1);
        mixed_directions[b] = pare_masters_mix(directions, weights, family->size - 1);
        for (size_t a = 0; a <= b; a++)
            if ((a == b || (at_corners ? neighbours_of(&family->space, b) >> a & 1 : a == 0)) &&
                !pare_cone_holds((pare_cone){ pare_add(mixed_tangents[a], mixed_tangents[b]), slope },
                                 pare_add(mixed_directions[a], mixed_directions[b])))
                return false;
    }
    return true;
}

double pare_verify_design_space(pare_proof_memory *memory, const pare_edge *edge, pare_replacement made)
{
    const pare_masters *space = &edge->contour->family->space;
    memory->edge = edge;
    memory->made = made;
    memory->size = pare_edge_masters(edge);
    memory->segments = pare_replacement_segments(made);
    if (!stays_smooth(edge, made, false) || !stays_smooth(edge, made, true))
        return INFINITY;
    return space->is_box || pare_masters_corner_count(space) > PARE_FEW_CORNERS ? prove_with_one_pairing(memory)
                                                                                : prove_cells(memory);
}
