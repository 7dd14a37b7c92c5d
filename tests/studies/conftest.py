import pytest

from gvrp_core.studies.store import Store, store_path

STUDY = """
instances = ["ozark-0[1-3]"]
seeds = 4

[algorithms.greedy]

[algorithms.sa-swap]
alpha = [0.8, 0.99]
"""


@pytest.fixture
def study_file(tmp_path):
    def write(text=STUDY):
        (tmp_path / "study.toml").write_text(text)
        return tmp_path / "study.toml"

    return write


@pytest.fixture
def store():
    opened = Store(store_path())
    yield opened
    opened.close()
