// Sends a ray from a surface and says what it brings. Rays follow the wide lobes, the specular lobe or the path guide,
// and each counts for both of the material's lobes, by multiple importance sampling (Veach and Guibas 1995).
// Emitters are found by rays of their own.
#include "indirect/diffuse_ray.glsl"
#include "indirect/radiance_cache.glsl"
#include "indirect/path_guiding.glsl"
#include "lib/environment.glsl"
#include "indirect/receiver.glsl"
#ifdef MEDIA
#include "lib/media.glsl"
#endif
#ifdef EMITTERS
#include "lights/emitters.glsl"
#endif

// An entry of these tables holds what it chooses, plus GUIDE_BINS times the entries that choose its own number.
layout(rgba32f) readonly uniform image2D sky_map;  // a row for each bin: its texels' radiance, and their table
layout(r32f) readonly uniform image2D guide_map;  // a row for each tile: the table of the bins
uniform float u_refractive_caustics;
uniform float u_samples_world;  // Cycles sends no shadow rays to an even one
uniform float u_world_picks;  // the share of Cycles' shadow rays that go to the world

struct LightSample {
  vec3 L;
  vec2 weights;  // for the diffuse and the specular lobe: the BRDF times the cosine, over the pdf
  vec3 sky;  // the world's radiance along L
  vec3 arriving_sky;
  vec3 emitted;
  int cell;  // that it has hit, or -1
  vec3 tint;
  vec3 color;  // of the wide lobes along L, with a mean of 1
  vec3 lambert;  // the part of that which is Lambert's
  bool is_far;
};

vec3 sampled_direction(Receiver r, vec2 random, vec2 inside) {
  bool by_cosine = random.x < r.shares.x;
  bool by_lobe = !by_cosine && (random.x < r.shares.x + r.shares.y || r.shares.z == 0.0);
  float first = by_cosine ? 0.0 : by_lobe ? r.shares.x : r.shares.x + r.shares.y;
  random.x = clamp((random.x - first) / max(by_cosine ? r.shares.x : by_lobe ? r.shares.y : r.shares.z, 1e-6), 0.0, 0.99999);
  ivec2 entries = min(ivec2(random * float(GUIDE_BINS)), ivec2(GUIDE_BINS - 1));
  int bin = int(imageLoad(guide_map, ivec2(entries.x, r.guide_tile)).x) & (GUIDE_BINS - 1);
  int texel = int(imageLoad(sky_map, ivec2(entries.y, bin)).a) & (GUIDE_BINS - 1);
  vec3 H = r.glossy_basis * sample_visible_normal(r.V * r.glossy_basis, r.alpha, random);
  return by_cosine ? sample_wide(lobes_of(r), r.V, random) : by_lobe ? reflect(-r.V, H) : from_octahedron(octahedron_at(bin, texel, inside));
}

// Without Refractive Caustics, Cycles keeps only the share of the world's light that its shadow rays find. They
// go by the world's brightness, and are weighed against the diffuse rays by the power heuristic.
float share_by_shadow_rays(vec3 sky, vec3 N, float NoL) {
  float mean_sky = 0.5 * mean_of(irradiance(N) + irradiance(-N));
  float light_pdf = u_world_picks * mean_of(sky) / (4.0 * PI * mean_sky + 1e-30);
  return squared(light_pdf) / (squared(light_pdf) + squared(NoL / PI) + 1e-30);
}

