#include "analyse/noise.h"

/* A piece is noisy if this many of those within a reach of it are steps. An inflection is only one. */
enum { STEP_REACH = 4, ENOUGH_STEPS = 4 };

static const double HIGHEST_STEP = 1.001;  /* of the whole tolerance, so that a step of exactly that size counts */
static const double OUTLIER_RATIO = 4;     /* over the mean step: a higher one does not count in full */
static const double EXPLAINED_RATIO = 1.5; /* over the noise: a higher turn belongs to the drawing */
static const double SMOOTHING_LENGTH = 4;  /* in tolerances: across a chord this long, scatter adds little */

static bool is_free_line(const pare_normalised_contour *contour, size_t index)
{
    return (pare_piece_at(contour, index)->flags & (PARE_PIECE_LINE | PARE_PIECE_LOCKED)) == PARE_PIECE_LINE;
}

/* How far a vertex between two lines stands to the side of its neighbours, in tolerances; otherwise zero. */
static double height_of(const pare_normalised_contour *contour, size_t index)
{
    if (!pare_is_join(contour, index) || !is_free_line(contour, index) ||
        !is_free_line(contour, pare_piece_before(contour, index)))
        return 0;
    const pare_cubic *before = pare_piece_cubic(contour, pare_piece_before(contour, index)),
                     *after = pare_piece_cubic(contour, index);
    double area = pare_cross(pare_sub(before->p3, before->p0), pare_sub(after->p3, after->p0));
    return area == 0 ? 0 : area / (pare_distance(before->p0, after->p3) * contour->tolerance);
}

/* A step is a line between turns of opposite sign. Leaves each one's height as its noise, and returns their number. */
static size_t measure_steps(pare_normalised_contour *contour)
{
    pare_piece *pieces = contour->pieces.items;
    double highest = HIGHEST_STEP * contour->task->budget.total / contour->tolerance, after = height_of(contour, 0);
    size_t steps = 0;
    for (size_t i = 0; i < contour->count; i++) {
        double before = after;
        after = height_of(contour, i + 1);
        double height = pare_min(fabs(before), fabs(after));
        bool is_dense = pare_piece_length(contour, i) <
                        PARE_STRAIGHT_LENGTH * contour->tolerance * (pieces[i + 1].source - pieces[i].source);
        if (before * after < 0 && height <= highest && is_dense) {
            pieces[i].noise = (float)height;
            steps++;
        }
    }
    return steps;
}

static bool is_among_steps(const pare_normalised_contour *contour, size_t index)
{
    int steps = 0;
    for (size_t i = index + contour->count - STEP_REACH; i <= index + contour->count + STEP_REACH; i++)
        if (contour->closed || (i >= contour->count && i < 2 * contour->count))
            steps += contour->pieces.items[i % contour->count].noise > 0;
    return steps >= ENOUGH_STEPS && is_free_line(contour, index);
}

/* Gives the pieces from `first` up to `end` one level of noise. */
static void level_zone(pare_normalised_contour *contour, size_t first, size_t end)
{
    pare_piece *pieces = contour->pieces.items;
    double most = 0, sum = 0, steps = 0;
    for (size_t i = first; i < end; i++) {
        most = pare_max(most, pieces[i].noise);
        sum += pieces[i].noise;
        steps += pieces[i].noise > 0;
    }
    float noise = (float)pare_min(OUTLIER_RATIO * sum / steps, most);
    for (size_t i = first; i < end; i++) {
        pieces[i].noise = noise;
        if (!(fabs(height_of(contour, i)) <= EXPLAINED_RATIO * noise) || !pare_is_join(contour, i) ||
            !is_free_line(contour, pare_piece_before(contour, i)))
            pieces[i].flags &= ~(unsigned)PARE_JOIN_NOISY;
    }
    contour->is_noisy |= noise > 0;
}

/* Scales the lengths of each group of noisy pieces down to the chord across it. */
static void smooth_lengths(pare_normalised_contour *contour)
{
    pare_piece *pieces = contour->pieces.items;
    double longest = SMOOTHING_LENGTH * contour->tolerance, old_start = 0;
    for (size_t first = 0, end; first < contour->count; first = end) {
        double chord = 0;
        for (end = first + 1;; end++) {
            chord = pare_max(chord, pare_distance(pare_join_point(contour, first), pare_join_point(contour, end)));
            if (end == contour->count || chord >= longest || !(pieces[end].flags & PARE_JOIN_NOISY))
                break;
        }
        double old_end = pieces[end].length, scale = end > first + 1 ? chord / (old_end - old_start) : 1;
        for (size_t i = first + 1; i <= end; i++)
            pieces[i].length = pieces[first].length + (pieces[i].length - old_start) * scale;
        old_start = old_end;
    }
}

void pare_estimate_noise(pare_normalised_contour *contour)
{
    pare_piece *pieces = contour->pieces.items;
    size_t steps = contour->count > 2 * STEP_REACH ? measure_steps(contour) : 0;
    if (!steps)
        return;
    for (size_t i = 0; i < contour->count && steps >= ENOUGH_STEPS; i++)
        pieces[i].flags |= is_among_steps(contour, i) ? PARE_JOIN_NOISY : 0;
    for (size_t first = 0, end = 0; first < contour->count; first = ++end) {
        while (pieces[end].flags & PARE_JOIN_NOISY)
            end++;
        if (end > first)
            level_zone(contour, first, end);
        pieces[end].noise = 0;
    }
    if (contour->is_noisy)
        smooth_lengths(contour);
}
