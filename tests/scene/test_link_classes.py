"""The classes of light and shadow linking, against what Cycles lights and shadows."""

import bpy
import pytest
from scene_reading import instanced, read
from support import pixel_of

from blender_alchemy_ao.data.scene import MOST_LINK_CLASSES
from harness import building as b
from harness import rendering as r

PLACES = [(x, 0, 0) for x in (-3, -1.5, 0, 1.5, 3)]
# For the first two objects, a child collection that holds the second and third, and the last one's instancer.
STATES = [
    ("INCLUDE", None, None, None),
    ("EXCLUDE", None, None, None),
    (None, "EXCLUDE", "INCLUDE", None),
    (None, "INCLUDE", "EXCLUDE", None),
    (None, None, "EXCLUDE", "EXCLUDE"),
    (None, None, None, "INCLUDE"),
    ("INCLUDE", None, None, "INCLUDE"),
    (None, None, None, None),
]


def _collection(objects, states):
    collection = bpy.data.collections.new("Links")
    for obj, state in zip((objects[0], objects[1], None, objects[4]), states, strict=True):
        if state and obj:
            collection.objects.link(obj)
            collection.collection_objects[-1].light_linking.link_state = state
        elif state:
            child = bpy.data.collections.new("Child")
            for member in objects[1:3]:
                child.objects.link(member)
            collection.children.link(child)
            collection.collection_children[0].light_linking.link_state = state
    return collection


def _squares(height):
    squares = [
        b.plane(1, (x, y, height), material=b.matte(), visible_camera=not height) for x, y, _ in PLACES
    ]
    b.camera((0, 0, 9), (0, 0, 0), type="ORTHO", ortho_scale=8)
    return [*squares[:4], instanced(squares[4])]


def _lit_in_cycles():
    picture = r.cycles(samples=4)["combined"]
    return [bool(picture[pixel_of(place)][0] > 0.01) for place in PLACES]


def _batch_keys(data, height):
    found = {
        tuple(data.records[row, :3, 3].tolist()): group.batch_key
        for group in data.groups
        for row in range(group.first, group.first + group.instances)
    }
    return [found[x, y, height] for x, y, _ in PLACES]


@pytest.mark.parametrize("states", STATES)
def test_a_lamp_lights_the_classes_that_cycles_lights(states):
    objects = _squares(0)
    b.lamp("SUN", (0, 0, 5)).light_linking.receiver_collection = _collection(objects, states)
    data = read()
    assert [
        batch_key.receiver_class not in data.lamps[0].unlit_classes for batch_key in _batch_keys(data, 0)
    ] == _lit_in_cycles()


@pytest.mark.parametrize("states", STATES)
def test_a_lamp_is_blocked_by_the_classes_that_block_it_in_cycles(states):
    objects = _squares(1)
    b.plane(20, (0, 5, 0), material=b.matte())
    b.lamp("SUN", (0, 0, 5)).light_linking.blocker_collection = _collection(objects, states)
    data = read()
    assert [
        batch_key.blocker_class in data.lamps[0].unblocking_classes for batch_key in _batch_keys(data, 1)
    ] == _lit_in_cycles()


def test_too_many_classes_give_a_warning():
    collections = [bpy.data.collections.new("Links") for _ in range(8)]
    for number in range(1, MOST_LINK_CLASSES + 2):
        obj = b.plane(1)
        for bit, collection in enumerate(collections):
            if number >> bit & 1:
                collection.objects.link(obj)
    for collection in collections:
        b.lamp("SUN", (0, 0, 5)).light_linking.receiver_collection = collection
    data = read()
    assert max(group.batch_key.receiver_class for group in data.groups) == MOST_LINK_CLASSES
    assert any("Light linking has over" in text for text in data.warnings)
