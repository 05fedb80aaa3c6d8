"""examples/plant_dataset.py. It needs PyTorch, so only scripts/try-pytorch runs it."""

import itertools
import re

import lsys_engine as ls
import plant_dataset
import torch
from torch.utils.data import DataLoader


def test_workers_make_fresh_plants_that_their_seeds_give_again():
    lily = ls.load("lily")
    lily.image(32)  # The parent has started its threads before it forks.
    loader = DataLoader(plant_dataset.Plants(lily, size=32), batch_size=5, num_workers=2)
    batches = list(itertools.islice(loader, 8))
    assert sorted(torch.cat([one["seed"] for one in batches]).tolist()) == list(range(40))
    last = batches[-1]
    assert last["image"].shape == (5, 3, 32, 32)
    assert ((last["kind"] > 0) == last["depth"].isfinite()).all()
    again = next(iter(plant_dataset.Plants(lily, size=32, first_seed=int(last["seed"][2]))))
    assert all(torch.equal(again[name], last[name][2]) for name in again)


def test_the_network_learns(capsys):
    plant_dataset.main()
    losses = [float(loss) for loss in re.findall(r"loss ([\d.]+)", capsys.readouterr().out)]
    assert losses[-1] < losses[0] / 5
