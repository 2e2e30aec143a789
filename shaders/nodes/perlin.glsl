// Perlin's improved noise (2002) with Blender's gradients, and Musgrave's fractal sums of it.
#include "nodes/hash.glsl"

#define FBM 0
#define MULTIFRACTAL 1
#define HYBRID_MULTIFRACTAL 2
#define RIDGED_MULTIFRACTAL 3
#define HETERO_TERRAIN 4

float gradient_slope(uint hash, vec4 d, int dimensions) {
  vec4 signs = 1.0 - 2.0 * vec4((uvec4(hash) >> uvec4(0u, 1u, 2u, 3u)) & 1u);
  if (dimensions == 1) {
    return signs.w * float(1u + (hash & 7u)) * d.x;
  }
  if (dimensions == 2) {
    return dot(signs.xy * vec2(1.0, 2.0), (hash & 4u) == 0u ? d.xy : d.yx);
  }
  if (dimensions == 3) {
    uint h = hash & 15u;
    return dot(signs.xy, vec2(h < 8u ? d.x : d.y, h < 4u ? d.y : h == 12u || h == 14u ? d.x : d.z));
  }
  uint h = hash & 31u;
  return dot(signs.xyz, vec3(h < 24u ? d.x : d.y, h < 16u ? d.y : d.z, h < 8u ? d.z : d.w));
}

// From -1 to 1. It repeats after 100,000 units, where floats run short.
float perlin(vec4 p, int dimensions) {
  p -= 100000.0 * trunc(p / 100000.0);
  vec4 inside = fract(p);
  vec4 ease = inside * inside * inside * (10.0 + inside * (6.0 * inside - 15.0));
  float total = 0.0;
  for (int i = 0; i < (1 << dimensions); i++) {
    ivec4 corner = (ivec4(i) >> ivec4(0, 1, 2, 3)) & 1;
    vec4 weight = mix(1.0 - ease, ease, vec4(corner));
    uint hash = jenkins(uvec4(ivec4(floor(p)) + corner), dimensions);
    total += weight.x * weight.y * weight.z * weight.w * gradient_slope(hash, inside - vec4(corner), dimensions);
  }
  return total * vec4(0.25, 0.6616, 0.9820, 0.8344)[dimensions - 1];
}

struct Octaves {
  int kind;
  float detail;
  float roughness;
  float lacunarity;
  float offset;
  float gain;
  bool normalized;
};

Octaves make_octaves(
    int kind, float detail, float roughness, float lacunarity, float offset, float gain, bool normalized) {
  Octaves o;
  o.kind = kind;
  o.detail = clamp(kind == RIDGED_MULTIFRACTAL ? floor(detail) : detail, 0.0, 15.0);
  o.roughness = max(roughness, 0.0);
  o.lacunarity = lacunarity;
  o.offset = offset;
  o.gain = gain;
  o.normalized = normalized && kind == FBM;
  return o;
}

float fractal_noise(vec4 p, int dimensions, Octaves o) {
  float value = o.kind == MULTIFRACTAL ? 1.0 : 0.0;
  float amplitude = 1.0;
  float amplitudes = 0.0;
  float weight = 1.0;
  float result = 0.0;
  for (int i = 0; i <= turns_within(ceil(o.detail), 15); i++) {
    float signal = perlin(p, dimensions);
    if (o.kind == FBM) {
      value += amplitude * signal;
    }
    else if (o.kind == MULTIFRACTAL) {
      value *= amplitude * signal + 1.0;
    }
    else if (o.kind == HETERO_TERRAIN) {
      value += (signal + o.offset) * (i == 0 ? 1.0 : amplitude * value);
    }
    else if (o.kind == HYBRID_MULTIFRACTAL) {
      signal = (signal + o.offset) * amplitude * (weight > 0.001 ? min(weight, 1.0) : 0.0);
      value += signal;
      weight = o.gain * signal;
    }
    else {
      signal = squared(o.offset - abs(signal)) * weight;
      value += signal * amplitude;
      weight = clamp01(signal * o.gain);
    }
    amplitudes += amplitude;
    // A fractional detail fades the last octave in.
    result = mix(result, o.normalized ? 0.5 + 0.5 * value / amplitudes : value, clamp01(o.detail + 1.0 - float(i)));
    amplitude *= o.roughness;
    p *= o.lacunarity;
  }
  return result;
}

// A far place, where the same noise gives an unrelated pattern.
vec4 seed_offset(int seed, int dimensions) {
  vec4 p = vec4(float(seed), 0.0, 0.0, 0.0);
  vec4 random = vec4(random_with(p, 1, 0.0), random_with(p, 1, 1.0), random_with(p, 1, 2.0), random_with(p, 1, 3.0));
  return (100.0 + 100.0 * (dimensions == 1 ? vec4(random_of(p, 1)) : random)) * dimension_mask(dimensions);
}

vec4 distorted(vec4 p, int dimensions, float distortion) {
  vec4 shift = vec4(0.0);
  for (int i = 0; i < (distortion != 0.0 ? dimensions : 0); i++) {
    shift += vec4(equal(ivec4(0, 1, 2, 3), ivec4(i))) * perlin(p + seed_offset(i, dimensions), dimensions);
  }
  return p + shift * distortion;
}

vec3 noise_channels(vec4 p, int dimensions, Octaves o, int channels) {
  vec3 color = vec3(0.0);
  for (int i = 0; i < channels; i++) {
    vec4 place = i == 0 ? p : p + seed_offset(dimensions + i - 1, dimensions);
    color += vec3(equal(ivec3(0, 1, 2), ivec3(i))) * fractal_noise(place, dimensions, o);
  }
  return color;
}

float wave_distortion(vec3 p, float detail, float roughness) {
  return 2.0 * fractal_noise(vec4(p, 0.0), 3, make_octaves(FBM, detail, roughness, 2.0, 0.0, 0.0, true)) - 1.0;
}
