// Glass whose inputs are constants. A ray refracts at it on the spot, without waiting for its material's draw.
#include "lib/transmittance.glsl"

struct Glass {
  bool is_plain;  // for transmission rays. Or else only the absorption holds
  bool is_always_plain;  // for every kind of ray
  bool reflects;  // the Refraction BSDF does not
  vec3 reflected;  // the colours, before Fresnel's factor
  vec3 transmitted;
  float ior;
  float roughness;
  vec3 absorption;
};

// It borrows the layout of a surface's transmittance.
uvec4 pack_glass(Glass g) {
  Transmittance t;
  t.clear = g.reflected;
  t.transmitted = g.transmitted;
  t.weight = 0.5 * (float(g.is_plain) + float(g.is_always_plain));
  t.ior = g.ior;
  t.roughness = g.roughness;
  t.absorption = g.absorption;
  t.backfacing = g.reflects;
  return pack_transmittance(t);
}

Glass unpack_glass(uvec4 bits) {
  Transmittance t = unpack_transmittance(bits);
  Glass g;
  g.reflected = t.clear;
  g.transmitted = t.transmitted;
  g.is_plain = t.weight > 0.25;
  g.is_always_plain = t.weight > 0.75;
  g.ior = max(t.ior, 0.01);
  g.roughness = t.roughness;
  g.absorption = t.absorption;
  g.reflects = t.backfacing;
  return g;
}
