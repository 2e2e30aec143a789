// One probe stands in each block of a surface buffer's pixels. It has three RGBA32UI texels: its surface, and the
// light in each of its two lobes. Most numbers keep only the upper half of a float.
#include "lib/packing.glsl"
#include "lib/occlusion_texel.glsl"

uniform int u_probe_stride;
uniform ivec2 u_probe_origin;
uniform ivec2 u_probe_count;

// Every field can be averaged.
struct LobeLight {
  vec3 sky;  // the world's light that arrives, over what the environment map gives
  vec3 bounced;  // the rest, as a radiance
  float variance;  // of their sum, as a radiance
  float occlusion;  // the AO that the light has been divided by
};

struct ProbeSurface {
  float depth;  // 0 for none
  vec3 normal;
  vec2 pixel;  // in its block
  vec2 open_light;  // what the environment map gives each lobe
  vec3 gradient;  // how the irradiance changes with the normal, beyond what the open world's does
};

ivec2 block_corner(ivec2 probe) {
  return probe * u_probe_stride + u_probe_origin;
}

uvec4 pack_probe_surface(ProbeSurface s) {
  return uvec4(floatBitsToUint(s.depth), uint(pack_direction(s.normal)) | (uint(s.pixel.x + 16.0 * s.pixel.y) << 24u),
               pack_pair(s.open_light.x, s.open_light.y), uint(pack_direction(0.5 * clamp(s.gradient, -2.0, 2.0))));
}

ProbeSurface unpack_probe_surface(uvec4 bits) {
  ProbeSurface s;
  s.depth = uintBitsToFloat(bits.x);
  s.normal = (three_bytes(bits.y) - 127.0) / 127.0;
  s.pixel = vec2(ivec2(int(bits.y >> 24u) & 15, int(bits.y >> 28u)));
  s.open_light = uintBitsToFloat(uvec2(bits.z << 16u, bits.z & 0xffff0000u));
  s.gradient = (three_bytes(bits.w) - 127.0) / 63.5;
  return s;
}

LobeLight no_lobe_light() {
  LobeLight light;
  light.sky = light.bounced = vec3(0.0);
  light.variance = light.occlusion = 0.0;
  return light;
}

uvec4 pack_lobe_light(LobeLight light) {
  return uvec4(pack_pair(light.sky.x, light.bounced.x), pack_pair(light.sky.y, light.bounced.y),
               pack_pair(light.sky.z, light.bounced.z), pack_pair(light.variance, light.occlusion));
}

LobeLight unpack_lobe_light(uvec4 bits) {
  vec4 low = uintBitsToFloat(bits << 16u);
  vec4 high = uintBitsToFloat(bits & 0xffff0000u);
  LobeLight light;
  light.sky = low.xyz;
  light.bounced = high.xyz;
  light.variance = low.w;
  light.occlusion = high.w;
  return light;
}

LobeLight weighted_light(float u, LobeLight a, float v, LobeLight b) {
  a.sky = u * a.sky + v * b.sky;
  a.bounced = u * a.bounced + v * b.bounced;
  a.variance = u * a.variance + v * b.variance;
  a.occlusion = u * a.occlusion + v * b.occlusion;
  return a;
}

LobeLight scaled_light(float scale, LobeLight light) {
  return weighted_light(scale, light, 0.0, no_lobe_light());
}

vec3 radiance_of(LobeLight light, float open_light) {
  return light.sky * open_light + light.bounced;
}

// What the specular lobe's `sky` is a factor on. The environment map's round lobes can miss a light that the true
// one meets, so some of the diffuse light keeps that factor bounded.
vec3 open_glossy_light(vec3 prefiltered, vec3 open_diffuse, float roughness) {
  return mix(prefiltered, open_diffuse, 0.3 * squared(roughness));
}
