// The opaque surfaces that a bent ray can meet, by the canvas's pixels. With OVERVIEW the canvas holds only part
// of the frame, and a coarser picture has the rest.
#include "lib/gbuffer_layout.glsl"

layout(r32f) readonly uniform image2D depth_map;
layout(rgba32ui) readonly uniform uimage2D surface_map;
layout(rgba32f) readonly uniform image2D picture_map;
uniform ivec4 u_shaded;  // the first and the last pixel
uniform ivec2 u_frame_offset;
uniform ivec2 u_frame_size;

#ifdef OVERVIEW
uniform sampler2D overview_depth_map;
layout(rgba32ui) readonly uniform uimage2D overview_surface_map;
layout(rgba32f) readonly uniform image2D overview_picture_map;

bool is_shaded(ivec2 pixel) {
  return all(greaterThanEqual(pixel, u_shaded.xy)) && all(lessThanEqual(pixel, u_shaded.zw));
}

ivec2 in_overview(ivec2 pixel) {
  return ivec2((vec2(pixel + u_frame_offset) + 0.5) / vec2(u_frame_size) * vec2(imageSize(overview_picture_map)));
}

#define depth_behind(p) (is_shaded(p) ? imageLoad(depth_map, p).x : texelFetch(overview_depth_map, in_overview(p), 0).x)
#define normal_behind(p) unpack_geometric_normal((is_shaded(p) ? imageLoad(surface_map, p) : imageLoad(overview_surface_map, in_overview(p))).z)
#define light_behind(p) (is_shaded(p) ? imageLoad(picture_map, p) : imageLoad(overview_picture_map, in_overview(p))).rgb
#else
#define depth_behind(p) imageLoad(depth_map, p).x
#define normal_behind(p) unpack_geometric_normal(imageLoad(surface_map, p).z)
#define light_behind(p) imageLoad(picture_map, p).rgb
#endif
