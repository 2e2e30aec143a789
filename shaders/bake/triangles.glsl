// A texel's place on the triangles that are baked to. Each corner has two texels in each of two lists:
//   corner_ray_map    where its ray starts, and its target's number; the ray's direction, and the length that a
//                     unit of UV space has on the triangle
//   corner_frame_map  its normal; its tangent, and the bitangent's sign. These are in the object's space. Under
//                     Multires they are the base mesh's, whose triangles have a map of their own
// A target has four texels: the rows of its matrix, then its record and its rays' length.
#include "lib/common.glsl"

uniform sampler2D texel_map;
uniform sampler2D corner_ray_map;
uniform sampler2D corner_frame_map;
uniform sampler2D target_map;

// A texel keeps this far inside its triangle, so that its ray cannot pass by an open edge.
#define INSET 0.002

struct Texel {
  int triangle;  // negative for none
  vec3 weights;
  int target;
};

Texel stored_texel(vec3 stored) {
  vec3 weights = max(vec3(1.0 - stored.y - stored.z, stored.yz), INSET);
  Texel t;
  t.triangle = int(stored.x) - 1;
  t.weights = weights / (weights.x + weights.y + weights.z);
  t.target = 0;
  return t;
}

Texel texel_at(ivec2 pixel) {
  Texel t = stored_texel(texelFetch(texel_map, pixel, 0).xyz);
  t.target = int(texelFetch(corner_ray_map, list_texel(6 * max(t.triangle, 0), ITEM_ROW_BITS), 0).w);
  return t;
}

ivec2 corner_texel(Texel t, int corner, int item) {
  return list_texel(6 * max(t.triangle, 0) + 2 * corner + item, ITEM_ROW_BITS);
}

vec4 ray_item(Texel t, int item) {
  return t.weights.x * texelFetch(corner_ray_map, corner_texel(t, 0, item), 0) +
         t.weights.y * texelFetch(corner_ray_map, corner_texel(t, 1, item), 0) +
         t.weights.z * texelFetch(corner_ray_map, corner_texel(t, 2, item), 0);
}

vec4 frame_item(Texel t, int item) {
  return t.weights.x * texelFetch(corner_frame_map, corner_texel(t, 0, item), 0) +
         t.weights.y * texelFetch(corner_frame_map, corner_texel(t, 1, item), 0) +
         t.weights.z * texelFetch(corner_frame_map, corner_texel(t, 2, item), 0);
}

vec4 target_item(Texel t, int item) {
  return texelFetch(target_map, list_texel(4 * t.target + item, ITEM_ROW_BITS), 0);
}
