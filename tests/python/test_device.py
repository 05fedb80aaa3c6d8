"""Arrays on the virtual GPU, read by a consumer of DLPack that is written here.

They need virtual-gpu/liblsys.so in LD_PRELOAD, as .ci/check-wheel puts it.
"""

import ctypes as c
import gc
import os
import sys
from types import SimpleNamespace

import numpy as np
import pytest

ls = pytest.importorskip("lsys_engine")
pytestmark = pytest.mark.skipif(
    "liblsys" not in os.environ.get("LD_PRELOAD", ""), reason="there is no virtual GPU"
)
cuda = c.CDLL(None)
TO_HOST = 2


class Managed(c.Structure):
    """DLManagedTensor, with its DLTensor spelled out."""

    _fields_ = [
        *[("data", c.c_void_p), ("device", c.c_int32 * 2), ("ndim", c.c_int32)],
        *[("code", c.c_uint8), ("bits", c.c_uint8), ("lanes", c.c_uint16)],
        *[("shape", c.POINTER(c.c_int64)), ("strides", c.POINTER(c.c_int64))],
        *[("offset", c.c_uint64), ("context", c.c_void_p)],
        ("deleter", c.CFUNCTYPE(None, c.c_void_p)),
    ]


USED = b"used_dltensor"


def take(capsule):
    c.pythonapi.PyCapsule_GetPointer.restype = c.c_void_p
    address = c.pythonapi.PyCapsule_GetPointer(c.py_object(capsule), b"dltensor")
    c.pythonapi.PyCapsule_SetName(c.py_object(capsule), USED)
    return Managed.from_address(address)


def start_copy(address, shape, dtype, stream):
    """The virtual GPU makes it only once the stream is waited for."""
    array = np.zeros(shape, dtype)
    pointers = map(c.c_void_p, (array.ctypes.data, address, array.nbytes))
    assert cuda.cudaMemcpyAsync(*pointers, TO_HOST, c.c_void_p(stream)) == 0
    return array


def start_reading(tensor, stream):
    assert (tensor.lanes, tensor.offset) == (1, 0)
    shape = tensor.shape[: tensor.ndim]
    strides = [np.prod(shape[axis + 1 :]) for axis in range(tensor.ndim)]
    assert not tensor.strides or tensor.strides[: tensor.ndim] == strides
    kind = ["int", "uint", "float"][tensor.code]
    return start_copy(tensor.data, shape, f"{kind}{tensor.bits}", stream)


def wait(stream):
    assert cuda.cudaStreamSynchronize(c.c_void_p(stream)) == 0


def new_stream():
    stream = c.c_void_p()
    assert cuda.cudaStreamCreateWithFlags(c.byref(stream), 1) == 0
    return stream.value


def from_dlpack(array, stream=None):
    tensor = take(array.__dlpack__(stream=stream, max_version=(1, 0)))
    assert tuple(tensor.device) == array.__dlpack_device__()
    found = start_reading(tensor, stream or 1)
    wait(stream or 1)
    tensor.deleter(c.addressof(tensor))
    return found


def bytes_in_arrays():
    gc.collect()
    cuda.lsys_virtual_gpu_held_bytes.restype = c.c_uint64
    return cuda.lsys_virtual_gpu_held_bytes()


@pytest.mark.parametrize("dtype", ["float32", "float64"])
@pytest.mark.parametrize("name", ["dragon", "stochastic_plant", "bush_3d", "honda_tree"])
def test_the_array_holds_the_segments(name, dtype):
    system = ls.load(name, iterations=5)
    array, expected = system.segments(dtype, device="cuda"), system.segments(dtype)
    assert (array.shape, array.dtype, len(array)) == (expected.shape, expected.dtype, len(expected))
    for stream in (None, 1, 2, new_stream()):
        np.testing.assert_allclose(from_dlpack(array, stream), expected, atol=1e-4)


def test_chunks_may_be_kept_and_are_ordered_with_the_consumers_stream():
    system = ls.load("plant_01", iterations=5, method="scan")
    expected, stream = system.segments(), new_stream()
    at_once = [from_dlpack(one, stream) for one in system.chunks(500, device="cuda")]
    kept = list(system.chunks(500, device="cuda"))
    assert {len(one) for one in kept[:-1]} == {500}
    for found in (at_once, list(map(from_dlpack, kept))):
        np.testing.assert_allclose(np.concatenate(found), expected, atol=1e-9)


def test_the_array_interface_is_ready_for_a_consumer_that_ignores_its_stream():
    system, stream = ls.load("hilbert_3d", iterations=2), new_stream()
    found = []
    for array in system.chunks(10, dtype="float32", device="cuda"):
        face = array.__cuda_array_interface__
        found.append(start_copy(face["data"][0], face["shape"], face["typestr"], stream))
        wait(stream)
    assert (face["version"], face["strides"]) == (3, None)
    wait(face["stream"])
    np.testing.assert_allclose(np.concatenate(found), system.segments(), atol=1e-5)


