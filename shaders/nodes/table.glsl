// A tree's ramps and curves are rows of one texture, so editing one changes no code.

#define TABLE_STEPS 256

vec4 table_at(sampler2D table, int row, float place, bool interpolate) {
  float entry = clamp01(place) * float(TABLE_STEPS);
  if (interpolate) {
    return textureLod(table, (vec2(entry, row) + 0.5) / vec2(textureSize(table, 0)), 0.0);
  }
  return texelFetch(table, ivec2(int(entry), row), 0);
}

// `limits` holds the first input, the range of inputs, and whether the ends go on in a straight line.
vec3 curves_at(sampler2D table, int row, vec3 value, vec3 limits) {
  vec3 place = (value - limits.x) / limits.y;
  vec3 inside = vec3(
      table_at(table, row, place.x, true).x, table_at(table, row, place.y, true).y, table_at(table, row, place.z, true).z);
  vec3 first_step = (texelFetch(table, ivec2(1, row), 0) - texelFetch(table, ivec2(0, row), 0)).xyz;
  vec3 last_step = (texelFetch(table, ivec2(TABLE_STEPS, row), 0) - texelFetch(table, ivec2(TABLE_STEPS - 1, row), 0)).xyz;
  return inside + limits.z * float(TABLE_STEPS) * (min(place, 0.0) * first_step + max(place - 1.0, 0.0) * last_step);
}
