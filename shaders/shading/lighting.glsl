// colour = A * ambient + direct + emission
#include "lib/surface_buffer.glsl"
#include "lib/reflections.glsl"
#include "lib/occlusion_texel.glsl"
#include "lib/traced_lobe.glsl"
#include "lobes/world_light.glsl"
#ifdef INDIRECT
#include "indirect/ambient.glsl"
#endif

layout(rgba32f) readonly uniform image2D emission_map;
layout(rgba32f) readonly uniform image2D direct_map;
#ifdef OCCLUDED
uniform sampler2D occlusion_map;
#endif
#ifdef DIRECTIONAL
uniform sampler2D open_light_map;
#endif
uniform float u_occluded_from;  // the first column that AO applies to
uniform vec3 u_tint;
uniform float u_emitting;
uniform vec2 u_world_lobes;  // whether diffuse and glossy rays see the world
out vec4 out_color;

// The share of the blocked light that comes back. Occluders are taken to be as open as the surface, and
// their albedo to lie between its own and mid grey; the bounces between them are a geometric series.
vec3 returned_share(float visibility, vec3 own_albedo) {
  vec3 albedo = 0.5 * min(own_albedo, 1.0) + 0.3;
  float open = 0.3 + 0.5 * visibility;
  return albedo * open / (1.0 - albedo * (1.0 - open));
}

// The share of a reflection's lobe that lies in the open cone about the bent normal.
float specular_visibility(float visibility, vec3 bent, vec3 lobe, float roughness) {
  float opening = acos(sqrt(1.0 - clamp01(visibility)));
  float width = 0.15 + 1.4 * squared(roughness);
  float inside = smoothstep(-width, width, opening - acos(clamp(dot(bent, normalize(lobe)), -1.0, 1.0)));
  float narrow = mix(inside, 1.0, squared(squared(visibility)));
  return mix(narrow, visibility, roughness) * clamp01(8.0 * visibility);
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  SurfacePoint point = surface_point(pixel);
  uvec4 surface = imageLoad(surface_map, pixel);
  Material material = material_at(pixel);
  vec3 V = point.V;
  vec3 normal = unpack_normal(surface.y);
  vec3 facing = facing_normal(normal, V, LEAST_NOV);
  Reflectance reflectance = reflectance_of(material, dot(facing, V));

  vec4 occlusion = vec4(1.0);
#ifdef OCCLUDED
  occlusion = texelFetch(occlusion_map, pixel, 0);
#endif
  vec3 diffuse_share = vec3(occlusion.x);
  float specular_share = occlusion.x;
  vec3 open_diffuse = u_world_lobes.x * wide_radiance(material, normal, V);
  vec3 open_specular = glossy_radiance(material, facing, V);
#ifdef INDIRECT
  open_specular = open_glossy_light(open_specular, irradiance(normal), material.roughness);
#endif
  open_specular *= u_world_lobes.y * reflectance.specular;
  vec4 emission = imageLoad(emission_map, min(pixel, imageSize(emission_map) - 1));
  Coat coat = coat_of(material, 0.0, surface);
  vec3 open_coat = vec3(0.0);
#ifdef COAT
  coat = coat_of(material, emission.a, surface);
  open_coat = u_world_lobes.y * coat_light(coat, facing_normal(coat.normal, V, LEAST_NOV), V);
#endif
#ifdef INDIRECT
  Ambient indirect = ambient_at(point, surface, material, coat);
  open_diffuse = open_diffuse * indirect.diffuse.sky + indirect.diffuse.bounced;
  open_specular = open_specular * indirect.glossy.sky + reflectance.specular * indirect.glossy.bounced;
  open_coat = open_coat * indirect.coat.sky + coat.color * indirect.coat.bounced;
#endif
#ifdef STORED_POINTS
  if ((surface.w & TAG_FOLLOWED) != 0u) {
    float is_coat = float(traced_lobe(material, coat, surface).is_coat);
    open_specular *= is_coat;
    open_coat *= 1.0 - is_coat;
  }
#endif
  open_specular += open_coat;
  // What the occluders would send back, were they white and wholly open.
  vec3 diffuse_return = open_diffuse;
  vec3 specular_return = open_specular;
#ifdef DIRECTIONAL
  vec4 open_light = texelFetch(open_light_map, pixel, 0);
  vec3 bent = unpack_direction(open_light.w);
  vec3 lobe = mix(reflect(-V, facing), facing, squared(material.roughness));
  diffuse_share = open_light.rgb;
  specular_share = specular_visibility(occlusion.x, bent, lobe, material.roughness);
  // An occluder faces the surface, and is lit from that side.
  diffuse_return = u_world_lobes.x * irradiance(0.85 * bent - unpack_normal(surface.x));
  specular_return = u_world_lobes.y * reflectance.specular * irradiance(0.5 * bent - lobe);
#endif
  vec3 diffuse = diffuse_share * open_diffuse;
  vec3 specular = specular_share * open_specular;
#ifdef MULTI_BOUNCE
  vec3 returned = returned_share(occlusion.x, reflectance.diffuse + reflectance.specular);
  diffuse += (1.0 - occlusion.x) * returned * diffuse_return;
  specular += (1.0 - specular_share) * returned * specular_return;
#endif
  bool occluded = gl_FragCoord.x > u_occluded_from && (surface.w & TAG_UNOCCLUDED) == 0u;
  vec3 open = reflectance.diffuse * open_diffuse + open_specular;
  vec3 color = occluded ? mix(reflectance.diffuse * diffuse + specular, open, u_tint) : open;
  color += imageLoad(direct_map, min(pixel, imageSize(direct_map) - 1)).rgb + u_emitting * emission.rgb;
  out_color = (surface.w & TAG_HOLDOUT) == 0u ? vec4(color, 1.0) : vec4(0.0);
}
