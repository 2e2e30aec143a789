// Spreads the probes' diffuse light under subsurface materials.
#include "lib/environment.glsl"
#include "lib/noise.glsl"
#include "lib/surface_buffer.glsl"
#include "indirect/probe_read.glsl"
#include "lamps/scattering/rings.glsl"

uniform ivec2 u_first_probe;
uniform float u_reach;
out uvec4 out_diffuse;

#define TURNS 3

Material material_of(ivec2 probe, ProbeSurface s) {
  return material_or_none(clamp(block_corner(probe) + ivec2(s.pixel), ivec2(0), imageSize(depth_map) - 1), s.depth > 0.0);
}

void main() {
  ivec2 probe = ivec2(gl_FragCoord.xy);
  ProbeSurface own = unpack_probe_surface(imageLoad(probe_surface_map, probe));
  LobeLight light = unpack_lobe_light(imageLoad(probe_diffuse_map, probe));
  Material material = material_of(probe, own);
  float width = max(block_width(own.depth), 1e-20);
  Rings rings = rings_for(material, width, u_reach / float(u_probe_stride));
  // Probes hold the world's light as a factor, and all light over AO.
  vec3 open = irradiance(own.normal + 1e-6) + 1e-20;
  vec3 weights = middle_weight(rings);
  vec3 sky = weights * light.sky * open * light.occlusion;
  vec3 bounced = weights * light.bounced * light.occlusion;
  vec2 noise = tiled_noise(probe + u_first_probe);
  for (int i = 0; i < 2 * TURNS * rings.count; i++) {
    int ring = i / (2 * TURNS);
    float inner = rings.first * pow(rings.growth, float(ring));
    float radius = inner * mix(1.0, rings.growth, noise.y);
    vec2 direction = on_circle((float(i) + noise.x + float(ring) * GOLDEN_RATIO) / float(2 * TURNS));
    ivec2 tap = clamp(ivec2(gl_FragCoord.xy + direction * radius / width), ivec2(0), u_probe_count - 1);
    ProbeSurface other = unpack_probe_surface(imageLoad(probe_surface_map, tap));
    LobeLight found = unpack_lobe_light(imageLoad(probe_diffuse_map, tap));
    if (subsurface_share(material_of(tap, other).records) > 0.0) {
      vec3 weight = tap_weight(rings, inner, radius, distance(probe_offset(tap, other), probe_offset(probe, own))) / float(TURNS);
      sky += weight * found.sky * irradiance(other.normal) * found.occlusion;
      bounced += weight * found.bounced * found.occlusion;
      weights += weight;
    }
  }
  if (rings.count > 0) {
    float share = subsurface_share(material.records);
    light.sky = mix(light.sky, min(sky / (weights * open * light.occlusion), 1e4), share);
    light.bounced = mix(light.bounced, bounced / (weights * light.occlusion), share);
  }
  out_diffuse = pack_lobe_light(light);
}
