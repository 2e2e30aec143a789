// Image lookups. The modes are constants at each call, so only one branch is compiled.
#include "lib/equirect.glsl"
#include "nodes/footprint.glsl"
#include "nodes/point.glsl"

#define FILTER_CLOSEST 0
#define FILTER_LINEAR 1
#define FILTER_CUBIC 2
#define STRAIGHT 1
#define SRGB 2
#define STORED_AS_SRGB 4
#define FILTER_UNITS 8  // an atlas on a real GPU
#define EXTENSION_REPEAT 0
#define EXTENSION_EXTEND 1
#define EXTENSION_CLIP 2
#define EXTENSION_MIRROR 3
#define EXTENSION_PANORAMA 4

// Texels are fetched and blended here. Blender's sampler would bring its own wrapping, and anisotropic
// filtering that makes a software rasteriser twenty times slower.
vec4 texel_of(sampler2D image, int extension, vec2 texel, vec2 size, vec2 corner) {
  vec2 clamped = clamp(texel, vec2(0.0), size - 1.0);
  vec2 repeated = texel - size * floor((texel + 0.5) / size);
  vec2 mirrored = size - 0.5 - abs(mod(texel + 0.5, 2.0 * size) - size);
  vec2 place = extension == EXTENSION_REPEAT ? repeated : extension == EXTENSION_MIRROR ? mirrored : clamped;
  place.x = extension == EXTENSION_PANORAMA ? repeated.x : place.x;
  bool outside = extension == EXTENSION_CLIP && any(notEqual(texel, clamped));
  return outside ? vec4(0.0) : texelFetch(image, ivec2(corner + place), 0);
}

// An area is the corner and size of an image's full level in its texture.
vec4 whole_area(sampler2D image) {
  return vec4(0.0, 0.0, vec2(textureSize(image, 0)));
}

// In an atlas the smaller levels lie in a row above the full one, as nodes/image_atlas.py draws them.
vec2 level_corner(vec4 area, int level) {
  return area.xy + (level > 0 ? vec2(area.z - float(int(area.z) >> max(level - 1, 0)), area.w) : vec2(0.0));
}

vec4 decoded(vec4 texel, int encoding) {
  if ((encoding & STORED_AS_SRGB) == 0) {
    return texel;
  }
  // The power 2.4, to a part in a thousand. pow() would be a twentieth of a software rasteriser's G-buffer.
  vec3 base = (texel.rgb + 0.055) / 1.055;
  vec3 root = sqrt(base);
  vec3 curve = base * base * (0.0566517 + root * (1.1721347 + root * (-0.3184322 + root * 0.0896458)));
  return vec4(mix(curve, texel.rgb / 12.92, lessThan(texel.rgb, vec3(0.04045))), texel.a);
}

vec4 spline_weights(float t) {
  float s = 1.0 - t;
  return vec4(s * s * s, 4.0 - t * t * (6.0 - 3.0 * t), 4.0 - s * s * (6.0 - 3.0 * s), t * t * t) / 6.0;
}

// Cycles blends texels with alpha multiplied in, and 8-bit ones before they are made linear.
vec4 for_blending(vec4 texel, int encoding) {
  vec3 color = (encoding & SRGB) != 0 ? sqrt(texel.rgb) : texel.rgb;
  return vec4((encoding & STRAIGHT) != 0 ? color * texel.a : color, texel.a);
}

vec4 from_blending(vec4 texel, int encoding) {
  vec3 color = (encoding & STRAIGHT) != 0 ? texel.rgb / max(texel.a, 1e-9) : texel.rgb;
  return vec4((encoding & SRGB) != 0 ? color * color : color, texel.a);
}

// Scales a linear colour as if it were still sRGB. Square roots stand in for the powers.
vec3 scaled_as_srgb(vec3 color, float factor) {
  vec3 encoded = sqrt(color);
  vec3 ratio = (encoded * factor + 0.055) / (encoded + 0.055);
  return factor > 0.0 ? color * ratio * ratio * (0.2 + 0.8 * sqrt(ratio)) : vec3(0.0);
}

// Not yet decoded.
vec4 level_texel(sampler2D image, int interpolation, int extension, int encoding, vec4 area, int level, vec2 uv) {
  vec2 size = vec2(max(ivec2(area.zw) >> level, 1));
  vec2 corner = level_corner(area, level);
  vec2 texel = clamp(uv * size, -1e6, 1e6);
  if (interpolation == FILTER_CLOSEST) {
    return texel_of(image, extension, floor(texel), size, corner);
  }
  vec2 low = floor(texel - 0.5);
  vec2 t = texel - 0.5 - low;
  if ((encoding & (FILTER_UNITS | SRGB)) == FILTER_UNITS && interpolation == FILTER_LINEAR) {
    // The hardware blends alike, but for texels at an edge, and clear ones.
    vec2 first = extension == EXTENSION_REPEAT ? low - size * floor((low + 0.5) / size) : low;
    vec4 blended = textureLod(image, (corner + first + 0.5 + t) / vec2(textureSize(image, 0)), 0.0);
    bool inside = all(greaterThanEqual(first, vec2(0.0))) && all(lessThan(first, size - 1.0));
    if (inside && ((encoding & STRAIGHT) == 0 || blended.a > 0.998)) {
      return blended;
    }
  }
  int side = interpolation == FILTER_CUBIC ? 4 : 2;
  vec4 across = side == 4 ? spline_weights(t.x) : vec4(1.0 - t.x, t.x, 0.0, 0.0);
  vec4 upward = side == 4 ? spline_weights(t.y) : vec4(1.0 - t.y, t.y, 0.0, 0.0);
  vec4 total = vec4(0.0);
  for (int y = 0; y < side; y++) {
    for (int x = 0; x < side; x++) {
      vec4 found = texel_of(image, extension, low + vec2(ivec2(x, y) + 1 - side / 2), size, corner);
      total += across[x] * upward[y] * for_blending(found, encoding);
    }
  }
  return from_blending(total, encoding);
}

