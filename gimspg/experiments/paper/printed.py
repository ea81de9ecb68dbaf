"""Tables 1 to 5 of the paper, exactly as printed, and the entries that cannot be right."""

from typing import NamedTuple

import numpy as np
import pandas as pd

METHODS = ("gimspg", "mspg", "vbmfl1", "fpca", "svt")
RANDOM = "random"
"""Stands for either factor generator: the paper has one set of tables."""

# sr, m, then the RMSE and the seconds of each method.
_RANDOM_TABLES = """
0.8  100   0.030 0.031 0.051 0.551 0.242    0.32  1.01  3.33  5.13  3.70
0.8  110   0.029 0.030 0.045 0.472 0.076    0.33  1.21  3.53  4.97  4.03
0.8  120   0.029 0.029 0.038 0.352 0.049    0.33  1.26  3.56  5.55  4.31
0.8  130   0.028 0.029 0.036 0.289 0.036    0.45  1.46  3.84  6.44  4.32
0.8  140   0.028 0.028 0.035 0.284 0.028    0.51  1.78  3.56  6.72  4.51
0.8  150   0.028 0.028 0.034 0.271 0.026    0.55  1.85  3.58  6.72  4.75
0.8  160   0.028 0.028 0.037 0.271 0.023    0.62  2.21  4.06  7.74  4.52
0.8  170   0.028 0.027 0.034 0.230 0.022    0.78  2.66  4.30  8.28  4.70
0.8  180   0.027 0.026 0.032 0.209 0.022    0.84  2.89  4.16  8.86  4.41
0.8  190   0.025 0.026 0.031 0.201 0.021    0.90  3.19  4.59  9.72  4.31
0.8  200   0.025 0.025 0.030 0.196 0.020    1.04  3.47  4.94 10.03  4.84
0.6  100   0.036 0.036 0.124 1.640 1.860    0.42  1.40  5.11  4.71  5.23
0.6  110   0.033 0.033 0.080 1.360 1.380    0.57  1.50  5.19  5.09  4.84
0.6  120   0.033 0.033 0.062 0.870 1.324    0.85  1.70  5.38  5.94  5.70
0.6  130   0.031 0.031 0.054 0.610 0.972    0.91  1.88  5.44  6.05  8.41
0.6  140   0.030 0.031 0.051 0.500 0.707    1.09  2.10  5.52  6.67  7.27
0.6  150   0.029 0.029 0.047 0.437 0.552    1.87  2.32  6.21  7.17  7.47
0.6  160   0.028 0.028 0.042 0.396 0.368    1.90  2.41  6.36  8.09  8.55
0.6  170   0.027 0.028 0.041 0.357 0.219    1.99  2.99  6.59  8.64  9.01
0.6  180   0.027 0.027 0.038 0.326 0.163    0.84  3.10  7.16 10.06  9.03
0.6  190   0.026 0.027 0.035 0.310 0.127    2.14  4.11  7.51 10.23 10.06
0.6  200   0.026 0.027 0.034 0.289 0.068    2.38  4.37  8.14 10.55 10.84
0.2  100   0.070 0.075 5.649 5.770 6.536    0.69  1.40 13.42  2.38  8.17
0.2  110   0.071 0.074 5.496 5.660 6.497    0.80  1.50 16.59  2.64   995
0.2  120   0.069 0.073 5.486 5.540 6.563    0.94  1.60 17.38  3.27 10.41
0.2  130   0.066 0.073 5.456 5.300 6.618    1.08  1.70 18.33  3.27 13.51
0.2  140   0.066 0.075 5.446 5.209 6.255    1.50  1.98 20.84  3.73 15.41
0.2  150   0.066 0.072 5.442 5.270 6.230    1.66  2.19 21.84  4.06 15.84
0.2  160   0.065 0.071 5.508 5.230 6.210    1.80  2.57 25.67  3.99 27.09
0.2  170   0.065 0.068 5.309 5.050 6.194    2.30  2.80 26.77  4.31 23.89
0.2  180   0.064 0.069 5.212 5.010 5.984    2.60  3.39 29.16  5.25 29.01
0.2  190   0.062 0.068 5.091 4.970 5.020    2.63  3.58 29.98  5.98 29.21
0.2  200   0.062 0.067 4.239 4.680 5.064    3.20  4.82 32.83  6.66 29.77
"""

