"""The numbers that Python and GLSL share. `device/glsl.py` puts the value of any name here into a shader."""

GOLDEN_RATIO = 0.6180339887498949  # less 1. Its multiples, modulo 1, are spread as evenly as can be
# The inverse powers of the plastic number do the same for two dimensions. Roberts 2018.
R2_STEP = (0.7548777, 0.5698403)

# An instance's record is a few vec4s: three matrix rows, these two, then attributes that materials ask for.
COLOR_COLUMN = 3
INFO_COLUMN = 4  # random number, pass index, holdout, whether AO applies
FIXED_COLUMNS = 5
VERTEX_ROW_BITS = 10  # of the list of vertices that are displaced
RECORD_ROW_BITS = 8  # a row of the instance texture has 2^8 records

# The G-buffer's byte about the object.
CATCHER_BIT = 0x80
RECEIVER_CLASS_BITS = 0x7F  # its class in light linking

# The tags of the records in a lobes map. As the top bits of a float, 0, 7, 8 and 15 would not be safe.
RECORD_BITS = 28
TRANSLUCENT_RECORD = 1
SUBSURFACE_RECORD = 2
SHEEN_RECORD = 3
ROUGH_DIFFUSE_RECORD = 4
TOON_RECORD = 5
ANISOTROPY_RECORD = 6
COAT_NORMAL_RECORD = 9
COAT_COLOR_RECORD = 10
HAIR_RECORD = 11
HAIR_R_RECORD = 12
HAIR_TT_RECORD = 13
HAIR_SHAPE_RECORD = 14

# What a node tree is evaluated for.
CAMERA_RAY = 0
DIFFUSE_RAY = 1
SHADOW_RAY = 2
GLOSSY_RAY = 3
TRANSMISSION_RAY = 4

MOST_STAGES = 6  # Shader to RGB nodes in a material
LAMP_MEAN_SIDE = 16  # of the square of directions that a lamp's tree is averaged over
TABLE_STEPS = 256  # of a ramp or curve, which has one more entry
STRAND_FLOW_WIDTH = 2.0  # in pixels
COMPUTE_GROUP_SIZE = 128
MOST_WORLD_RAYS = 32  # for one pixel of the background
COVERAGE_BLOCK = 16  # pixels on a side, in the search for the pixels that a pass must draw
MASK_LEVELS = 1 << 16  # that one depth buffer tells apart
MOST_SHADOW_CASCADES = 8
MOST_HDRI_SUNS = 4

# The prefiltered environment is a row of octahedral tiles, from a mirror to roughness 1. Each has half the
# steps of the one before, but no fewer than the smallest, and a gap that wide follows it.
ENVIRONMENT_STEPS = 512
FEWEST_ENVIRONMENT_STEPS = 64
ROUGHEST_TILE = 7
ENVIRONMENT_WIDTH = 2 * ENVIRONMENT_STEPS + FEWEST_ENVIRONMENT_STEPS * (ROUGHEST_TILE + 1)
REFLECTANCE_TABLE_STEPS = 31

# Under this roughness a pixel traces its own reflection.
ROUGHEST_TRACED = 0.3
# Two specular lobes that differ by more do not look like one between them.
DISTINCT_ROUGHNESS = 0.1

# In pixels. The rasteriser snaps vertices to a fraction of one, so a ray must start this far off its points.
RASTER_CLEARANCE = 0.1
WIDEST_DENOISING = 8  # pixels to each side of a rough lobe's ray
DEEPEST_PATH = 31  # bounces of one kind
FAINTEST_BRANCH = 0.02  # the share of its pixel from which a reflection inside glass is traced
FAINTEST_OCCLUDED_PATH = 0.25  # the share of its pixel from which a hit gets AO

# The BSDF.
SINGULAR_PDF = 1e17  # stands for that of a smooth lobe: no light's comes near it
# The albedo of rough glass is tabulated for ratios of indices from a quarter to four.
GLASS_TABLE_SIDE = 16
GLASS_TABLE_RATIOS = 33
GLASS_TABLE_OCTAVES = 2.0

