// The shadow of a lamp with a position: one perspective map, or with CUBE six of them.
#include "lamps/shadow_texels.glsl"

uniform float u_half_width;  // of a map, at depth 1
uniform float u_nearest_caster;

struct ShadowReceiver {
  vec3 point;
  vec3 normal;
  mat3 basis;
  float range;
  float texel;  // its size at the receiver
  float widest_gap;  // to a blocker
  vec3 cosines;  // with the normal: its change across the lamp in x and y, and its value at the centre
};

// Fernando 2005, by similar triangles.
float penumbra_radius(ShadowReceiver r, float gap) {
  return min(min(u_radius, r.range * u_beam) * gap / max(r.range - gap, 1e-20), r.range);
}

ShadowReceiver shadow_receiver(vec3 offset, vec3 geometric_normal, vec3 smooth_normal) {
  ShadowReceiver r;
  r.point = u_to_map * (offset - u_map_origin);
  r.normal = u_to_map * geometric_normal;
  r.range = length(r.point);
  r.texel = 2.0 * u_half_width * max_of(abs(r.point)) / u_map_size;
  r.point += r.normal * r.texel * lift(geometric_normal, smooth_normal, (u_map_origin - offset) / r.range);
  r.basis = basis_about(r.point / r.range);
  r.cosines = (u_to_map * smooth_normal) * r.basis * vec3(vec2(u_radius / r.range), -1.0);
  r.widest_gap = clamp(r.range - u_nearest_caster, 0.0, 0.85 * r.range);
  return r;
}

// Into a face's own view space. The faces look down -X, +X, -Y, +Y, -Z and +Z.
vec3 on_face(vec3 v, int axis, float side) {
  v = axis == 0 ? v.yzx : axis == 1 ? v.zxy : v;
  return v * vec3(side, 1.0, side);
}

vec2 sideways_of(ShadowReceiver r, vec3 direction) {
  return (direction * r.basis).xy;
}

Tap tap_at(ShadowReceiver r, vec2 sideways) {
  vec3 ray = r.point + r.basis * vec3(sideways, 0.0);
  vec3 normal = r.normal;
  float layer = 0.0;
#ifdef AREA
  // What lies behind the lamp, such as the ceiling that it hangs under, hides none of it.
  bool is_ahead = dot(ray, u_to_map * u_axes[2]) < 0.0;
#else
  bool is_ahead = true;
#endif
#ifdef CUBE
  vec3 size = abs(ray);
  int axis = size.x >= max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
  float side = on_face(ray, axis, 1.0).z < 0.0 ? 1.0 : -1.0;
  layer = float(2 * axis) + 0.5 - 0.5 * side;
  ray = on_face(ray, axis, side);
  normal = on_face(normal, axis, side);
#endif
  Texels t = texels_around(ray.xy / (max(-ray.z, 1e-6 * r.range) * u_half_width), layer);
  vec4 x = t.x * u_half_width;
  vec4 y = t.y * u_half_width;
  vec4 stretch = sqrt(x * x + y * y + 1.0);
  float height = max(-dot(r.normal, r.point), 0.05 * r.range);
  vec4 plane = height / max(normal.z - x * normal.x - y * normal.y, 1e-6);
  Tap tap;
  tap.texels = t;
  tap.limits = ray.z < 0.0 && is_ahead ? min(plane, r.range / stretch) * 0.99995 : vec4(0.0);
  tap.gaps = r.range - t.depths * stretch;
  return tap;
}
