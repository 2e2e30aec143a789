// One reflected ray for each polished pixel. It follows the depth buffer as far as that knows the way, and
// the lattices from there. Where the camera sees what it meets, that pixel gives the colour.
#include "lib/environment.glsl"
#include "lib/noise.glsl"
#include "indirect/traced.glsl"
#include "indirect/lobe.glsl"
#include "indirect/polish.glsl"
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
  FarLight far = far_light_at(vec2(pixel) + 0.5, shown_depth(vec2(pixel)), unpack_normal(surface.x), probe_normal);
  vec3 glossy = prefiltered_radiance(reflect(direction, normal), material.roughness) * far.glossy_sky + far.glossy_bounced;
  vec3 light = material.diffuse * (1.0 - material.cover) * (irradiance(normal) * far.sky + far.bounced) + material.specular * glossy;
  light += texelFetch(direct_map, min(pixel, textureSize(direct_map, 0) - 1), 0).rgb + texelFetch(emission_map, min(pixel, textureSize(emission_map, 0) - 1), 0).rgb;
  return (surface.w & TAG_HOLDOUT) == 0u ? light : vec3(0.0);
}

bool faces(ivec2 pixel, vec3 direction) {
  return dot(unpack_facet(imageLoad(surface_map, pixel).z), direction) < 0.0;
}
#endif

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  float depth = imageLoad(depth_map, pixel).x;
  uvec4 surface = imageLoad(surface_map, pixel);
  Coat coat = unpack_coat(texelFetch(emission_map, min(pixel, textureSize(emission_map, 0) - 1), 0).a, surface);
  Polish polish = polish_of(unpack_material(imageLoad(material_map, pixel)), coat, surface);
  vec3 offset = offset_of(pixel, depth);
  vec3 toward = toward_eye(offset);
  vec3 facet = unpack_facet(surface.z);
  vec2 noise = fract(tiled_noise(pixel + u_frame_offset) + u_sequence);
  mat3 basis = basis_about(normalize(polish.normal + toward * max(0.01 - dot(polish.normal, toward), 0.0)));
  // Without the lobe's far tail, whose rare rays would show as grain.
  vec3 direction = reflect(-toward, basis * visible_facet(toward * basis, squared(polish.roughness), noise * vec2(0.9, 1.0)));
  direction = normalize(direction + facet * max(0.005 - dot(direction, facet), 0.0));

  vec3 point = offset + u_field_eye;
  bool met = false;
  ivec2 shown = ivec2(0);
  bool on_surface = true;
#ifdef MARCH
  March march = march_screen(u_to_view * offset, u_to_view * direction, noise.y - 0.5);
  shown = march.pixel;
  met = march.met && faces(march.pixel, direction);
  // Steps in the lattice must not catch a ray that has only just left its surface.
  on_surface = march.clear * dot(direction, facet) <=
               max(step_height(facet), 0.52 * curvature_of(surface)) * cell_size(lattice_for(point, 1.5));
  point += on_surface ? vec3(0.0) : direction * march.clear;
#endif
  Place start = start_on(point, on_surface ? facet : vec3(0.0), on_surface ? curvature_of(surface) : 0.0, 1.5);
  start.lattice = met ? u_lattices : start.lattice;
  Hit hit = trace(start, direction, STOPS_GLOSSY, UNLIMITED);
  vec4 seen = vec4(radiance_from(hit.surfel), float(hit.surfel == NO_SURFEL && !met));
#ifdef ON_SCREEN
  vec3 position = u_to_view * (on_its_plane(hit, direction) - u_field_eye);
  vec2 place = position.z < 0.0 ? pixel_of(position) : vec2(-1.0);
  shown = met ? shown : clamp(ivec2(clamp(place, -1.0, 1e6)), u_shown.xy, u_shown.zw);
  met = met || (hit.surfel != NO_SURFEL && is_shown(place) && faces(shown, direction) &&
                abs(shown_depth(place) + position.z) < cell_size(hit.place.lattice));
  seen.rgb = met ? light_leaving(shown, direction) : seen.rgb;
#endif
  out_ray = pack_ray(vec4(sanitized(seen.rgb, 1e20), seen.a), with_byte(depth, polish.roughness), pack_direction(polish.normal));
}
