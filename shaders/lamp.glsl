// One lamp's light, with its shadow. AO plays no part here.
#include "lib/gbuffer_read.glsl"
#include "lib/ggx.glsl"
#include "lib/noise.glsl"
#include "lib/reflectance.glsl"

uniform vec3 u_position;  // from the eye
uniform mat3 u_axes;
uniform vec3 u_intensity;
uniform float u_radius;
uniform float u_beam;  // the tangent of half an area lamp's spread
uniform vec2 u_lobes;  // whether it lights the diffuse and the specular lobe
uniform ivec2 u_frame_offset;
uniform vec2 u_sequence;
out vec4 out_light;  // alpha marks a penumbra

// Per unit of intensity: what a white matte and a white glossy surface send to the eye.
struct Arrival {
  float diffuse;
  float specular;
  float fresnel;
};

#ifdef AREA
#include "lamps/area.glsl"
#else
#include "lamps/round.glsl"
#endif
#ifdef SHADOW
#ifdef SUN
#include "lamps/shadow_cascades.glsl"
#else
#include "lamps/shadow_faces.glsl"
#endif
#include "lamps/shadow_filter.glsl"
#endif

#define SMALLEST_ALPHA 2e-3

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  float depth = imageLoad(depth_map, pixel).x;
  uvec4 surface = imageLoad(surface_map, pixel);
  Material material = unpack_material(imageLoad(material_map, pixel));
  vec3 offset = offset_of(pixel, depth);
  vec3 toward = toward_eye(offset);
  vec3 normal = facing_normal(unpack_normal(surface.y), toward);
  ivec2 in_frame = pixel + u_frame_offset;
  vec2 noise = fract(white_noise(in_frame) + u_sequence);

  Arrival a = arrival(offset, normal, toward, max(squared(material.roughness), SMALLEST_ALPHA), noise);
  Reflectance reflectance = reflectance_of(material, dot(normal, toward));
  vec3 fresnel = material.specular + material.edge * max(1.0 - material.specular, 0.0) * a.fresnel;
  vec3 light = u_lobes.x * a.diffuse * reflectance.diffuse + u_lobes.y * a.specular * fresnel * reflectance.rescatter;
  vec2 visibility = vec2(1.0, 0.0);
#ifdef SHADOW
  if (a.diffuse > 0.0) {
    visibility = lamp_visibility(shadow_receiver(offset, unpack_facet(surface.z), unpack_normal(surface.x)), noise);
  }
#endif
  out_light = vec4(sanitized(light * visibility.x * u_intensity, 1e20), visibility.y);
}
