from gvrp_core import read_instance
from gvrp_core.folders import examples_folder
from gvrp_core.formats.benchmarks import recognise
from gvrp_core.generator import EXAMPLES, Recipe, generate, write_examples
from gvrp_core.geography.outlines import on_us_land


def test_the_generator_writes_the_bundled_examples_byte_for_byte(tmp_path):
    written = {path.relative_to(tmp_path): path.read_bytes() for path in write_examples(tmp_path)}
    folder = examples_folder()
    assert written == {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*.dat")}


def test_no_example_passes_for_a_published_instance():
    for stem in EXAMPLES:
        instance = read_instance(examples_folder() / f"{stem}.dat")
        assert recognise(instance) is None
        assert not instance.name.upper().startswith("AB")


def test_places_lie_on_land_even_at_the_coast():
    assert not on_us_land(25.7, -79.9)
    instance = generate(Recipe(150, 10, town="Miami, FL", radius=40), "coast")
    assert all(on_us_land(node.latitude, node.longitude) for node in instance.nodes)
