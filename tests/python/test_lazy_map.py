import re
import sys
import time
import warnings

import cloudpickle
import dask
import dptrain
import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster
from dptrain import _core

AXES = {
    "valve.kv": [0.2, 0.3, 0.25],
    "mass_flow": {"from": "30 kg/h", "to": "200 kg/h", "points": 11, "spacing": "log"},
    "gas_fraction": {"from": 0, "to": 0.8, "points": 7},
}


@pytest.fixture
def case():
    """Some of its points choke, and some are beyond a sensor's range, which is warned of."""
    return dptrain.load("example:dpde").with_values({"dp1.range": "10 kPa"}, map=AXES)


@pytest.fixture
def computed(monkeypatch):
    """The number of points in each call that this process makes to the model."""
    counts = []

    def counting(function):
        def call(*arguments):
            frame, messages = function(*arguments)
            counts.append(len(frame[0][2]))
            return frame, messages

        return call

    for name in ("map", "evaluate"):
        monkeypatch.setattr(_core, name, counting(getattr(_core, name)))
    return counts


def assert_same(lazy, eager):
    assert all(dask.is_dask_collection(variable) for variable in lazy.values())
    loaded = lazy.compute()
    for dataset in (lazy, loaded):
        assert list(dataset.dtypes.items()) == list(eager.dtypes.items())
    # A point's last digits depend on its neighbours in the SIMD lanes. All else is exact.
    xr.testing.assert_allclose(loaded, eager, rtol=1e-6, atol=0)
    xr.testing.assert_identical(loaded.copy(data=eager.data_vars), eager)


def subjects(record):
    return sorted(
        re.sub(r"\d[\d.e+-]*", "", str(warning.message))
        for warning in record
        if warning.category is dptrain.ModelWarning
    )


@pytest.mark.parametrize(
    ("chunks", "lengths"),
    [
        (5, [(3,), (5, 5, 1), (5, 2)]),
        (-1, [(3,), (11,), (7,)]),
        ("auto", [(3,), (11,), (7,)]),
        ({}, [(3,), (11,), (7,)]),
        ({"valve.kv": np.int64(2), "gas_fraction": "auto"}, [(2, 1), (11,), (7,)]),
        ((None, (4, 7), -1), [(3,), (4, 7), (7,)]),
        # A point has four doubles and a byte, so two of these planes fit.
        (("6 kB", -1, -1), [(2, 1), (11,), (7,)]),
    ],
)
def test_any_chunks_give_the_eager_map(case, chunks, lengths):
    lazy, eager = dptrain.map(case, chunks=chunks), dptrain.map(case)
    assert dict(lazy.chunks) == dict(zip(AXES, lengths, strict=True))
    assert len(np.unique(eager.status)) > 1
    assert_same(lazy, eager)


@pytest.mark.parametrize(
    ("axes", "options", "variable"),
    [
        ({}, {}, "dp1"),
        ({"mass_flow": [0.01, 0.02, 0.015]}, {"engine": "cvode"}, "dp1"),
        ({"outlet.pressure": ["2 bar", "3 bar", "4 bar"]}, {}, "inlet.pressure"),
    ],
)
def test_the_envelope_the_engine_and_solved_variables_carry_over(axes, options, variable):
    case = dptrain.load("example:dpde")
    if "outlet.pressure" in axes:
        case = case.with_values({"inlet.pressure": None, "outlet.pressure": "3 bar"})
    lazy = dptrain.map(case, axes, chunks=2 if axes else 60, **options)
    assert variable in lazy.data_vars
    assert_same(lazy, dptrain.map(case, axes, **options))


def test_only_the_chunks_asked_for_are_computed_and_each_once(case, computed):
    lazy = dptrain.map(case, chunks={"valve.kv": 1})
    repr(lazy)
    assert sum(computed) == 0
    computed.clear()
    lazy.sel({"valve.kv": 0.3}).compute()
    assert computed == [77]
    computed.clear()
    lazy.compute()
    assert computed == [77] * 3


@pytest.mark.parametrize(
    ("options", "used"),
    [
        ({}, ("auto", 1)),
        ({"threads": 0}, ("auto", 0)),
        ({"threads": 2, "engine": "cvode"}, ("cvode", 2)),
    ],
)
def test_a_chunk_uses_one_thread_unless_told(case, options, used, monkeypatch):
    lazy = dptrain.map(case, mass_flow=[0.01], chunks=-1, **options)
    asked, request = [], _core.Request
    monkeypatch.setattr(_core, "Request", lambda *given: asked.append(given[1]) or request(*given))
    lazy.compute()
    assert [(each["engine"], each["threads"]) for each in asked] == [used]


