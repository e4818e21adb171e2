/* How many points a path has once a device has flattened it. */
#ifndef PARE_PIPELINE_DEVICE_H
#define PARE_PIPELINE_DEVICE_H

#include "format.h"

typedef struct {
    double pixel; /* in native units */
    size_t limit; /* of points in a path; 0 for none */
} pare_device;

/* A document with no physical size is taken at one inch to its em or longer side. */
pare_device pare_device_for(const pare_options *options, const pare_format *format, const pare_document *document);

/* These count for the use of `shape` that needs most. A contour has one point more than its segments give. */
size_t pare_device_segment_points(const pare_device *device, const pare_shape *shape, const pare_segment *segment);
size_t pare_device_contour_points(const pare_device *device, const pare_shape *shape, const pare_path *path,
                                  size_t contour);
size_t pare_device_points(const pare_device *device, const pare_shape *shape, const pare_path *path);

/* Of the shape as it will be written: the most in any piece. */
size_t pare_device_points_after(const pare_device *device, const pare_shape *shape);

#endif
