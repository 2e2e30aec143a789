// The indirect light at a pixel, as shading/lighting.glsl applies it.
#include "indirect/probe_read.glsl"
#ifdef REFLECTIONS
#include "lib/traced_map.glsl"
#endif
uniform float u_world_share;  // 0 shows the bounced light alone, as it is without AO

struct Ambient {
  LobeLight diffuse;
  LobeLight glossy;
  LobeLight coat;
};

// Under this weight, the probes so far all lie on other surfaces, and farther ones are searched.
#define UNMATCHED 0.05
#define FAR_WEIGHT 0.01
#ifdef STORED_POINTS
#define MOST_PROBES_SEARCHED 16
#else
#define MOST_PROBES_SEARCHED 56
#endif

// The four around a pixel, then a ring, then along its row and column. A sliver that runs nearly along those, such as
// the side of a window bar, falls between the first sample's pixels for long stretches.
ivec2 searched_probe(int i) {
  ivec2 corner = ivec2(i & 1, (i >> 1) & 1);
  int far = i >> 3;
  ivec2 outward = i < 16 ? ivec2((i >> 2) & 1, far) : ivec2((i >> 2) & 1, 1 - ((i >> 2) & 1)) * (far * (far - 1) + 1);
  return corner + (2 * corner - 1) * outward;
}

// Bilinear weights, scaled by likeness. The diffuse light is tilted from the probes' normals to `shading_normal`.
Ambient interpolated_probes(SurfacePoint point, vec3 normal, vec3 shading_normal) {
  vec2 place = (gl_FragCoord.xy + u_probe_shift - vec2(u_probe_origin + u_probe_stride / 2) - 0.5) / float(u_probe_stride);
  // A wire that every probe missed stands against the sky, and is left open.
  float total = 1e-24;
  LobeLight diffuse = no_lobe_light();
  diffuse.sky = vec3(total);
  diffuse.occlusion = total;
  LobeLight glossy = diffuse;
  vec3 gradient = vec3(0.0);
  vec3 normals = normal * total;
  int i = 0;
  while (i < MOST_PROBES_SEARCHED) {
    ivec2 wanted = ivec2(floor(place)) + searched_probe(i);
    ivec2 probe = clamp(wanted, ivec2(0), u_probe_count - 1);
    ProbeSurface s = unpack_probe_surface(imageLoad(probe_surface_map, probe));
    vec2 share = max(1.0 - abs(vec2(wanted) - place), 0.0);
    float weight = (share.x * share.y + FAR_WEIGHT) * likeness(probe_offset(probe, s) - point.offset, normal, 0.3 * block_width(point.depth), s);
    diffuse = weighted_light(1.0, diffuse, weight, unpack_lobe_light(imageLoad(probe_diffuse_map, probe)));
    glossy = weighted_light(1.0, glossy, weight, unpack_lobe_light(imageLoad(probe_glossy_map, probe)));
    gradient += weight * s.gradient;
    normals += weight * s.normal;
    total += weight;
    bool is_matched = i == 3 ? total > UNMATCHED || point.depth == 0.0 : i > 8 && (i & 7) == 7 && total > 0.2 * FAR_WEIGHT;
    i = is_matched ? MOST_PROBES_SEARCHED : i + 1;
  }
  float tilt_gain = clamp(1.0 + dot(gradient / total, shading_normal - normals / total), 0.25, 2.0);
  Ambient ambient;
  ambient.diffuse = scaled_light(1.0 / total, diffuse);
  ambient.diffuse.sky *= tilt_gain;
  ambient.diffuse.bounced *= tilt_gain;
  ambient.glossy = ambient.coat = scaled_light(1.0 / total, glossy);
  return ambient;
}

LobeLight as_shown(LobeLight light) {
  light.sky = max(light.sky, 0.0) * u_world_share;
  light.bounced *= u_world_share > 0.0 ? 1.0 : light.occlusion;
  return light;
}

Ambient ambient_at(SurfacePoint point, uvec4 surface, Material material, Coat coat) {
  Ambient ambient = interpolated_probes(point, unpack_normal(surface.x), unpack_normal(surface.y));
#ifdef REFLECTIONS
  TracedLobe lobe = traced_lobe(material, coat, surface);
  TracedLight reflection = traced_light_at(ivec2(gl_FragCoord.xy));
  LobeLight traced = ambient.glossy;
  traced.sky = vec3(reflection.open / traced.occlusion);
  traced.bounced = reflection.radiance / traced.occlusion;
  // At an edge, a partial sample may find another surface's reflection here.
  float share = abs(reflection.depth - point.depth) < 0.05 * point.depth ? lobe.share : 0.0;
  traced = weighted_light(1.0 - share, ambient.glossy, share, traced);
  if (lobe.share > 0.0 && lobe.is_coat) {
    ambient.coat = traced;
  }
  if (lobe.share > 0.0 && (!lobe.is_coat || material.roughness < ROUGHEST_TRACED)) {
    ambient.glossy = traced;
  }
#endif
  ambient.diffuse = as_shown(ambient.diffuse);
  ambient.glossy = as_shown(ambient.glossy);
  ambient.coat = as_shown(ambient.coat);
  return ambient;
}
