// Glass. Vectors are in its normal's basis.
#include "bsdf/microfacet.glsl"

uniform sampler2D glass_table;

struct GlassLobe {
  vec3 reflected;  // the colours, before Fresnel's factor
  vec3 transmitted;
  float alpha;
  float eta;
  bool has_fresnel;  // or else it only refracts
  bool is_thin;  // a wall: its lobe is a reflection's, mirrored to the far side
};

// The gain from light that meets several microfacets. Turquin 2019.
vec3 glass_multiscatter(vec3 tint, float NoV, float roughness, float eta) {
  float octaves = clamp(log2(eta) / GLASS_TABLE_OCTAVES, -1.0, 1.0);
  float square = (0.5 + 0.5 * sign(octaves) * sqrt(abs(octaves))) * float(GLASS_TABLE_RATIOS - 1);
  vec2 size = vec2(GLASS_TABLE_SIDE * GLASS_TABLE_RATIOS, GLASS_TABLE_SIDE);
  vec2 texel = vec2(NoV, roughness) * float(GLASS_TABLE_SIDE - 1) + vec2(floor(square) * float(GLASS_TABLE_SIDE) + 0.5, 0.5);
  float next = textureLod(glass_table, (texel + vec2(GLASS_TABLE_SIDE, 0.0)) / size, 0.0).x;
  float single = max(mix(textureLod(glass_table, texel / size, 0.0).x, next, fract(square)), 0.1);
  return 1.0 / (1.0 - min(tint, 1.0) * (1.0 - single));
}

float glass_fresnel(GlassLobe g, float VoH) {
  return g.has_fresnel ? fresnel_dielectric(clamp01(VoH), g.eta) : 0.0;
}

float reflection_chance(GlassLobe g, float fresnel) {
  float reflected = fresnel * mean_of(g.reflected);
  return reflected / max(reflected + (1.0 - fresnel) * mean_of(g.transmitted), 1e-20);
}

// The BSDF times the cosine, and the pdf.
vec4 evaluate_glass(GlassLobe g, vec3 V, vec3 L) {
  float fresnel = glass_fresnel(g, dot(V, half_vector(V, L, g.eta)));
  float chance = reflection_chance(g, fresnel);
  vec2 mirrored = ggx_reflection(V, vec3(L.xy, abs(L.z)), vec2(g.alpha));
  vec2 passed = g.is_thin ? mirrored : ggx_refraction(V, L, vec2(g.alpha), g.eta);
  return L.z > 0.0 ? vec4(g.reflected * fresnel, chance) * mirrored.xxxy : vec4(g.transmitted * (1.0 - fresnel), 1.0 - chance) * passed.xxxy;
}

// Zero where it would leave by the wrong side.
vec3 sample_glass(GlassLobe g, vec3 V, vec2 random, float choice) {
  vec3 H = sample_visible_normal(V, vec2(g.alpha), random);
  vec3 mirrored = reflect(-V, H);
  vec3 passed = g.is_thin ? vec3(mirrored.xy, -mirrored.z) : refract(-V, H, 1.0 / g.eta);
  bool reflects = choice < reflection_chance(g, glass_fresnel(g, dot(V, H)));
  return reflects ? mirrored * step(0.0, mirrored.z) : passed * step(passed.z, 0.0);
}
