// What both kinds of shadow map share: four texels at a time, each compared with the depth that the
// receiver's own plane has there. A plane then never shadows itself, and needs no bias that would open a
// gap at contact.

uniform sampler2D shadow_map;  // its layers lie side by side
uniform float u_map_size;
uniform float u_depth_range;
uniform mat3 u_to_map;
uniform vec3 u_map_origin;  // from the eye

struct Texels {
  vec4 depths;
  vec4 weights;
  vec4 x;  // their centres, from -1 to 1 across the map
  vec4 y;
  vec2 place;  // in the whole texture
};

struct Tap {
  Texels texels;
  vec4 limits;  // a texel that is nearer than this blocks
  vec4 gaps;  // from the receiver
};

Texels texels_around(vec2 place, float layer) {
  vec2 texel = clamp((place * 0.5 + 0.5) * u_map_size - 0.5, 0.0, u_map_size - 1.001);
  vec2 low = floor(texel);
  vec2 f = texel - low;
  Texels t;
  t.depths = textureGather(shadow_map, (low + vec2(1.0 + layer * u_map_size, 1.0)) / vec2(textureSize(shadow_map, 0)));
  // Where nothing was drawn there is no caster, however far the receiver.
  t.depths = (t.depths + step(1.0, t.depths) * 1e9) * u_depth_range;
  t.weights = vec4(1.0 - f.x, f.x, f.x, 1.0 - f.x) * vec4(f.y, f.y, 1.0 - f.y, 1.0 - f.y);
  t.x = (low.x + vec4(0.5, 1.5, 1.5, 0.5)) * (2.0 / u_map_size) - 1.0;
  t.y = (low.y + vec4(1.5, 1.5, 0.5, 0.5)) * (2.0 / u_map_size) - 1.0;
  t.place = (texel + vec2(0.5 + layer * u_map_size, 0.5)) / vec2(textureSize(shadow_map, 0));
  return t;
}

// The share that is blocked, and that share times the blockers' distance from the receiver.
vec2 blockers(Tap tap) {
  vec4 blocked = tap.texels.weights * vec4(lessThan(tap.texels.depths, tap.limits));
  return vec2(dot(blocked, vec4(1.0)), dot(blocked, tap.gaps));
}

// How far to lift a receiver, in texels. Facets of a smooth surface need more at the light's edge.
float lift(vec3 geometric_normal, vec3 smooth_normal, vec3 toward_lamp) {
  float faceted = clamp01(20.0 * length(geometric_normal - smooth_normal));
  return 0.4 + faceted * (0.6 + 2.0 * squared(1.0 - clamp01(dot(smooth_normal, toward_lamp))));
}
