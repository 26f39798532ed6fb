"""Spreads a sweep of designs over Dask workers, each of which needs dptrain installed."""

import dptrain
from distributed import Client


def designs() -> list[dptrain.Case]:
    meter = dptrain.load("example:dpde_sizing")
    return [
        meter.with_values({"valve.kv": kv, "upstream.crimps": crimps})
        for kv in (0.15, 0.2, 0.3)
        for crimps in (2, 5)
    ]


def assess(design: dptrain.Case) -> dptrain.Result:
    # One thread a task, since Dask fills the cores.
    return dptrain.size(design, assess=True, threads=1)


def sweep(client: Client) -> list[dptrain.Result]:
    return list(client.gather(client.map(assess, designs())))


if __name__ == "__main__":
    # A local cluster. For others, give Client the scheduler's address.
    with Client(dashboard_address=None) as local:
        for result in sweep(local):
            print(
                result.case["valve.kv"],
                result.case["upstream.crimps"],
                result["gas_fraction_sd"]["worst"],
            )
