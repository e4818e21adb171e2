#include "geometry/split.h"

static const double NO_LENGTH = 1e-9; /* of a curve's size: such a handle has only what rounding left */

static double unsplit_at(const pare_cubic *first, const pare_cubic *second, double cut, pare_cubic *merged)
{
    if (!(cut > 0 && cut < 1))
        return INFINITY;
    *merged = (pare_cubic){ first->p0, pare_lerp(first->p0, first->p1, 1 / cut),
                            pare_lerp(second->p3, second->p2, 1 / (1 - cut)), second->p3 };
    pare_cubic before = pare_cubic_part(merged, 0, cut), after = pare_cubic_part(merged, cut, 1);
    return pare_max(pare_cubic_control_distance(&before, first), pare_cubic_control_distance(&after, second));
}

/* At the cut, the j-th differences of the two parts are in the ratio (cut / (1 - cut))^j. */
static double likely_cut(const pare_cubic *first, const pare_cubic *second)
{
    double before = pare_distance(first->p2, first->p3), after = pare_distance(second->p0, second->p1);
    double noise = NO_LENGTH * pare_distance(first->p0, first->p3);
    if (before <= noise && after <= noise) {
        before = sqrt(pare_distance(first->p1, first->p3));
        after = sqrt(pare_distance(second->p0, second->p2));
    }
    return before / (before + after);
}

double pare_merge_split(const pare_cubic *first, const pare_cubic *second, pare_cubic *merged)
{
    return unsplit_at(first, second, likely_cut(first, second), merged);
}
