// The light from afar at a pixel, as lighting.glsl applies it.
#include "indirect/probe_read.glsl"
#ifdef REFLECTIONS
#include "indirect/polish.glsl"

uniform usampler2D reflection_map;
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

// AO will darken this light where it is dark already. `usual` is that AO, whose broad part is taken out here.
Ambient ambient_at(float depth, uvec4 surface, Material material, Coat coat, float usual) {
  vec3 probe_normal;
  FarLight light = far_light_at(gl_FragCoord.xy, depth, unpack_normal(surface.x), probe_normal);
  float turned = clamp(1.0 + dot(light.lean, unpack_normal(surface.y) - probe_normal), 0.25, 2.0);
  Ambient ambient;
  ambient.glossy = ambient.coat = vec4(light.glossy_bounced, light.glossy_sky);
#ifdef REFLECTIONS
  Polish polish = polish_of(material, coat, surface);
  uvec4 reflection = texelFetch(reflection_map, ivec2(gl_FragCoord.xy), 0);
  // At an edge, a partial sample may find another surface's reflection here.
  bool is_own = abs(uintBitsToFloat(reflection.y) - depth) < 0.05 * depth;
  vec4 own = mix(ambient.glossy, unpack_reflection(reflection), is_own ? polish.share : 0.0);
  ambient.coat = polish.share > 0.0 && polish.is_coat ? own : ambient.coat;
  ambient.glossy = polish.share > 0.0 && (!polish.is_coat || material.roughness < ROUGHEST_POLISH) ? own : ambient.glossy;
#endif
  usual = max(usual, 0.03);
  float gain = clamp(usual / light.usual_occlusion, DARKEST_DETAIL, BRIGHTEST_DETAIL) / usual;
  gain = (surface.w & TAG_UNOCCLUDED) == 0u && u_world_share > 0.0 ? gain : 1.0;
  vec2 sky_gains = mix(vec2(1.0), vec2(gain), u_blocking) * u_world_share;
  ambient.diffuse = light.bounced * turned * gain;
  ambient.diffuse_sky = light.sky * turned * sky_gains.x;
  ambient.glossy *= vec4(vec3(gain), sky_gains.y);
  ambient.coat *= vec4(vec3(gain), sky_gains.y);
  return ambient;
}
