"""The XMP of Google's Photo Sphere, by which viewers know a 360° picture."""

import struct
import zlib
from pathlib import Path

from PIL import Image

_XMP = """<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:GPano="http://ns.google.com/photos/1.0/panorama/">{}</rdf:Description>
</rdf:RDF></x:xmpmeta>"""
_PNG_HEADER = 33


def mark(path: Path) -> None:
    """In a JPEG or a PNG, without encoding it again. Other formats are left as they are."""
    if path.suffix.lower() not in (".jpg", ".jpeg", ".png"):
        return
    Image.MAX_IMAGE_PIXELS = None  # the file is our own
    with Image.open(path) as picture:
        (width, height), is_png = picture.size, picture.format == "PNG"
    fields = {
        "ProjectionType": "equirectangular", "UsePanoramaViewer": True,
        "FullPanoWidthPixels": width, "FullPanoHeightPixels": height,
        "CroppedAreaImageWidthPixels": width, "CroppedAreaImageHeightPixels": height,
        "CroppedAreaLeftPixels": 0, "CroppedAreaTopPixels": 0,
    }  # fmt: skip
    text = _XMP.format(
        "".join(f"<GPano:{key}>{value}</GPano:{key}>" for key, value in fields.items())
    ).encode()
    data = path.read_bytes()
    if is_png:
        chunk = b"iTXtXML:com.adobe.xmp\0\0\0\0\0" + text
        end, part = (
            _PNG_HEADER,
            struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)),
        )
    else:
        segment = b"http://ns.adobe.com/xap/1.0/\0" + text
        end, part = (
            4 + int.from_bytes(data[4:6], "big"),
            b"\xff\xe1" + struct.pack(">H", 2 + len(segment)) + segment,
        )
    path.write_bytes(data[:end] + part + data[end:])
