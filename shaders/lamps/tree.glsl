// The colour that a lamp's node tree sends to each point, averaged over the lamp. With MEAN, the points are made
// up: they lie all over its beam, at one distance. With SAMPLED, it colours the paths' samples of this lamp.
#include "lib/view.glsl"
#include "nodes/interface.glsl"
#include "lamps/points.glsl"
#ifdef MEAN
uniform float u_range;
uniform float u_beam_cosine;
#endif
#ifdef SAMPLED
#include "paths/light_sample.glsl"

uniform int u_row;
#endif
#ifdef SURFACES
#include "lib/surface_buffer.glsl"
#endif

uniform vec3 u_scale;  // of the lamp's object
uniform vec4 u_cone;  // see lamps/round.glsl
uniform int u_points;
uniform vec2 u_sequence;
out vec4 out_color;

vec4 lamp_uv;

vec4 object_column(int column) {
  int row = min(column, 2);
  return column < 3 ? vec4(transpose(u_axes)[row] * u_scale, (u_position + u_eye)[row]) : vec4(0.0);
}

#include <tree>

// As in Cycles: across a flat lamp, across a spot's cone, and around a point lamp.
vec2 uv_of(LampPoint p) {
#ifdef AREA
  return 0.5 + 0.5 * p.place;
#else
#ifdef SUN
  return 0.5 + 0.5 * p.place;
#else
  vec3 local = normalize(-p.L * u_axes / u_scale);
  vec2 in_beam = local.xy / max(-local.z, 1e-6) * u_cone.x * inversesqrt(max(1.0 - squared(u_cone.x), 1e-12));
  vec2 around = vec2(-atan(local.x, local.y + 1e-12) / PI, asin(clamp(local.z, -1.0, 1.0)) * 2.0 / PI);
  return 0.5 + 0.5 * (u_cone.x < -1.0 ? around : in_beam);
#endif
#endif
}

vec3 color_from(LampPoint p, vec3 offset) {
  ShadingPoint point = new_point(SHADOW_RAY);
  point.incoming = point.normal = -p.L;
  point.offset = offset + p.span;
  point.ray_length = length(p.span);
#ifdef SUN
  point.offset = p.L - u_eye;
#endif
#ifdef AREA
  point.normal = -u_axes[2];
#endif
  lamp_uv = vec4(uv_of(p), 0.0, 0.0);
  point.true_normal = point.normal;
  point.position = point.offset + u_eye;
  point.local_position = (point.offset - u_position) * u_axes / u_scale;
  return sanitized(node_tree(point).emission, 1e20);
}

#ifdef SAMPLED
void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 origin = imageLoad(light_origin_map, pixel);
  LampPoint p;
  p.L = imageLoad(light_direction_map, pixel).xyz;
#ifdef SUN
  p.span = p.L;
  p.place = (p.L * u_axes).xy / max(u_radius, 1e-12);
#else
  p.span = p.L * origin.w;
  p.place = ((origin.xyz + p.span - u_position) * u_axes).xy;
#endif
#ifdef AREA
  p.place /= u_half_size;
#endif
  vec4 light = imageLoad(light_map, pixel);
  out_color = source_of(light) == u_row ? vec4(light.rgb * color_from(p, origin.xyz), light.a) : light;
}
#else
void main() {
#ifdef MEAN
  float cosine = mix(1.0, u_beam_cosine, gl_FragCoord.x / float(LAMP_MEAN_SIDE));
  vec2 around = on_circle(gl_FragCoord.y / float(LAMP_MEAN_SIDE) + GOLDEN_RATIO * gl_FragCoord.x);
  vec3 offset = u_position - u_axes * vec3(around * sqrt(clamp01(1.0 - squared(cosine))), cosine) * u_range;
#else
  vec3 offset = surface_point(ivec2(gl_FragCoord.xy)).offset;
#endif
  vec4 total = vec4(0.0);
  for (int i = 0; i < u_points; i++) {
    LampPoint p = lamp_point(offset, i, u_points, u_sequence);
    total += p.weight * vec4(color_from(p, offset), 1.0);
  }
  out_color = vec4(sanitized(total.rgb / total.a, 1e20), 1.0);
}
#endif
