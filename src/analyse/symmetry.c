#include "analyse/symmetry.h"

enum { MAX_PAIRINGS = 8 }; /* only a contour that passes one place again and again has more */

pare_point pare_symmetry_sums(const pare_symmetry *symmetry, const pare_segment *segments)
{
    pare_point last = segments[symmetry->kept.items[symmetry->kept.count - 1]].curve.p3;
    pare_box box = { last, last };
    for (size_t i = 0; i < symmetry->kept.count; i++)
        box = pare_box_with(box, segments[symmetry->kept.items[i]].curve.p0);
    return pare_add(box.low, box.high);
}

pare_segment pare_mirror_image(const pare_segment *segment, int axis, pare_point sums)
{
    pare_segment reversed = pare_segment_reversed(segment);
    return axis == PARE_UPRIGHT_AXIS
               ? pare_segment_flipped(&reversed, (pare_point){ -1, 1 }, (pare_point){ sums.x, 0 })
               : pare_segment_flipped(&reversed, (pare_point){ 1, -1 }, (pare_point){ 0, sums.y });
}

static double gap_about(const pare_symmetry *symmetry, int axis, const pare_segment *segments, pare_point sums,
                        double limit)
{
    const uint32_t *kept = symmetry->kept.items;
    double worst = 0;
    for (size_t i = 0; i < symmetry->kept.count && worst <= limit; i++) {
        pare_segment image = pare_mirror_image(&segments[kept[pare_symmetry_partner(symmetry, axis, i)]], axis, sums);
        double gap = pare_segment_gap(&segments[kept[i]], &image);
        worst = gap <= worst ? worst : gap;
    }
    return worst;
}

double pare_symmetry_gap(const pare_symmetry *symmetry, int axis, const pare_segment *segments, double limit)
{
    return gap_about(symmetry, axis, segments, pare_symmetry_sums(symmetry, segments), limit);
}

static void find_axis(pare_symmetry *symmetry, int axis, const pare_segment *segments, bool closed, double slack)
{
    size_t count = symmetry->kept.count;
    const uint32_t *kept = symmetry->kept.items;
    pare_point sums = pare_symmetry_sums(symmetry, segments), first = segments[kept[0]].curve.p0;
    pare_point image = axis == PARE_UPRIGHT_AXIS ? (pare_point){ sums.x - first.x, first.y }
                                                 : (pare_point){ first.x, sums.y - first.y };
    for (size_t sum = closed ? 1 : count, tried = 0; sum <= count && tried < MAX_PAIRINGS; sum++) {
        if (pare_squared_distance(segments[kept[sum - 1]].curve.p3, image) > slack * slack)
            continue;
        tried++;
        symmetry->node_sums[axis] = sum;
        double gap = gap_about(symmetry, axis, segments, sums, slack);
        if (gap <= slack) {
            symmetry->holds[axis] = true;
            symmetry->asymmetry = pare_max(symmetry->asymmetry, gap);
            return;
        }
    }
}

bool pare_find_symmetry(const pare_segment *segments, size_t count, bool closed, double slack, pare_symmetry *symmetry)
{
    *symmetry = (pare_symmetry){ 0 };
    if (!pare_array_reserve(&symmetry->kept, count))
        return false;
    for (size_t i = 0; i < count; i++)
        if (pare_segment_is_longer(&segments[i], slack))
            symmetry->kept.items[symmetry->kept.count++] = (uint32_t)i;
    for (int axis = 0; axis < PARE_AXES && symmetry->kept.count; axis++)
        find_axis(symmetry, axis, segments, closed, slack);
    return true;
}