# Lights. The shapes of lamps:
DISTANT_LAMP = 0
SOFT_LAMP = 1  # a disc that faces the point that it lights
SPHERE_LAMP = 2
RECTANGLE_LAMP = 3
DISC_LAMP = 4
# A light's flags.
LIGHTS_DIFFUSE = 1
LIGHTS_GLOSSY = 2
LIGHTS_TRANSMISSION = 4
LIGHTS_FOG = 8
CASTS_SHADOW = 16
LAMP_STANDS_IN = 32  # a ray that meets it does not find quite what its samples do
# Where light comes from, if not from a row of the lamps' table.
FROM_EMITTER = -1
FROM_WORLD = -2
# The pieces of emissive meshes.
EVEN_PIECE = 0
VARYING_PIECE = 1  # its material is run where it is sampled
STAND_IN_PIECE = 2  # for triangles that were left out, or for a strand or a point
MOST_CUTS = 24  # from a triangle to a piece
IN_FOG = -2  # in place of a hit's instance

# The ray query.
BOX_BITS = 9  # of each coordinate of a child's box
BVH_STACK_SIZE = 32
# A GPU ends no loop by itself. A walk that has read this many items ends with the nearest hit so far.
MOST_WALK_STEPS = 1 << 16
ITEM_ROW_BITS = 13
# The kinds of leaf in a mesh's tree.
TRIANGLE_ITEM = -1
RIBBON_ITEM = -2
SPHERE_ITEM = -3
VERTEX_NORMAL_BITS = 14  # of each octahedral coordinate
# An instance's flags: a bit for each kind of ray that sees it, these four, its class in shadow linking, and
# the item at which a ray enters its mesh's tree.
HAS_ALPHA_BIT = 32
HAS_GLASS_BIT = 64
ALL_GLASS_BIT = 128
SOLID_BIT = 256  # it is not scaled to a point
INSTANCE_FLAG_BITS = 9
ENTRY_SHIFT = 16
ENTRY_BITS = 8
OPACITY_MAP_WIDTH = 1024
SHADERS_PER_FLOAT = 24

# AO.
WIDEST_BLUR = 32
BLUR_RUN_WITH_APRON = COMPUTE_GROUP_SIZE + 2 * WIDEST_BLUR
DEEPEST_MIP = 5
MIP_ALIGNMENT = 2 << DEEPEST_MIP
PYRAMID_KERNEL_RADIUS = 4.0
SWEEP_STEP = 2
SWEEP_ROW_BITS = 12
AUXILIARY_VIEWS = 4
AUXILIARY_ROWS = 3 * AUXILIARY_VIEWS
MOST_VOXEL_GRIDS = 4
BRICK_WIDTH = 4  # a brick of 4 x 4 x 2 voxels is one 32-bit word
BRICK_HEIGHT = 2
BRICK_ROW_BITS = 11

# Volumes.
MOST_MEDIA = 4096
MEDIUM_TEXELS = 6  # of a row of the table of media
MEDIA_ATLAS_WIDTH = 2048
FOG_SLICES = 48
FOG_TILES = 8  # slices in a row of the atlas

# Baking.
BAKE_DENOISING_REACH = 2  # in texels

# Indirect light.
BRIGHTEST_INDIRECT = 1e15  # its square is still a float
CLEAR_TO_DIFFUSE_RAYS = 0.75  # a surface that passes more stops none of them
SMOOTHEST_PROBED = 0.2  # a probe's rays take a smoother surface to have this roughness
GUIDE_BINS = 256
VERTEX_RAYS = 4
CACHE_ROW_BITS = 10
# The radiance cache's tiers of cells, in the order in which a ray tries them. Each hexadecimal digit, from
# the lowest, says how often a tier's cells are doubled. Tier 0 is for glossy surfaces, and keeps directions.
CACHE_TIERS = 7
TIER_SHIFTS = 0x8532102
# A cell can reach into a cove or a crack, whose light only short rays see. So the finer tiers tell apart the
# rays that are shorter than one cell, and than this many, and by their octant which wall they have left.
SHORT_HOP = 3.0
FIRST_TIER_OF_ALL_HOPS = 4
FIRST_MIXED_TIER = 5  # from here on, a cell holds all materials and normals
CELL_DIRECTIONS = 10  # on a side of the octahedral square
CELL_OFFSET = 0.37  # keeps floors and walls at round coordinates off the cells' faces
