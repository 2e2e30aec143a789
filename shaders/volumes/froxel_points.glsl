// For the programs that light a grid of froxels, once volumes/fill.glsl has found their fog.
#include "volumes/own_froxel.glsl"

layout(rgba32f) readonly uniform image2D froxel_scattering_map;
layout(rgba32f) readonly uniform image2D froxel_span_map;
uniform sampler2D seen_map;

float seen_depth(Froxel f) {
  return texelFetch(seen_map, min(f.column, textureSize(seen_map, 0) - 1), 0).x;
}

float anisotropy_of(vec4 scattering) {
#ifdef SPHERE
  return 0.0;  // it is seen from anywhere
#else
  return clamp(scattering.a / max(mean_of(scattering.rgb), 1e-30), -0.99, 0.99);
#endif
}

// A point in the fog of a froxel. For even shares, they are as dense as the light that the eye gets from there.
// Fog behind a wall must lend none of its light to that before it, so the points stay on the near side.
vec3 point_in(Froxel f, float share) {
  vec3 span = imageLoad(froxel_span_map, ivec2(gl_FragCoord.xy)).xyz;
  float depth = clamp(span.z, 0.01, 20.0);
  float seen = seen_depth(f) > f.near ? 0.99 * (min(seen_depth(f), 2.0 * f.far) - f.near) / (f.far - f.near) : 1.0;
  span.xy = min(span.xy, seen);
  return f.origin + f.stride * mix(f.near, f.far, mix(span.x, span.y, -log(1.0 - share * (1.0 - exp(-depth))) / depth));
}
