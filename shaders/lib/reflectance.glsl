// How a material shares the light that falls on it between its two lobes, without making or losing any.
#include "lib/gbuffer_layout.glsl"

uniform sampler2D reflectance_table;

struct Reflectance {
  vec3 diffuse;
  vec3 specular;
  vec3 rescatter;  // the gain from light that meets several facets; `specular` includes it
};

// Kulla and Conty 2017, applied as a scale on the single lobe after Turquin 2019.
vec3 rescatter_gain(vec3 head_on, float edge, vec3 table) {
  vec3 fresnel = min(head_on + edge * (1.0 - head_on) / 21.0, 1.0);
  return 1.0 + fresnel * table.z / (1.0 - fresnel * (1.0 - table.z)) * (1.0 - table.x) / table.x;
}

Reflectance reflectance_of(Material m, float cos_view) {
  vec2 cell = (vec2(sqrt(cos_view), m.roughness) * 31.0 + 0.5) / 32.0;
  vec3 table = textureLod(reflectance_table, cell, 0.0).xyz;
  // An index of refraction near 1 reflects nothing, even at a grazing angle.
  float cover_edge = clamp01(50.0 * m.cover);
  float covered = m.cover * table.x + cover_edge * (1.0 - m.cover) * table.y;
  float cover_gain = rescatter_gain(vec3(m.cover), cover_edge, table).x;
  Reflectance r;
  r.diffuse = m.diffuse * clamp01(1.0 - covered * cover_gain);
  // What the cover does not reflect is metal. Where that is only a share of the surface, its facets still
  // reflect with the whole base colour.
  vec3 metal = max(m.specular - m.cover * m.diffuse / max(m.diffuse + m.specular - m.cover, 1e-4), 0.0);
  vec3 metal_gain = rescatter_gain(metal + m.diffuse, m.edge, table);
  r.rescatter = mix(vec3(cover_gain), metal_gain, metal / max(m.specular, 1e-4));
  r.specular = (m.specular * table.x + m.edge * max(1.0 - m.specular, 0.0) * table.y) * r.rescatter;
  return r;
}

// A smooth or bumped normal can face away from the eye. This tips it back just enough.
vec3 facing_normal(vec3 normal, vec3 toward) {
  return normalize(normal + toward * max(0.01 - dot(normal, toward), 0.0));
}
