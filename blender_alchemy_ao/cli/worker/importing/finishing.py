"""What an importer leaves undone: lost images, vertex colours, bare points, and the range of frames."""

import math
import os

import bpy
import numpy as np
from bpy.types import Material, Mesh, Object, Scene
from mathutils.kdtree import KDTree

from ....studio.handles import add_node, feed, node_of, tree_of
from .. import scene_reset
from .source import Source

_SAMPLED_POINTS = 20000
_ASKED_POINTS = 500
# Of the distance to the fourth nearest point: enough to close a scanned surface, if it is sampled evenly.
_POINT_RADIUS = 0.7


def find_images(source: Source) -> None:
    for image in bpy.data.images:
        if image.source == "FILE" and image.filepath and not image.packed_file:
            path = bpy.path.abspath(image.filepath, library=image.library)
            if not os.path.isfile(path) and (found := source.find([image.filepath.removeprefix("//")])):  # noqa: PTH113  (false, not an error, for a bad name)
                image.filepath = str(found)
    source.files |= scene_reset.linked_files()


def finish_model(scene: Scene, suffix: str) -> None:
    meshes = [(obj, obj.data) for obj in scene.objects if isinstance(obj.data, Mesh)]
    # Beside surfaces, loose points are helpers or leftovers.
    has_surfaces = any(mesh.polygons for _, mesh in meshes)
    for obj, mesh in meshes:
        if mesh.color_attributes:
            _show_colors(mesh, over_materials=suffix == ".obj")
        if mesh.vertices and not has_surfaces:
            _show_points(obj, mesh)
    if suffix != ".abc" and not suffix.startswith(".usd"):
        _fit_frame_range(scene)


def _show_colors(mesh: Mesh, *, over_materials: bool) -> None:
    """An OBJ's colours are always its paint. In other formats, with a material, they may be masks."""
    if any(mesh.materials) and not over_materials:
        return
    if not mesh.materials:
        mesh.materials.append(None)
    for slot, old in enumerate(mesh.materials):
        # A copy, since a mesh without colours may share it.
        material: Material = old.copy() if old else bpy.data.materials.new("Vertex Colors")
        tree = tree_of(material)
        base = node_of(tree, "BSDF_PRINCIPLED").inputs["Base Color"]
        if not base.is_linked:
            colors = add_node(tree, "ShaderNodeAttribute", attribute_name=mesh.color_attributes[0].name)
            feed(tree, base, colors.outputs["Color"])
            mesh.materials[slot] = material


def _show_points(obj: Object, mesh: Mesh) -> None:
    tree = bpy.data.node_groups.new("Points", "GeometryNodeTree")
    assert tree.interface is not None
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    vertices = add_node(tree, "NodeGroupInput").outputs[0]
    points = add_node(
        tree, "GeometryNodeMeshToPoints", {0: vertices, "Radius": _POINT_RADIUS * _spacing(mesh)}
    )
    material = mesh.materials[0] if mesh.materials else None
    painted = add_node(tree, "GeometryNodeSetMaterial", {0: points.outputs[0], "Material": material})
    add_node(tree, "NodeGroupOutput", {0: painted.outputs[0]})
    modifier = obj.modifiers.new("Points", "NODES")
    assert isinstance(modifier, bpy.types.NodesModifier)
    modifier.node_group = tree


def _spacing(mesh: Mesh) -> float:
    positions = np.empty((len(mesh.vertices), 3), np.float32)
    mesh.vertices.foreach_get("co", positions.reshape(-1))
    sample = np.random.default_rng(0).choice(positions, min(len(positions), _SAMPLED_POINTS), replace=False)
    sample = sample[np.isfinite(sample).all(axis=1)]
    tree = KDTree(len(sample))
    for index, point in enumerate(sample):
        tree.insert(point, index)
    tree.balance()
    distances = [far for point in sample[:_ASKED_POINTS] if (far := tree.find_n(point, 5)[-1][2])]
    # A scan's points lie on a surface, so four times as many lie half as far apart.
    return float(np.median(distances)) * math.sqrt(len(sample) / len(positions)) if distances else 1.0


def _fit_frame_range(scene: Scene) -> None:
    animations = [owner.animation_data for owner in (*scene.objects, *bpy.data.shape_keys)]
    ranges = [item.action.frame_range[:] for item in animations if item and item.action] or [(1, 1)]
    scene.frame_start = math.floor(min(start for start, _ in ranges))
    scene.frame_end = math.ceil(max(end for _, end in ranges) - 1e-3)
