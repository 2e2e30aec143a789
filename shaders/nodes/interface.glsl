// What a compiled node tree takes and gives. The tree defines `Surface node_tree(ShadingPoint point)`.
#include "lib/common.glsl"

#define CAMERA_RAY 0
#define LIGHT_RAY 1
#define SHADOW_RAY 2

uniform vec4 u_window_plane;  // the camera's whole frame on its image plane: corner and size
uniform float u_texture_bias;
uniform float u_clip_start;

// In world space. The normals point to the side that is seen.
struct ShadingPoint {
  vec3 position;
  vec3 offset;  // from the eye
  vec3 local_position;
  vec3 normal;
  vec3 true_normal;
  vec3 incoming;
  float backfacing;
  int ray;
};

// Every field is linear in the shaders' weights, so that Mix and Add are plain sums.
struct Surface {
  vec3 diffuse;
  vec3 specular;  // head-on reflectance
  vec3 emission;
  vec3 normal;
  float grazing;  // reflectance gained at a grazing angle
  float gloss;  // how much the specular lobe matters
  float roughness;  // times gloss
  float cover;  // times the mean of diffuse
  float transmitted;  // times the mean of diffuse
  float transparency;
  float holdout;
};

Surface no_surface() {
  Surface s;
  s.diffuse = s.specular = s.emission = s.normal = vec3(0.0);
  s.grazing = s.gloss = s.roughness = s.cover = s.transmitted = s.transparency = s.holdout = 0.0;
  return s;
}
