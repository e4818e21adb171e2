#include "task/draft.h"

bool pare_draft_open(pare_draft *draft, const pare_family *family)
{
    *draft = (pare_draft){ .others = family->size > 1 ? calloc(family->size - 1, sizeof *draft->others) : NULL };
    draft->other_count = draft->others ? family->size - 1 : 0;
    return draft->other_count + 1 == family->size;
}

void pare_draft_clear(pare_draft *draft)
{
    for (size_t m = 0; m <= draft->other_count; m++)
        pare_path_clear(pare_draft_path(draft, m));
    free(draft->others);
    free(draft->origins.items);
    *draft = (pare_draft){ 0 };
}

static bool add_to_master(pare_draft *draft, size_t master, const pare_segment *segment)
{
    pare_path *path = pare_draft_path(draft, master);
    return pare_array_push(&path->segments, *segment);
}

bool pare_draft_add(pare_draft *draft, const pare_segment *segments, pare_origin origin)
{
    for (size_t m = 0; m <= draft->other_count; m++)
        if (!add_to_master(draft, m, &segments[m]))
            return false;
    return pare_array_push(&draft->origins, origin);
}

bool pare_draft_copy(pare_draft *draft, const pare_family *family, const pare_contour *contour, size_t index)
{
    for (size_t m = 0; m < family->size; m++)
        if (!add_to_master(draft, m, &family->paths[m].segments.items[contour->first + index]))
            return false;
    return pare_array_push(&draft->origins, (pare_origin){ (double)index, (double)index + 1, 0, true });
}

bool pare_draft_end_contour(pare_draft *draft, const pare_family *family, size_t index)
{
    for (size_t m = 0; m < family->size; m++) {
        pare_path *path = pare_draft_path(draft, m);
        size_t count = path->contours.count;
        pare_contour made = family->paths[m].contours.items[index];
        made.first = count ? path->contours.items[count - 1].first + path->contours.items[count - 1].count : 0;
        made.count = path->segments.count - made.first;
        made.start = made.count ? path->segments.items[made.first].curve.p0 : made.start;
        if (!pare_array_push(&path->contours, made))
            return false;
    }
    return true;
}

bool pare_draft_take_contour(pare_draft *draft, pare_draft *from, const pare_family *family, size_t index)
{
    const pare_contour *contour = &from->path.contours.items[index];
    for (size_t i = contour->first; i < contour->first + contour->count; i++) {
        for (size_t m = 0; m < family->size; m++)
            if (!add_to_master(draft, m, &pare_draft_path(from, m)->segments.items[i]))
                return false;
        if (!pare_array_push(&draft->origins, from->origins.items[i]))
            return false;
    }
    return pare_draft_end_contour(draft, family, index);
}

void pare_draft_truncate(pare_draft *draft, size_t segments)
{
    for (size_t m = 0; m <= draft->other_count; m++)
        pare_draft_path(draft, m)->segments.count = segments;
    draft->origins.count = segments;
}

static void reverse_order(pare_draft *draft, size_t first, size_t end)
{
    for (; first + 1 < end; first++, end--) {
        for (size_t m = 0; m <= draft->other_count; m++) {
            pare_segment *segments = pare_draft_path(draft, m)->segments.items, segment = segments[first];
            segments[first] = segments[end - 1];
            segments[end - 1] = segment;
        }
        pare_origin origin = draft->origins.items[first];
        draft->origins.items[first] = draft->origins.items[end - 1];
        draft->origins.items[end - 1] = origin;
    }
}

void pare_draft_rotate(pare_draft *draft, size_t first, size_t middle)
{
    if (middle == first)
        return;
    reverse_order(draft, first, middle);
    reverse_order(draft, middle, draft->origins.count);
    reverse_order(draft, first, draft->origins.count);
}