// `kind` is that of the ray. The weights are those of one ray, and must be divided by their number.
LightSample sample_light(Receiver r, bool to_emitter, int kind, vec2 random, vec2 inside, bool is_wanted) {
  LightSample s;
  s.is_far = choose_side(r, random);
  s.L = sampled_direction(r, random, inside);
  s.emitted = vec3(0.0);
  vec2 lobes = vec2(1.0);
  float reach = ENDLESS;
#ifdef EMITTERS
  EmitterSample emitter = sample_emitter(r.origin, r.basis[2], random, to_emitter && is_wanted);
  s.L = to_emitter ? emitter.L : s.L;
  s.emitted = to_emitter ? emitter.radiance / emitter.pdf : s.emitted;
  lobes = to_emitter ? vec2(notEqual(emitter.flags & ivec2(LIGHTS_DIFFUSE, LIGHTS_GLOSSY), ivec2(0))) : lobes;
  reach = to_emitter ? emitter.reach * float(max_of(emitter.radiance) > 0.0) : reach;
#endif
  ivec2 numbers = numbers_of(s.L);
  vec4 sky = imageLoad(sky_map, numbers);
  float NoL = max(dot(r.basis[2], s.L), 0.0);
  vec2 specular = evaluate_specular(r, s.L);
  vec4 found = evaluate_wide(lobes_of(r), r.V, s.L);
  // The octahedral square has an area of 4, and as many texels as the two tables have pairs of entries.
  float entries = floor(imageLoad(guide_map, ivec2(numbers.y, r.guide_tile)).x / float(GUIDE_BINS)) * floor(sky.a / float(GUIDE_BINS));
  float pdf = to_emitter ? 1.0 : dot(r.shares, vec3(found.a, specular.y, 0.25 * entries / octahedral_stretch(s.L)));
  s.color = s.lambert = vec3(1.0);
#ifdef LOBES
  vec3 wide = NoL > 0.0 ? found.rgb : vec3(0.0);
  s.color = wide / max(mean_of(wide), 1e-12);
  s.lambert = r.lambert * NoL / (PI * max(mean_of(wide), 1e-12));
  s.weights = lobes * vec2(mean_of(wide), s.is_far ? 0.0 : specular.x) / max(pdf * r.side_chance, 1e-12);
#else
  s.weights = lobes * vec2(found.r, specular.x) / max(pdf, 1e-12);
#endif
  s.sky = to_emitter ? vec3(0.0) : sky.rgb;

  // A smooth normal can send a ray into its own facet.
  vec3 direction = normalize(s.L + r.geometric_normal * max(0.002 - dot(s.L, r.geometric_normal), 0.0));
  Ray ray = diffuse_ray(r.origin, direction, is_wanted && s.weights.x + s.weights.y > 0.0 ? reach : 0.0);
  ray.kind = to_emitter ? SHADOW_RAY : kind;
  ray.required_flags = kind == GLOSSY_RAY ? 0 : ray.required_flags;
  ray.ignored_flags = r.is_glass ? ALL_GLASS_BIT : 0;
  RayEnd end = follow(ray, to_emitter, fract(inside.x + 3.0 * inside.y));
  bool hits = end.hit.instance != NO_HIT;
  s.tint = end.tint;
  s.arriving_sky = hits ? vec3(0.0) : s.sky * end.tint;
#ifdef HAS_CUTOUTS
  if (end.is_refracted && !hits) {
    // A pane leaves the direction as it was. Past a lens the guide is no help, and a sharp world would sparkle.
    vec3 beyond = dot(end.direction, direction) > 0.9999 ? s.sky : environment_tile(to_octahedron(end.direction), 2);
    s.arriving_sky = beyond * end.tint * (u_refractive_caustics > 0.0 ? 1.0 : share_by_shadow_rays(s.sky, r.basis[2], NoL));
  }
#endif
#ifdef HAS_SHADOWLESS_GLASS
  // Cycles has the light that such glass refracts, and besides that the share which its shadow rays find.
  bool goes_straight = end.met_shadowless_glass && end.is_refracted && u_samples_world > 0.0;
  s.arriving_sky *= goes_straight ? u_refractive_caustics : 1.0;
  vec3 straight = transmittance_along(make_ray(r.origin, direction, goes_straight ? ENDLESS : 0.0, SHADOW_RAY), ANY_DEFLECTION);
  s.arriving_sky += goes_straight ? s.sky * straight * share_by_shadow_rays(s.sky, r.basis[2], NoL) : vec3(0.0);
#endif
#ifdef MEDIA
  float range = hits ? distance(end.point, r.origin) : ray.t_max;
  vec3 left = media_transmittance(r.origin, direction, ray.t_max > 0.0 ? range : 0.0, 4, inside.x);
  s.arriving_sky *= left;
  s.emitted *= left;
  s.tint *= left;
#endif
  s.emitted *= hits ? vec3(0.0) : end.tint;
  int cell = cell_at(end.point, end.normal, end.direction, distance(end.point, r.origin), end.shader, hits && !to_emitter);
  s.cell = hits && !to_emitter ? cell : -1;
  return s;
}
