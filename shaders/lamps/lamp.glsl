// One lamp's light, with its shadow. AO plays no part here.
#include "lamps/source.glsl"
#include "lamps/unshadowed.glsl"
#include "lib/reflectance.glsl"
#ifdef CONTACT_RAYS
#include "lamps/contact_ray.glsl"
#endif

#ifdef LOBES
#include "lamps/wide_lobes.glsl"
#endif
#ifdef COAT
#include "lib/coat.glsl"
layout(rgba32f) readonly uniform image2D emission_map;
#endif
#ifdef TRANSMITTANCE
layout(rgba32f) readonly uniform image2D tint_map;
#endif
#ifdef COLORED
layout(rgba32f) readonly uniform image2D color_map;  // from its tree, and from the media on the way
#endif
#ifdef PARTS
layout(rgba32f) readonly uniform image2D parts_map;
#endif
#ifdef LINKED
uniform ivec4 u_unlit;  // a bit for each class of receiver
#endif
uniform vec3 u_intensity;
uniform vec2 u_lobes;  // whether it lights the diffuse and the specular lobe
out vec4 out_light;  // alpha is 1 or more in a penumbra, and a little where the lamp is hidden
#ifdef DIFFUSES
out vec4 out_entering;  // what a white subsurface lobe would get. It is left out of the light
#endif

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  SurfacePoint point = surface_point(pixel);
  uvec4 surface = imageLoad(surface_map, pixel);
  Material material = material_at(pixel);
  vec3 offset = point.offset;
  vec3 V = point.V;
  vec3 normal = facing_normal(unpack_normal(surface.y), V, LEAST_NOV);
  vec2 noise = lamp_noise(pixel);

  vec3 stretch = vec3(0.0);
#ifdef ANISOTROPY
  stretch = stretch_of(material.records);
#endif
  LampResponse a = unshadowed_light(offset, normal, V, squared(material.roughness), stretch, noise);
  vec3 wide = vec3(a.diffuse);
  bool is_reached = a.diffuse > 0.0;
  bool has_seams = true;
#ifdef LOBES
  vec3 lambert = lambert_share(material.records);
#ifdef DIFFUSES
  lambert -= fields_of(material.records, SUBSURFACE_RECORD).w;
#endif
  wide *= max(lambert + shaped_gain(material.records, offset, normal, V, u_sequence), 0.0);
#endif
#ifdef HAIR
  if (hair_share(material.records) > 0.0) {
    float facing = unshadowed_light(offset, toward_lamp(offset), toward_lamp(offset), 1.0, vec3(0.0), noise).diffuse;
    wide += facing * hair_gain(material.records, offset, V, noise);
    is_reached = facing > 0.0;
    has_seams = false;
  }
#endif
  Reflectance reflectance = reflectance_of(material, dot(normal, V));
  vec3 fresnel = fresnel_of(material, a.VoH);
  vec3 light = u_lobes.x * wide * reflectance.diffuse + u_lobes.y * a.specular * fresnel * reflectance.multiscatter;
#ifdef COAT
  Coat coat = coat_of(material, imageLoad(emission_map, pixel).a, surface);
  if (coat.albedo > 0.0) {
    vec3 coat_normal = facing_normal(coat.normal, V, LEAST_NOV);
    light += u_lobes.y * coat.color * unshadowed_light(offset, coat_normal, V, squared(coat.roughness), vec3(0.0), noise).specular;
  }
#endif
  surface = surface_under_lamp(pixel, offset);
  vec3 visibility = vec3(1.0, 0.0, 0.0);
#ifdef SHADOW
  if (is_reached) {
    visibility = visibility_at(offset, surface, noise);
  }
#endif
#ifdef PARTS
  vec4 seen = imageLoad(parts_map, pixel);
  visibility.xz = seen.xw / max(seen.y, 1e-30);
  visibility.y = float(is_reached && (seen.z > 0.0 || abs(visibility.x - 0.5) < 0.499));
#endif
#ifdef CONTACT_RAYS
  bool is_lit = point.depth > 0.0 && visibility.x > 0.0 && has_seams;
  visibility.x *= float(!is_blocked_nearby(point, surface, visibility.z, is_lit));
#endif
  vec3 arriving = visibility.x * u_intensity;
#ifdef LINKED
  int receiver = int(material.object_bits & uint(RECEIVER_CLASS_BITS));
  arriving *= float(1 - ((u_unlit[receiver >> 5] >> (receiver & 31)) & 1));
#endif
#ifdef TRANSMITTANCE
  vec4 tint = imageLoad(tint_map, pixel);
  arriving *= tint.rgb;
  visibility.y += tint.a;
#endif
#ifdef COLORED
  arriving *= imageLoad(color_map, pixel).rgb;
#endif
  out_light = vec4(sanitized(light * arriving, 1e20), visibility.y + SHADOW_MARK * (1.0 - visibility.x));
#ifdef DIFFUSES
  out_entering = vec4(sanitized(u_lobes.x * a.diffuse * arriving, 1e20), 0.0);
#endif
}
