// A sun's shadow by rays. Its maps are fitted to the camera's view, and a mirror can show any other place.
#include "lamps/source.glsl"
#include "rays/cutouts.glsl"

uniform int u_rays;
uniform ivec4 u_unblocking;  // a bit for each class in shadow linking
out vec4 out_tint;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  SurfacePoint point = surface_point(pixel);
  uvec4 surface = surface_under_lamp(pixel, point.offset);
  vec3 geometric_normal = unpack_geometric_normal(surface.z);
  // A facet that faces away from the sun would shade itself, where its smooth normal still sees it.
  float lift = 4.0 * rounding_at(point.offset, 0.0) + 2.0 * point.depth * distance(geometric_normal, unpack_normal(surface.x));
  Ray ray = make_ray(point.offset + geometric_normal * lift, u_axes[2], ENDLESS, SHADOW_RAY);
  ray.ignored_classes = u_unblocking;
  float lamp_angle = is_glass(surface, unpack_material(imageLoad(material_map, pixel))) ? ANY_DEFLECTION : u_radius;
  vec2 noise = fract(tiled_noise(pixel + u_frame_offset) + u_sequence);
  vec3 total = vec3(0.0);
  ray.t_max = point.depth > 0.0 && dot(unpack_normal(surface.y), u_axes[2]) > -u_radius ? ENDLESS : 0.0;
  int i = 0;
  do {
    vec2 aside = on_circle(noise.x + float(i) * GOLDEN_RATIO) * u_radius * sqrt((float(i) + noise.y) / float(u_rays));
    vec3 direction = normalize(u_axes * vec3(aside, 1.0));
    ray.direction = normalize(direction + geometric_normal * max(0.01 - dot(direction, geometric_normal), 0.0));
    total += transmittance_along(ray, lamp_angle);
  } while (++i < u_rays);
  out_tint = vec4(total / float(u_rays), 0.0);
}
