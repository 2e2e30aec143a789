// The types that rays find. A texel's rays of all samples together make one Fibonacci spiral.
#include "lib/noise.glsl"
#include "rays/occlusion.glsl"

uniform ivec2 u_frame_offset;
uniform ivec2 u_sample;  // this one, and their number
uniform int u_rays;
uniform float u_radius;

// A turn, and a share of the disc.
vec2 spiral_point(int ray) {
  vec2 noise = lattice_noise(ivec2(gl_FragCoord.xy) + u_frame_offset);
  float number = float(ray * u_sample.y + u_sample.x);
  return vec2(fract(noise.x + number * GOLDEN_RATIO), (number + noise.y) / float(u_rays * u_sample.y));
}

// How far a ray gets, in radii, before it meets any surface. `side` is -1 for the inside.
float free_length(SurfacePoint point, vec3 geometric_normal, float side, vec3 direction, float reach, int record) {
  vec3 up = side * geometric_normal;
  vec3 origin = point.offset + up * 16.0 * rounding_at(point.offset, 0.0);
  Ray ray = make_ray(origin, normalize(direction + up * max(0.01 - dot(direction, up), 0.0)), reach, record < 0 ? CAMERA_RAY : ANY_RAY);
  ray.only_record = record;
  return closest_hit(ray).t / u_radius;
}

vec3 traced_value(SurfacePoint point, uvec4 surface, int record) {
  vec3 geometric_normal = unpack_geometric_normal(surface.z);
  vec3 smooth_normal = unpack_normal(surface.x);
  float reach = point.depth > 0.0 ? u_radius : 0.0;
  vec4 total = vec4(0.0);
  int i = 0;
  do {
    vec2 random = spiral_point(i);
#ifdef THICKNESS
    total.w += free_length(point, geometric_normal, -1.0, basis_about(-smooth_normal) * cosine_direction(random.yx), reach, record);
#else
#ifdef CURVATURE
    // A ridge stops the rays inside it, and a crease those outside. They are even over the hemisphere, since the
    // cosine would hardly see a gentle bend.
    vec3 direction = basis_about(smooth_normal) * vec3(on_circle(random.x) * sqrt(1.0 - squared(random.y)), random.y);
    for (int side = -1; side <= 1; side += 2) {
      total.w += float(side) * free_length(point, geometric_normal, float(side), float(side) * direction, reach, record);
    }
#else
    Ray ray = ambient_ray(point.offset + geometric_normal * 4.0 * rounding_at(point.offset, 0.0), smooth_normal, reach);
    total += open_directions(ray, unpack_normal(surface.y), geometric_normal, 1, random);
#endif
#endif
  } while (++i < u_rays);
  total /= float(u_rays);
#ifdef CURVATURE
  total.w += 0.5;
#endif
#ifdef BENT_NORMAL
  return total.xyz + 1e-3 * smooth_normal;
#else
  return vec3(total.w);
#endif
}
