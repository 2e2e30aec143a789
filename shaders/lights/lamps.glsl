// The lamps as shapes that shine, each with a row of a table:
//   0       its place, and its kind
//   1 to 3  its axes; with its two half sizes, and the tangent of half its spread
//   4       its intensity, and its flags
//   5       a spot's cone: the cosine of its edge, the width of its blend, and its scale in x and y
//   6       the mean colour of its node tree
//   7, 8    sixteen bits to a number, for the classes of receiver that it does not light
//   9, 10   the same for the classes that do not block it
#include "lib/common.glsl"

layout(rgba32f) readonly uniform image2D lamp_map;
uniform int u_lamps;
uniform vec3 u_lamp_eye;  // from the table's origin

// In radians. A lamp of no size is taken to have this radius.
#define SMALLEST_LAMP 1e-6

struct Lamp {
  vec3 span;  // to it from the point that it lights
  int kind;
  mat3 axes;  // it shines down the third's negative
  vec2 size;
  float beam;
  vec3 intensity;
  int flags;
  vec4 cone;
  vec3 mean_color;
};

Lamp lamp_from(int row, vec3 point) {
  vec4 place = imageLoad(lamp_map, ivec2(0, row));
  vec4 x = imageLoad(lamp_map, ivec2(1, row));
  vec4 y = imageLoad(lamp_map, ivec2(2, row));
  vec4 z = imageLoad(lamp_map, ivec2(3, row));
  vec4 intensity = imageLoad(lamp_map, ivec2(4, row));
  Lamp lamp;
  lamp.kind = int(place.w);
  lamp.span = lamp.kind == DISTANT_LAMP ? z.xyz : place.xyz - u_lamp_eye - point;
  lamp.axes = mat3(x.xyz, y.xyz, z.xyz);
  lamp.size = vec2(x.w, y.w);
  lamp.beam = z.w;
  lamp.intensity = intensity.rgb;
  lamp.flags = int(intensity.w);
  lamp.cone = imageLoad(lamp_map, ivec2(5, row));
  lamp.mean_color = imageLoad(lamp_map, ivec2(6, row)).rgb;
  return lamp;
}

ivec4 class_bits(int row, int column) {
  return ivec4(imageLoad(lamp_map, ivec2(column, row))) | (ivec4(imageLoad(lamp_map, ivec2(column + 1, row))) << 16);
}

bool lights_class(int row, int receiver) {
  bool is_linked = true;
#ifdef LINKED
  ivec4 unlit = class_bits(row, 7);
  is_linked = ((unlit[(receiver >> 5) & 3] >> (receiver & 31)) & 1) == 0;
#endif
  return is_linked;
}

ivec4 unblocking_classes(int row) {
  return class_bits(row, 9);
}

bool is_flat(Lamp lamp) {
  return lamp.kind == RECTANGLE_LAMP || lamp.kind == DISC_LAMP;
}

// Any other lamp fills a cone. This is 1 less its cosine. A soft lamp is a disc that faces the point.
float cone_height(Lamp lamp) {
  float ratio = squared(max(lamp.size.x * inversesqrt(dot(lamp.span, lamp.span) + 1e-30), SMALLEST_LAMP));
  float sine_squared = lamp.kind == SPHERE_LAMP ? ratio : ratio / (1.0 + ratio);
  return sine_squared > 1.0 ? 2.0 : sine_squared / (1.0 + sqrt(1.0 - min(sine_squared, 1.0)));
}

// The corners of the part of a flat lamp whose beam reaches the point.
vec4 shining_part(Lamp lamp) {
  vec3 local = -lamp.span * lamp.axes;
  float radius = lamp.beam * max(-local.z, 0.0);
  return vec4(clamp(local.xy - radius, -lamp.size, lamp.size), clamp(local.xy + radius, -lamp.size, lamp.size));
}

float spot_factor(Lamp lamp, vec3 L) {
  return smoothstep(0.0, 1.0, (normalize(L * lamp.axes / vec3(lamp.cone.zw, 1.0)).z - lamp.cone.x) / lamp.cone.y);
}

