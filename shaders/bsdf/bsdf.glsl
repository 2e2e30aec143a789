// The BSDF of a surface buffer's point: the wide lobes, the specular lobe, a coat, glass, and what passes straight on.
// V points to the viewer, and L to the light.
#include "bsdf/glass.glsl"
#include "bsdf/phase.glsl"
#include "bsdf/wide.glsl"
#include "lib/coat.glsl"
#include "lib/reflectance.glsl"
#include "lib/transmittance.glsl"

// The kinds of scattering, which a light or an object may each be hidden from.
#define DIFFUSE_SCATTERING 0
#define GLOSSY_SCATTERING 1
#define TRANSMISSION_SCATTERING 2
#define NO_SCATTERING 3

struct Bsdf {
  vec3 V;
  mat3 basis;  // of the specular lobe and of glass
  Material material;
  float weight;  // of all but `clear`
  vec3 diffuse;
  WideLobes wide;
  vec3 specular;  // a factor on its Fresnel reflectance
  vec2 alpha;
  Coat coat;
  float coat_alpha;
  GlassLobe glass;
  vec3 clear;
  vec4 chances;  // of the wide lobes, the specular lobe, the coat and glass. `clear` has the rest
  bool is_fog;  // its wide lobe is then the phase function
  float anisotropy;
};

// A column and a pdf for each kind of scattering. The columns are the BSDF times the cosine.
struct Scattering {
  mat3 values;
  vec3 pdfs;
};

struct BsdfSample {
  vec3 L;
  vec3 weight;  // the BSDF times the cosine, over the pdf. Zero if there is no sample
  float pdf;  // of its own kind
  int kind;
  bool is_glass;
};

float alpha_of(float roughness) {
  return max(squared(roughness), SINGULAR_ALPHA);
}

// With `has_fresnel`, the material's specular colour is that of the glass's own reflection.
GlassLobe glass_lobe(Material m, Transmittance t, bool has_fresnel, float NoV) {
  GlassLobe g;
  g.has_fresnel = has_fresnel;
  g.is_thin = t.ior < 0.0;
  // At a ratio of 1, every microfacet would be the half vector.
  float ior = abs(abs(t.ior) - 1.0) < 1e-3 ? 1.001 : abs(t.ior);
  g.eta = t.backfacing ? 1.0 / ior : ior;
  // The two faces of a wall each tilt the ray by (ior - 1) times their slope, where a mirror would by twice it.
  float roughness = g.is_thin ? min(t.roughness * sqrt(0.85 * abs(ior - 1.0)), 1.0) : t.roughness;
  g.alpha = alpha_of(roughness);
  vec3 gain = has_fresnel ? glass_multiscatter(t.transmitted, NoV, roughness, g.eta) : vec3(1.0);
  g.reflected = m.f0 * gain;
  g.transmitted = t.transmitted * (g.is_thin ? vec3(1.0 / reflectance_integrals(NoV, roughness).x) : gain);
  return g;
}

// `t.weight` is that of all the lobes.
Bsdf surface_bsdf(Material m, Coat coat, Transmittance t, bool has_fresnel, vec3 normal, vec3 geometric_normal, vec3 V) {
  vec3 N = facing_normal(tipped_outward(normal, geometric_normal, V), V, LEAST_NOV);
  float NoV = dot(N, V);
  Reflectance r = reflectance_of(m, NoV);
  Bsdf b;
  b.V = V;
  b.basis = basis_about(N);
  b.material = m;
  b.weight = t.weight;
  b.diffuse = r.diffuse;
  b.wide = wide_lobes(m.records, normal);
  b.specular = has_fresnel ? vec3(0.0) : r.multiscatter;
  b.alpha = vec2(alpha_of(m.roughness));
#ifdef ANISOTROPY
  b.basis = stretched_basis(stretch_of(m.records), N);
  b.alpha = max(stretched_alpha(stretch_of(m.records), b.alpha.x), SINGULAR_ALPHA);
#endif
  b.coat = coat;
  b.coat.normal = facing_normal(tipped_outward(coat.normal, geometric_normal, V), V, LEAST_NOV);
  b.coat_alpha = alpha_of(coat.roughness);
  b.glass = glass_lobe(m, t, has_fresnel, NoV);
  b.clear = t.clear;
  b.is_fog = false;
  b.anisotropy = 0.0;
  float glass = max(mean_of(t.transmitted), has_fresnel ? mean_of(m.f0) : 0.0);
  b.chances = t.weight * vec4(mean_of(r.diffuse) * wide_weight(b.wide), has_fresnel ? 0.0 : mean_of(r.specular), mean_of(coat.color), glass);
  b.chances /= max(dot(b.chances, vec4(1.0)) + mean_of(t.clear), 1e-20);
  return b;
}

