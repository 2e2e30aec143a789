// Ends a ray early where fog scatters it. Each medium draws a distance by its own extinction, and the nearest wins
// (Kutz et al. 2017). That is done for one colour, and weighed against the other two (Wilkie et al. 2014).
#include "lib/media.glsl"
#include "paths/path.glsl"
#include "paths/random.glsl"

layout(r32f) readonly uniform image2D weight_map;
layout(rgba32f) readonly uniform image2D start_map;  // the origin map, before the ray was traced
layout(rgba32f) readonly uniform image2D hit_map;
uniform sampler2D scattering_map;
uniform sampler2D glow_map;
out vec4 out_origin;
out vec4 out_throughput;
out vec4 out_hit;  // IN_FOG, and the anisotropy
out vec4 out_glow;  // what the media emit on the way

#define MOST_STEPS 128

// Both walks must take the same steps.
Crossing crossing_of(inout int row, vec3 start, vec3 direction, float reach) {
  return next_crossing(row, start, direction, reach, 1.0, MOST_STEPS);
}

vec3 step_place(Crossing c, int number, float jitter) {
  return c.origin + c.along * (c.start + c.stride * (float(number) + jitter));
}

vec4 per_length(sampler2D atlas, Medium m, vec3 place) {
  return m.density * voxel_at(atlas, m.size, m.corner, place);
}

float free_flight(vec3 start, vec3 direction, float reach, vec3 color, float random, float jitter, inout uint stream) {
  float nearest = reach;
  for (int row = 0; row < (reach > 0.0 ? u_media : 0); row++) {
    Crossing c = crossing_of(row, start, direction, reach);
    float depth = -log(1.0 - random);
    for (int i = 0; i < c.steps && depth >= 0.0; i++) {
      float extinction = dot(color, per_length(extinction_map, c.medium, step_place(c, i, jitter)).rgb);
      float t = c.start + c.stride * float(i) + min(depth / max(extinction, 1e-30), c.stride);
      depth -= extinction * c.stride;
      nearest = depth < 0.0 ? min(nearest, t) : nearest;
    }
    random = c.steps > 0 ? next_random(stream) : random;
  }
  return nearest;
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Path path = path_at(pixel);
  float first = imageLoad(start_map, pixel).w;
  vec3 start = path.origin + path.direction * first;
  float reach = imageLoad(weight_map, pixel).x > 0.0 ? path.t - first : 0.0;
  uint stream = new_stream(FOR_FOG);
  vec2 random = random_pair(FOR_FOG);
  float jitter = next_random(stream);
  vec3 chances = (path.throughput + 1e-30) / dot(path.throughput + 1e-30, vec3(1.0));
  float choice = random.y;
  vec3 color = vec3(equal(ivec3(min(chosen_of(choice, vec4(chances, 0.0)), 2)), ivec3(0, 1, 2)));
  float t = free_flight(start, path.direction, reach, color, random.x, jitter, stream);

  vec3 depth = vec3(0.0);
  vec3 glow = vec3(0.0);
  vec3 extinction = vec3(0.0);
  vec4 scattering = vec4(0.0);
  for (int row = 0; row < (reach > 0.0 ? u_media : 0); row++) {
    Crossing c = crossing_of(row, start, path.direction, reach);
    for (int i = 0; i < c.steps && c.start + c.stride * float(i) < t; i++) {
      vec3 place = step_place(c, i, jitter);
      float left = t - c.start - c.stride * float(i);
      vec3 own = per_length(extinction_map, c.medium, place).rgb;
      vec3 middle = exp(-min(depth + own * min(left, c.stride) * jitter, 80.0));
      vec3 emitted = medium_glow(row) * voxel_at(glow_map, c.medium.size, c.medium.corner, place).rgb;
      glow += emitted * min(left, c.stride) * middle / dot(chances, middle);
      depth += own * min(left, c.stride);
      extinction += left <= c.stride ? own : vec3(0.0);
      scattering += left <= c.stride ? per_length(scattering_map, c.medium, place) : vec4(0.0);
    }
  }
  bool scatters = t < reach;
  vec3 passed = exp(-min(depth, 80.0));
  vec3 weight = passed * (scatters ? scattering.rgb : vec3(1.0)) / max(dot(chances, passed * (scatters ? extinction : vec3(1.0))), 1e-37);
  // The solid that the path is in has absorbed for the whole way already.
  weight *= exp(min(path.absorption * (reach - t), 80.0));
  out_origin = vec4(path.origin, scatters ? first + t : path.t);
  out_throughput = vec4(sanitized(path.throughput * weight, 1e12), 0.0);
  out_hit = scatters ? vec4(IN_FOG, clamp(scattering.a / max(mean_of(scattering.rgb), 1e-30), -0.99, 0.99), 0.0, 0.0) : imageLoad(hit_map, pixel);
  out_glow = vec4(glow, 0.0);
}
