import numpy as np
import pytest

import bitfold
from bitfold import Ou


def blocks(plane, hardware):
    """The dense layout."""
    for top in range(0, plane.shape[0], hardware.ou_height):
        for left in range(0, plane.shape[1], hardware.ou_width):
            cells = plane[top:top + hardware.ou_height, left:left + hardware.ou_width]
            yield Ou(range(top, top + len(cells)), cells, range(left, left + cells.shape[1]))


def shuffled(plane, hardware):
    """Rows, columns, outputs and OUs in the orders that index worst."""
    random = np.random.default_rng(hardware.seed)
    rows, height = random.permutation(len(plane)), hardware.ou_height
    ous = bitfold.pack(plane, [rows[i:i + height] for i in range(0, len(rows), height)], hardware)
    return [Ou(ous[i].rows[::-1], ous[i].cells[::-1, ::-1],
               [outputs[::-1] for outputs in ous[i].outputs[::-1]])
            for i in random.permutation(len(ous))]


@pytest.mark.parametrize("arch, settings", [
    ("paper", {}), ("bitfold", {}), ("balanced", {}), ("paper", {"pe.datapath": "banked"}),
    ("paper", {"crossbar.cell_bits": 2, "adc.bits": 5, "ou.height": 5, "seed": 3})])
def test_any_ous_that_add_up_compute_the_product(product, arch, settings):
    result = bitfold.run(*product, arch=arch, settings=settings, mapper=shuffled, jobs=2)
    assert result.report["config"]["mapper"] == "python.shuffled"
    np.testing.assert_array_equal(*result.outputs.values(), product[1].astype(int) @ product[0])


def test_the_widest_plane_fits_its_tables_in_any_order():
    random = np.random.default_rng(0)
    weights = random.integers(-2, 2, (126, 128))
    inputs = random.integers(0, 256, (1, 126))
    result = bitfold.run(weights, inputs, settings={"weights.bits": 2}, mapper=shuffled)
    np.testing.assert_array_equal(*result.outputs.values(), inputs @ weights)


def test_a_function_is_priced_like_the_built_in_mapper_that_it_imitates(product):
    table = bitfold.sweep(*product, grid={"mapper": ["dense", blocks, "paper"]}, jobs=2).table
    assert table.column("mapper") == ["dense", "python.blocks", "paper"]
    assert {**table[1], "mapper": "dense"} == table[0]
    assert table[2]["ou_count"] < table[1]["ou_count"]


def test_compare_lists_each_function_under_a_name_of_its_own(product):
    mappers = [lambda p, h: blocks(p, h), lambda p, h: shuffled(p, h)]
    schemes = bitfold.compare(product[0][:30], mappers=mappers).report["schemes"]
    ous = {scheme["name"]: scheme["mapping"]["ou_count"] for scheme in schemes}
    assert ous["dense"] == ous["python.lambda"] > ous["python.lambda_2"]


def test_a_sweep_never_keeps_what_an_earlier_function_gave(product):
    counts = [bitfold.sweep(*product, grid={"mapper": [lambda p, h: inner(p, h)]},
                            out="out").table[0]["ou_count"] for inner in (blocks, shuffled)]
    assert counts[0] != counts[1]


def test_an_image_runs_without_its_function(product, command_line):
    np.save("x.npy", product[1])
    np.save("w.npy", product[0])
    bitfold.compile(product[0], settings={"*:mapper": shuffled}, out="image")
    assert command_line("run", "image", "--input=x.npy").report["run"]["mismatches"] == 0
    refused = command_line("compile", "w.npy", "--mapper=python.shuffled")
    assert refused.status == 2 and "only the Python package" in refused.error


def test_a_wrong_cell_is_named_by_layer_tile_plane_row_and_column():
    def forgets_the_last_ou(plane, hardware):
        return list(blocks(plane, hardware))[:-1]

    weights = np.zeros((9, 11), np.int8)
    weights[8, 10] = 4
    with pytest.raises(bitfold.MapperError) as raised:
        bitfold.compile(weights, mapper=forgets_the_last_ou)
    assert str(raised.value).endswith(
        "': tile 0: plane 2: mapper python.forgets_the_last_ou: row 8, column 10: the plane has 1, "
        "but the OUs add up to 0 (none covers it); cells that differ: 1 of 9 x 11")
    np.testing.assert_array_equal(raised.value.plane, weights // 4)
    assert len(raised.value.ous) == 3


def test_a_mappers_own_exception_reaches_the_caller(product):
    with pytest.raises(ZeroDivisionError):
        bitfold.run(*product, mapper=lambda plane, hardware: 1 // 0)


ONE = Ou([0], [[1]], [0])


@pytest.mark.parametrize("ous, message", [
    (None, "expected a list of OUs, not NoneType"),
    ([ONE, 7], "OU 1: is not Ou"),
    ([ONE, ONE], r"row 0, column 0: .* add up to 2 \(1 from OU 0, 1 from OU 1\)"),
    ([Ou([0], [[1]], [[0, 3]])], r"row 0, column 3: the plane has 0, .* \(1 from OU 0\)"),
    ([ONE] * 289, "289 OUs, but a crossbar has only 288 slots"),
    ([Ou([], np.zeros((0, 1)), [0])], "OU 0: has no rows"),
    ([Ou([0], np.zeros((1, 0)), [])], "OU 0: has no columns"),
    ([Ou(range(8), np.zeros((8, 1)), [0])], "has 8 rows, but ou.height is 7"),
    ([Ou([0], np.zeros((1, 9)), range(9))], "has 9 columns, but ou.width is 8"),
    ([Ou([0], [[1]], [[0, 1, 2]])], "stored column 0: has 3 outputs, but ou.fanout is 2"),
    ([Ou([0], [[1]], [[]])], "stored column 0: has no outputs"),
    ([Ou([65536], [[1]], [0])], "row 65536 is outside the plane, which has 10"),
    ([Ou([0], [[1]], [-1])], "output -1 is outside the plane, which has 12"),
    ([Ou([0, 0], [[1], [0]], [0])], "row 0 is listed twice"),
    ([Ou([0], [[257]], [0])], "the cell of row 0 is 257, but a cell holds 0 to 1"),
    ([Ou([0], [[1.5]], [0])], "its cells are not an array of whole numbers"),
    ([Ou([0, 1], [[1, 0]], [0])], r"shape \(1, 2\), but it has 2 rows, and outputs for 1"),
])
def test_each_fault_of_an_ou_is_named(ous, message):
    plane = np.zeros((10, 12), np.uint8)
    plane[0, 0] = 1
    bitfold.check_ous(plane, [ONE], bitfold.Hardware())
    with pytest.raises(bitfold.MapperError, match=message):
        bitfold.check_ous(plane, ous, bitfold.Hardware())


@pytest.mark.parametrize("plane, groups, message", [
    (np.ones((3, 3)), [[0, 3]], "group 0: row 3 is outside"),
    (np.ones((9, 3)), [[0], range(8)], "group 1 has 8 rows"),
    (np.ones((3, 3)), [0, 1], "lists of row numbers"),
    (np.ones((3, 3)), [[2**70]], "lists of row numbers"),
    (np.ones((3, 0)), [], "the plane is 3 x 0"),
    (np.ones((200, 3)), [], "the plane is 200 x 3"),
    (np.full((3, 3), 2), [], "cells of 0 to 1"),
])
def test_pack_refuses_what_is_not_in_the_plane(plane, groups, message):
    with pytest.raises(bitfold.InputError, match=message):
        bitfold.pack(plane, groups, bitfold.Hardware())
