"""Make mni152_t1.npz from the template in the nilearn wheel.

pip install nilearn && python sample_data/make_mri.py [TEMPLATE.nii.gz]
"""

import sys
from importlib.resources import files
from pathlib import Path
from typing import Any

import nibabel
import numpy as np

TEMPLATE = "datasets/data/mni_icbm152_t1_tal_nlin_sym_09a_converted.nii.gz"
SLICE_SHAPE = (217, 181)


def main() -> None:
    image: Any = nibabel.load(sys.argv[1] if sys.argv[1:] else str(files("nilearn") / TEMPLATE))
    volume = image.get_fdata()
    # (x, y, z) becomes (z, y, x) with the front of the head at the top.
    slices = volume.transpose(2, 1, 0)[:, ::-1]
    top, left = (np.array(slices.shape[1:]) - SLICE_SHAPE) // 2
    slices = slices[:, top : top + SLICE_SHAPE[0], left : left + SLICE_SHAPE[1]]
    grey = np.rint(255 * slices / volume.max()).astype(np.uint8)
    # One member a slice, so that showing one does not unpack them all.
    members: dict[str, Any] = {str(z): plane for z, plane in enumerate(grey) if plane.any()}
    np.savez_compressed(Path(__file__).with_name("mni152_t1.npz"), **members)
    print(f"slices {', '.join(list(members)[:: len(members) - 1])} of {len(grey)} hold tissue")


if __name__ == "__main__":
    main()
