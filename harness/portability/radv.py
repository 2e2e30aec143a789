"""Builds pipelines with AMD's shader compiler, on the device without hardware that Mesa's RADV offers.

Run as a process of its own, since the compiler aborts on a fault. Each argument is a program's folder, as
`amd.export` writes it. A line is printed for each one that compiles.
"""

import json
import os
import sys
from pathlib import Path
from typing import Any

import vulkan as vk  # type: ignore[import-not-found]

from . import spirv

FAMILY = "navi21"
_STAGES = {
    "vertex": vk.VK_SHADER_STAGE_VERTEX_BIT,
    "fragment": vk.VK_SHADER_STAGE_FRAGMENT_BIT,
    "compute": vk.VK_SHADER_STAGE_COMPUTE_BIT,
}
_DESCRIPTORS = {
    "image": vk.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
    "sampler": vk.VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
    "block": vk.VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
}
_FLOATS, _UINTS = vk.VK_FORMAT_R32G32B32A32_SFLOAT, vk.VK_FORMAT_R32G32B32A32_UINT


def _device() -> Any:
    # With its cache, the driver would skip the compiler for what it has seen.
    os.environ |= {"RADV_FORCE_FAMILY": FAMILY, "RADV_DEBUG": f"nocache,{os.environ.get('RADV_DEBUG', '')}"}
    application = vk.VkApplicationInfo(apiVersion=vk.VK_MAKE_VERSION(1, 3, 0))
    instance = vk.vkCreateInstance(vk.VkInstanceCreateInfo(pApplicationInfo=application), None)
    for device in vk.vkEnumeratePhysicalDevices(instance):
        if FAMILY in vk.vkGetPhysicalDeviceProperties(device).deviceName.lower():
            queue = vk.VkDeviceQueueCreateInfo(queueFamilyIndex=0, pQueuePriorities=[1.0])
            return vk.vkCreateDevice(device, vk.VkDeviceCreateInfo(pQueueCreateInfos=[queue]), None)
    sys.exit("Mesa's RADV driver is missing: install mesa-vulkan-drivers")


def _layout(device: Any, modules: list[bytes]) -> Any:
    kinds = {binding: kind for module in modules for binding, kind in spirv.bindings(module).items()}
    bindings = [
        vk.VkDescriptorSetLayoutBinding(binding, _DESCRIPTORS[kind], 1, vk.VK_SHADER_STAGE_ALL)
        for binding, kind in kinds.items()
    ]
    resources = vk.VkDescriptorSetLayoutCreateInfo(pBindings=bindings or None)
    layout = vk.VkPipelineLayoutCreateInfo(
        pSetLayouts=[vk.vkCreateDescriptorSetLayout(device, resources, None)],
        pPushConstantRanges=[vk.VkPushConstantRange(vk.VK_SHADER_STAGE_ALL, 0, 128)],
    )
    return vk.vkCreatePipelineLayout(device, layout, None)


def _drawing_state(attributes: int, outputs: list[str]) -> dict[str, Any]:
    """Every output has a target, so that none of the shader is left out as unused."""
    inputs = [vk.VkVertexInputAttributeDescription(slot, 0, _FLOATS, 16 * slot) for slot in range(attributes)]
    formats = [_UINTS if kind.startswith("u") else _FLOATS for kind in outputs]
    writes = [vk.VkPipelineColorBlendAttachmentState(colorWriteMask=0xF) for _ in outputs]
    return {
        "pNext": vk.VkPipelineRenderingCreateInfo(
            pColorAttachmentFormats=formats or None, depthAttachmentFormat=vk.VK_FORMAT_D32_SFLOAT
        ),
        "pVertexInputState": vk.VkPipelineVertexInputStateCreateInfo(
            pVertexBindingDescriptions=[vk.VkVertexInputBindingDescription(0, 16 * attributes, 0)],
            pVertexAttributeDescriptions=inputs or None,
        ),
        "pInputAssemblyState": vk.VkPipelineInputAssemblyStateCreateInfo(
            topology=vk.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST
        ),
        "pViewportState": vk.VkPipelineViewportStateCreateInfo(viewportCount=1, scissorCount=1),
        "pRasterizationState": vk.VkPipelineRasterizationStateCreateInfo(lineWidth=1),
        "pMultisampleState": vk.VkPipelineMultisampleStateCreateInfo(rasterizationSamples=1),
        "pDepthStencilState": vk.VkPipelineDepthStencilStateCreateInfo(depthTestEnable=1, depthWriteEnable=1),
        "pColorBlendState": vk.VkPipelineColorBlendStateCreateInfo(pAttachments=writes or None),
        "pDynamicState": vk.VkPipelineDynamicStateCreateInfo(
            pDynamicStates=[vk.VK_DYNAMIC_STATE_VIEWPORT, vk.VK_DYNAMIC_STATE_SCISSOR]
        ),
    }


def _build(device: Any, folder: Path) -> None:
    modules = {path.stem: path.read_bytes() for path in folder.glob("*.spv")}
    stages = [
        vk.VkPipelineShaderStageCreateInfo(
            stage=_STAGES[stage],
            module=vk.vkCreateShaderModule(
                device, vk.VkShaderModuleCreateInfo(codeSize=len(code), pCode=code), None
            ),
            pName="main",
        )
        for stage, code in modules.items()
    ]
    layout = _layout(device, list(modules.values()))
    if "compute" in modules:
        computing = vk.VkComputePipelineCreateInfo(stage=stages[0], layout=layout)
        vk.vkCreateComputePipelines(device, None, 1, [computing], None)
    else:
        state = _drawing_state(**json.loads((folder / "interface.json").read_text()))
        drawing = vk.VkGraphicsPipelineCreateInfo(pStages=stages, layout=layout, **state)
        vk.vkCreateGraphicsPipelines(device, None, 1, [drawing], None)


def main() -> None:
    device = _device()
    for folder in sys.argv[1:]:
        _build(device, Path(folder))
        print("compiled", flush=True)


if __name__ == "__main__":
    main()
