// Runs an estimator and shapes its result.
#include "lib/gbuffer_layout.glsl"
#include "lib/occlusion_texel.glsl"
#include "occlusion/depth_normals.glsl"
#include "occlusion/estimators/interface.glsl"
#ifdef DIRECTIONAL
#include "lib/environment.glsl"
#endif
#include "occlusion/shaping.glsl"
#include <estimator>

// The G-buffer. Around a tile, the view and its depth_map are wider than it.
layout(r32f) readonly uniform image2D own_depth_map;
layout(rgba32ui) readonly uniform uimage2D surface_map;
uniform ivec2 u_gbuffer_origin;
uniform ivec2 u_frame_offset;  // in texels, so that a region or tile has the whole frame's pattern
uniform int u_stride;
uniform float u_randomize;
uniform int u_rounds;
out vec4 out_occlusion;
#ifdef DIRECTIONAL
out vec4 out_open_light;
#endif

// phi = (30 x XOR y) + 10 x y radians, in turns. Floats cannot hold phi, so the product with
// 2^32 / 2 pi = 683565275.576 wraps in integers.
float hashed_turn(ivec2 pixel) {
  uint phi = uint(((30 * pixel.x) ^ pixel.y) + 10 * pixel.x * pixel.y);
  return float((phi * 683565275u + uint(float(phi) * 0.5764316)) >> 8u) / 16777216.0;
}

Receiver receiver_at(ivec2 pixel, float depth, uvec4 surface) {
  Receiver p = placed_receiver(pixel, depth);
  p.normal = u_to_view * unpack_normal(surface.x);
  p.geometric_normal = u_to_view * unpack_geometric_normal(surface.z);
#ifdef DEPTH_NORMALS
  p.normal = normal_from_depth(pixel, depth, p.normal);
#endif
  ivec2 in_frame = ivec2(gl_FragCoord.xy) + u_frame_offset;
  p.turn = hashed_turn(in_frame) * u_randomize + u_sequence.x;
  p.shift = u_sequence.y;
  p.noise = fract(lattice_noise(in_frame) * u_randomize + u_sequence.xz);
  return p;
}

// The taps are taken in rounds, whose turns divide the circle evenly. Each round is shaped by itself, as a sample
// would be, so that their number does not change the darkness.
Obscurance mean_estimate(Receiver p, out vec2 factors) {
  factors = vec2(0.0);
  Obscurance total = no_obscurance();
  total.open_light = vec3(0.0);
  vec2 noise = p.noise;
  int i = 0;
  do {
    p.noise = vec2((noise.x + float(i)) / float(u_rounds), fract(noise.y + float(i) / float(u_rounds)));
    // The hash leaves blotches that the blur cannot remove, so only a frame of one sample keeps it.
#ifdef AS_PUBLISHED
    p.spiral = vec2(p.turn, p.shift);
#else
    p.spiral = p.noise;
#endif
    Obscurance o = estimate(p);
    factors += shaped(o.amount);
    total.amount += o.amount;
    total.direction += o.direction;
    total.open_light += o.open_light / float(u_rounds);
  } while (++i < u_rounds);
  factors /= float(u_rounds);
  return scaled(total, 1.0 / float(u_rounds));
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy) * u_stride;
  float depth = imageLoad(own_depth_map, pixel).x;
  if (depth == 0.0) {
    discard;
  }
  uvec4 surface = imageLoad(surface_map, pixel);
  vec3 normal = unpack_normal(surface.x);
  Receiver p = receiver_at(pixel + u_gbuffer_origin, depth, surface);
  vec2 factors;
  Obscurance o = mean_estimate(p, factors);
  float factor = factors.x;
  out_occlusion = vec4(factor, depth, pack_direction(normal), factors.y);
#ifdef DIRECTIONAL
  // The cosine-weighted mean of all directions is 2/3 N. Take the blocked ones away.
  vec3 blocked = view_to_world(o.direction) / max(o.amount, 1e-6);
  vec3 bent = unit_or(normal * (2.0 / 3.0) - blocked * min(1.0 - factor, 0.6), normal);
  vec3 share = factor * min((irradiance(bent) + 1e-20) / (irradiance(normal) + 1e-20), 1.0 / max(factor, 0.25));
  vec3 gathered = pow(clamp(1.0 - u_scale * (1.0 - o.open_light), 0.0, 1.0), vec3(u_contrast));
  out_open_light = vec4(o.open_light.x < 0.0 ? share : gathered, pack_direction(bent));
#endif
}
