"""What `experiment`, `compare` and `size` share: where their runs go, and how they end early."""

import argparse
import contextlib
import sys
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from pathlib import Path

from joblib import parallel_config

from rmfs_ros.errors import InputError

MAX_COUNT = 1000
_RESUME = "the finished runs are kept, and the same command resumes"


def add_batch_options(parser: argparse.ArgumentParser, out: str) -> None:
    parser.add_argument("--out", type=Path, default=Path(out), metavar="DIR", help=f"Made or resumed. Default: {out}.")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=count, default=-1, metavar="N", help="Runs at once. Default: one for each core.")
    where.add_argument("--dask", metavar="ADDRESS", help="Run on the cluster of this Dask scheduler.")


def count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= MAX_COUNT:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to {MAX_COUNT}")
    return int(text)


@contextlib.contextmanager
def workers(args: argparse.Namespace) -> Iterator[None]:
    try:
        with _cluster(args.dask) if args.dask else contextlib.nullcontext():
            yield
    except KeyboardInterrupt:
        print(f"rmfs: interrupted; {_RESUME}", file=sys.stderr)
        raise
    except BrokenExecutor:
        raise OSError(f"a worker was killed, perhaps for lack of memory; {_RESUME}") from None


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[None]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--dask needs Dask: pip install distributed") from None
    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"--dask {address}: no scheduler there ({error})") from None
    with client, parallel_config(backend="dask"):
        yield
