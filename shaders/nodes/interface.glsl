// What a compiled node tree takes and gives. The tree defines `Surface node_tree(ShadingPoint point)`.
#include "lib/common.glsl"
#ifdef LOBES
#include "nodes/lobe_sums.glsl"
#endif

uniform vec4 u_window_plane;  // the camera's whole frame on its image plane: corner and size
uniform float u_texture_bias;
uniform float u_clip_start;
#ifdef PREFILTERED
uniform vec3 u_texture_filter;  // the shift and variance that a lookup adds, in pixels; zero for a plain tap
bool shows_fine_texture;  // whether any lookup has met small texels
#endif

// In world space. The normals point to the side that is seen.
struct ShadingPoint {
  vec3 position;
  vec3 offset;  // from the eye
  vec3 local_position;
  vec3 normal;
  vec3 true_normal;
  vec3 incoming;
  vec3 tangent;  // along a strand, and zero on anything else
  float backfacing;
  float clearance;  // how far off the surface a ray must start
  int ray;  // its kind
  float ray_length;
  ivec3 depths;  // the glossy, transmission and transparent bounces before it
  int diffuse_depth;
  bool is_singular;  // the last bounce was perfectly smooth
  bool is_refracted;  // rays that pass glass here are bent, so glass can reflect totally
};

// All but its place and directions.
ShadingPoint new_point(int ray) {
  ShadingPoint point;
  point.backfacing = point.clearance = 0.0;
  point.tangent = vec3(0.0);
  point.ray = ray;
  point.ray_length = 1e20;
  point.depths = ivec3(0);
  point.diffuse_depth = int(ray == DIFFUSE_RAY);
  point.is_singular = point.is_refracted = false;
  return point;
}

#ifdef RAY_HITS
vec2 has_neighbours;  // 1 where the next pixel along x, or along y, has hit the same surface
#define step_x(value) (has_neighbours.x * dFdx(value))
#define step_y(value) (has_neighbours.y * dFdy(value))
#else
#define step_x(value) dFdx(value)
#define step_y(value) dFdy(value)
#endif

// Every field is linear in the shaders' weights, so that Mix and Add are plain sums.
struct Surface {
  vec3 diffuse;
  vec3 specular;  // f0
  vec3 emission;
  vec3 normal;
  float f90_gain;  // f90 less f0
  float specular_weight;  // how much the specular lobe matters
  float roughness;  // times specular_weight
  float dielectric_f0;  // times the mean of diffuse
  vec3 transmitted;  // what passes as through glass, less the reflection
  float glass;  // the weight of such shaders
  float ior;  // times glass; negative for a thin wall
  float transmission_roughness;  // roughness, times glass
  vec3 absorption;  // per unit of length, inside the solid
  float coat;  // what a clear coat reflects toward the eye; the other lobes have lost it already
  float coat_roughness;  // times coat
  float coat_bump;  // whether it has the shading normal, times coat
  vec3 clear;  // what passes straight on
  float transparency;  // the share of samples that may leave the surface out
  float holdout;
#ifdef LOBES
  LobeSums lobes;
#endif
#ifdef ONE_SHADER
  float weight;  // of the one shader that was kept. Its emission, holdout and what is clear are those of them all
#endif
};

#ifdef ONE_SHADER
float shader_choice;  // a random number
#endif

Surface no_surface() {
  Surface s;
  s.diffuse = s.specular = s.emission = s.normal = s.transmitted = s.absorption = s.clear = vec3(0.0);
  s.f90_gain = s.specular_weight = s.roughness = s.dielectric_f0 = s.transparency = s.holdout = 0.0;
  s.glass = s.ior = s.transmission_roughness = s.coat = s.coat_roughness = s.coat_bump = 0.0;
#ifdef LOBES
  s.lobes = no_lobes();
#endif
#ifdef ONE_SHADER
  s.weight = 1.0;
#endif
  return s;
}

bool scatters(Surface s) {
  return max_of(s.diffuse + s.specular + s.transmitted) + s.f90_gain + s.coat > 0.0;
}

// The light that gets past a surface, by alpha or as through glass.
vec3 passing_light(Surface s) {
  return s.clear + s.transmitted;
}
