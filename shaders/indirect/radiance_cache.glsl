// For passes that trace rays from a G-buffer's pixels.
#include "lib/surface_buffer.glsl"
#include "indirect/cascade_trace.glsl"

layout(rgba32f) readonly uniform image2D radiance_map;
uniform vec3 u_cache_eye;
uniform float u_bouncing;

float curvature_of(uvec4 surface) {
  return float(dot(unpack_geometric_normal(surface.z), unpack_normal(surface.x)) < 0.99999);
}

Place start_at(vec3 offset, uvec4 surface) {
  return start_on(offset + u_cache_eye, unpack_geometric_normal(surface.z), curvature_of(surface), 1.5);
}

vec3 radiance_from(int surfel) {
  vec3 radiance = imageLoad(radiance_map, min(surfel_texel(max(surfel, 0)), imageSize(radiance_map) - 1)).rgb;
  return surfel == NO_SURFEL ? vec3(0.0) : radiance;
}
