// The Toon BSDF: even light within a cone about the normal or the mirror direction, and then a linear fade.
#include "lobes/records.glsl"

struct Toon {
  float share;
  vec3 axis;
  float size;  // in radians, as is the fade
  float fade;
  float rim_cosine;
};

Toon toon_of(uvec4 records, vec3 N, vec3 V) {
  vec4 fields = fields_of(records, TOON_RECORD);
  Toon toon;
  toon.share = fields.x;
  toon.axis = fields.w > 0.5 ? reflect(-V, N) : N;
  toon.size = 0.5 * PI * squared(fields.y);
  toon.fade = 0.5 * PI * squared(fields.z);
  toon.rim_cosine = min(cos(min(toon.size + toon.fade, 0.5 * PI)), 0.9999);
  return toon;
}

float toon_pdf(Toon toon, vec3 L) {
  return step(toon.rim_cosine, dot(toon.axis, L)) / (TAU * (1.0 - toon.rim_cosine));
}

vec3 toon_direction(Toon toon, vec2 random) {
  float cosine = mix(1.0, toon.rim_cosine, random.x);
  return basis_about(toon.axis) * vec3(on_circle(random.y) * sqrt(clamp01(1.0 - squared(cosine))), cosine);
}

// The BRDF times the cosine. L stands for the directions within `blur` radians.
float toon_response(Toon toon, vec3 N, vec3 L, float blur) {
  float past_middle = acos(clamp(dot(toon.axis, L), -1.0, 1.0)) - toon.size - 0.5 * toon.fade;
  float brightness = clamp01(0.5 - past_middle / (length(vec2(toon.fade, 2.0 * blur)) + 1e-4));
  return brightness * step(0.0, dot(N, L)) * step(0.0, dot(toon.axis, L)) / (TAU * (1.0 - toon.rim_cosine));
}

// The fade loses light.
float toon_albedo(Toon toon) {
  float rim = acos(toon.rim_cosine);
  float faded = max(rim - toon.size, 0.0);
  float lost = (sin(rim) - sin(rim - faded) - faded * toon.rim_cosine) / max(toon.fade, 1e-3);
  return clamp01(1.0 - lost / (1.0 - toon.rim_cosine));
}
