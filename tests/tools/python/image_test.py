import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

import bitfold


@pytest.mark.parametrize("arch", ["paper", "bitfold", "dense", "isaac", "sre", "balanced"])
def test_the_ous_of_an_image_add_up_to_the_weights(product, arch):
    image = bitfold.compile(product[0], arch=arch)
    [layer] = image.layers
    np.testing.assert_array_equal(layer.weights, product[0])
    planes = [plane for tile in layer.tiles for part in tile.segments for plane in part.planes]
    assert sum(len(plane.ous) for plane in planes) == image.report["mapping"]["ou_count"]
    assert sum(plane.index_bits for plane in planes) == image.report["mapping"]["index_bits"]


def test_an_image_needs_no_folder_and_runs_as_on_the_command_line(product, command_line):
    np.save("inputs.npy", product[1])
    image = bitfold.compile(product[0], arch="bitfold", out="first")
    shutil.rmtree("first")
    image.save("second")
    assert bitfold.Image("second").report == image.report
    expected = command_line("run", "second", "--input=inputs.npy", "--set=adc.bits=4")
    assert bitfold.run(image, product[1], settings={"adc.bits": 4}).report == expected.report


def test_images_of_earlier_releases_open(source):
    manifests = list(source.glob("tests/fixtures/image-v*/**/manifest.json"))
    assert manifests
    for manifest in manifests:
        image = bitfold.Image(manifest)
        image.save("again")
        for old, new in zip(image.layers, bitfold.Image("again").layers, strict=True):
            assert old.weights.any()
            np.testing.assert_array_equal(old.weights, new.weights)


def test_a_damaged_image_is_refused(product):
    bitfold.compile(product[0], out="image")
    max(Path("image").glob("*.bin"), key=lambda file: file.stat().st_size).write_bytes(b"x")
    with pytest.raises(bitfold.InputError, match="truncated"):
        bitfold.Image("image")
    with pytest.raises(bitfold.InputError, match="no such file"):
        bitfold.Image("caf\udce9")


def test_an_image_and_its_hardware_survive_pickling(product):
    settings = {"technology": "survey", "*:weights.bits": 7, "devices.stuck_on": 1 / 300}
    weights = product[0] // 2
    image = bitfold.compile(weights, arch="bitfold", settings=settings)
    copy, hardware = pickle.loads(pickle.dumps((image, image.hardware)))
    assert (copy.report, repr(copy), hardware) == (image.report, repr(image), image.hardware)
    np.testing.assert_array_equal(copy.layers[0].weights, image.layers[0].weights)
    assert bitfold.compile(weights, arch=hardware).report == image.report
