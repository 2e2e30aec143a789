// The world as rays see it: an octahedral map so coarse that a few hundred rays find all its lights.
#include "lib/environment.glsl"

layout(rgba32f) readonly uniform image2D sky_map;

vec3 sky_radiance(vec2 octahedron) {
  return imageLoad(sky_map, min(ivec2((octahedron * 0.5 + 0.5) * float(SKY_MAP_SIDE)), ivec2(SKY_MAP_SIDE - 1))).rgb;
}
