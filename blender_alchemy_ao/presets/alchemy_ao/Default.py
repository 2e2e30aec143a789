import bpy

bpy.context.scene.alchemy_ao.reset_quality()
