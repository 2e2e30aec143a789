// The microfacet that a pixel's path meets on the camera's surface.
#include "specular/lobe.glsl"
#include "specular/scattering.glsl"

Path camera_path(SurfacePoint point) {
  return new_path(point.offset, -point.V, CAMERA_RAY);
}

Interface first_interface(ivec2 pixel, Path path, TracedLobe lobe) {
  Interface i = interface_at(path, unpack_geometric_normal(imageLoad(surface_map, pixel).z), lobe.normal, lobe.roughness);
  stretch_microfacet(i, path, lobe.stretch);
  return i;
}
