// The world as rays see it: an octahedral map so coarse that a few hundred rays find all its lights.
#include "lib/environment.glsl"

layout(rgba32f) readonly uniform image2D sky_map;

vec3 sky_radiance(vec2 octahedron) {
  return imageLoad(sky_map, min(ivec2(octahedron * 16.0 + 16.0), ivec2(31))).rgb;
}
