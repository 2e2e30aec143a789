// How a material shares the light that falls on it between its two lobes, without making or losing any.
#include "lib/gbuffer_layout.glsl"
#include "lib/ggx.glsl"
#ifdef COAT_COLOR
#include "lobes/records.glsl"
#endif

uniform sampler2D reflectance_table;

struct Reflectance {
  vec3 diffuse;
  vec3 specular;
  vec3 multiscatter;  // the gain from light that meets several microfacets; `specular` includes it
};

// Kulla and Conty 2017, applied as a scale on the single lobe after Turquin 2019.
vec3 multiscatter_gain(vec3 f0, float f90_weight, vec4 table) {
  vec3 fresnel = min(f0 + f90_weight * (1.0 - f0) * MEAN_SCHLICK_WEIGHT, 1.0);
  return 1.0 + fresnel * table.z / (1.0 - fresnel * (1.0 - table.z)) * (1.0 - table.x) / table.x;
}

// No dielectric is as bright as a metal.
float metal_share(Material m) {
  return clamp01(5.0 * max_of(m.f0) - 0.5);
}

vec3 fresnel_of(Material m, float VoH) {
  return m.f0 + m.f90_weight * max(1.0 - m.f0, 0.0) * mix(dielectric_weight(VoH), schlick_weight(VoH), metal_share(m));
}

// See world/reflectance_table.glsl.
vec4 reflectance_integrals(float NoV, float roughness) {
  vec2 cell = (vec2(sqrt(NoV), roughness) * float(REFLECTANCE_TABLE_STEPS) + 0.5) / float(REFLECTANCE_TABLE_STEPS + 1);
  return textureLod(reflectance_table, cell, 0.0);
}

Reflectance reflectance_of(Material m, float NoV) {
  vec4 table = reflectance_integrals(NoV, m.roughness);
  float dielectric_f90 = dielectric_f90_weight(m.dielectric_f0);
  float dielectric_albedo = m.dielectric_f0 * table.x + dielectric_f90 * (1.0 - m.dielectric_f0) * table.w;
  float dielectric_gain = multiscatter_gain(vec3(m.dielectric_f0), dielectric_f90, table).x;
  Reflectance r;
  r.diffuse = m.diffuse * clamp01(1.0 - dielectric_albedo * dielectric_gain);
  // What the dielectric does not reflect is metal. Where that is a share of the surface, its microfacets still
  // reflect with the whole base colour.
  vec3 metal = max(m.f0 - m.dielectric_f0 * m.diffuse / max(m.diffuse + m.f0 - m.dielectric_f0, 1e-4), 0.0);
#ifdef COAT_COLOR
  // So they do where a sharper lobe, in the place of a coat, has the other share.
  m.diffuse += m.f0 * (1.0 / max(1.0 - fields_of(m.records, COAT_COLOR_RECORD).a, 0.05) - 1.0);
#endif
  vec3 metal_gain = multiscatter_gain(metal + m.diffuse, m.f90_weight, table);
  r.multiscatter = mix(vec3(dielectric_gain), metal_gain, metal / max(m.f0, 1e-4));
  r.specular = (m.f0 * table.x + m.f90_weight * max(1.0 - m.f0, 0.0) * mix(table.w, table.y, metal_share(m))) * r.multiscatter;
  return r;
}
