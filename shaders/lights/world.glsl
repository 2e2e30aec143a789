// Samples the world by its brightness.
#include "lib/equirect.glsl"

// For each row of an equirectangular map, the share of its light before each texel, and then 1. A last row has the
// same for the rows.
layout(r32f) readonly uniform image2D world_share_map;

float share_before(int texel, int row) {
  return imageLoad(world_share_map, ivec2(texel, row)).x;
}

// In texels. `count` is a power of two.
float place_of_share(float share, int row, int count) {
  int texel = 0;
  for (int stride = count >> 1; stride > 0; stride >>= 1) {
    texel += share_before(texel + stride, row) <= share ? stride : 0;
  }
  float before = share_before(texel, row);
  return float(texel) + clamp((share - before) / max(share_before(texel + 1, row) - before, 1e-30), 0.001, 0.999);
}

// The sines of a row's lower and upper latitudes.
vec2 row_heights(int row, int rows) {
  return -cos((float(row) + vec2(0.0, 1.0)) * (PI / float(rows)));
}

vec3 sample_world(vec2 random) {
  ivec2 size = imageSize(world_share_map) - 1;
  float y = place_of_share(random.y, size.y, size.y);
  vec2 heights = row_heights(int(y), size.y);
  float z = mix(heights.x, heights.y, fract(y));
  return vec3(on_circle(0.5 - place_of_share(random.x, int(y), size.x) / float(size.x)) * sqrt(clamp01(1.0 - z * z)), z);
}

float world_pdf(vec3 L) {
  ivec2 size = imageSize(world_share_map) - 1;
  ivec2 texel = clamp(ivec2(to_equirect(L) * vec2(size)), ivec2(0), size - 1);
  float row = share_before(texel.y + 1, size.y) - share_before(texel.y, size.y);
  float within = share_before(texel.x + 1, texel.y) - share_before(texel.x, texel.y);
  vec2 heights = row_heights(texel.y, size.y);
  return row * within * float(size.x) / (TAU * max(heights.y - heights.x, 1e-6));
}