# Picture, sr, the PSNR and the seconds of each method, then the last μ of GIMSPG and of MSPG.
_PICTURE_TABLES = """
chart 0.2   18.04 17.16 15.96 15.60  9.16    9.78 18.10 18.67  0.53  2.72   0.022 0.062
chart 0.6   29.13 29.01 19.80 18.80 10.49    2.19 12.59 33.10 14.16  2.78   0.035 0.131
chart 0.8   30.84 30.18 20.63 19.50 10.65    1.55  3.16 47.94 13.64  3.58   0.107 0.234
ruler 0.2   21.17 20.74 20.10 19.90  5.21   25.45 55.76  5.23 26.25  5.42   0.020 0.105
ruler 0.6   27.02 27.04 19.80 18.80  5.22   11.50 12.86 19.67 54.91  6.31   0.044 0.238
ruler 0.8   30.01 30.39 20.50 20.20  5.24    7.11 14.83 49.91 49.98  7.09   0.093 0.273
mri   0.6   29.13 29.01 29.58 26.70 13.56    2.19 12.59 32.91 10.67  2.22   0.035 0.131
mri   0.8   33.06 32.99 30.33 27.20 13.59    1.79 10.57 26.61 11.58  2.44   0.029 0.137
"""


class Misprint(NamedTuple):
    data: str
    sr: float
    size: int
    methods: tuple[str, ...]
    measures: tuple[str, ...]
    note: str


MISPRINTS = (
    Misprint(
        RANDOM, 0.2, 110, ("svt",), ("seconds",),
        "SVT's time at sr 0.2, m = 110 reads 995, between 8.17 and 10.41.",
    ),
    Misprint(
        RANDOM, 0.6, 180, ("gimspg",), ("seconds",),
        "GIMSPG's time at sr 0.6, m = 180 reads 0.84, between 1.99 and 2.14, as it does at sr 0.8.",
    ),
    Misprint(
        "ruler", 0.6, 0, ("vbmfl1", "fpca"), ("psnr", "rmse"),
        "Ruler's PSNR for VBMFL1 and FPCA at sr 0.6 repeats Chart's, and is below that at sr 0.2.",
    ),
    Misprint(
        "mri", 0.6, 0, ("gimspg", "mspg"), ("psnr", "rmse", "seconds", "mu"),
        "The MRI row at sr 0.6 repeats Chart's PSNR, time and μ for GIMSPG and MSPG.",
    ),
)  # fmt: skip

OBSTACLES = (
    "At sr 0.2 a matrix of rank 30 has more degrees of freedom than samples (5,100 against 2,000 "
    "at m = 100), so no method can reach the printed RMSE on Gaussian factors.",
    "The printed errors of GIMSPG and MSPG are of the size that uniform factors give, as in the "
    "MSPG authors' code, and those of the other methods of the size that Gaussian factors give.",
    "The paper never gives v, and its λ = 20 and μ₀ = 1 suit only data of about unit size.",
    "The MSPG authors' code blends its two noises, which is far milder than the paper's mixture.",
    "The paper's pictures cannot ship with this package, so ours stand in for them.",
)
NOTES = (*OBSTACLES, *(wrong.note for wrong in MISPRINTS))
"""Why the printed tables cannot all be matched."""


def printed_cells(trusted: bool = False) -> pd.DataFrame:
    """A row for each method in each cell; `size` is m, or 0 for a picture.

    With `trusted`, the misprinted entries are NaN.
    """
    rows = []
    for line in _RANDOM_TABLES.strip().splitlines():
        sr, size, *numbers = map(float, line.split())
        for method, rmse, seconds in zip(METHODS, numbers[:5], numbers[5:], strict=True):
            rows.append((RANDOM, sr, int(size), method, rmse, np.nan, seconds, np.nan))
    for line in _PICTURE_TABLES.strip().splitlines():
        picture, *words = line.split()
        sr, *numbers = map(float, words)
        columns = METHODS, numbers[:5], numbers[5:10], numbers[10:] + [np.nan] * 3
        for method, psnr, seconds, mu in zip(*columns, strict=True):
            rows.append((picture, sr, 0, method, 10 ** (-psnr / 20), psnr, seconds, mu))
    names = ["data", "sr", "size", "method", "rmse", "psnr", "seconds", "mu"]
    cells = pd.DataFrame(rows, columns=names)
    for wrong in MISPRINTS if trusted else ():
        row = cells[["data", "sr", "size"]].eq(list(wrong[:3])).all(axis=1)
        cells.loc[row & cells["method"].isin(wrong.methods), list(wrong.measures)] = np.nan
    return cells
