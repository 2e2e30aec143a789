// Starts a path at each point of a surface buffer, as if its first ray had ended there.
#include "lib/surface_buffer.glsl"
#include "paths/outputs.glsl"
#include "paths/tags.glsl"
#ifdef LOBES
#include "lobes/records.glsl"
#endif

out uvec4 out_surface;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  SurfacePoint point = surface_point(pixel);
  Material material = material_at(pixel);
  Path path = camera_path(point.offset, -point.V);
  path.marks = IS_SEEN;
  write_path(path);
  bool is_any_side = false;
#ifdef LOBES
  is_any_side = (record_of(material.records, TRANSLUCENT_RECORD) | record_of(material.records, HAIR_RECORD)) != 0u;
#endif
  out_surface = imageLoad(surface_map, pixel);
  out_surface.w = ((material.object_bits & uint(RECEIVER_CLASS_BITS)) << 16u) | TAG_SCATTERS | TAG_OPAQUE | (is_any_side ? TAG_ANY_SIDE : 0u);
}
