"""A test problem as one hashable value: the truth, its holes, its noise and the seed."""

import hashlib
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.core.errors import InputError
from gimspg.core.inputs import as_matrix
from gimspg.core.settings import Settings, setting
from gimspg.data import noise
from gimspg.data.holes import PATTERNS, observed_mask
from gimspg.data.low_rank import random_low_rank, with_condition
from gimspg.data.samples import MRI_SLICES, PICTURES, picture

FACTORS = ("gaussian", "uniform")
OWN = "own"
SIGNS = {"both": 0, "positive": 1, "negative": -1}


class OwnTruth:
    """A user's complete matrix, compared and hashed by its content.

    Parameters
    ----------
    matrix : array_like, shape (m, n)
        The truth, with no holes. It is copied.
    is_picture : bool
        Whether its values are grey levels from 0 to 1.
    channels : int
        How many colour planes stand side by side in its columns.
    observed : array_like, shape (m, n), optional
        Your own measurements of it, with NaN in the holes. A scenario then hands these out, and
        makes no holes or noise of its own.
    """

    def __init__(
        self, matrix: Any, is_picture: bool = False, channels: int = 1, observed: Any = None
    ) -> None:
        self.matrix = as_matrix(matrix, "The truth").copy()
        if np.isnan(self.matrix).any():
            raise InputError("The truth has missing entries. Only complete data can be damaged.")
        self.matrix.flags.writeable = False
        self.is_picture, self.channels = is_picture, channels
        layout = repr((self.matrix.shape, is_picture, channels)).encode()
        digest = hashlib.sha256(layout + self.matrix.tobytes())
        self.observed = None if observed is None else as_matrix(observed, "observed").copy()
        if self.observed is not None:
            if self.observed.shape != self.matrix.shape or np.isnan(self.observed).all():
                raise InputError(
                    f"observed must have the truth's shape, {self.matrix.shape}, and some entry "
                    f"that is not NaN. Its shape is {self.observed.shape}."
                )
            digest.update(self.observed.tobytes())
        self.digest = digest.hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OwnTruth) and other.digest == self.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"<OwnTruth {self.digest[:16]}>"


class Sample(NamedTuple):
    truth: Floats
    observed: Floats


