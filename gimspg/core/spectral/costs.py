"""What each route costs on a tall m×n matrix, in operations of a matrix product that take as long.

They are fitted to one thread of OpenBLAS. Costs are counted and never timed, so that a run takes
the same routes every time.
"""

from gimspg.core.spectral.gram import is_partial


def eigenpairs(m: int, n: int) -> float:
    """WᵀW and all its eigenvectors."""
    return m * n**2 + 8 * n**3 + 1500 * n**2


def gram(m: int, n: int) -> float:
    """The Gram route, when few vectors are wanted."""
    return m * n**2 + 2 * n**3 + 1200 * n**2 if is_partial(n) else eigenpairs(m, n)


def polish(m: int, n: int, width: int, products: int) -> float:
    product = 3 * n**2 * width + 10 * n * width**2 + 5e5
    return products * product + eigenpairs(n, width) + (m + n) * n**2 + 3e6


def sweep(m: int, n: int, width: int) -> float:
    return 5 * m * n * width + (14 * m + 4 * n) * width**2 + eigenpairs(n, width) + 3e6


def proof(m: int, n: int) -> float:
    """That sweeps have missed nothing."""
    return (m + n) * n**2 + 6e6
