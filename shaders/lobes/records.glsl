// The rarer lobes of a material. A texel of the lobes map holds up to four records, each a tag and 28 bits.
// The map holds floats, and the tags keep them from being subnormal, infinite or NaN. Zero is no record.
#include "lib/common.glsl"
#include "lib/octahedral.glsl"

#define RECORD_MASK 0x0fffffffu

// Pushes the oldest out, if there are four already.
void add_record(inout uvec4 records, int tag, uint record, bool is_present) {
  records = is_present ? uvec4((uint(tag) << uint(RECORD_BITS)) | record, records.xyz) : records;
}

// Zero if there is none.
uint record_of(uvec4 records, int tag) {
  uvec4 own = records * uvec4(equal(records >> uint(RECORD_BITS), uvec4(uint(tag))));
  return (own.x | own.y | own.z | own.w) & RECORD_MASK;
}

// Most records are four numbers from 0 to 1.
uint pack_fields(vec4 fields) {
  ivec4 steps = ivec4(vec4(sanitized(fields.xyz, 1.0), sanitized(fields.www, 1.0).x) * 127.0 + 0.5);
  return uint(steps.x | (steps.y << 7) | (steps.z << 14) | (steps.w << 21));
}

vec4 fields_of(uvec4 records, int tag) {
  int record = int(record_of(records, tag));
  return vec4(ivec4(record, record >> 7, record >> 14, record >> 21) & 127) / 127.0;
}

// Into the lowest 2 * `bits` bits.
uint pack_axis(vec3 axis, int bits) {
  float middle = float((1 << (bits - 1)) - 1);
  ivec2 steps = ivec2(to_octahedron(unit_or(axis, vec3(0.0, 0.0, 1.0))) * middle + middle + 0.5);
  return uint(steps.x | (steps.y << bits));
}

vec3 unpack_axis(uint record, int bits) {
  ivec2 steps = ivec2(int(record), int(record) >> bits) & ((1 << bits) - 1);
  return from_octahedron(vec2(steps) / float((1 << (bits - 1)) - 1) - 1.0);
}
