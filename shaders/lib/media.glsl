// Fog and smoke. Each medium is a box of voxels, whose slices lie side by side in an atlas. The extinction's atlas
// starts with a table of them: three rows of the matrix from the world to the unit cube; the size, and the slices
// in a row; the first row, and whether it goes on for ever.
#include "lib/common.glsl"

uniform sampler2D extinction_map;
uniform int u_media;
uniform vec3 u_media_eye;

struct Medium {
  mat3 to_box;  // a vector times this
  vec3 eye;  // in the unit cube
  vec4 size;
  float first_row;
  bool is_endless;
};

vec4 medium_texel(int number) {
  return texelFetch(extinction_map, ivec2(number % MEDIA_ATLAS_WIDTH, number / MEDIA_ATLAS_WIDTH), 0);
}

Medium medium_at(int number) {
  vec4 x = medium_texel(number * MEDIUM_TEXELS);
  vec4 y = medium_texel(number * MEDIUM_TEXELS + 1);
  vec4 z = medium_texel(number * MEDIUM_TEXELS + 2);
  vec4 place = medium_texel(number * MEDIUM_TEXELS + 4);
  Medium m;
  m.to_box = mat3(x.xyz, y.xyz, z.xyz);
  m.eye = u_media_eye * m.to_box + vec3(x.w, y.w, z.w);
  m.size = medium_texel(number * MEDIUM_TEXELS + 3);
  m.first_row = place.x;
  m.is_endless = place.y > 0.0;
  return m;
}

// Trilinear, in an atlas of slices. `place` is in the unit cube.
vec4 voxel_at(sampler2D atlas, vec4 size, float first_row, vec3 place) {
  vec3 voxel = clamp(place * size.xyz - 0.5, vec3(0.0), size.xyz - 1.0);
  vec2 slices = vec2(floor(voxel.z), min(floor(voxel.z) + 1.0, size.z - 1.0));
  vec2 rows = floor((slices + 0.5) / size.w);
  vec2 x = ((slices - rows * size.w) * size.x + voxel.x + 0.5) / float(textureSize(atlas, 0).x);
  vec2 y = (first_row + rows * size.y + voxel.y + 0.5) / float(textureSize(atlas, 0).y);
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

// `jitter` is from 0 to 1. An even medium takes one step.
vec3 media_transmittance(vec3 offset, vec3 direction, float reach, int most_steps, float jitter) {
  vec3 depth = vec3(0.0);
  for (int number = 0; number < (reach > 0.0 ? u_media : 0); number++) {
    Medium m = medium_at(number);
    vec3 origin = m.eye + offset * m.to_box;
    vec3 along = direction * m.to_box;
    vec2 span = span_in(m, origin, along, reach);
    float voxels = (span.y - span.x) * length(along * (m.size.xyz - 1.0));
    int steps = span.y > span.x ? turns_within(0.5 * voxels + 1.0, most_steps) : 0;
    float stride = (span.y - span.x) / float(max(steps, 1));
    for (int i = 0; i < steps; i++) {
      depth += stride * voxel_at(extinction_map, m.size, m.first_row, origin + along * (span.x + stride * (float(i) + jitter))).rgb;
    }
  }
  return exp(-min(depth, 80.0));
}
