#!/usr/bin/env python3
"""Fresh labelled plants for PyTorch. Run it to teach a tiny network to tell the organs apart."""

import itertools
from collections.abc import Iterator

import lsys_engine as ls
import numpy as np
import torch
from torch.utils.data import DataLoader, IterableDataset, get_worker_info

Sample = dict[str, torch.Tensor]


class Plants(IterableDataset[Sample]):
    """Each worker grows seeds of its own without end, so no plant comes twice."""

    def __init__(self, system: ls.System, size: int = 128, first_seed: int = 0) -> None:
        self.system, self.size, self.first_seed = system, size, first_seed

    def __iter__(self) -> Iterator[Sample]:
        worker = get_worker_info()
        share, shares = (worker.id, worker.num_workers) if worker else (0, 1)
        for plants in self.system.population(
            seeds=itertools.count(self.first_seed + share, shares),
            arrays=["color", "depth", "organ", "organs"],
            chunk=16,
            size=self.size,
            perspective=35,
            camera="rand(0, 360), rand(5, 50)",
            sun="rand(0, 360), rand(20, 70)",
            threads=1,
        ):
            for k, organ in enumerate(plants["organ"]):
                kinds = plants["organ_kind"][plants["organ_offset"][k] :]
                yield {
                    "seed": torch.tensor(int(plants["seed"][k])),
                    "image": torch.from_numpy(plants["color"][k, ..., :3]).permute(2, 0, 1) / 255,
                    "depth": torch.from_numpy(plants["depth"][k]),
                    "instance": torch.from_numpy(organ),
                    "kind": torch.from_numpy(np.where(organ < 0, 0, 1 + kinds[organ])).long(),
                }


def main() -> None:
    loader = DataLoader(Plants(ls.load("lily"), size=64), batch_size=8, num_workers=2)
    network = torch.nn.Sequential(
        torch.nn.Conv2d(3, 16, 5, padding=2), torch.nn.ReLU(), torch.nn.Conv2d(16, 8, 5, padding=2)
    )
    optimiser = torch.optim.Adam(network.parameters(), lr=0.01)
    for step, batch in enumerate(itertools.islice(loader, 101)):
        loss = torch.nn.functional.cross_entropy(network(batch["image"] - 0.5), batch["kind"])
        optimiser.zero_grad()
        loss.backward()  # type: ignore[no-untyped-call]
        optimiser.step()
        if step % 20 == 0:
            print(f"step {step}: loss {loss.item():.3f}, seeds from {batch['seed'][0]}")


if __name__ == "__main__":
    main()