// White and Lambert's, or else fog's.
void make_matte(inout Bsdf b, vec3 normal) {
  b.weight = 1.0;
  b.diffuse = vec3(1.0);
  b.wide = wide_lobes(uvec4(0u), normal);
  b.clear = b.specular = b.coat.color = b.glass.reflected = b.glass.transmitted = vec3(0.0);
  b.chances = vec4(1.0, 0.0, 0.0, 0.0);
}

// Kaplanyan and Dachsbacher 2013.
void regularize(inout Bsdf b, float least_alpha) {
  b.alpha = max(b.alpha, least_alpha);
  b.coat_alpha = max(b.coat_alpha, least_alpha);
  b.glass.alpha = max(b.glass.alpha, least_alpha);
}

// For the specular lobe, the coat and glass.
vec3 are_rough(Bsdf b) {
  return vec3(greaterThan(vec3(b.alpha.x, b.coat_alpha, b.glass.alpha), vec3(SINGULAR_ALPHA)));
}

// `counted` is 1 for each of those three lobes that is wanted. A point on a light is never in a smooth one.
Scattering evaluate_bsdf(Bsdf b, vec3 L, vec3 counted) {
  vec3 view = b.V * b.basis;
  vec3 light = L * b.basis;
  vec4 diffuse = evaluate_wide(b.wide, b.V, L) * vec4(b.diffuse, b.chances.x);
#ifdef MEDIA
  diffuse = b.is_fog ? vec4(henyey_greenstein(-dot(b.V, L), b.anisotropy)) : diffuse;
#endif
  vec3 fresnel = fresnel_of(b.material, dot(view, unit_or(view + light, view)));
  vec4 glossy = counted.x * step(0.0, light.z) * vec4(b.specular * fresnel, b.chances.y) * ggx_reflection(view, light, b.alpha).xxxy;
  vec4 transmitted = vec4(0.0);
#ifdef COAT
  mat3 basis = basis_about(b.coat.normal);
  glossy += counted.y * step(0.0, dot(b.coat.normal, L)) * vec4(b.coat.color, b.chances.z) * ggx_reflection(b.V * basis, L * basis, vec2(b.coat_alpha)).xxxy;
#endif
#ifdef GLASS
  vec4 glass = counted.z * evaluate_glass(b.glass, view, light) * vec4(1.0, 1.0, 1.0, b.chances.w);
  glossy += light.z > 0.0 ? glass : vec4(0.0);
  transmitted = light.z > 0.0 ? vec4(0.0) : glass;
#endif
  Scattering s;
  s.values = mat3(diffuse.rgb, glossy.rgb, transmitted.rgb) * b.weight;
  s.pdfs = vec3(diffuse.a, glossy.a, transmitted.a);
  return s;
}

BsdfSample sample_bsdf(Bsdf b, vec2 random, float choice) {
  float clear_chance = mean_of(b.clear) > 0.0 ? max(1.0 - dot(b.chances, vec4(1.0)), 1e-6) : 0.0;
  bool passes = is_chosen(choice, clear_chance);
  int lobe = chosen_of(choice, b.chances);
  mat3 basis = lobe == 2 ? basis_about(b.coat.normal) : b.basis;
  vec3 view = b.V * basis;
  vec3 light = reflect(-view, sample_visible_normal(view, lobe == 2 ? vec2(b.coat_alpha) : b.alpha, random));
  light *= step(0.0, light.z);
#ifdef GLASS
  light = lobe == 3 ? sample_glass(b.glass, view, random, choice) : light;
#endif
  BsdfSample s;
  s.L = lobe == 0 ? sample_wide(b.wide, b.V, random) : basis * light;
#ifdef MEDIA
  s.L = b.is_fog ? sample_phase(-b.V, b.anisotropy, random) : s.L;
#endif
  bool exists = dot(s.L, s.L) > 0.5;
  s.L = unit_or(s.L, b.V);
  s.kind = lobe == 0 ? DIFFUSE_SCATTERING : light.z < 0.0 ? TRANSMISSION_SCATTERING : GLOSSY_SCATTERING;
  s.is_glass = lobe == 3;
  // The smooth lobes are weighed among themselves, and so are the rough ones.
  vec3 rough = are_rough(b);
  bool is_smooth = lobe > 0 && (lobe == 1 ? rough.x : lobe == 2 ? rough.y : rough.z) == 0.0;
  Scattering found = evaluate_bsdf(b, s.L, is_smooth ? 1.0 - rough : rough);
  vec3 own = vec3(equal(ivec3(s.kind), ivec3(0, 1, 2)));
  s.pdf = dot(found.pdfs, own);
  s.weight = exists && s.pdf > 1e-20 ? found.values * own / s.pdf : vec3(0.0);
  s.pdf = is_smooth ? SINGULAR_PDF : s.pdf;
  if (passes) {
    s.L = -b.V;
    s.weight = b.clear / clear_chance;
    s.pdf = SINGULAR_PDF;
    s.kind = NO_SCATTERING;
  }
  return s;
}
