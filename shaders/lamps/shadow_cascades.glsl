// A sun's shadow: nested orthographic maps with one depth range.
#include "lamps/shadow_texels.glsl"

#ifdef PCSS
layout(r32f) readonly uniform image2D reach_map;
#endif
uniform vec4 u_cascades[MOST_SHADOW_CASCADES];  // the centre, from u_map_origin, and the half width
uniform int u_layers;
uniform float u_depth_start;

struct ShadowReceiver {
  vec2 place;
  vec2 slope;
  float depth;
  float limit;
  float layer;
  float half_width;
  float texel;  // its size at the receiver
  float widest_gap;  // to a blocker
  vec3 cosines;  // with the normal: its change across the lamp in x and y, and its value at the centre
};

float penumbra_radius(ShadowReceiver r, float gap) {
  return u_radius * gap;
}

vec4 finest_cascade(vec2 point, float margin) {
  vec4 found = vec4(u_cascades[u_layers - 1].xyz, float(u_layers - 1));
  int i = max(u_layers - 2, 0);
  do {
    vec2 away = abs(point - u_cascades[i].xy) + margin;
    found = max(away.x, away.y) < 0.98 * u_cascades[i].z ? vec4(u_cascades[i].xyz, float(i)) : found;
  } while (--i >= 0);
  return found;
}

#ifdef PCSS
float widest_gap_in(vec4 cascade, vec3 point) {
  int tiles = imageSize(reach_map).x;
  ivec2 tile = clamp(ivec2(((point.xy - cascade.xy) / cascade.z * 0.5 + 0.5) * float(tiles)), 0, tiles - 1);
  float nearest = imageLoad(reach_map, tile + ivec2(0, int(cascade.w) * tiles)).x;
  return max(u_depth_start - point.z - nearest * u_depth_range, 0.0);
}
#endif

ShadowReceiver shadow_receiver(vec3 offset, vec3 geometric_normal, vec3 smooth_normal) {
  vec3 point = u_to_map * (offset - u_map_origin);
  vec3 normal = u_to_map * geometric_normal;
  vec4 cascade = finest_cascade(point.xy, 0.0);
  ShadowReceiver r;
  r.widest_gap = 0.0;
#ifdef PCSS
  // A wide penumbra can start outside the cascade, where only the last one sees its edge.
  vec4 last = vec4(u_cascades[u_layers - 1].xyz, float(u_layers - 1));
  float distant = widest_gap_in(last, point);
  r.widest_gap = max(widest_gap_in(cascade, point), u_radius * distant > 0.02 * cascade.z ? distant : 0.0);
  cascade = finest_cascade(point.xy, u_radius * r.widest_gap);
#endif
  r.cosines = (u_to_map * smooth_normal) * vec3(u_radius, u_radius, 1.0);
  r.layer = cascade.w;
  r.half_width = cascade.z;
  r.texel = 2.0 * cascade.z / u_map_size;
  point += normal * r.texel * lift(geometric_normal, smooth_normal, u_axes[2]);
  r.place = (point.xy - cascade.xy) / cascade.z;
  r.depth = u_depth_start - point.z;
  r.limit = r.depth - 2e-6 * u_depth_range;
  r.slope = normal.xy / max(normal.z, 0.05) * cascade.z;
  return r;
}

vec2 sideways_of(ShadowReceiver r, vec3 direction) {
  return direction.xy;
}

Tap tap_at(ShadowReceiver r, vec2 sideways) {
  Texels t = texels_around(r.place + sideways / r.half_width, r.layer);
  vec4 plane = (t.x - r.place.x) * r.slope.x + (t.y - r.place.y) * r.slope.y;
  Tap tap;
  tap.texels = t;
  tap.limits = r.limit + min(plane, 0.0);
  tap.gaps = r.depth - t.depths;
  return tap;
}
