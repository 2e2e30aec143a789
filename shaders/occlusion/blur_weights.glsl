// The bilateral mean that both forms of the blur compute.
#include "lib/common.glsl"
#include "lib/occlusion_texel.glsl"

layout(rgba32f) readonly uniform image2D occlusion_map;
#ifdef DIRECTIONAL
layout(rgba32f) readonly uniform image2D open_light_map;
#endif
uniform ivec2 u_size;
uniform int u_reach;
uniform float u_offset_exponent;  // log2 of the Gaussian, one pixel from the centre
uniform float u_depth_scale;

#ifdef VERTICAL
#define AXIS ivec2(0, 1)
#else
#define AXIS ivec2(1, 0)
#endif

struct Mean {
  vec2 occlusion;
  vec3 bent;
  vec3 open_light;
  float weight;
};

// Outside the texture, depth is 0, as on the background.
vec4 occlusion_at(ivec2 texel) {
  ivec2 inside = texel + AXIS * (clamp(texel, ivec2(0), u_size - 1) - texel);
  vec4 found = imageLoad(occlusion_map, inside);
  return vec4(found.x, all(equal(texel, inside)) ? found.y : 0.0, found.zw);
}

float neighbour_weight(int offset, vec4 centre, vec3 normal, vec4 neighbour) {
  float alike = dot(unpack_direction(neighbour.z), normal);
  float gap = (neighbour.y - centre.y) * u_depth_scale;
#ifdef BOX
  float fifth = squared(squared(0.5 + 0.5 * alike)) * (0.5 + 0.5 * alike);
  float weight = squared(fifth / (1.0 + abs(gap)));
#else
  // The Gaussians' constant factors cancel in the mean.
  float weight = max(alike, 0.0) * exp2(max(float(offset * offset) * u_offset_exponent - gap * gap, -100.0));
#endif
  return neighbour.y > 0.0 ? weight : 0.0;
}

Mean empty_mean() {
  Mean mean;
  mean.occlusion = vec2(0.0);
  mean.weight = 0.0;
  mean.bent = mean.open_light = vec3(0.0);
  return mean;
}

void add_neighbour(inout Mean mean, ivec2 texel, vec4 neighbour, float weight) {
  mean.occlusion += weight * neighbour.xw;
  mean.weight += weight;
#ifdef DIRECTIONAL
  vec4 open_light = imageLoad(open_light_map, clamp(texel, ivec2(0), u_size - 1));
  mean.bent += weight * unpack_direction(open_light.w);
  mean.open_light += weight * open_light.rgb;
#endif
}

vec4 blurred_texel(Mean mean, vec4 centre) {
  return vec4(mean.occlusion.x / mean.weight, centre.yz, mean.occlusion.y / mean.weight);
}

vec4 blurred_open_light(Mean mean, vec4 centre) {
  return vec4(mean.open_light / mean.weight, pack_direction(unit_or(mean.bent, unpack_direction(centre.z))));
}
