import numpy as np
import pytest

import bitfold


def start_job(pe, entry, inputs):
    pe.write_bytes(pe.region("inputs"), inputs)
    pe.write("MODE", pe.mode(signed=True))
    pe.write("SEGMENT", entry)
    pe.write("VECTORS", len(inputs))
    pe.write("CONTROL.START", 1)


@pytest.mark.parametrize("datapath", ["direct", "banked"])
def test_a_pe_multiplies_and_counts_as_in_a_run(product, datapath):
    weights, inputs = product[0][:100], product[1][:, :100]
    image = bitfold.compile(weights, settings={"pe.datapath": datapath})
    [tile] = image.layers[0].tiles
    [(number, entry)] = tile.segments[0].places
    counters = bitfold.run(image, inputs).report["run"]["counters"]
    with bitfold.Pe.programmed(image, number) as pe:
        start_job(pe, entry, inputs[:, tile.rows])
        pe.step(counters["busy_cycles"] - 1)
        assert pe.busy and pe.read("STATUS.BUSY") and not pe.irq
        with pytest.raises(bitfold.BusError, match="while a job runs"):
            pe.read(pe.region("outputs"))
        assert pe.wait() == 1
        assert pe.irq and pe.read("STATUS.DONE")
        sums = np.frombuffer(pe.read_bytes(pe.region("outputs"), 5 * 20 * 4), np.int32)
        np.testing.assert_array_equal(sums.reshape(5, 20),
                                      inputs.astype(int) @ weights[:, tile.cols])
        assert pe.counters() == counters
        pe.reset()
        assert not pe.irq and not any(pe.counters().values())
    with pytest.raises(bitfold.InputError, match="closed"):
        pe.read("ID")


def test_pes_of_different_sizes_are_open_together():
    pes = [bitfold.Pe(settings={"ou.height": height}) for height in (3, 5, 7)]
    assert [pe.read("OU.HEIGHT") for pe in pes] == [3, 5, 7]


def test_bytes_need_no_alignment():
    pe = bitfold.Pe()
    inputs = pe.region("inputs")
    pe.write_bytes(inputs, b"0123456789ab")
    pe.write_bytes(inputs + 1, b"x")
    pe.write_bytes(inputs + 3, b"ABCDEF")
    assert pe.read_bytes(inputs + 1, 10) == b"x2ABCDEF9a"


def test_another_pes_answers_are_judged_whatever_its_timing(product):
    pe = bitfold.Pe.programmed(bitfold.compile(product[0][:8]))
    start_job(pe, 0, product[1][:, :8])
    pe.check_read("STATUS", 0b01)
    pe.check_read("STATUS", 0b10)
    with pytest.raises(bitfold.MismatchError, match="gives 0x00000002, the PE 0x00000001"):
        pe.check_read("STATUS", 0b01)
    pe.check_write("ID", 1, refused=True)
    with pytest.raises(bitfold.MismatchError, match="only the model refuses"):
        pe.check_write("ID", 1)


def test_bad_accesses_are_refused():
    pe = bitfold.Pe()
    for action, error, message in (
            (lambda: pe.read("STATUS.DONNE"), bitfold.InputError, "nearest is 'STATUS.DONE'"),
            (lambda: pe.write("MODE.SIGNED", 2), bitfold.InputError, "between 0 and 1$"),
            (lambda: pe.read(-4), bitfold.InputError, "address"),
            (lambda: pe.read(2), bitfold.BusError, "read 0x2"),
            (lambda: pe.write("CONTROL.START", 1), bitfold.BusError, "write 0x1 to 0x40"),
            (lambda: bitfold.Pe(settings={"ou.height": 0}), bitfold.InputError, "ou.height")):
        with pytest.raises(error, match=message):
            action()
    assert pe.read("ID") == int.from_bytes(b"BFLD", "big")
