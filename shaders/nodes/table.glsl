// A tree's ramps and curves are rows of one texture, so editing one changes no code.

vec4 table_at(sampler2D table, int row, float place, bool interpolate) {
  float entry = clamp01(place) * float(TABLE_STEPS);
  if (interpolate) {
    return textureLod(table, (vec2(entry, row) + 0.5) / vec2(textureSize(table, 0)), 0.0);
  }
  return texelFetch(table, ivec2(int(entry), row), 0);
}

vec3 table_step(sampler2D table, int row, int entry) {
  return (texelFetch(table, ivec2(entry + 1, row), 0) - texelFetch(table, ivec2(entry, row), 0)).xyz;
}

// `limits` holds the first input, the range of inputs, and whether the ends go on in a straight line.
vec3 curves_at(sampler2D table, int row, vec3 value, vec3 limits) {
  vec3 place = (value - limits.x) / limits.y;
  vec3 inside;
  for (int i = 0; i < 3; i++) {
    inside[i] = table_at(table, row, place[i], true)[i];
  }
  vec3 before = min(place, 0.0) * table_step(table, row, 0);
  vec3 after = max(place - 1.0, 0.0) * table_step(table, row, TABLE_STEPS - 1);
  return inside + limits.z * float(TABLE_STEPS) * (before + after);
}

// An entry of a list that goes on over the rows from `row`. Zero for a negative index.
vec4 list_entry(sampler2D table, int row, int index) {
  int place = max(index, 0);
  return texelFetch(table, ivec2(place % (TABLE_STEPS + 1), row + place / (TABLE_STEPS + 1)), 0) * float(index >= 0);
}

// A lamp's measured intensity, from a table of nodes/ies.py. `direction` leads away from it, in its own space.
float profile_at(sampler2D profile, vec3 direction) {
  vec2 place = vec2(atan(length(direction.xy), -direction.z + 1e-20) / PI, 0.5 + atan(direction.x, direction.y + 1e-20) / TAU);
  vec2 size = vec2(textureSize(profile, 0));
  return textureLod(profile, (place * (size - 1.0) + 0.5) / size, 0.0).x;
}
