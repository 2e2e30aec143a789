// The indirect light at a pixel, as shading/lighting.glsl applies it.
#include "indirect/probe_read.glsl"
#ifdef REFLECTIONS
#include "lib/traced_map.glsl"
#endif
uniform vec2 u_blocking;  // whether the scene blocks the world's diffuse and specular light
uniform float u_world_share;  // 0 shows the bounced light alone

// Each lobe has the scene's light, and a factor on the open world's.
struct Ambient {
  vec3 diffuse;
  vec3 diffuse_sky;
  vec4 glossy;
  vec4 coat;
};

// How far AO's fine detail may darken and brighten this light, at the default scale and contrast.
#define DARKEST_DETAIL 0.7
#define BRIGHTEST_DETAIL 1.15

// AO would darken this light a second time, for the same occluders. So the broad part of the `calibrated` AO is
// divided out here, and only its fine detail remains.
Ambient ambient_at(SurfacePoint point, uvec4 surface, Material material, Coat coat, float calibrated) {
  vec3 probe_normal;
  IndirectLight light = indirect_light_at(gl_FragCoord.xy, point.offset, point.depth, unpack_normal(surface.x), probe_normal);
  float tilt_gain = clamp(1.0 + dot(light.gradient, unpack_normal(surface.y) - probe_normal), 0.25, 2.0);
  Ambient ambient;
  ambient.glossy = ambient.coat = vec4(light.glossy_bounced, light.glossy_sky);
#ifdef REFLECTIONS
  TracedLobe lobe = traced_lobe(material, coat, surface);
  TracedLight reflection = traced_light_at(ivec2(gl_FragCoord.xy));
  // At an edge, a partial sample may find another surface's reflection here.
  bool is_own = abs(reflection.depth - point.depth) < 0.05 * point.depth;
  vec4 own = mix(ambient.glossy, vec4(reflection.radiance, reflection.open), is_own ? lobe.share : 0.0);
  ambient.coat = lobe.share > 0.0 && lobe.is_coat ? own : ambient.coat;
  ambient.glossy = lobe.share > 0.0 && (!lobe.is_coat || material.roughness < ROUGHEST_TRACED) ? own : ambient.glossy;
#endif
  calibrated = max(calibrated, 0.03);
  float gain = clamp(calibrated / light.counted_occlusion, DARKEST_DETAIL, BRIGHTEST_DETAIL) / calibrated;
  gain = (surface.w & TAG_UNOCCLUDED) == 0u && u_world_share > 0.0 ? gain : 1.0;
  vec2 sky_gains = mix(vec2(1.0), vec2(gain), u_blocking) * u_world_share;
  ambient.diffuse = light.bounced * tilt_gain * gain;
  ambient.diffuse_sky = light.sky * tilt_gain * sky_gains.x;
  ambient.glossy *= vec4(vec3(gain), sky_gains.y);
  ambient.coat *= vec4(vec3(gain), sky_gains.y);
  return ambient;
}
