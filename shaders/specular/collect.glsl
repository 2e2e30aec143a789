// Stores what each pixel's path has found, with what the denoiser weighs it by. The light of branches is stored
// PER_WEIGHT, so that a later sample can take it WITH_BRANCHES by its own weights, and have smooth edges.
#include "lib/environment.glsl"
#include "lib/reflectance.glsl"
#include "specular/first_interface.glsl"

layout(rgba32f) readonly uniform image2D total_map;
layout(r32f) readonly uniform image2D roughness_map;
uniform sampler2D branch_weight_map;
out vec4 out_traced;

#ifdef WITH_BRANCHES
uniform sampler2D branch_light_map;

// Of this pixel or, where the full sample had no branch here, of a neighbour.
vec4 branch_light(ivec2 pixel, float depth) {
  vec4 found = vec4(0.0);
  for (int i = 0; i < 5; i++) {
    ivec2 other = clamp(pixel + (i < 4 ? step_to(i) : ivec2(0)), ivec2(0), textureSize(branch_light_map, 0) - 1);
    TracedLight light = unpack_traced_light(texelFetch(branch_light_map, other, 0));
    found = abs(light.depth - depth) < 0.05 * depth ? vec4(light.radiance, light.open) : found;
  }
  return found;
}
#endif

// The first is what the ray's microfacet reflects, over what a mirror would. The second also has the world's light
// along the ray, so that the open share is a share of light and not of directions. It is a ratio estimator.
vec2 ray_weights(ivec2 pixel, TracedLobe lobe) {
  SurfacePoint point = surface_point(pixel);
  Interface i = first_interface(pixel, camera_path(point), lobe);
  Material material = material_at(pixel);
  material.f0 = lobe.is_coat ? vec3(0.04) : material.f0;
  material.f90_weight = lobe.is_coat ? 1.0 : material.f90_weight;
  vec3 L = reflect(-point.V, i.H);
  float NoV = dot(i.N, point.V);
  float fresnel = mean_of(fresnel_of(material, dot(i.H, point.V))) / max(mean_of(fresnel_of(material, NoV)), 1e-6);
  float along = mean_of(prefiltered_radiance(L, 0.5 * lobe.roughness));
  float around = mean_of(prefiltered_radiance(reflect(-point.V, i.N), lobe.roughness));
  return fresnel * shadowing(NoV, dot(i.N, L), squared(squared(lobe.roughness))) * vec2(1.0, (along + 1e-20) / (around + 1e-20));
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  float depth = imageLoad(depth_map, own_pixel()).x;
  vec4 total = imageLoad(total_map, pixel);
#ifdef PER_WEIGHT
  total /= max(texelFetch(branch_weight_map, pixel, 0).x, 1e-20);
#endif
#ifdef WITH_BRANCHES
  total += texelFetch(branch_weight_map, min(pixel, textureSize(branch_weight_map, 0) - 1), 0).x * branch_light(pixel, depth);
#endif
  TracedLight light;
  light.radiance = sanitized(total.rgb, 1e20);
  light.open = total.a;
  light.depth = depth;
  light.roughness = imageLoad(roughness_map, pixel).x;
  TracedLobe lobe = lobe_at(own_pixel());
  light.normal = lobe.normal;
#ifdef REFRACTION
  light.weights = vec2(1.0);
#else
  light.weights = ray_weights(own_pixel(), lobe);
#endif
  out_traced = pack_traced_light(light);
}
