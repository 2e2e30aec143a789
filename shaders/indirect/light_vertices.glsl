// The light that comes straight to each vertex of the radiance cache, and the cells that the rest comes from.
#include "indirect/light_sampling.glsl"
#include "lib/coat.glsl"
#include "lib/light_paths.glsl"
#include "indirect/vertex_gain.glsl"

uniform sampler2D random_map;
uniform sampler2D emission_map;
uniform int u_emitter_rays;
uniform float u_guided_share;
uniform float u_world_lights;
out vec4 out_albedo;  // and the share of it that depends on the direction
out vec4 out_direct;  // the radiance that emitters give it
out vec4 out_sky;  // the world's, over the albedo
out vec4 out_cells;  // of each ray
out vec4 out_weights;  // of each ray's cell or, where it met none, the world's light that it brought

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Receiver r = receiver_at(pixel);
  bool exists = imageLoad(depth_map, pixel).x > 0.0;
  r.shares = vec3(vec2(1.0 - r.specular_share, r.specular_share) * (1.0 - u_guided_share), u_guided_share);
  Reflectance reflectance = r.reflectance;
  vec3 coat = coat_of(r.material, texelFetch(emission_map, pixel, 0).a, uvec4(0u)).color;
  vec3 albedo = reflectance.diffuse + reflectance.specular + coat;
  vec2 lobes = vec2(mean_of(reflectance.diffuse + coat), r.specular_share > 0.0 ? mean_of(reflectance.multiscatter) : 0.0) / max(mean_of(albedo), 1e-3);

  vec4 noise = texelFetch(random_map, pixel, 0);
  vec3 sky = vec3(0.0);
  vec3 emitted = vec3(0.0);
  vec4 cells = vec4(-1.0);
  vec4 weights = vec4(0.0);
  float total = 1e-6;
  // The emitters' rays come first, so the others push them out of the lists.
  int i = -u_emitter_rays;
  do {
    float count = float(i < 0 ? u_emitter_rays : VERTEX_RAYS);
    vec2 random = fract(vec2((float(i) + noise.x) / count, noise.y + float(i) * GOLDEN_RATIO));
    LightSample s = sample_light(r, i < 0, DIFFUSE_RAY, random, fract(noise.zw + float(i) * R2_STEP), exists);
    float weight = dot(s.weights, lobes) / count;
    vec3 color = mix(vec3(1.0), s.color, s.weights.x * lobes.x / max(weight * count, 1e-30));
    vec3 from_sky = s.arriving_sky * color * weight * u_world_lights;
    sky += from_sky;
    total += i < 0 ? 0.0 : weight;
    vec3 found = s.emitted * color * albedo * weight * count;
    emitted += found * indirect_clamping(found) / count;
    cells = vec4(cells.yzw, float(s.cell));
    weights = vec4(weights.yzw, s.cell < 0 ? mean_of(from_sky) : weight * mean_of(s.tint));
  } while (++i < VERTEX_RAYS);

  float directional = r.specular_share;
#ifdef HAIR
  directional += hair_share(r.material.records);
  // Light goes round and round among a few cells of hair, and would grow where its rays weigh too much by chance.
  float excess = hair_share(r.material.records) > 0.0 ? max(total, 0.3) : 1.0;
  sky /= excess;
  weights /= excess;
#endif
  float gain = vertex_gain(pixel);
  out_albedo = vec4(sanitized(albedo * gain, 1.0), directional);
  out_direct = vec4(sanitized(emitted * gain, BRIGHTEST_INDIRECT), 0.0);
  out_sky = vec4(sanitized(sky, BRIGHTEST_INDIRECT), 0.0);
  out_cells = cells;
  out_weights = weights;
}
