import os
import signal
from collections import Counter
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

import gramfst
import gramfst.dask


@pytest.fixture(scope="module")
def client():
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, Client(cluster) as client:
        yield client


class Watched(gramfst.Grammar):
    """Notes each process that unpickles it, and can kill the first worker to meet one file."""

    def __reduce__(self):
        return *super().__reduce__(), {"notes": self.notes, "fatal": self.fatal}

    def __setstate__(self, state):
        self.__dict__.update(state)
        with open(self.notes / "received", "a") as log:
            print(os.getpid(), file=log)

    def decode_batch(self, files, **options):
        if Path(files[0]).name == self.fatal and not (self.notes / "killed").exists():
            (self.notes / "killed").write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return super().decode_batch(files, **options)


def watched(grammar, notes, fatal=None):
    copy = Watched.from_bytes(grammar.to_bytes())
    copy.notes, copy.fatal = notes, fatal
    return copy


def test_results_are_those_of_one_process(client, cafe, lattices, said, tmp_path):
    (tmp_path / "broken.slf").write_text("VERSION=1.0\nN=2 L=1\n")
    files = [*sorted(lattices.iterdir(), reverse=True), tmp_path / "broken.slf"]
    found = gramfst.dask.decode(client, cafe, files, files_per_task=3, nbest=2, max_edits=1)
    assert found == cafe.decode_batch(files, nbest=2, max_edits=1)
    assert found[-1].status == "error"
    assert gramfst.dask.score(client, cafe, lattices, said) == cafe.score(lattices, said)
    assert gramfst.dask.decode(client, cafe, []) == []


def test_each_worker_gets_the_grammar_once(client, cafe, lattices, tmp_path):
    gramfst.dask.decode(client, watched(cafe, tmp_path), lattices)
    received = Counter((tmp_path / "received").read_text().split())
    assert [received[str(pid)] for pid in client.run(os.getpid).values()] == [1, 1]
    names = client.run(lambda dask_worker: list(dask_worker.plugins)).values()
    assert not any(name.startswith("gramfst") for plugins in names for name in plugins)


def test_an_error_reaches_the_caller(client, cafe, lattices):
    with pytest.raises(gramfst.OptionError, match="nowhere"):
        gramfst.dask.decode(client, cafe, lattices, rule="nowhere")


def test_a_worker_killed_part_way_loses_nothing(client, cafe, lattices, tmp_path):
    found = gramfst.dask.decode(client, watched(cafe, tmp_path, "order-11.slf.gz"), lattices)
    assert (tmp_path / "killed").exists()
    assert found == cafe.decode_batch(lattices)
