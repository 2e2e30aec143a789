// Adds one sample of each texel. A flag names the type, or PICTURE says that it is shaded already.
#include "lib/surface_buffer.glsl"
#include "bake/triangles.glsl"
#ifdef TRACED
#include "bake/traced.glsl"
#endif

#ifdef PICTURE
layout(rgba32f) readonly uniform image2D picture_map;
#endif
#ifdef EMIT
layout(rgba32f) readonly uniform image2D emission_map;
#endif
uniform sampler2D frame_texel_map;
out vec4 out_value;  // alpha counts the samples
#ifdef DENOISED
out vec4 out_point;  // and the texel's width
out vec4 out_normal;
#endif

vec3 value_at(ivec2 pixel, Texel texel, SurfacePoint point, uvec4 surface) {
#ifdef PICTURE
  return imageLoad(picture_map, pixel).rgb;
#endif
#ifdef TRACED
  return traced_value(point, surface, int(target_item(texel, 3).x));
#endif
#ifdef EMIT
  return imageLoad(emission_map, pixel).rgb;
#endif
#ifdef NORMAL
  return unpack_normal(surface.y);
#endif
#ifdef ROUGHNESS
  Material material = unpack_material(imageLoad(material_map, pixel));
  return vec3(max_of(material.f0) > 0.0 || material.roughness > 0.0 ? material.roughness : 1.0);
#endif
#ifdef POSITION
  return point.offset;
#endif
}

// From the world's space to the target's, or to its tangent space as MikkTSpace has it.
vec3 local_direction(vec3 direction, Texel texel) {
  direction = mat3(target_item(texel, 0).xyz, target_item(texel, 1).xyz, target_item(texel, 2).xyz) * direction;
#ifdef TANGENT_SPACE
  Texel base = stored_texel(texelFetch(frame_texel_map, ivec2(gl_FragCoord.xy), 0).xyz);
  if (base.triangle < 0) {
    return vec3(0.0, 0.0, 1.0);
  }
  vec3 N = frame_item(base, 0).xyz;
  vec4 T = frame_item(base, 1);
  vec3 B = cross(N, T.xyz) * (T.w < 0.0 ? -1.0 : 1.0);
  direction = direction * mat3(cross(B, N), cross(N, T.xyz), cross(T.xyz, B)) * (T.w < 0.0 ? -1.0 : 1.0);
#endif
  return unit_or(direction, vec3(0.0, 0.0, 1.0));
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Texel texel = texel_at(pixel);
  SurfacePoint point = surface_point(pixel);
  uvec4 surface = imageLoad(surface_map, pixel);
  vec3 value = value_at(pixel, texel, point, surface);
#ifdef DIRECTION
  value = local_direction(value, texel) * length(value);
#endif
  out_value = vec4(value, 1.0);
#ifdef DENOISED
  out_point = vec4(point.offset, point.depth);
  out_normal = vec4(unpack_normal(surface.x), 0.0);
#endif
}
