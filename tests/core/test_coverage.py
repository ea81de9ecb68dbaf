import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.sparse.csgraph import connected_components

import gimspg
from gimspg.core.coverage import coverage_warnings
from gimspg.core.problem import Problem
from gimspg.registry import METHODS

NAMED = "2 groups .*: rows 0 to 11 with columns 0 to 9; rows 12 to 19 with columns 10 to 15 "


def two_groups():
    rng = np.random.default_rng(0)
    observed = rng.standard_normal((20, 2)) @ rng.standard_normal((2, 16))
    observed[:12, 10:] = observed[12:, :10] = np.nan
    return observed


def about_groups(seen, **options):
    problem = Problem.from_matrix(np.where(seen, 1.0, np.nan))
    return [text for text in coverage_warnings(problem, **options) if "groups" in text]


@pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")
@pytest.mark.parametrize("is_sparse", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_names_unconnected_groups(method, is_sparse):
    observed = sparse.coo_array(np.nan_to_num(two_groups())) if is_sparse else two_groups()
    with pytest.warns(gimspg.CompletionWarning, match=NAMED):
        gimspg.complete(observed, method, max_iter=3)


@pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")
def test_groups_are_named_by_a_frames_labels():
    frame = pd.DataFrame(two_groups(), columns=list("abcdefghijklmnop"))
    with pytest.warns(gimspg.CompletionWarning, match="columns a to j; .* columns k to p\\."):
        gimspg.complete(frame, "gimspg", max_iter=3)


@pytest.mark.parametrize("seed", range(40))
def test_the_number_of_groups_is_scipys(seed):
    rng = np.random.default_rng(seed)
    m, n = rng.integers(2, 120, 2)
    blocks = rng.integers(1, 4)
    seen = rng.integers(blocks, size=(m, 1)) == rng.integers(blocks, size=n)
    seen &= rng.random((m, n)) < rng.choice([0.02, 0.05, 0.9])
    seen[0, 0] = True
    links = sparse.csr_array(seen[seen.any(axis=1)][:, seen.any(axis=0)])
    count = connected_components(sparse.bmat([[None, links], [links.T, None]]))[0]
    found = about_groups(seen)
    assert (f"into {count} groups" in found[0]) if count > 1 else not found


def test_neighbours_join_groups_only_where_they_interleave():
    chessboard = np.indices((8, 8)).sum(axis=0) % 2 == 0
    assert about_groups(chessboard)
    assert not about_groups(chessboard, ordered_axes=(0,))
    assert about_groups(~np.isnan(two_groups()), ordered_axes=(0, 1))