def test_the_consumer_owns_the_memory_until_it_calls_the_deleter():
    system, stream = ls.load("dragon", iterations=10), new_stream()

    def large():
        """Too large for an idle pool to keep."""
        return next(iter(system.chunks(1 << 21, device="cuda")))

    large()
    before = bytes_in_arrays()
    tensor = take(large().__dlpack__(stream=stream))
    assert bytes_in_arrays() >= 1 << 26 > before
    found = start_reading(tensor, stream)
    tensor.deleter(c.addressof(tensor))  # With the copy still under way.
    assert bytes_in_arrays() == before
    wait(stream)
    np.testing.assert_allclose(found, system.segments(), atol=1e-9)

    unused = large().__dlpack__(stream=-1)
    assert bytes_in_arrays() > before
    del unused
    assert bytes_in_arrays() == before


def test_jax_is_given_a_hold_on_the_memory(monkeypatch):
    monkeypatch.setitem(sys.modules, "jax.dlpack", SimpleNamespace(from_dlpack=from_dlpack))
    system = ls.load("dragon", iterations=4)
    np.testing.assert_array_equal(system.segments(device="cuda").__jax_array__(), system.segments())


@pytest.mark.parametrize("stream", [None, -1, "own"])
def test_a_copy_on_the_card_is_ready_for_the_consumers_stream(stream):
    system, own = ls.load("dragon", iterations=6), new_stream()
    stream = own if stream == "own" else stream
    for array in system.chunks(64, device="cuda"):
        tensor = take(array.__dlpack__(stream=stream, copy=True))
        assert tensor.data != take(array.__dlpack__(stream=-1, copy=False)).data
        found = start_reading(tensor, own if stream else 1)
        wait(own if stream else 1)
    np.testing.assert_array_equal(found, system.segments())


def test_a_consumer_on_the_host_gets_a_copy():
    system = ls.load("dragon", iterations=6)
    tensor = take(system.segments(device="cuda").__dlpack__(dl_device=(1, 0)))
    assert tuple(tensor.device) == (1, 0)
    assert c.string_at(tensor.data, 64 * 32) == system.segments().tobytes()


def test_an_empty_figure_is_an_empty_array():
    array = ls.System("+").segments(device="cuda")
    assert (array.__cuda_array_interface__["data"][0], from_dlpack(array).shape) == (0, (0, 2, 2))


def test_what_cannot_be_done_is_refused():
    system = ls.load("dragon", iterations=3)
    array = system.segments(device="cuda:0")
    for keywords in ({"dl_device": (1, 0), "copy": False}, {"dl_device": (2, 1)}):
        with pytest.raises(BufferError, match="cuda:0"):
            array.__dlpack__(**keywords)
    with pytest.raises(ValueError, match="no CUDA stream 0"):
        array.__dlpack__(stream=0)
    with pytest.raises(TypeError, match="on a GPU"):
        np.asarray(array)
    with pytest.raises(ls.InputError, match="there is no GPU 3"):
        system.segments(device="cuda:3")


def test_a_population_stays_on_the_card():
    weed = ls.parse("define: L = 1\naxiom: A\nA -> F(L)[&(rand(60))A]A", constants={"L": "rand()"})
    expected, plants = weed.population(range(30)), weed.population(range(30), device="cuda")
    np.testing.assert_allclose(
        from_dlpack(plants.pop("segments")), expected.pop("segments"), atol=1e-9
    )
    assert plants.keys() == expected.keys()
    assert all((plants[name] == expected[name]).all() for name in plants)


def test_pictures_and_points_stay_on_the_card():
    weed = ls.parse("organ: A\naxiom: !(0.3)A\niterations: 2\nA -> F[&(rand(60))A]A{.+f.+f.}")
    arrays = ["color", "depth", "normal", "organ", "organs", "points"]
    flags = {"size": (12, 10), "points": 7, "camera": ("rand(360)", 20), "perspective": 30}
    expected = weed.population(range(3), arrays, **flags)
    plants = weed.population(range(3), arrays, device="cuda", **flags)
    assert plants.keys() == expected.keys()
    for name, array in plants.items():
        is_large = name in [*arrays, "point_normal", "point_organ"]
        assert isinstance(array, ls.CudaArray) == is_large
        found = from_dlpack(array) if is_large else array
        assert found.dtype == expected[name].dtype
        if name != "kinds":
            np.testing.assert_allclose(found, expected[name], atol=2 if name == "color" else 1e-3)


def test_the_chunks_of_a_real_plant_end_anywhere_in_its_trees():
    weed = ls.parse("axiom: A\niterations: 7\nA -> F[&(rand(60))A]A")
    chunks = [from_dlpack(one) for one in weed.chunks(50, device="cuda")]
    assert [len(one) for one in chunks] == [50, 50, 27]
    np.testing.assert_allclose(np.concatenate(chunks), weed.segments(), atol=1e-9)
