// A probe, in two RGBA32UI texels. Most numbers keep only the upper half of a float.
#include "lib/packing.glsl"
#include "lib/occlusion_texel.glsl"

// Every field can be averaged.
struct IndirectLight {
  vec3 sky;  // the share of the world's diffuse light that arrives
  float counted_occlusion;  // the part of AO that this light holds already
  vec3 bounced;  // irradiance over pi
  float glossy_sky;
  vec3 glossy_bounced;  // the mean radiance in the specular lobe
  vec3 gradient;  // how the irradiance changes with the normal, beyond what the open world's does
  float nearness;  // of what the rays meet: a block's width over its distance, on average
};

struct ProbeSurface {
  float depth;  // 0 for none
  vec3 normal;
  vec2 pixel;  // in its block
};

uvec4 pack_probe_light(IndirectLight light) {
  return uvec4(pack_pair(light.sky.x, light.bounced.x), pack_pair(light.sky.y, light.bounced.y),
               pack_pair(light.sky.z, light.bounced.z), pack_pair(light.counted_occlusion, light.glossy_sky));
}

uvec4 pack_probe_surface(ProbeSurface s, IndirectLight light) {
  uvec3 gradient = uvec3(clamp(light.gradient, -2.0, 2.0) * 63.5 + 127.5);
  return uvec4(floatBitsToUint(s.depth), uint(pack_direction(s.normal)) | (uint(s.pixel.x + 16.0 * s.pixel.y) << 24u),
               pack_radiance(light.glossy_bounced),
               gradient.x | (gradient.y << 8u) | (gradient.z << 16u) | (uint(sqrt(clamp01(light.nearness)) * 255.0 + 0.5) << 24u));
}

ProbeSurface unpack_probe_surface(uvec4 bits) {
  ProbeSurface s;
  s.depth = uintBitsToFloat(bits.x);
  s.normal = (three_bytes(bits.y) - 127.0) / 127.0;
  s.pixel = vec2(ivec2(int(bits.y >> 24u) & 15, int(bits.y >> 28u)));
  return s;
}

IndirectLight no_indirect_light() {
  IndirectLight light;
  light.sky = light.bounced = light.glossy_bounced = light.gradient = vec3(0.0);
  light.counted_occlusion = light.glossy_sky = light.nearness = 0.0;
  return light;
}

float nearness_of(uvec4 surface_bits) {
  return squared(float(surface_bits.w >> 24u) / 255.0);
}

void add_probe(inout IndirectLight sum, uvec4 light_bits, uvec4 surface_bits, float weight) {
  vec4 low = weight * uintBitsToFloat(light_bits << 16u);
  vec4 high = weight * uintBitsToFloat(light_bits & 0xffff0000u);
  sum.sky += low.xyz;
  sum.counted_occlusion += low.w;
  sum.bounced += high.xyz;
  sum.glossy_sky += high.w;
  sum.glossy_bounced += weight * unpack_radiance(surface_bits.z);
  sum.gradient += (three_bytes(surface_bits.w) - 127.0) * (weight / 63.5);
  sum.nearness += weight * nearness_of(surface_bits);
}

IndirectLight scaled_light(IndirectLight light, float factor) {
  light.sky *= factor;
  light.counted_occlusion *= factor;
  light.bounced *= factor;
  light.glossy_sky *= factor;
  light.glossy_bounced *= factor;
  light.gradient *= factor;
  light.nearness *= factor;
  return light;
}

// Until they are smoothed, probes also hold what their rays would bring were nothing in the way: the world's
// diffuse light as a share of the exact figure, its specular light, and the specular lobe's weight.
uvec4 pack_totals(vec3 sky, vec2 glossy) {
  return uvec4(pack_pair(sky.x, sky.y), pack_pair(sky.z, glossy.y), pack_pair(0.0, glossy.x), 0u);
}

void add_totals(inout vec3 sky, inout vec2 glossy, uvec4 bits, float weight) {
  sky += weight * uintBitsToFloat(uvec3(bits.x << 16u, bits.x & 0xffff0000u, bits.y << 16u));
  glossy += weight * uintBitsToFloat(uvec2(bits.z, bits.y & 0xffff0000u));
}

// The share of the world's light that arrives, from estimates of what arrives and of all there is, both as
// shares of the exact figure. In the open they have the same noise, which cancels. In a room only the first
// is sampled well.
vec3 sky_share(vec3 arriving, vec3 all_of_it) {
  vec3 ratio = (arriving + 1e-30) / (all_of_it + 1e-30);
  return mix(arriving, ratio, min(ratio, 1.0));
}
