"""Checks the programs that were logged in a folder, through ALCHEMY_AO_PROGRAM_LOG."""

import argparse
import sys
import tempfile
from pathlib import Path

from . import amd, faults, metal


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=["Metal", "AMD"])
    parser.add_argument("log", type=Path)
    parser.add_argument("--half", type=int, choices=[0, 1], help="check every other program, from this one")
    options = parser.parse_args()
    variants = faults.logged_variants(options.log)
    variants = amd.sample_of(variants) if options.check == "AMD" else variants
    variants = variants if options.half is None else variants[options.half :: 2]
    if not variants:
        parser.error(f"{options.log} holds no programs")
    if options.check == "Metal":
        found = metal.check(variants)
    else:
        # Blender looks into its cache as it exits, so this folder goes only with the log.
        found = amd.check(variants, Path(tempfile.mkdtemp(dir=options.log)))
    print(faults.report(options.check, len(variants), found), flush=True)
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
