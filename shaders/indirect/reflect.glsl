// One reflected ray for each smooth pixel. It follows the depth buffer as far as that knows the way, and
// the cascades from there. Where the camera sees what it meets, that pixel gives the colour.
#include "lib/environment.glsl"
#include "lib/noise.glsl"
#include "indirect/radiance_cache.glsl"
#include "lib/ggx.glsl"
#include "indirect/reflection_layout.glsl"
#ifdef ON_SCREEN
#include "indirect/probe_read.glsl"
#include "indirect/screen_march.glsl"

uniform sampler2D direct_map;
#endif
uniform sampler2D emission_map;
uniform ivec2 u_frame_offset;
uniform vec2 u_sequence;
out vec4 out_ray;

#ifdef ON_SCREEN
// As lighting.glsl has it, but seen along the ray, and without AO.
vec3 light_leaving(ivec2 pixel, vec3 direction) {
  uvec4 surface = imageLoad(surface_map, pixel);
  Material material = unpack_material(imageLoad(material_map, pixel));
  vec3 normal = unpack_normal(surface.y);
  vec3 probe_normal;
  float depth = shown_depth(vec2(pixel));
  vec3 offset = view_to_world(view_position(vec2(pixel) + 0.5, depth));
  IndirectLight far = indirect_light_at(vec2(pixel) + 0.5, offset, depth, unpack_normal(surface.x), probe_normal);
  vec3 glossy = prefiltered_radiance(reflect(direction, normal), material.roughness) * far.glossy_sky + far.glossy_bounced;
  vec3 light = material.diffuse * (1.0 - material.dielectric_f0) * (irradiance(normal) * far.sky + far.bounced) + material.f0 * glossy;
  light += texelFetch(direct_map, min(pixel, textureSize(direct_map, 0) - 1), 0).rgb + texelFetch(emission_map, min(pixel, textureSize(emission_map, 0) - 1), 0).rgb;
  return (surface.w & TAG_HOLDOUT) == 0u ? light : vec3(0.0);
}

bool faces(ivec2 pixel, vec3 direction) {
  return dot(unpack_geometric_normal(imageLoad(surface_map, pixel).z), direction) < 0.0;
}
#endif

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  float depth = imageLoad(depth_map, pixel).x;
  uvec4 surface = imageLoad(surface_map, pixel);
  Coat coat = unpack_coat(texelFetch(emission_map, min(pixel, textureSize(emission_map, 0) - 1), 0).a, surface);
  TracedLobe lobe = traced_lobe(unpack_material(imageLoad(material_map, pixel)), coat, surface);
  vec3 offset = surface_point(pixel).offset;
  vec3 V = toward_eye(offset);
  vec3 geometric_normal = unpack_geometric_normal(surface.z);
  vec2 noise = fract(tiled_noise(pixel + u_frame_offset) + u_sequence);
  mat3 basis = basis_about(facing_normal(lobe.normal, V, LEAST_NOV));
  // Without the lobe's far tail, whose rare rays would show as grain.
  vec3 direction = reflect(-V, basis * sample_visible_normal(V * basis, squared(lobe.roughness), noise * vec2(0.9, 1.0)));
  direction = normalize(direction + geometric_normal * max(0.005 - dot(direction, geometric_normal), 0.0));

  vec3 point = offset + u_cache_eye;
  bool met = false;
  ivec2 shown = ivec2(0);
  bool on_surface = true;
#ifdef MARCH
  March march = march_screen(u_to_view * offset, u_to_view * direction, noise.y - 0.5);
  shown = march.pixel;
  met = march.met && faces(march.pixel, direction);
  // Steps in the cascade must not catch a ray that has only just left its surface.
  on_surface = march.clear * dot(direction, geometric_normal) <=
               max(step_height(geometric_normal), OVER_HALF_A_CELL * curvature_of(surface)) * cell_size(cascade_for(point, 1.5));
  point += on_surface ? vec3(0.0) : direction * march.clear;
#endif
  Place start = start_on(point, on_surface ? geometric_normal : vec3(0.0), on_surface ? curvature_of(surface) : 0.0, 1.5);
  start.cascade = met ? u_cascades : start.cascade;
  Hit hit = trace(start, direction, STOPS_GLOSSY, UNLIMITED);
  vec4 seen = vec4(radiance_from(hit.surfel), float(hit.surfel == NO_SURFEL && !met));
#ifdef ON_SCREEN
  vec3 position = u_to_view * (on_its_plane(hit, direction) - u_cache_eye);
  vec2 place = position.z < 0.0 ? pixel_of(position) : vec2(-1.0);
  shown = met ? shown : clamp(ivec2(clamp(place, -1.0, 1e6)), u_shown.xy, u_shown.zw);
  met = met || (hit.surfel != NO_SURFEL && is_shown(place) && faces(shown, direction) &&
                abs(shown_depth(place) + position.z) < cell_size(hit.place.cascade));
  seen.rgb = met ? light_leaving(shown, direction) : seen.rgb;
#endif
  out_ray = pack_ray(vec4(sanitized(seen.rgb, 1e20), seen.a), with_byte(depth, lobe.roughness), pack_direction(lobe.normal));
}
