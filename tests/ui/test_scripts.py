import re
from collections import Counter

import pytest

from gimspg.ui.server import scripts

DECLARED = r"^(?:export )?(?:async )?(?:function|class|const|let) (\w+|\[.*?\])"


@pytest.mark.parametrize("name", scripts.modules())
def test_a_served_module_declares_once_each_name_that_it_imported(name):
    source = scripts.served(name).decode()
    declared = Counter(re.findall(r"\w+", " ".join(re.findall(DECLARED, source, re.M))))
    imported = re.findall(
        r"\w+", " ".join(re.findall(r"^import {(.*?)}", scripts.text(name), re.M | re.S))
    )
    assert all(declared[each] == 1 for each in [*declared, *imported]), declared.most_common(3)
    for path in re.findall(r'^import .*"(.+)";', source, re.M):
        assert path.removeprefix("../") in scripts.modules()
