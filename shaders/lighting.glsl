// colour = A * ambient + direct + emission
#include "lib/gbuffer_read.glsl"
#include "lib/reflections.glsl"
#include "lib/occlusion_texel.glsl"

uniform sampler2D emission_map;
uniform sampler2D direct_map;
#ifdef OCCLUDED
uniform sampler2D occlusion_map;
#endif
#ifdef DIRECTIONAL
uniform sampler2D open_light_map;
#endif
uniform float u_occluded_from;  // the first column that AO applies to
uniform vec3 u_tint;
out vec4 out_color;

// Jimenez et al. 2016: the light that surroundings of the same albedo give back.
vec3 with_bounces(vec3 visibility, vec3 albedo) {
  albedo = min(albedo, 1.0);
  vec3 v = min(visibility, 1.0);
  vec3 cubic = ((v * (2.0404 * albedo - 0.3324) + (0.6417 - 4.7951 * albedo)) * v + (2.7552 * albedo + 0.6903)) * v;
  return max(visibility, min(cubic, 1.0));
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
  float depth = texelFetch(depth_map, pixel, 0).x;
  uvec4 surface = texelFetch(surface_map, pixel, 0);
  Material material = unpack_material(texelFetch(material_map, pixel, 0));
  vec3 toward = toward_eye(offset_of(pixel, depth));
  vec3 normal = unpack_normal(surface.y);
  vec3 facing = facing_normal(normal, toward);
  Reflectance reflectance = reflectance_of(material, dot(facing, toward));

  vec4 occlusion = vec4(1.0);
#ifdef OCCLUDED
  occlusion = texelFetch(occlusion_map, pixel, 0);
#endif
  vec3 diffuse_share = vec3(occlusion.x);
  vec3 specular_share = diffuse_share;
#ifdef DIRECTIONAL
  diffuse_share = texelFetch(open_light_map, pixel, 0).rgb;
  vec3 lobe = mix(reflect(-toward, facing), facing, squared(material.roughness));
  specular_share = vec3(specular_visibility(occlusion.x, unpack_direction(occlusion.w), lobe, material.roughness));
#endif
#ifdef MULTI_BOUNCE
  diffuse_share = with_bounces(diffuse_share, reflectance.diffuse);
  specular_share = with_bounces(specular_share, reflectance.specular);
#endif
  bool occluded = gl_FragCoord.x > u_occluded_from && (surface.w & TAG_UNOCCLUDED) == 0u;
  diffuse_share = occluded ? mix(u_tint, vec3(1.0), diffuse_share) : vec3(1.0);
  specular_share = occluded ? mix(u_tint, vec3(1.0), specular_share) : vec3(1.0);

  vec3 color = diffuse_share * reflectance.diffuse * irradiance(normal);
  color += specular_share * glossy_light(material, reflectance, facing, toward);
  color += optional_texel(direct_map, pixel).rgb + optional_texel(emission_map, pixel).rgb;
  out_color = (surface.w & TAG_HOLDOUT) == 0u ? vec4(color, 1.0) : vec4(0.0);
}