@dataclass(frozen=True, kw_only=True)
class Scenario(Settings):
    """A test problem: a true matrix, its holes and its noise. All arguments are keywords.

    Parameters
    ----------
    data : str, default "gaussian"
        ``"gaussian"`` or ``"uniform"`` factors; the picture ``"chart"``, ``"ruler"``, ``"mri"``,
        ``"camera"`` or ``"brick"``; or ``"own"``.
    m, n, rank : int, default 100, 100, 5
        Of a random matrix.
    condition : float, optional
        Of a random matrix: its largest singular value over its smallest nonzero one. The values
        between fall by equal ratios, and its RMS stays as it was. By default they are as drawn.
    offset : float, default 0
        Added to every entry of a random matrix, which raises its rank by one.
    slice : int, default 90
        Of the MRI volume.
    sr : float, default 0.6
        The share of the entries that are observed.
    holes : {"random", "text", "scratches", "blocks", "rows", "one_block", "band"}
        Where the others lie. With ``"band"``, the entries nearest the diagonal are observed.
    var_a, var_b, c : float, default 1e-4, 0.1, 0.1
        A share `c` of the entries get noise of variance `var_b`, and the rest of `var_a`.
    tail_dof : float, optional
        Makes the ordinary noise Student's t with this many degrees of freedom and the scale
        ``sqrt(var_a)``. 1 is Cauchy noise. By default it is Gaussian.
    noise : {"mixture", "blend"}
        A blend gives every entry a weighted sum of both noises instead.
    outlier_signs : {"both", "positive", "negative"}
        To which side of the truth a mixture's outliers lie.
    seed : int, default 0
        Fixes the matrix, the holes and the noise.
    own : OwnTruth, optional
        The matrix, for ``data="own"``.

    Examples
    --------
    >>> truth, observed = Scenario(m=30, n=20, rank=2).make()
    >>> observed.shape
    (30, 20)
    """

    data: str = setting(
        "gaussian", "Data", "The matrix to recover.", choices=(*FACTORS, *PICTURES, OWN)
    )
    m: int = setting(100, "m", "Rows of the random matrix.", kind=int, low=1)
    n: int = setting(100, "n", "Columns of the random matrix.", kind=int, low=1)
    rank: int = setting(5, "rank", "The rank of the random matrix.", kind=int, low=1)
    condition: float | None = setting(
        None,
        "condition number",
        "The largest singular value of the random matrix over its smallest nonzero one.",
        low=1,
        high=1e6,
    )
    offset: float = setting(
        0.0,
        "offset",
        "Added to every entry of the random matrix, which raises its rank by one.",
        low=-1e6,
        high=1e6,
    )
    slice: int = setting(
        90,
        "slice",
        "Axial slice, from the neck up.",
        kind=int,
        low=MRI_SLICES[0],
        high=MRI_SLICES[1],
    )
    sr: float = setting(0.6, "sr", "Sampling ratio: the share of entries observed.", low=0, high=1)
    holes: str = setting("random", "Holes", "Where the missing entries lie.", choices=PATTERNS)
    var_a: float = setting(1e-4, "σ²ᴀ", "Variance of the ordinary noise.", low=0)
    var_b: float = setting(0.1, "σ²ʙ", "Variance of the outliers.", low=0)
    c: float = setting(0.1, "c", "The share of entries that are outliers.", low=0, high=1)
    tail_dof: float | None = setting(
        None,
        "heavy tails",
        "The ordinary noise is Student's t with this many degrees of freedom. 1 is Cauchy noise.",
        low=1,
        high=100,
    )
    noise: str = setting(
        "mixture",
        "Noise model",
        "The paper's mixture, or the MSPG authors' milder blend of the two noises.",
        choices=("mixture", "blend"),
    )
    outlier_signs: str = setting(
        "both",
        "Outlier signs",
        "Whether the mixture's outliers lie to both sides of the truth, or all to one.",
        choices=tuple(SIGNS),
    )
    seed: int = setting(0, "seed", "Fixes the matrix, the holes and the noise.", kind=int, low=0)
    own: OwnTruth | None = field(default=None)

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.data == OWN) != (self.own is not None):
            raise InputError("data='own' and own=OwnTruth(matrix) go together: give both.")
        if self.is_random and self.rank > min(self.m, self.n):
            raise InputError(
                f"rank is out of range: {self.m}×{self.n} cannot have rank {self.rank}."
            )

    @property
    def is_random(self) -> bool:
        return self.data in FACTORS

    @property
    def is_picture(self) -> bool:
        return self.own.is_picture if self.own else self.data in PICTURES

    @property
    def is_fixed(self) -> bool:
        """Whether the observed matrix is given, so that holes, noise and seed play no part."""
        return self.own is not None and self.own.observed is not None

    @property
    def channels(self) -> int:
        """How many colour planes lie side by side in the matrix."""
        return self.own.channels if self.own else 1

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = (self.m, self.n) if self.is_random else self._fixed_truth().shape
        return rows, columns

    @property
    def true_rank(self) -> int | None:
        """The rank of a random matrix with its offset, and None for other data."""
        return min(self.rank + bool(self.offset), self.m, self.n) if self.is_random else None

    def make(self) -> Sample:
        """The truth, and the observed matrix with NaN in its holes."""
        if self.own and self.own.observed is not None:
            return Sample(self.own.matrix, self.own.observed.copy())
        for_truth, for_holes, for_noise, for_tails = self._streams()
        truth = self._random_truth(for_truth) if self.is_random else self._fixed_truth()
        var_a: float | Floats = self.var_a
        if self.tail_dof:
            var_a = noise.heavy_tailed(self.var_a, self.tail_dof, truth.shape, for_tails)
        if self.noise == "mixture":
            sign = SIGNS[self.outlier_signs]
            noisy = noise.mixture(truth, var_a, self.var_b, self.c, for_noise, sign)
        else:
            noisy = noise.blend(truth, var_a, self.var_b, self.c, for_noise, self.is_picture)
        plane = (truth.shape[0], truth.shape[1] // self.channels)
        seen = np.tile(observed_mask(plane, self.sr, self.holes, for_holes), self.channels)
        return Sample(truth, np.where(seen, noisy, np.nan))

    def outliers(self) -> Mask:
        """True where an entry got the outliers' noise, whether or not it is observed."""
        share = self.c if self.noise == "mixture" and not self.is_fixed else 0
        return noise.outliers(self.shape, share, self._streams()[2])

    def _streams(self) -> list[np.random.Generator]:
        # A stream each, so that a change of noise leaves the matrix and the holes alone.
        return np.random.default_rng(self.seed).spawn(4)

    def _random_truth(self, rng: np.random.Generator) -> Floats:
        truth = random_low_rank(self.shape, self.rank, self.data, rng)
        if self.condition:
            truth = with_condition(truth, self.rank, self.condition)
        return truth + self.offset

    def _fixed_truth(self) -> Floats:
        if self.own:
            return self.own.matrix
        return picture(self.data, self.slice if self.data == "mri" else 0)
