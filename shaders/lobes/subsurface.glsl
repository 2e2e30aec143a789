// Light under a surface. It spreads by the profile of Christensen and Burley 2015, and a thin part lets some through.
#include "lobes/records.glsl"

// The octaves of a mean free path that a record holds.
#define SHORTEST_PATH (-17.0)
#define PATH_OCTAVES 22.0

float subsurface_share(uvec4 records) {
  return fields_of(records, SUBSURFACE_RECORD).w;
}

vec3 mean_free_path(uvec4 records) {
  return exp2(SHORTEST_PATH + PATH_OCTAVES * fields_of(records, SUBSURFACE_RECORD).xyz);
}

// The profile's length.
vec3 diffusion_length(vec3 path, vec3 albedo) {
  vec3 a = clamp(albedo, 0.0, 1.0);
  return path / (1.9 - a + 3.5 * (a - 0.8) * (a - 0.8));
}

// The share of the light that comes out farther away than `radius`.
vec3 diffused_beyond(float radius, vec3 lengths) {
  vec3 slow = exp(-radius / (3.0 * lengths));
  return 0.25 * slow * (slow * slow + 3.0);
}

// What leaves a slab's near face, over what leaves a thick one's.
struct Slab {
  vec3 near;  // of the light on that face
  vec3 far;  // and of that on the other
};

// The root of the share that one event absorbs, for a thick solid of this albedo. Van de Hulst's relation.
vec3 absorption_root(vec3 a) {
  return 4.09712 + 4.20863 * a - sqrt(9.59217 + 41.6808 * a + 17.7126 * a * a);
}

vec3 single_scattering_albedo(vec3 albedo) {
  vec3 root = absorption_root(albedo);
  return 1.0 - root * root;
}

// Kubelka and Munk's two fluxes.
Slab slab_of(float thickness, vec3 path, vec3 albedo) {
  vec3 a = clamp(albedo, 0.02, 0.995);
  vec3 root = absorption_root(a);
  vec3 left = exp(-min(sqrt(3.0) * abs(root) * (1.0 - 0.4 * root * root) * thickness / path, 40.0));
  Slab slab;
  slab.near = (1.0 - left * left) / (1.0 - a * a * left * left);
  slab.far = (1.0 - a * a) * left / (a * (1.0 - a * a * left * left));
  return slab;
}