@pytest.mark.parametrize(("shape", "chunks"), [((1000,) * 3, "auto"), ((10**6, 100, 10), 1000)])
def test_a_billion_points_make_a_small_graph(case, shape, chunks):
    ranges = [(0.2, 0.3), (0.01, 0.02), (0, 0.5)]
    axes = {
        name: {"from": low, "to": high, "points": points}
        for name, (low, high), points in zip(AXES, ranges, shape, strict=True)
    }
    lazy = dptrain.map(case, axes, chunks=chunks)
    assert lazy.dp1.shape == shape
    assert 100 < lazy.dp1.data.npartitions <= 1000
    assert len(cloudpickle.dumps(lazy.__dask_graph__())) < 100_000


def test_keys_depend_on_the_request_alone(case):
    def keys(case, chunks=4, **options):
        return set(dptrain.map(case, chunks=chunks, **options).__dask_graph__())

    assert keys(case) == keys(case.to_dict()) == keys(case, (3, 4, 4))
    for other in (
        keys(case.with_values({"inlet.temperature": 300})),
        keys(case, 5),
        keys(case, engine="cvode"),
        keys(case, threads=2),
    ):
        assert keys(case).isdisjoint(other)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(
            ({"chunks": bad}, "chunks: .* must be a whole number above 0")
            for bad in (0, -2, 2.5, True, "big", "0 MB", {"mass_flow": (11, 0)})
        ),
        ({"chunks": {"flow": 2}}, "'flow' is not an axis; the map has valve.kv, mass_flow"),
        ({"chunks": (2, 2)}, "one entry for each axis"),
        ({"chunks": {"mass_flow": (4, 4)}}, "add up to the 11 points of mass_flow"),
        ({"chunks": ("1 kB", "2 kB", -1)}, "chunks: "),
        ({"chunks": 2, "output": "map.h5"}, "output: does not go with chunks"),
        ({"chunks": 2, "force": True}, "force: does not go with chunks"),
        ({"chunks": 2, "engine": "fast"}, "engine"),
        ({"chunks": 2, "mas_flow": [1]}, "mas_flow"),
    ],
)
def test_a_bad_request_is_refused_at_once(case, options, message):
    with pytest.raises(dptrain.InputError, match=message):
        dptrain.map(case, **options)


@pytest.mark.parametrize("package", ["dask.array", "xarray"])
def test_a_missing_package_is_named(case, package, monkeypatch):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ImportError, match=f'{package} does not import.*"dask" extra'):
        dptrain.map(case, chunks=2)


def test_each_computation_warns_once_on_each_subject(case):
    with pytest.warns(dptrain.ModelWarning) as eager:
        dptrain.map(case)
    lazy = dptrain.map(case, chunks=4)
    for _ in range(2):
        with pytest.warns(dptrain.ModelWarning) as record:
            lazy.compute(scheduler="synchronous")
        assert set(subjects(eager)) <= set(subjects(record))
        assert len(subjects(record)) == len(set(subjects(record)))


def test_two_worker_processes_give_the_map_and_its_warnings(case, tmp_path, computed):
    with pytest.warns(dptrain.ModelWarning) as expected:
        eager = dptrain.map(case)
    path = tmp_path / "case.json"
    case.save(path)
    lazy = dptrain.map(path, chunks={"valve.kv": 1, "mass_flow": 4})
    path.unlink()
    computed.clear()
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
        warnings.catch_warnings(record=True) as record,
    ):
        warnings.simplefilter("always")
        assert_same(lazy, eager)
        # Warnings travel apart from results.
        deadline = time.monotonic() + 10
        while not set(subjects(expected)) <= set(subjects(record)):
            assert time.monotonic() < deadline
            time.sleep(0.01)
        for worker in client.nthreads():
            np.testing.assert_allclose(
                client.compute(lazy.dp1.data, workers=[worker]).result(), eager.dp1, rtol=1e-6
            )
        assert client.submit(dptrain.run, case).result() == dptrain.run(case)
    assert computed == []


def test_later_edits_do_not_reach_a_lazy_map(case):
    written, flows, chunks = case.to_dict(), np.array([0.01, 0.02]), {"mass_flow": 1}
    eager = dptrain.map(written, mass_flow=flows)
    lazy = dptrain.map(written, mass_flow=flows, chunks=chunks)
    written["inlet"]["pressure"], flows[0], chunks["mass_flow"] = "9 bar", 0.015, 2
    assert_same(lazy, eager)