vec4 footprint_texel(sampler2D image, int interpolation, int extension, int encoding, vec4 area, Footprint f, vec2 uv) {
#ifdef PREFILTERED
  // Taps are averaged as light. Squares stand in for sRGB's curve.
  bool is_encoded = (encoding & STORED_AS_SRGB) != 0;
  vec4 color = vec4(0.0);
  float alpha = 0.0;
  int i = 0;
  do {
    vec2 place = uv + f.shift + f.stride * (float(i) - 0.5 * float(f.taps - 1));
    vec4 tap = level_texel(image, interpolation, extension, encoding, area, f.level, place);
    color += vec4(is_encoded ? tap.rgb * tap.rgb : tap.rgb, 1.0) * ((encoding & STRAIGHT) != 0 ? max(tap.a, 1e-4) : 1.0);
    alpha += tap.a;
  } while (++i < f.taps);
  color /= color.a;
  return decoded(vec4(is_encoded ? sqrt(color.rgb) : color.rgb, alpha / float(f.taps)), encoding);
#else
  return decoded(level_texel(image, interpolation, extension, encoding, area, f.level, uv), encoding);
#endif
}

vec4 image_texel(
    sampler2D image, int interpolation, int extension, int encoding, bool mipmapped, vec4 area, vec2 uv) {
  if (!mipmapped) {
    return decoded(level_texel(image, interpolation, extension, encoding, area, 0, uv), encoding);
  }
  return footprint_texel(image, interpolation, extension, encoding, area, footprint_at(uv, area.zw), uv);
}

// A UDIM tile's place in the list of areas, or -1 outside the tiles.
int tile_at(vec2 uv, float count) {
  float index = floor(uv.x) + 10.0 * floor(uv.y);
  return uv.x >= 0.0 && uv.x < 10.0 && uv.y >= 0.0 && index < count ? int(index) : -1;
}

// A tile that the set lacks has an empty area, and is magenta.
vec4 tile_texel(
    sampler2D image, int interpolation, int extension, int encoding, bool mipmapped, vec4 area, vec2 uv) {
  vec4 usable = vec4(area.xy, max(area.zw, 1.0));
  Footprint f = footprint_at(uv, usable.zw);
  f.level = mipmapped ? f.level : 0;
  vec4 found = footprint_texel(image, interpolation, extension, encoding, usable, f, fract(uv));
  return area.z > 0.0 ? found : vec4(1.0, 0.0, 1.0, 1.0);
}

// How much each axis' projection shows.
vec3 box_weights(vec3 normal, float blend) {
  vec3 n = abs(normal) / dot(abs(normal), vec3(1.0));
  float limit = 0.5 + 0.5 * blend;
  // Between two axes: x and y, y and z, z and x.
  vec3 shares = clamp((n / max(n + n.yzx, 1e-9) - 0.5) / max(blend, 1e-6) + 0.5, 0.0, 1.0);
  vec3 alone = floor(shares) * floor(1.0 - shares.zxy);
  if (max_of(alone) > 0.0) {
    return alone;
  }
  if (n.z < (1.0 - limit) * (n.x + n.y)) {
    return vec3(shares.x, 1.0 - shares.x, 0.0);
  }
  if (n.x < (1.0 - limit) * (n.y + n.z)) {
    return vec3(0.0, shares.y, 1.0 - shares.y);
  }
  if (n.y < (1.0 - limit) * (n.x + n.z)) {
    return vec3(1.0 - shares.z, 0.0, shares.z);
  }
  return blend > 0.0 ? ((2.0 - limit) * n + limit - 1.0) / blend : vec3(1.0, 0.0, 0.0);
}

vec4 box_texel(
    sampler2D image, int interpolation, int extension, int encoding, bool mipmapped, vec4 area, vec3 p, vec3 normal,
    float blend) {
  vec3 weights = box_weights(normal, blend);
  vec2 along_x = vec2(normal.x < 0.0 ? 1.0 - p.y : p.y, p.z);
  vec2 along_y = vec2(normal.y > 0.0 ? 1.0 - p.x : p.x, p.z);
  vec2 along_z = vec2(normal.z > 0.0 ? 1.0 - p.y : p.y, p.x);
  vec4 total = vec4(0.0);
  for (int axis = 0; axis < 3; axis++) {
    vec2 uv = axis == 0 ? along_x : axis == 1 ? along_y : along_z;
    vec4 texel = image_texel(image, interpolation, extension, encoding, mipmapped, area, uv);
    total += weights[axis] * for_blending(texel, encoding & STRAIGHT);
  }
  return from_blending(total, encoding & STRAIGHT);
}

vec2 sphere_projection(vec3 p) {
  return to_equirect((p - 0.5).yxz);
}

vec2 tube_projection(vec3 p) {
  return vec2(sphere_projection(p).x, p.z);
}

vec2 mirror_ball_projection(vec3 direction) {
  return 0.5 + 0.5 * unit_or(direction - vec3(0.0, 1.0, 0.0), vec3(1.0, 0.0, 0.0)).xz;
}