// As in Cycles, a grid of slats hides more of a flat lamp, the larger the tangent.
float spread_factor(Lamp lamp, vec3 L) {
  vec3 local = L * lamp.axes;
  float excess = lamp.beam < 0.05 ? lamp.beam * squared(lamp.beam) / 3.0 : lamp.beam - atan(lamp.beam);
  return max(lamp.beam - length(local.xy) / max(local.z, 1e-6), 0.0) / excess;
}

vec3 toward_point_of(Lamp lamp, vec2 random) {
  vec4 part = shining_part(lamp);
  vec3 on_flat = unit_or(lamp.span + lamp.axes * vec3(mix(part.xy, part.zw, random), 0.0), lamp.axes[2]);
  return is_flat(lamp) ? on_flat : in_cone(unit_or(lamp.span, lamp.axes[2]), cone_height(lamp), random);
}

struct LampHit {
  float t;
  vec3 radiance;  // without its tree's colour
  float pdf;  // of toward_point_of
  bool is_inside;  // its outline. Rounding may put a sampled direction just outside a tiny lamp
};

LampHit flat_lamp_along(Lamp lamp, vec3 L) {
  vec3 local = L * lamp.axes;
  vec3 centre = lamp.span * lamp.axes;
  bool faces = local.z > 1e-6 && centre.z > 0.0;
  float cosine = max(local.z, 1e-6);
  LampHit hit;
  hit.t = centre.z / cosine;
  vec2 place = (local.xy * hit.t - centre.xy) / lamp.size;
  bool is_round = lamp.kind == DISC_LAMP;
  bool shines = faces && (!is_round || dot(place, place) <= 1.0);
  hit.radiance = shines ? lamp.intensity * spread_factor(lamp, L) / (lamp.size.x * lamp.size.y * (is_round ? PI : 4.0)) : vec3(0.0);
  vec4 part = shining_part(lamp);
  hit.pdf = squared(hit.t) / max(cosine * (part.z - part.x) * (part.w - part.y), 1e-30);
  hit.is_inside = max(abs(place.x), abs(place.y)) <= 1.0;
  return hit;
}

LampHit round_lamp_along(Lamp lamp, vec3 L) {
  float range = length(lamp.span);
  vec3 axis = unit_or(lamp.span, lamp.axes[2]);
  float height = cone_height(lamp);
  float radius = max(lamp.size.x, SMALLEST_LAMP * range);
  vec3 aside = cross(lamp.span, L);
  float half_chord = sqrt(max(squared(radius) - dot(aside, aside), 0.0));
  LampHit hit;
  hit.t = lamp.kind == SPHERE_LAMP ? dot(lamp.span, L) + (range < radius ? half_chord : -half_chord) : range / max(dot(axis, L), 1e-6);
  float area = PI * (lamp.kind == DISTANT_LAMP ? height * (2.0 - height) : squared(radius));
  hit.radiance = lamp.intensity * spot_factor(lamp, L) / max(area, 1e-30);
  hit.pdf = 1.0 / (TAU * height);
  hit.is_inside = 0.5 * dot(L - axis, L - axis) <= height && lamp.size.x > 0.0;
  return hit;
}

LampHit lamp_along(Lamp lamp, vec3 L) {
  LampHit hit = round_lamp_along(lamp, L);
  if (is_flat(lamp)) {
    hit = flat_lamp_along(lamp, L);
  }
  return hit;
}

// About the irradiance that it gives. It is never zero, since no ray finds a lamp of no size by chance.
float lamp_importance(Lamp lamp, vec3 N) {
  float range_squared = dot(lamp.span, lamp.span) + dot(lamp.size, lamp.size) + 1e-30;
  vec3 L = unit_or(lamp.span, lamp.axes[2]);
  float width = length(lamp.size) * inversesqrt(range_squared);
  float received = dot(N, N) > 0.0 ? dot(N, L) + width : 1.0;
  float cosine = dot(L, lamp.axes[2]);
  float emitted = is_flat(lamp) ? float(cosine > 0.0) * (cosine + width) : spot_factor(lamp, L) + width;
  return mean_of(lamp.intensity * lamp.mean_color) * clamp(received * emitted, 0.01, 1.0) / (lamp.kind == DISTANT_LAMP ? 1.0 : range_squared);
}
