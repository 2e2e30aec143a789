// Reads an image's texture to build its mip atlas, or to tell whether it was painted on.
#include "lib/common.glsl"
#include "lib/noise.glsl"

uniform sampler2D source_map;
uniform ivec4 u_target;  // the area drawn: corner and size
uniform int u_weighs;  // whether a texel's colour counts by its alpha

out vec4 result;

vec4 encoded(vec4 texel) {
  vec3 curve = 1.055 * pow(max(texel.rgb, 1e-9), vec3(1.0 / 2.4)) - 0.055;
  return vec4(mix(curve, 12.92 * texel.rgb, lessThan(texel.rgb, vec3(0.0031308))), texel.a);
}

// The mean of the source under a texel of the next level. An odd side puts parts of three texels under one.
vec4 shrunk(ivec2 texel) {
  ivec2 size = textureSize(source_map, 0);
  vec2 span = vec2(size) / vec2(u_target.zw);
  ivec2 first = min(2 * texel, size - 1);
  vec2 start = vec2(texel) * (span - 2.0);
#ifdef EVEN
  const ivec2 count = ivec2(2);
#else
  ivec2 count = min(2 + (size & 1), size - first);
#endif
  vec4 color = vec4(0.0);
  float alpha = 0.0;
  for (int y = 0; y < count.y; y++) {
    for (int x = 0; x < count.x; x++) {
      vec2 overlap = max(min(vec2(x, y) + 1.0, start + span) - max(vec2(x, y), start), 0.0) / span;
      vec4 found = texelFetch(source_map, first + ivec2(x, y), 0);
      color += vec4(found.rgb, 1.0) * overlap.x * overlap.y * (u_weighs != 0 ? max(found.a, 1e-4) : 1.0);
      alpha += found.a * overlap.x * overlap.y;
    }
  }
  return vec4(color.rgb / color.a, alpha);
}

// A hash of the block of the source under a texel, in numbers that a float holds exactly.
vec4 checksum(ivec2 texel) {
  ivec2 size = textureSize(source_map, 0);
  ivec2 block = (size + u_target.zw - 1) / u_target.zw;
  ivec2 end = min((texel + 1) * block, size);
  uint hash = 1u;
  for (int y = texel.y * block.y; y < end.y; y++) {
    for (int x = texel.x * block.x; x < end.x; x++) {
      uvec4 bits = floatBitsToUint(texelFetch(source_map, ivec2(x, y), 0));
      hash = scrambled(hash + bits.x * 3u + bits.y * 40503u + bits.z * 2654435761u + bits.w * 7919u);
    }
  }
  return vec4(float(hash >> 16u), float(hash & 0xffffu), 0.0, 0.0);
}

void main() {
  ivec2 texel = ivec2(gl_FragCoord.xy) - u_target.xy;
#ifdef COPY
  vec4 found = texelFetch(source_map, texel, 0);
#ifdef AS_SRGB
  found = encoded(found);
#endif
  result = found;
#endif
#ifdef SHRINK
  result = shrunk(texel);
#endif
#ifdef CHECKSUM
  result = checksum(texel);
#endif
}
