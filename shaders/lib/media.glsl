// Fog and smoke. Each medium is a box of voxels, whose slices lie side by side in an atlas. The extinction's atlas
// starts with a table of them, in which a row without voxels is a box around some rows that follow it:
//   0 to 2  the matrix from the world to the unit cube
//   3       the size, and the slices in a row
//   4       the corner in the atlas; a factor on the density; the rows in its box, or -1 if it goes on for ever
//   5       a factor on the emission
#include "lib/common.glsl"

uniform sampler2D extinction_map;
uniform int u_media;  // rows
uniform vec3 u_media_eye;

struct Medium {
  mat3 to_box;  // a vector times this
  vec3 eye;  // in the unit cube
  vec4 size;
  vec2 corner;
  float density;
  int held;
  bool is_endless;
};

vec4 medium_texel(int row, int column) {
  int number = row * MEDIUM_TEXELS + column;
  return texelFetch(extinction_map, ivec2(number % MEDIA_ATLAS_WIDTH, number / MEDIA_ATLAS_WIDTH), 0);
}

float medium_glow(int row) {
  return medium_texel(row, 5).x;
}

Medium medium_at(int row) {
  vec4 x = medium_texel(row, 0);
  vec4 y = medium_texel(row, 1);
  vec4 z = medium_texel(row, 2);
  vec4 place = medium_texel(row, 4);
  Medium m;
  m.to_box = mat3(x.xyz, y.xyz, z.xyz);
  m.eye = u_media_eye * m.to_box + vec3(x.w, y.w, z.w);
  m.size = medium_texel(row, 3);
  m.corner = place.xy;
  m.density = place.z;
  m.held = turns_within(place.w, 2 * MOST_MEDIA);
  m.is_endless = place.w < 0.0;
  return m;
}

// Trilinear, in an atlas of slices. `place` is in the unit cube.
vec4 voxel_at(sampler2D atlas, vec4 size, vec2 corner, vec3 place) {
  vec3 voxel = clamp(place * size.xyz - 0.5, vec3(0.0), size.xyz - 1.0);
  vec2 slices = vec2(floor(voxel.z), min(floor(voxel.z) + 1.0, size.z - 1.0));
  vec2 rows = floor((slices + 0.5) / size.w);
  vec2 x = (corner.x + (slices - rows * size.w) * size.x + voxel.x + 0.5) / float(textureSize(atlas, 0).x);
  vec2 y = (corner.y + rows * size.y + voxel.y + 0.5) / float(textureSize(atlas, 0).y);
  return mix(textureLod(atlas, vec2(x.x, y.x), 0.0), textureLod(atlas, vec2(x.y, y.y), 0.0), voxel.z - slices.x);
}

// Where a ray enters and leaves a medium's box. `origin` and `direction` are in its unit cube.
vec2 span_in(Medium m, vec3 origin, vec3 direction, float reach) {
  vec3 per_step = 1.0 / (direction + (step(0.0, direction) - 0.5) * 1e-20);
  vec3 low = -origin * per_step;
  vec3 high = low + per_step;
  vec2 span = vec2(max(max_of(min(low, high)), 0.0), min(-max_of(-max(low, high)), reach));
  return m.is_endless ? vec2(0.0, min(reach, 1e15)) : vec2(span.x, max(span.x, span.y));
}

struct Crossing {
  Medium medium;
  vec3 origin;  // in its unit cube
  vec3 along;
  float start;
  float stride;
  int steps;  // none where the ray misses it, and one if it is even
};

// For a loop over the table's rows. Where the ray misses a box, `row` goes on to the last in that.
Crossing next_crossing(inout int row, vec3 offset, vec3 direction, float reach, float steps_per_voxel, int most_steps) {
  Crossing c;
  c.medium = medium_at(row);
  c.origin = c.medium.eye + offset * c.medium.to_box;
  c.along = direction * c.medium.to_box;
  vec2 span = span_in(c.medium, c.origin, c.along, reach);
  float voxels = (span.y - span.x) * length(c.along * (c.medium.size.xyz - 1.0));
  c.steps = span.y > span.x && c.medium.held == 0 ? turns_within(steps_per_voxel * voxels + 1.0, most_steps) : 0;
  c.start = span.x;
  c.stride = (span.y - span.x) / float(max(c.steps, 1));
  row += span.y > span.x ? 0 : c.medium.held;
  return c;
}

// The optical depth, and how far along the ray its middle lies. `jitter` is from 0 to 1.
vec4 media_depth(vec3 offset, vec3 direction, float reach, int most_steps, float jitter) {
  vec4 sum = vec4(0.0);
  for (int row = 0; row < (reach > 0.0 ? u_media : 0); row++) {
    Crossing c = next_crossing(row, offset, direction, reach, 0.5, most_steps);
    for (int i = 0; i < c.steps; i++) {
      float t = c.start + c.stride * (float(i) + jitter);
      vec3 depth = c.stride * c.medium.density * voxel_at(extinction_map, c.medium.size, c.medium.corner, c.origin + c.along * t).rgb;
      sum += vec4(depth, t * min(mean_of(depth), 1e6));
    }
  }
  return vec4(min(sum.rgb, 80.0), mean_of(sum.rgb) > 0.0 ? sum.a / mean_of(sum.rgb) : jitter * reach);
}

vec3 media_transmittance(vec3 offset, vec3 direction, float reach, int most_steps, float jitter) {
  return exp(-media_depth(offset, direction, reach, most_steps, jitter).rgb);
}
