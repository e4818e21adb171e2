/* Masters are ranked from the simplest location to the most mixed. Each gets a region that stops at the earlier
 * masters, and a delta that makes up what those leave to be desired at its location. */
#include "geometry/variation_model.h"

#include <string.h>

typedef struct {
    const double *at;
    size_t index;
    size_t axes_used, axes_on_stops; /* a stop is the place of a master that uses one axis alone */
} ranked;

static size_t count_used(const double *at, size_t axes)
{
    size_t used = 0;
    for (size_t a = 0; a < axes; a++)
        used += at[a] != 0;
    return used;
}

static bool is_stop(const ranked *masters, size_t count, size_t axis, double value)
{
    for (size_t k = 0; k < count && value != 0; k++)
        if (masters[k].axes_used == 1 && masters[k].at[axis] == value)
            return true;
    return false;
}

static bool precedes(const ranked *first, const ranked *second, size_t axes)
{
    if (first->axes_used != second->axes_used)
        return first->axes_used < second->axes_used;
    if (first->axes_on_stops != second->axes_on_stops)
        return first->axes_on_stops > second->axes_on_stops;
    for (size_t a = 0; a < axes; a++)
        if ((first->at[a] != 0) != (second->at[a] != 0))
            return first->at[a] != 0;
    for (size_t a = 0; a < axes; a++)
        if ((first->at[a] < 0) != (second->at[a] < 0))
            return first->at[a] < 0;
    for (size_t a = 0; a < axes; a++)
        if (first->at[a] != second->at[a])
            return fabs(first->at[a]) < fabs(second->at[a]);
    return false;
}

static void rank(const double *locations, size_t count, size_t axes, ranked *masters)
{
    for (size_t k = 0; k < count; k++)
        masters[k] = (ranked){ locations + k * axes, k, count_used(locations + k * axes, axes), 0 };
    for (size_t k = 0; k < count; k++)
        for (size_t a = 0; a < axes; a++)
            masters[k].axes_on_stops += is_stop(masters, count, a, masters[k].at[a]);
    for (size_t k = 1; k < count; k++)
        for (size_t i = k; i && precedes(&masters[i], &masters[i - 1], axes); i--) {
            ranked later = masters[i - 1];
            masters[i - 1] = masters[i];
            masters[i] = later;
        }
}

static pare_tent widest_tent(const ranked *masters, size_t count, size_t axis, double peak, pare_region_reach reach)
{
    if (reach == PARE_TO_END_OF_AXIS)
        return (pare_tent){ peak < 0 ? -1 : 0, peak, peak > 0 ? 1 : 0 };
    pare_tent tent = { 0, peak, 0 };
    for (size_t k = 0; k < count; k++) {
        tent.start = peak < 0 ? pare_min(tent.start, masters[k].at[axis]) : 0;
        tent.end = peak > 0 ? pare_max(tent.end, masters[k].at[axis]) : 0;
    }
    return tent;
}

/* The share of one side of a tent that remains if it stops at `at`; negative at the peak. */
static double share_left(pare_tent tent, double at)
{
    return at == tent.peak ? -1 : (at - tent.peak) / ((at < tent.peak ? tent.start : tent.end) - tent.peak);
}

/* If an earlier master lies inside the region, cuts it along the axes that lose least. */
static void stop_at(pare_tent *region, const double *earlier, size_t axes)
{
    double best = 0;
    for (size_t a = 0; a < axes; a++) {
        if (earlier[a] != region[a].peak && !(region[a].start < earlier[a] && earlier[a] < region[a].end))
            return;
        best = pare_max(best, share_left(region[a], earlier[a]));
    }
    for (size_t a = 0; a < axes; a++)
        if (share_left(region[a], earlier[a]) >= best)
            *(earlier[a] < region[a].peak ? &region[a].start : &region[a].end) = earlier[a];
}

void pare_variation_model(const double *locations, size_t count, size_t axes, pare_region_reach reach,
                          pare_tent *regions, double *mixing)
{
    ranked masters[PARE_MAX_MASTERS];
    rank(locations, count, axes, masters);
    memset(mixing, 0, count * count * sizeof *mixing);
    for (size_t r = 0; r < count; r++) {
        const double *at = masters[r].at;
        for (size_t a = 0; a < axes; a++)
            regions[r * axes + a] = widest_tent(masters, count, a, at[a], reach);
        mixing[r * count + masters[r].index] = 1;
        for (size_t earlier = 0; earlier < r; earlier++) {
            stop_at(regions + r * axes, masters[earlier].at, axes);
            double scalar = pare_region_scalar(regions + earlier * axes, at, axes);
            for (size_t k = 0; k < count && scalar != 0; k++)
                mixing[r * count + k] -= scalar * mixing[earlier * count + k];
        }
    }
}
