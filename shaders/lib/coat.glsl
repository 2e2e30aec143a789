// A clear coat: a second specular lobe. Three bytes hold it, which fit exactly in a float; 0 is no coat.
#include "lib/gbuffer_layout.glsl"
#ifdef LOBES
#include "lobes/records.glsl"
#endif

struct Coat {
  float albedo;  // toward the eye
  vec3 color;  // times the albedo
  float roughness;
  vec3 normal;
};

float pack_coat(float albedo, float roughness, bool bumped) {
  vec2 shares = sanitized(vec3(albedo, roughness, 0.0), 1.0).xy;
  ivec2 steps = ivec2(shares * vec2(32767.0, 255.0) + 0.5);
  return steps.x > 0 ? float((steps.x << 9) | (steps.y << 1) | int(bumped)) : 0.0;
}

Coat coat_of(Material material, float value, uvec4 surface) {
  int bits = int(value);
  Coat coat;
  coat.albedo = float(bits >> 9) / 32767.0;
  coat.roughness = float((bits >> 1) & 255) / 255.0;
  coat.normal = unpack_normal((bits & 1) == 1 ? surface.y : surface.x);
  coat.color = vec3(coat.albedo);
#ifdef COAT_NORMAL
  uint normal = record_of(material.records, COAT_NORMAL_RECORD);
  coat.normal = normal != 0u ? unpack_axis(normal, 14) : coat.normal;
#endif
#ifdef COAT_COLOR
  vec4 root = fields_of(material.records, COAT_COLOR_RECORD);
  coat.color *= root.a > 0.0 ? root.rgb * root.rgb : vec3(1.0);
#endif
  return coat;
}
